package rebuild

import (
	"cmp"

	"github.com/nacre-markets/nacre/analytics/export/internal/cursor"
	"github.com/nacre-markets/nacre/analytics/export/internal/tape"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/ingest/lake"
)

// booking is a row of reprices.
type booking struct {
	row
	display   market.Price
	displayed market.Qty
	slice     uint64
	kept      bool
}

// stocks follows a stream whose engine says what each order displays, by the rule at event.Repriced.
// No size reaches the tape but from such a statement, so hidden and reserve size cannot.
type stocks struct {
	*feed
	lit map[uint64]*lit // by the order's latest id
	// replaced has given way to a new order, whose next row tells whether it kept the place.
	replaced *lit
}

// lit is the displayed part of a stock order.
type lit struct {
	order            // whose open is what is displayed
	here  market.Qty // all that it has open on this venue
}

// statesDisplay reports whether a stream's engine ever said what an order displays.
func statesDisplay(snapshot *lake.Snapshot, s *lake.Stream) (bool, error) {
	paths, err := snapshot.Paths(s, "reprices")
	if err != nil || s.Venue != market.PearlEquities {
		return false, err
	}
	c := cursor.New(paths, column("displayed_qty", nil))
	defer c.Close()
	for c.Next() {
		if c.Value(0) > 0 {
			return true, nil
		}
	}
	return false, c.Err()
}

func (s *stocks) settle() {
	s.dropReplaced()
	s.flush()
}

func (s *stocks) dropReplaced() {
	if o := s.replaced; o != nil {
		s.replaced = nil
		s.late(func() { s.shrink(o, 0) })
	}
}

// shrink leaves an order displaying no more than some size.
func (s *stocks) shrink(o *lit, most market.Qty) {
	if most = max(most, 0); most < o.open {
		s.add(o.event(shrinking(most), o.open-most, most, 0))
		o.open = most
	}
	if o.open == 0 {
		delete(s.lit, o.id)
	}
}

func (s *stocks) accept(r row, replaces uint64, _ bool) {
	if replaces == 0 {
		s.settle()
	} else if o := s.lit[replaces]; o != nil && o == s.replaced {
		delete(s.lit, replaces)
		s.lit[r.id], o.id = o, r.id
	}
}

func (s *stocks) cancel(r row, reason event.CancelReason) {
	if reason == event.ByReplace || reason == event.ByMember {
		s.settle() // these begin a command
	}
	if reason == event.ByReplace {
		s.replaced = s.lit[r.id]
	} else {
		s.leave(r)
	}
}

// leave takes shares that were canceled or routed from an order, and from its reserve first.
func (s *stocks) leave(r row) {
	s.dropReplaced()
	if o := s.lit[r.id]; o != nil {
		o.here -= r.qty
		s.shrink(o, o.here)
	}
}

func (s *stocks) execute(x execution) {
	if s.dropReplaced(); s.amend(x, s.settle) || x.liquidity == event.Routed {
		return
	}
	o := s.lit[x.id]
	switch {
	case x.liquidity == event.Maker && o != nil && !x.hidden && o.display == x.price && x.qty <= o.open:
		o.open, o.here = o.open-x.qty, o.here-x.qty
		s.add(o.event(tape.Execute, x.qty, o.open, x.trade))
		s.shrink(o, o.here)
		return
	case x.liquidity == event.Maker:
		s.print(tape.Hidden, x)
	case x.reports():
		s.print(tape.Cross, x)
	}
	if o == nil {
		return
	}
	most := o.open
	if o.here -= x.qty; !x.hidden {
		most -= x.qty
	}
	s.shrink(o, min(most, o.here))
}

func (s *stocks) reprice(b booking) {
	o := s.lit[b.id]
	if o != s.replaced {
		s.dropReplaced()
	}
	s.replaced = nil
	if o != nil && b.kept && b.display == o.display && b.displayed <= o.open {
		o.here = b.qty
		s.shrink(o, b.displayed)
		return
	} else if o != nil {
		s.shrink(o, 0)
	}
	if b.displayed > 0 && b.display > 0 {
		o = &lit{order{in: b.in, id: b.id, public: cmp.Or(b.slice, b.id), side: b.side, display: b.display, open: b.displayed}, b.qty}
		s.lit[b.id] = o
		s.add(o.event(tape.Add, o.open, o.open, 0))
	}
}

func (s *stocks) status(ins []*tape.Instrument, state event.State) {
	s.settle()
	for _, in := range ins {
		s.add(tape.Event{Kind: tape.Status, Instrument: in, State: state})
	}
}

func (s *stocks) quote(in *tape.Instrument, top event.Top) {
	s.settle()
	s.announce(tape.Event{Kind: tape.Quote, Instrument: in, Top: top})
}
