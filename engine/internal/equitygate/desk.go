package equitygate

import (
	"time"

	"github.com/nacre-markets/nacre/engine"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/internal/gateway/session"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/wire/meoeq"
)

// desk is the gateway's view of one engine. It implements floor.Tap.
type desk struct {
	*Gateway
	session *market.Session
	engine  engine.Applier
	orders  map[event.OrderID]*order // the open ones, by the engine's present id
	names   map[name]*order          // likewise, and by the name that a pending modify would give
	fills   map[uint64]fill          // all day, for busts and corrections

	// asked is the kind of the command under way, while it is a port's and unanswered.
	asked   event.Request
	terms   meoeq.Terms
	change  meoeq.Modify
	request meoeq.ClientOrderID // of a cancel
	noted   string              // the next request as it was sent, if its command cannot say
	refusal event.RejectReason

	// These are lent to the engine.
	entering  event.Enter
	replacing event.Replace
	canceling event.Cancel
}

// name is unique among a port's open orders on one engine.
type name struct {
	port market.PortID
	id   meoeq.ClientOrderID
}

// Open implements floor.Tap.
func (d *desk) Open(e engine.Applier) { d.engine = e }

// PurgeAbsent runs cancel on disconnect for the ports that have not returned after a restart.
func (d *desk) PurgeAbsent(now market.Time) {
	for _, p := range d.everyone {
		if p.Checks.CancelOnDisconnect && !p.line.Connected() {
			p.cancelAll(now, d)
		}
	}
}

// apply sends a command, and returns why it was refused if it was.
func (d *desk) apply(now market.Time, command event.Command) event.RejectReason {
	d.refusal = 0
	d.engine.Apply(now, command)
	return d.refusal
}

// Command implements floor.Tap. It recovers the request, which answers repeat.
func (d *desk) Command(command event.Command) {
	noted := d.noted
	d.asked, d.noted = 0, ""
	switch c := command.(type) {
	case *event.Note:
		d.noted = c.Text
	case *event.Enter:
		if d.ask(c.Port, event.RequestOrder) {
			d.terms = wireTerms(c)
			if r := (meoeq.NewOrder{}); noted != "" && r.Decode([]byte(noted)) == nil {
				d.terms = r.Terms
			}
		}
	case *event.Replace:
		if d.ask(c.Port, event.RequestReplace) && (noted == "" || d.change.Decode([]byte(noted)) != nil) {
			d.change = wireModify(c)
		}
	case *event.Cancel:
		if d.ask(c.Port, event.RequestCancel) {
			d.request = meoeq.NewClientOrderID(c.ClientRef)
		}
	}
}

func (d *desk) ask(from market.PortID, request event.Request) bool {
	if d.port(from) != nil {
		d.asked = request
	}
	return d.asked != 0
}

// answers reports, once for a command, whether it is a port's request of a kind.
func (d *desk) answers(request event.Request) bool {
	if d.asked != request {
		return false
	}
	d.asked = 0
	return true
}

// Event implements floor.Tap.
func (d *desk) Event(e event.Event) {
	switch e := e.(type) {
	case *event.Accepted:
		if e.Replaces != 0 {
			d.modified(e)
		} else if d.answers(event.RequestOrder) {
			d.accepted(e)
		}
	case *event.Rejected:
		if d.answers(e.Request) {
			d.refusal = e.Reason
		}
	case *event.Repriced:
		d.repriced(e)
	case *event.Executed:
		d.executed(e)
	case *event.Canceled:
		d.canceled(e)
	case *event.Route:
		d.routed(e)
	case *event.Listed:
		d.listed(e)
	case *event.Status:
		d.status(e)
	}
}

// sequence sends a message that was appended to d.message[:0].
func (d *desk) sequence(p *port, message []byte) {
	d.message = message
	p.line.SequenceFrom(d.session.Engine, message)
}

func (d *desk) announce(m meoeq.Message) {
	for _, p := range d.everyone {
		d.sequence(p, m.Append(d.message[:0]))
	}
}

func (d *desk) listed(e *event.Listed) {
	d.symbols[uint32(e.ID)] = d
	stock, date := d.session.Rules.Equities.Stock(e.Symbol), d.session.Date
	m := &meoeq.SymbolUpdate{
		Time: meoeq.Time(e.Time), SymbolID: uint32(e.ID), Test: yesNo(stock.Test), Lot: uint32(stock.Lot), PrimaryMarket: stock.Primary[0],
	}
	copy(m.Ticker[copy(m.Ticker[:], e.Symbol):], "           ")
	// Counting from noon keeps to the clocks on a day when they change.
	clock := func(t market.Time) [8]byte {
		return [8]byte([]byte(time.Unix(12*60*60, int64(t-date.At(12*time.Hour))).UTC().Format(time.TimeOnly)))
	}
	opens, closes := date.Hours()
	m.OpeningTime, m.ClosingTime = clock(opens), clock(closes)
	d.announce(m)
}

var systemStatuses = [256]byte{event.SystemStart: meoeq.SystemStart, event.SystemEnd: meoeq.SystemEnd}

func (d *desk) status(e *event.Status) {
	if status := systemStatuses[e.State]; status != 0 {
		d.announce(&meoeq.SystemState{Time: meoeq.Time(e.Time), Version: [8]byte([]byte(meoeq.Version + "  ")), Session: session.ID, Status: status})
	}
}

func yesNo(so bool) byte {
	if so {
		return meoeq.Yes
	}
	return meoeq.No
}
