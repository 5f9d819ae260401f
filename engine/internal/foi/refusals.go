package foi

import (
	"cmp"
	"strings"

	"github.com/nacre-markets/nacre/engine/blotter"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
	wire "github.com/nacre-markets/nacre/engine/wire/foi"
	"github.com/nacre-markets/nacre/internal/fixsession"
)

// An event.Note is one of these words, a space and the rest. Any other word is
// the type of a message that answers the Refuse which follows, and the rest its fields.
const (
	noteUsed   = "used"   // the MPID and ClOrdID of a mass cancel
	noteStatus = "status" // a status report took an ExecID
)

func (d *desk) note(now market.Time, p *port, word, rest string) {
	d.engine.Apply(now, &event.Note{Port: p.id, Text: word + " " + rest})
}

func (d *desk) noted(p *port, text string) {
	switch word, rest, _ := strings.Cut(text, " "); word {
	case noteUsed:
		mpid, clOrdID, _ := strings.Cut(rest, " ")
		d.use(p, p.members[mpid], clOrdID)
	case noteStatus:
		d.reports++
	default:
		d.reports++
		d.answer.msgType, d.answer.fields = word, rest
	}
}

// refuse journals a refusal, with its answer, which can repeat fields that no command has room for.
func (g *Gateway) refuse(now market.Time, r *request, why *wire.Refusal) {
	d := cmp.Or(r.class.desk, g.desks[0])
	c := &event.Refuse{Request: event.RequestCancel, Reason: why.Reason, Class: r.class.id,
		Enter: event.Enter{Member: r.member, Instrument: r.series, Terms: r.Terms}}
	b, msgType := r.port.address(nil, r.MPID, r.Terms.Parties), wire.TypeCancelReject
	reject := wire.CancelReject{ClOrdID: r.ClOrdID, OrigClOrdID: r.OrigClOrdID, Replace: r.Type == wire.TypeReplace, Refusal: why}
	if o := r.target; o != nil {
		reject.Order, reject.OrdStatus, c.ClientID = o.First, o.status, o.ClientID
	}
	switch {
	case r.Type == wire.TypeNewOrder:
		report := rejection(&blotter.Order{Series: r.Series(), Terms: r.Terms}, why)
		report.ClOrdID, report.ExecID, report.Time = r.ClOrdID, d.execID(d.reports+1), now
		c.Request, msgType, b = event.RequestOrder, wire.TypeExecutionReport, report.Append(b)
	case reject.Replace:
		c.Request, b = event.RequestReplace, reject.Append(b)
	case r.RequestType != wire.CancelOne:
		c.Request, b = event.RequestMassCancel, reject.Append(b)
	default:
		b = reject.Append(b)
	}
	d.note(now, r.port, msgType, string(b))
	d.engine.Apply(now, c)
}

func rejection(o *blotter.Order, why *wire.Refusal) wire.ExecutionReport {
	return wire.ExecutionReport{Order: o, ExecType: wire.StatusRejected, RejectReason: why.Code.OrdRejReason(), Text: why.String()}
}

// rejected answers the command under way, if a FIX port sent it.
func (d *desk) rejected(e *event.Rejected) {
	switch c := d.command.(type) {
	case *event.Refuse:
		d.outbox.hold(d.sender, d.origin(), d.answer.msgType, append(d.outbox.fields, d.answer.fields...))
	case *event.Enter:
		o := &blotter.Order{Member: c.Member, Series: d.blotter.Series(c.Instrument), Terms: c.Terms, Filled: market.Qty(c.FilledBefore)}
		if o.Series == nil {
			return // no request of the port's, as the gateway names only listed series
		}
		report := rejection(o, refusalOf(e.Reason))
		if c.OrderDate != 0 { // to the firm, an order from an earlier day was open until now
			report.ExecType = wire.StatusCanceled
		}
		d.report(d.sender, c.Parties, &report)
	case *event.Replace:
		d.rejectChange(liveKey{c.Member, c.Target}, c.Parties, wire.CancelReject{ClOrdID: c.ClientRef, Replace: true, Refusal: refusalOf(e.Reason)})
	case *event.Cancel:
		d.rejectChange(liveKey{c.Member, c.Target}, c.Parties, wire.CancelReject{ClOrdID: c.ClientRef, Refusal: refusalOf(e.Reason)})
	}
}

func (d *desk) rejectChange(target liveKey, parties event.Parties, reject wire.CancelReject) {
	if o := d.live[target]; o != nil {
		reject.OrigClOrdID, reject.Order, reject.OrdStatus = o.ClientRef, o.First, o.status
	}
	b := d.sender.address(d.outbox.fields, d.mpid(target.member), parties)
	d.outbox.hold(d.sender, d.origin(), wire.TypeCancelReject, reject.Append(b))
}

// status answers an Order Status Request. A replay does not, since the client
// is asked again for any request whose answer was lost.
func (g *Gateway) status(now market.Time, r *request) {
	o, why := g.names[name{r.member, r.ClOrdID}], r.Refusal
	switch {
	case r.member == 0:
		why = wire.InvalidSenderSubID.Refusal()
	case why != nil || o == nil:
	case r.Symbol != wire.Root(o.Series):
		why = wire.SymbolMismatch.Refusal()
	case r.Terms.Side != o.Side:
		why = wire.SideMismatch.Refusal()
	}
	b := r.port.address(g.outbox.fields, r.MPID, r.Terms.Parties)
	if why != nil {
		// An execution report would say that the order itself is rejected.
		reject := wire.BusinessReject{RefSeqNum: int(r.Terms.Message), RefMsgType: r.Type, ClOrdID: r.ClOrdID, Refusal: why}
		g.outbox.hold(r.port, fixsession.Origin{}, wire.TypeBusinessReject, reject.Append(b))
		return
	}
	var report wire.ExecutionReport
	if o == nil {
		report = rejection(&blotter.Order{Series: r.Series(), Terms: r.Terms}, wire.UnknownOrder.Refusal())
	} else {
		report = wire.ExecutionReport{Order: &o.Order, ExecType: o.status}
	}
	d := g.desks[0]
	report.Requested, report.ClOrdID, report.ExecID, report.Time = true, r.ClOrdID, d.execID(d.reports+1), now
	g.outbox.hold(r.port, fixsession.Origin{}, wire.TypeExecutionReport, report.Append(b))
	d.note(now, r.port, noteStatus, "")
}
