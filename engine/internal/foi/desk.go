package foi

import (
	"slices"
	"strconv"

	"github.com/nacre-markets/nacre/engine"
	"github.com/nacre-markets/nacre/engine/blotter"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
	wire "github.com/nacre-markets/nacre/engine/wire/foi"
	"github.com/nacre-markets/nacre/internal/fixsession"
)

// desk follows one engine. It implements floor.Tap.
type desk struct {
	*Gateway
	number     int
	engine     engine.Applier // nil during a replay
	blotter    blotter.Blotter
	live       map[liveKey]*order
	ordersOpen bool
	at         event.Head // of the latest event
	reports    uint64     // ExecIDs taken for anything but a fill

	// command is the one under way if a FIX port is its sender, and otherwise nil.
	command event.Command
	sender  *port
	answer  struct{ msgType, fields string } // to the next Refuse
}

type liveKey struct {
	member   market.MemberID
	clientID uint64
}

// Open implements floor.Tap.
func (d *desk) Open(e engine.Applier) {
	d.engine = e
	for _, p := range d.ports {
		if p != nil {
			p.session.Rewind(d.number, d.at.Seq)
		}
	}
}

// Command implements floor.Tap.
func (d *desk) Command(command event.Command) {
	d.command = nil
	switch c := command.(type) {
	case *event.Enter:
		d.sent(command, c.Port, c.Member, c.ClientRef)
		d.lastClientID = max(d.lastClientID, c.ClientID)
	case *event.Replace:
		d.sent(command, c.Port, c.Member, c.ClientRef)
	case *event.Cancel:
		d.sent(command, c.Port, c.Member, c.ClientRef)
	case *event.Refuse:
		d.sent(command, c.Port, c.Member, c.ClientRef)
	case *event.CancelFIX:
		d.sent(command, c.Port, 0, "")
	case *event.Note:
		if p := d.port(c.Port); p != nil {
			d.noted(p, c.Text)
		}
	}
}

func (d *desk) sent(command event.Command, from market.PortID, member market.MemberID, clOrdID string) {
	if d.sender = d.port(from); d.sender != nil {
		d.command = command
		d.use(d.sender, member, clOrdID)
	}
}

// use takes a ClOrdID for the day. A refused request takes its own too, or a
// firm that had seen the refusal could have it accepted when it is resent.
// Past its limit a port can enter nothing, so no more need be kept.
func (g *Gateway) use(p *port, member market.MemberID, clOrdID string) {
	key := name{member, clOrdID}
	if _, used := g.names[key]; !used && member != 0 && clOrdID != "" && p.used < g.options.Limits.Requests {
		g.names[key] = nil
		p.used++
	}
}

// Event implements floor.Tap.
func (d *desk) Event(e event.Event) {
	if !d.serves {
		return
	}
	d.at = *e.Header()
	u := d.blotter.Apply(e)
	switch e := e.(type) {
	case *event.Accepted:
		if e.Entry == event.FIX && d.port(e.Port) != nil {
			d.accepted(u.Order)
		}
	case *event.Executed:
		for _, f := range u.Fills {
			d.filled(f)
		}
	case *event.Canceled:
		if o := d.find(u.Order); o != nil && e.Reason != event.ByReplace {
			d.canceled(o, e)
		}
	case *event.Rejected:
		d.rejected(e)
	case *event.Risk:
		d.notify(e)
	case *event.Listed:
		root := wire.Root(&e.Instrument)
		d.classes[root] = class{d, market.ClassID(1 + slices.Index(d.blotter.Session.Underlyings, e.Underlying))}
		d.series[seriesName{root, e.Expiry, e.PutCall, e.Strike}] = e.ID
	case *event.Status:
		switch e.State {
		case event.OrdersOpen, event.OrdersClosed, event.SystemEnd:
			d.ordersOpen = e.State == event.OrdersOpen
		}
	}
}

func (d *desk) origin() fixsession.Origin {
	return fixsession.Origin{Engine: d.number, Seq: d.at.Seq, Replayed: d.engine == nil}
}

// execID names an engine's nth report that is not a fill. A fill's id ends in
// the engine's number, so these end in 00.
func (d *desk) execID(n uint64) string {
	const base = market.EnginesMax + 1
	return strconv.FormatUint((n*base+uint64(d.number))*base, 10)
}

// report sends an execution report about the latest event.
func (d *desk) report(to *port, parties event.Parties, r *wire.ExecutionReport) {
	if r.Time = d.at.Time; r.Fill == nil {
		d.reports++
		r.ExecID = d.execID(d.reports)
	}
	b := to.address(d.outbox.fields, d.mpid(r.Order.Member), parties)
	d.outbox.hold(to, d.origin(), wire.TypeExecutionReport, r.Append(b))
}

// notify passes on what the monitor of FIX orders says to the ports of the group's MPIDs.
func (d *desk) notify(e *event.Risk) {
	if d.number != 1 || !e.FIX { // every engine has a copy
		return
	}
	pulse := e.Action == event.RiskStatus
	for _, p := range d.ports {
		if p == nil || pulse && !p.RiskStatus || !pulse && !p.RiskEvents {
			continue
		}
		for mpid := range p.members {
			if e.Covers(mpid) {
				d.outbox.hold(p, d.origin(), wire.TypeUserNotification, wire.AppendUserNotification(p.address(d.outbox.fields, "", ""), e))
				break
			}
		}
	}
}
