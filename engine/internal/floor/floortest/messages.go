package floortest

import (
	"fmt"
	"slices"
	"strings"

	"github.com/nacre-markets/nacre/engine/wire/meo"
)

// Order returns a standard day order in IBM50Call, changed by any edits. Its price is in cents.
func Order(mpid string, id uint32, side byte, size uint32, cents meo.Price, edits ...func(*meo.Unit)) meo.Unit {
	u := meo.Unit{Type: 'O', ClientOrderID: id, MPID: meo.NewMPID(mpid), ProductID: IBM50Call}
	u.Terms = meo.Terms{TIF: 'D', Instruction: 'R', Origin: '0', MVP: -1, Price: cents * 100, Size: size, Side: side, OpenClose: 'O', Covered: 'N'}
	if strings.HasPrefix(mpid, "ALP") {
		u.Origin, u.OpenClose = '4', 'N'
	}
	for _, edit := range edits {
		edit(&u)
	}
	return u
}

// IOC makes an order immediate.
func IOC(u *meo.Unit) { u.TIF = 'I' }

// Auto makes it an auto-replace order.
func Auto(u *meo.Unit) { u.Type = 'A' }

// In names its series.
func In(product uint32) func(*meo.Unit) { return func(u *meo.Unit) { u.ProductID = product } }

// Replacing makes it the replacement of another.
func Replacing(target uint32) func(*meo.Unit) {
	return func(u *meo.Unit) { u.Type, u.TargetID = 'R', target }
}

// Cancel cancels a standard order in IBM50Call.
func Cancel(mpid string, target uint32) meo.Unit {
	return meo.Unit{Type: 'C', ClientOrderID: 1_000_000 + target, MPID: meo.NewMPID(mpid), ProductID: IBM50Call, TargetID: target}
}

// MassCancel is a mass cancel request.
func MassCancel(mpid, underlying string, scope, slap byte) *meo.MassCancelRequest {
	return &meo.MassCancelRequest{MPID: meo.NewMPID(mpid), SendTime: uint64(Now), Underlying: meo.NewSymbol(underlying), Scope: scope, SLAP: slap}
}

// Reset is a protection reset request.
func Reset(mpid, underlying string, scope, slap byte) *meo.ResetRequest {
	return &meo.ResetRequest{MPID: meo.NewMPID(mpid), Underlying: meo.NewSymbol(underlying), Scope: scope, SLAP: slap}
}

// ARM sets a percentage over a second, counting every contra origin once.
func ARM(mpid, underlying string, percent uint32) *meo.ARMRequest {
	return &meo.ARMRequest{
		MPID: meo.NewMPID(mpid), Action: 'S', Underlying: meo.NewSymbol(underlying), Percentage: percent, Period: 1000,
		Multipliers: meo.Multipliers{MarketMaker: 10, AwayMarketMaker: 10, BrokerDealer: 10, Firm: 10, PriorityCustomer: 10, NonPriorityCustomer: 10},
	}
}

// Hears checks what a client has been told since it last looked: everything,
// or only the messages of some types.
func (c *Client) Hears(want string, types ...string) {
	c.t.Helper()
	if got := Describe(c.Heard(), types...); got != want {
		c.t.Errorf("heard %q\n want %q", got, want)
	}
}

// Describe gives the gist of messages, or only of those of some types.
func Describe(messages []meo.Message, types ...string) string {
	var lines []string
	for _, m := range messages {
		if kind := meo.TypeOf(m.Append(nil)); len(types) == 0 || slices.Contains(types, kind) {
			lines = append(lines, kind+" "+gist(m))
		}
	}
	return strings.Join(lines, "; ")
}

func gist(m meo.Message) string {
	switch m := m.(type) {
	case *meo.OrderNotification:
		return fmt.Sprint(m.ClientOrderID)
	case *meo.DoneForDay:
		return fmt.Sprintf("%d x%d", m.ClientOrderID, m.Size)
	case *meo.CancelNotification:
		return fmt.Sprintf("%d x%d %c", m.ClientOrderID, m.Size, m.Reason)
	case *meo.Execution:
		return fmt.Sprintf("%d x%d @%v %q", m.ClientOrderID, m.Size, m.Price, m.Liquidity)
	case *meo.ProtectionTrigger:
		return fmt.Sprintf("%v %v %c", m.MPID, m.Underlying, m.Reason)
	case *meo.SLAPTrigger:
		return fmt.Sprintf("%v %v %b of %b", m.MPID, m.Underlying, m.Requested, m.Triggered)
	case *meo.SideTrigger:
		return fmt.Sprintf("%v %d %c by %d.%d", m.MPID, m.ProductID, m.Side, m.ClientMessageID, m.BulkIndex)
	case *meo.SystemState:
		return string(m.Status)
	case *meo.UnderlyingStatus:
		return fmt.Sprintf("%v %c %c %.8v", m.Underlying, m.Status, m.Reason, m.Expected)
	case *meo.SeriesUpdate:
		return fmt.Sprintf("%d %c %c", m.ProductID, m.Active, m.Restricted)
	case *meo.WidthRelief:
		return fmt.Sprintf("[%v] %d", m.Underlying, m.Multiplier)
	case *meo.ARMSetting:
		return fmt.Sprintf("[%v] [%v] %d%% %dms %c %c", m.MPID, m.Underlying, m.Percentage, m.Period, m.Action, m.Source)
	case *meo.ARM2Setting:
		return fmt.Sprintf("%v %v %c %d %dms", m.MPID, m.Underlying, m.Action, m.Count, m.Period)
	case *meo.ARM2Underlying:
		return fmt.Sprintf("%v %v %c %d %dms", m.MPID, m.Underlying, m.Event, m.Count, m.Period)
	case *meo.ARM2Firm:
		return fmt.Sprintf("%c %d %dms", m.Event, m.Count, m.Period)
	}
	return fmt.Sprint(m)
}
