package lobster

import (
	"github.com/nacre-markets/nacre/engine"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// A file names no members, so two stand in for everyone.
const (
	restingMember market.MemberID = iota + 1
	incomingMember
)

type score struct{ compared, same int64 }

// sender turns rows into an engine's commands. Nasdaq's order ids are the
// resting member's client ids.
type sender struct {
	engine engine.Applier
	state  event.State
	// The two books part ways where the engine fills another order than Nasdaq
	// did, and nothing puts that right: it is what a replay measures.
	inFile, inEngine *resting
	lastFill         fill
	score
}

type fill struct {
	id  uint64
	qty market.Qty
}

func (s *sender) row(now market.Time, r *row, top *market.Quote) {
	switch r.kind {
	case addRow:
		for o := range s.inEngine.displacedBy(r) {
			s.cancel(now, o)
		}
		add := limitOrder(restingMember, r.id, r.side, r.price, r.qty)
		s.engine.Apply(now, &add)
	case reduceRow, deleteRow:
		s.withdraw(now, r)
	case visibleRow:
		if s.inFile.byID[r.id] != nil {
			s.take(now, r)
		}
	case haltRow:
		// The engine has no state for quoting alone, and halted it would refuse the quotes.
		if r.state == event.Halted {
			s.setStatus(now, event.Halted)
		} else {
			s.setStatus(now, event.Open)
		}
	}
	for o := range s.inEngine.betterThan(top) {
		s.cancel(now, o)
	}
	s.inFile.follow(r, top)
}

// withdraw takes a row's size from an order that the engine still holds.
func (s *sender) withdraw(now market.Time, r *row) {
	switch o := s.inEngine.byID[r.id]; {
	case o == nil:
	case r.kind == deleteRow || r.qty >= o.Open():
		s.cancel(now, o)
	default:
		smaller := limitOrder(restingMember, r.id, o.Side(), o.Price(), o.Data.entered-r.qty)
		s.engine.Apply(now, &event.Replace{Enter: smaller, Target: r.id})
	}
}

// take sends the order that an execution implies. The row's id only marks the result.
func (s *sender) take(now market.Time, r *row) {
	s.compared++
	ioc := limitOrder(incomingMember, uint64(s.compared), r.side.Opposite(), r.price, r.qty)
	ioc.TIF = event.IOC
	s.lastFill = fill{}
	if s.engine.Apply(now, &ioc); s.lastFill == (fill{r.id, r.qty}) {
		s.same++
	}
}

func (s *sender) cancel(now market.Time, o *order) {
	s.engine.Apply(now, &event.Cancel{Member: restingMember, Instrument: instrumentID, Target: o.Data.id})
}

func (s *sender) setStatus(now market.Time, state event.State) {
	if state != s.state {
		s.state = state
		s.engine.Apply(now, &event.SetStatus{Class: classID, State: state})
	}
}

func limitOrder(member market.MemberID, clientID uint64, side market.Side, price market.Price, qty market.Qty) event.Enter {
	return event.Enter{Member: member, Instrument: instrumentID, Terms: event.Terms{
		ClientID: clientID, Side: side, Price: price, Qty: qty, Type: event.Limit, TIF: event.Day, Entry: event.Standard,
	}}
}

// watch keeps inEngine in step with the engine's book.
func (s *sender) watch(e event.Event) {
	switch e := e.(type) {
	case *event.Accepted:
		if e.Member == restingMember {
			s.inEngine.add(ticket{e.ClientID, e.Qty}, e.Side, e.Price, e.Open)
		}
	case *event.Canceled:
		if e.Member == restingMember {
			s.inEngine.reduce(e.ClientID, e.Qty)
		}
	case *event.Executed:
		if e.Member == restingMember {
			s.inEngine.reduce(e.ClientID, e.Qty)
			s.lastFill = fill{e.ClientID, e.Qty}
		}
	}
}
