package rebuild

import (
	"github.com/nacre-markets/nacre/analytics/export/internal/tape"
	"github.com/nacre-markets/nacre/engine/market"
)

// order is an open order in Nacre's engine.
type order struct {
	in *tape.Instrument
	// public is the id that it had when it was last shown.
	id, public uint64
	side       market.Side
	// It trades at booked and is shown at display, unless that is zero.
	limit, booked, display market.Price
	open                   market.Qty
	hidden, shown, resting bool
	older, newer           *order
}

// series has an instrument's resting orders in the order that they took their places.
type series struct {
	oldest, newest *order
	open           bool
}

func (o *order) event(kind tape.Kind, qty, left market.Qty, trade uint64) tape.Event {
	return tape.Event{Kind: kind, Instrument: o.in, Order: o.public, Side: o.side, Price: o.display, Qty: qty, Left: left, Trade: trade}
}

func (m *matched) newOrder() *order {
	if n := len(m.spare); n > 0 {
		o := m.spare[n-1]
		m.spare = m.spare[:n-1]
		return o
	}
	return new(order)
}

// rest puts an order that is not shown behind all the others.
func (m *matched) rest(o *order) {
	s := &m.series[o.in.Index]
	s.unlink(o)
	if o.older, o.resting = s.newest, true; s.newest != nil {
		s.newest.newer = o
	} else {
		s.oldest = o
	}
	if s.newest = o; s.open {
		m.show(o)
	}
}

func (s *series) unlink(o *order) {
	if !o.resting {
		return
	}
	if o.older != nil {
		o.older.newer = o.newer
	} else {
		s.oldest = o.newer
	}
	if o.newer != nil {
		o.newer.older = o.older
	} else {
		s.newest = o.older
	}
	o.older, o.newer, o.resting = nil, nil, false
}

func (m *matched) show(o *order) {
	if !o.hidden && o.display > 0 {
		o.shown, o.public = true, o.id
		m.add(o.event(tape.Add, o.open, o.open, 0))
	}
}

func (m *matched) hide(o *order) {
	if o.shown {
		o.shown = false
		m.add(o.event(tape.Delete, o.open, 0, 0))
	}
}

// setOpen shows or withdraws a whole book. One that waits for an opening can be crossed.
func (m *matched) setOpen(in *tape.Instrument, open bool) {
	s := &m.series[in.Index]
	if s.open == open {
		return
	}
	s.open = open
	for o := s.oldest; o != nil; o = o.newer {
		if open {
			m.show(o)
		} else {
			m.hide(o)
		}
	}
}

// take reduces an order, in public if it is shown.
func (m *matched) take(o *order, qty market.Qty) {
	if o.shown && qty > 0 {
		m.add(o.event(shrinking(o.open-qty), qty, o.open-qty, 0))
	}
	m.reduce(o, qty)
}

func (m *matched) reduce(o *order, qty market.Qty) {
	if o.open -= qty; o.open > 0 {
		return
	}
	if o == m.incoming {
		m.incoming = nil
	}
	m.series[o.in.Index].unlink(o)
	delete(m.orders, o.id)
	m.spare = append(m.spare, o)
}
