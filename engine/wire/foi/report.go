// Package foi holds the messages of Pearl Options' FIX 4.2 interfaces: FIX
// Order Interface 1.1d, and FIX Drop, which repeats its fills.
//
// An appender extends the buffer it is given with tag=value fields, and
// allocates nothing but a refusal's text. It writes a body; header and trailer
// are a session's to add, or Header.Frame's. Request reads what a firm sends.
package foi

import (
	"cmp"
	"strconv"
	"strings"

	"github.com/nacre-markets/nacre/engine/blotter"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// VenueCompID is the venue's name in a header.
const VenueCompID = "Pearl"

// The types of message that report on orders and trades.
const (
	TypeExecutionReport    = "8"
	TypeTradeCancelCorrect = "UCC"
)

// Status is a value of OrdStatus (39) or ExecType (150).
type Status byte

// The statuses.
const (
	StatusNew            Status = '0'
	StatusPartlyFilled   Status = '1'
	StatusFilled         Status = '2'
	StatusDoneForDay     Status = '3'
	StatusCanceled       Status = '4'
	StatusReplaced       Status = '5'
	StatusPendingCancel  Status = '6'
	StatusRejected       Status = '8'
	StatusPendingReplace Status = 'E'
)

// AwayExchange is named as the place of every routed fill. The other exchanges
// are simulated as one, and this is the MIC of MIAX Options.
const AwayExchange = "XMIO"

var (
	sideCodes      = [256]byte{market.Buy: '1', market.Sell: '2'}
	typeCodes      = [256]byte{event.Market: '1', event.Limit: '2'}
	tifCodes       = [256]byte{event.Day: '0', event.GTC: '1', event.IOC: '3'}
	openCloseCodes = [256]byte{event.Opening: 'O', event.Closing: 'C'}
	rightCodes     = [256]byte{market.Put: '0', market.Call: '1'}
	originCodes    = [256]byte{
		market.OriginPriorityCustomer: '0', market.OriginFirm: '1', market.OriginBrokerDealer: '2',
		market.OriginMarketMaker: '4', market.OriginAwayMarketMaker: '5', market.OriginNonPriorityCustomer: '8',
	}
)

// ExecutionReport is the body of an Execution Report (35=8). The order gives
// its terms, OrderID, CumQty and LeavesQty; those left zero are not sent.
type ExecutionReport struct {
	Order *blotter.Order
	// Fill is set on a trade, and gives the ExecID.
	Fill   *blotter.Fill
	ExecID string
	Time   market.Time

	ExecType Status
	// OrdStatus is ExecType unless set.
	OrdStatus Status
	// Requested marks the answer to an Order Status Request.
	Requested bool
	// ClOrdID is the order's unless set, as for a cancel request's answer.
	ClOrdID, OrigClOrdID string
	RejectReason         string // tag 103
	Text                 string
	// Drop leaves out ExecBroker (76), which FIX Drop does not have.
	Drop bool
}

// Filled returns the report of a new trade's side.
func Filled(f *blotter.Fill) ExecutionReport {
	r := ExecutionReport{Order: f.Order, Fill: f, Time: f.Time, ExecType: StatusPartlyFilled}
	if f.Order.Open == 0 {
		r.ExecType = StatusFilled
	}
	return r
}

// Append appends the body, in the order of its tags.
func (r *ExecutionReport) Append(b []byte) []byte {
	o, f := r.Order, r.Fill
	b = AppendText(b, 1, o.Account)
	b = AppendCode(b, 6, '0')
	if r.ClOrdID != "" {
		b = AppendText(b, 11, r.ClOrdID)
	} else {
		b = appendClOrdID(b, o)
	}
	b = AppendNumber(b, 14, o.Filled)
	if f != nil {
		b = AppendNumber(b, 17, f.Exec)
	} else {
		b = AppendText(b, 17, r.ExecID)
	}
	b = AppendText(b, 18, execInst(o.Instructions))
	if r.Requested {
		b = AppendCode(b, 20, '3')
	} else {
		b = AppendCode(b, 20, '0')
	}
	switch {
	case f != nil:
		b = AppendNumber(AppendPrice(b, 31, f.Price), 32, f.Qty)
	case !r.Requested:
		b = AppendCode(AppendCode(b, 31, '0'), 32, '0')
	}
	b = AppendNumber(b, 37, o.First)
	// As in FIX 4.2, a replace for less than is filled is amended to what is filled.
	if qty := max(o.Qty, o.Filled); qty != 0 {
		b = AppendNumber(b, 38, qty)
	}
	b = AppendCode(b, 39, byte(cmp.Or(r.OrdStatus, r.ExecType)))
	b = AppendCode(b, 40, typeCodes[o.Type])
	b = AppendText(b, 41, r.OrigClOrdID)
	if o.Type == event.Limit && o.Price != 0 {
		b = AppendPrice(b, 44, o.Price)
	}
	b = AppendCode(b, 54, sideCodes[o.Side])
	b = AppendText(b, 55, Root(o.Series))
	b = AppendText(b, 58, r.Text)
	b = AppendCode(b, 59, tifCodes[o.TIF])
	b = AppendTime(b, 60, r.Time)
	if !r.Drop {
		b = AppendText(b, 76, execBroker(o.Instructions))
	}
	b = AppendCode(b, 77, openCloseCodes[o.OpenClose])
	b = AppendText(b, 103, r.RejectReason)
	b = AppendCode(b, 150, byte(r.ExecType))
	b = AppendNumber(b, 151, o.Open)
	b = appendSeries(b, o.Series)
	b = AppendCode(b, 204, originCodes[o.Origin])
	b = appendMaturityDay(b, o.Series)
	if f == nil {
		return b
	}
	if f.Liquidity == event.Routed {
		b = AppendText(b, 207, AwayExchange)
	}
	return appendBilling(AppendNumber(b, 1003, f.Trade.ID), f)
}

// ClOrdID returns an order's ClientRef, or else its numeric client id.
func ClOrdID(o *blotter.Order) string {
	if o.ClientRef == "" {
		return strconv.FormatUint(o.ClientID, 10)
	}
	return o.ClientRef
}

// appendClOrdID appends ClOrdID without allocating.
func appendClOrdID(b []byte, o *blotter.Order) []byte {
	if o.ClientRef == "" {
		return AppendNumber(b, 11, o.ClientID)
	}
	return AppendText(b, 11, o.ClientRef)
}

func execInst(i event.Instructions) string {
	switch i & (event.ISO | event.CancelOnDisconnect) {
	case 0:
		return ""
	case event.ISO:
		return "f"
	case event.CancelOnDisconnect:
		return "o"
	}
	return "f o"
}

func execBroker(i event.Instructions) string {
	switch {
	case i&event.PostOnly != 0:
		return "PO"
	case i&event.DoNotRoute != 0:
		return "DNR"
	}
	return ""
}

// Root returns what Symbol (55) holds: the OCC security symbol that begins an option's OSI symbol.
func Root(series *market.Instrument) string {
	if series.Product != market.Option {
		return series.Symbol
	}
	return strings.TrimRight(series.Symbol[:min(6, len(series.Symbol))], " ")
}

func appendSeries(b []byte, series *market.Instrument) []byte {
	if series.Product != market.Option {
		return b
	}
	year, month, _ := series.Expiry.UTC().Date()
	b = AppendText(b, 167, "OPT")
	b = AppendNumber(b, 200, year*100+int(month))
	b = AppendCode(b, 201, rightCodes[series.PutCall])
	return AppendPrice(b, 202, series.Strike)
}

func appendMaturityDay(b []byte, series *market.Instrument) []byte {
	if series.Product != market.Option {
		return b
	}
	return append(appendDigits(appendTag(b, 205), int64(series.Expiry.UTC().Day()), 2), SOH)
}
