// Package gateway speaks MEO 2.2 for one engine: it turns its ports' requests
// into commands, and the engine's events into responses and notifications.
//
// Notifications depend only on the session, the commands and the events, so
// replaying a journal rebuilds every port's sequenced messages byte for byte.
// A port acts for, and hears about, only its own MPIDs. A request that the
// gateway finds invalid still reaches the engine, as event.Refuse.
//
// A Gateway is used within the turns of its session.Server, and allocates
// nothing for an order once it has reached its working size.
package gateway

import (
	"time"

	"github.com/nacre-markets/nacre/engine"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/internal/gateway/session"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/wire/meo"
)

// Gateway holds the MEO ports of one engine.
type Gateway struct {
	session  *market.Session
	engine   engine.Applier
	midnight market.Time
	ports    []*port  // by id less one; nil for another protocol's
	everyone []*port  // those that take notifications
	members  []member // by id; the first is nobody
	classes  []class  // by id; the first is none
	classIDs map[meo.Symbol]market.ClassID
	series   map[market.InstrumentID]*meo.SeriesUpdate

	opens, closes              market.Time
	windowOpened, windowClosed bool

	orders   map[event.OrderID]order
	emptied  []order // by the fills of this command
	replaced struct {
		order
		canceled event.Canceled
	}
	expired  []order
	canceler market.PortID // of the command under way, if it is a Cancel

	outcome outcome
	message []byte // being encoded
	bulk    bulk
}

type member struct {
	mpid  meo.MPID
	maker bool
	ports []*port // those that hear about it
	// rpm is the reason for the cancels of its latest RPM trigger.
	rpm meo.CancelReason
}

type class struct {
	symbol meo.Symbol
	told   byte // its latest trading status
}

// outcome is the engine's answer to the request under way.
type outcome struct {
	known  bool
	reason event.RejectReason
	seq    uint64
	open   market.Qty
}

// New adds a session's MEO ports to a server.
func New(s *market.Session, server *session.Server) (*Gateway, error) {
	g := &Gateway{
		session: s,
		// Counting back from noon keeps to the clocks on a day when they change.
		midnight: s.Date.At(12 * time.Hour).Add(-12 * time.Hour),
		members:  []member{{mpid: meo.NewMPID("")}},
		classes:  []class{{symbol: meo.NewSymbol("")}},
		classIDs: map[meo.Symbol]market.ClassID{},
		series:   map[market.InstrumentID]*meo.SeriesUpdate{},
		orders:   map[event.OrderID]order{},
	}
	g.opens, g.closes = s.Date.Hours()
	g.bulk.texts = map[string]string{}
	for _, m := range s.Members {
		g.members = append(g.members, member{mpid: meo.NewMPID(m.MPID), maker: m.Role == market.MarketMaker})
	}
	for i, symbol := range s.Underlyings {
		g.classes = append(g.classes, class{symbol: meo.NewSymbol(symbol)})
		g.classIDs[meo.NewSymbol(symbol)] = market.ClassID(i + 1)
	}
	return g, g.addPorts(server)
}

// Open gives the ports the engine to send their commands to.
func (g *Gateway) Open(e engine.Applier) { g.engine = e }

// Port returns a port's session, or nil if it is not an MEO port.
func (g *Gateway) Port(id market.PortID) *session.Port {
	if id == 0 || int(id) > len(g.ports) || g.ports[id-1] == nil {
		return nil
	}
	return g.ports[id-1].line
}

// Command must see every command, whoever sent it, just before the engine does.
func (g *Gateway) Command(command event.Command) {
	g.emptied, g.canceler = g.emptied[:0], 0
	if c, ok := command.(*event.Cancel); ok {
		g.canceler = c.Port
	}
}

// Event must see every event. It is an event.Sink.
func (g *Gateway) Event(e event.Event) {
	switch e := e.(type) {
	case *event.Accepted:
		g.answer(outcome{seq: e.Seq, open: e.Open})
		g.accepted(e)
	case *event.Canceled:
		if e.Reason == event.ByMember {
			g.answer(outcome{seq: e.Seq})
		}
		g.canceled(e)
	case *event.Rejected:
		g.answer(outcome{reason: e.Reason})
	case *event.Executed:
		g.executed(e)
	case *event.Protection:
		g.protection(e)
	case *event.Setting:
		g.setting(e)
	case *event.Status:
		g.status(e)
	case *event.Listed:
		g.listed(e)
	}
}

func (g *Gateway) answer(o outcome) {
	if !g.outcome.known {
		o.known = true
		g.outcome = o
	}
}

// apply sends a command. Some succeed without an event, and so with no reason.
func (g *Gateway) apply(now market.Time, command event.Command) outcome {
	g.outcome = outcome{}
	g.engine.Apply(now, command)
	return g.outcome
}

func (g *Gateway) clock(t market.Time) meo.NanoTime { return meo.NanoTime(max(t-g.midnight, 0)) }

// MEO's prices have four decimals and the engine's six.
const priceScale = 100

func wirePrice(p market.Price) meo.Price { return meo.Price(p / priceScale) }

// sequence sends a rare message to some ports as a sequenced one.
func (g *Gateway) sequence(ports []*port, m meo.Message) {
	g.message = m.Append(g.message[:0])
	for _, p := range ports {
		p.line.Sequence(g.message)
	}
}

// send is sequence for an unsequenced message.
func (g *Gateway) send(ports []*port, m meo.Message) {
	g.message = m.Append(g.message[:0])
	for _, p := range ports {
		p.line.Send(g.message)
	}
}
