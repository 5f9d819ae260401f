package foi

import (
	"cmp"
	"time"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// The types of message that only order entry sends.
const (
	TypeCancelReject     = "9"
	TypeBusinessReject   = "j"
	TypeUserNotification = "CB"
)

// none stands for a required id that there is no value for.
const none = "NONE"

// CancelReject is the body of an Order Cancel Reject (35=9).
type CancelReject struct {
	ClOrdID, OrigClOrdID string
	// Order and OrdStatus are zero if the request names no known order.
	Order     event.OrderID
	OrdStatus Status
	// Replace marks the answer to a Cancel/Replace Request.
	Replace bool
	Refusal *Refusal
}

// Append appends the body. It has the OrderID (37) that FIX 4.2 requires, though the document lists none.
func (c *CancelReject) Append(b []byte) []byte {
	reason, responseTo := byte('2'), byte('1')
	switch c.Refusal.Code {
	case TooLateToCancel:
		reason = '0'
	case UnknownOrder:
		reason = '1'
	}
	if c.Replace {
		responseTo = '2'
	}
	b = AppendText(b, 11, c.ClOrdID)
	b = AppendNumber(b, 37, c.Order)
	b = AppendCode(b, 39, byte(cmp.Or(c.OrdStatus, StatusRejected)))
	b = AppendText(b, 41, cmp.Or(c.OrigClOrdID, none))
	b = AppendText(b, 58, c.Refusal.String())
	b = AppendCode(b, 102, reason)
	return AppendCode(b, 434, responseTo)
}

// BusinessReject is the body of a Business Message Reject (35=j).
type BusinessReject struct {
	RefSeqNum           int
	RefMsgType, ClOrdID string
	Refusal             *Refusal
}

// Append appends the body.
func (r *BusinessReject) Append(b []byte) []byte {
	reason := byte('0')
	if r.Refusal.Code == SystemUnavailable {
		reason = '4'
	}
	b = AppendNumber(b, 45, r.RefSeqNum)
	b = AppendText(b, 58, r.Refusal.String())
	b = AppendText(b, 372, r.RefMsgType)
	b = AppendText(b, 379, r.ClOrdID)
	return AppendCode(b, 380, reason)
}

var (
	measureCodes    = [256]byte{event.OrdersEntered: 'O', event.ContractsTraded: 'C'}
	responseCodes   = [256]byte{market.RPMNotify: 'W', market.RPMBlock: 'B', market.RPMCancel: 'M'}
	riskActionCodes = [256]byte{
		event.RiskStatus: 'S', event.RiskTrigger: 'T', event.RiskReset: 'R', event.RiskWarning: 'W',
		event.RiskDelete: 'D', event.RiskAdd: 'A', event.RiskPause: 'P', event.RiskResume: 'U',
	}
)

// AppendUserNotification appends the body of a User Notification (35=CB).
func AppendUserNotification(b []byte, r *event.Risk) []byte {
	b = AppendTime(b, 60, r.Time)
	b = AppendCode(b, 926, '6')
	b = AppendText(b, 9000, r.Group)
	b = AppendText(b, 9001, r.Name)
	b = AppendCode(b, 9002, cmp.Or(measureCodes[r.Measure], '*'))
	b = AppendCode(b, 9003, cmp.Or(riskActionCodes[r.Action], '*'))
	b = AppendNumber(b, 9004, r.ID)
	b = AppendNumber(b, 9005, r.Period/time.Millisecond)
	b = AppendNumber(b, 9006, r.Limit)
	b = AppendNumber(b, 9007, r.Value)
	b = AppendNumber(b, 9008, r.Peak)
	b = AppendNumber(b, 9009, int(r.Percent()))
	b = AppendCode(b, 9010, cmp.Or(responseCodes[r.Response], '*'))
	return AppendText(b, 9011, cmp.Or(r.Route, none))
}
