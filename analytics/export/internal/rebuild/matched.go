package rebuild

import (
	"cmp"
	"fmt"

	"github.com/nacre-markets/nacre/analytics/export/internal/tape"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// matched follows a stream from Nacre's own engine.
//
// The engine says when it accepts an order, but not when the order comes to
// rest or a series opens. An order has come to rest if it outlives its command,
// and a series is open once bbo shows its book.
type matched struct {
	*feed
	orders   map[uint64]*order // by their latest id
	series   []series
	spare    []*order
	incoming *order // accepted in this command, and not yet at rest
	routed   bool   // whether it has been filled away
}

func newMatched(out *feed, instruments int) *matched {
	return &matched{feed: out, orders: map[uint64]*order{}, series: make([]series, instruments)}
}

func (m *matched) settle() {
	m.restIncoming()
	m.flush()
}

func (m *matched) restIncoming() {
	if o := m.incoming; o != nil {
		m.incoming = nil
		m.late(func() { m.rest(o) })
	}
}

func (m *matched) find(id uint64) *order {
	o := m.orders[id]
	if o == nil {
		m.err = cmp.Or(m.err, fmt.Errorf("event %d names order %d, which is not open; run `nacre verify`", m.seq, id))
	}
	return o
}

func (m *matched) accept(r row, replaces uint64, displayed bool) {
	if replaces == 0 {
		m.settle()
	} else if o := m.find(replaces); o != nil {
		// Only a new price or more size loses the order's place, and with it its public id.
		if r.price == o.limit && r.qty > 0 && r.qty <= o.open {
			delete(m.orders, replaces)
			m.orders[r.id], o.id = o, r.id
			m.take(o, o.open-r.qty)
			return
		}
		m.take(o, o.open)
	}
	if r.qty == 0 {
		return
	}
	o := m.newOrder()
	*o = order{in: r.in, id: r.id, side: r.side, limit: r.price, booked: r.price, display: r.price, open: r.qty, hidden: !displayed}
	m.orders[r.id], m.incoming, m.routed = o, o, false
}

func (m *matched) cancel(r row, reason event.CancelReason) {
	if reason == event.ByReplace || reason == event.ByMember {
		m.settle() // these begin a command
	}
	if o := m.find(r.id); o != nil && reason != event.ByReplace {
		m.take(o, r.qty)
	}
}

func (m *matched) execute(x execution) {
	if m.amend(x, m.settle) {
		return
	}
	o := m.find(x.id)
	if o == nil {
		return
	}
	switch x.liquidity {
	case event.Maker:
		if o == m.incoming {
			m.restIncoming()
		}
		if o.shown && o.display == x.price {
			m.add(o.event(tape.Execute, x.qty, o.open-x.qty, x.trade))
			m.reduce(o, x.qty)
			return
		}
		m.print(tape.Hidden, x)
	case event.Auction:
		if x.reports() {
			m.print(tape.Cross, x)
		}
	default:
		m.hide(o) // a managed order that takes has left its place, and a reprice gives it the next
		m.routed = m.routed || x.liquidity == event.Routed
	}
	m.take(o, x.qty)
}

func (m *matched) reprice(b booking) {
	r, display := b.row, b.display
	o := m.find(r.id)
	switch {
	case o == nil:
		return
	case o == m.incoming:
		m.incoming = nil
	case o.shown && o.booked == r.price && o.display == display:
		return
	case !m.routed:
		// Managed orders move once the incoming one is at rest, or when routing it clears their way.
		m.restIncoming()
	}
	m.hide(o)
	o.booked, o.display = r.price, display
	m.rest(o)
}

func (m *matched) status(ins []*tape.Instrument, state event.State) {
	m.settle()
	for _, in := range ins {
		m.add(tape.Event{Kind: tape.Status, Instrument: in, State: state})
		if state == event.Halted || state == event.PreOpen || state == event.Closed || state == event.Inactive {
			m.setOpen(in, false)
		}
	}
}

func (m *matched) quote(in *tape.Instrument, top event.Top) {
	m.restIncoming()
	if top.Venue != (market.Quote{}) {
		m.setOpen(in, true)
	}
	m.flush()
	m.announce(tape.Event{Kind: tape.Quote, Instrument: in, Top: top})
}
