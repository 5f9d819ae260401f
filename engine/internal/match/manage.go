package match

import (
	"cmp"
	"slices"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// managed is one side's orders that rest short of their limit.
type managed struct {
	orders []*order
	// Those that lock the away quote are all booked at one price.
	lockPrice market.Price
	lockQty   market.Qty
	// placedFor is the other side as it was when the orders were last checked.
	placedFor obstacles
}

// obstacles are the prices that hold a managed order back; zero if absent.
type obstacles struct{ away, here market.Price }

func (in *instrument) obstacles(side market.Side) (o obstacles) {
	if price, size := in.away.Best(side.Opposite()); size > 0 {
		o.away = price
	}
	if first := in.book.First(side.Opposite()); first != nil && (o.away == 0 || side.Reaches(o.away, first.Price())) {
		o.here = first.Price()
	}
	return o
}

func (m *managed) reduce(o *order, qty market.Qty) {
	if o.Data.locking {
		m.lockQty -= qty
	}
	if !o.Resting() {
		m.remove(o)
	}
}

func (m *managed) remove(o *order) {
	t, last := &o.Data, m.orders[len(m.orders)-1]
	m.setLocking(o, false)
	m.orders[t.managedAt-1], last.Data.managedAt = last, t.managedAt
	m.orders, t.managedAt = m.orders[:len(m.orders)-1], 0
}

func (m *managed) setLocking(o *order, locking bool) {
	if o.Data.locking {
		m.lockQty -= o.Open()
	}
	if o.Data.locking = locking; locking {
		m.lockPrice, m.lockQty = o.Price(), m.lockQty+o.Open()
	}
}

// manage books an order short of its limit, and watches for room to move it.
func (e *Engine) manage(o *order, price market.Price, locking bool) {
	t := &o.Data
	m := &t.instrument.managed[t.Side&1]
	e.rest(o, price)
	if now := t.instrument.obstacles(t.Side); len(m.orders) == 0 {
		m.placedFor = now
	} else if m.placedFor != now {
		m.placedFor = obstacles{-1, -1} // they were placed for different markets, so check them all
	}
	m.orders = append(m.orders, o)
	t.managedAt = len(m.orders)
	m.setLocking(o, locking)
	e.emitRepriced(o)
}

// postBehind keeps a post-only order one tick from the order it would have taken.
func (e *Engine) postBehind(o, resting *order) {
	in, contra := o.Data.instrument, resting.Side()
	m := &in.managed[contra&1]
	price := in.Ticks.Next(contra, resting.Price())
	if price == 0 || price > e.session.Rules.PriceMax || m.lockQty > 0 && o.Data.Side.Reaches(o.Data.bound, m.lockPrice) {
		e.pull(o, event.ByPostOnly, 0)
		return
	}
	e.manage(o, price, false)
}

// misplaced reports whether a managed order could now go elsewhere.
func misplaced(o *order) bool {
	t, in := &o.Data, o.Data.instrument
	limit, awayBinds := t.reach()
	if resting := in.book.Marketable(t.Side, limit); resting != nil {
		return t.locking || o.Price() != in.Ticks.Next(resting.Side(), resting.Price())
	}
	return !awayBinds || !t.locking || o.Price() != limit
}

// stayPut changes how a misplaced order is shown if its booked price would
// stay the same, so that it keeps its time priority. It reports whether it did.
func (e *Engine) stayPut(o *order) bool {
	t, in := &o.Data, o.Data.instrument
	m := &in.managed[t.Side&1]
	limit, awayBinds := t.reach()
	switch resting := in.book.Marketable(t.Side, limit); {
	case resting != nil && t.Instructions&event.PostOnly != 0 && o.Price() == in.Ticks.Next(resting.Side(), resting.Price()):
		m.setLocking(o, false)
	case resting != nil || o.Price() != limit:
		return false
	case awayBinds:
		m.setLocking(o, true)
	case limit == t.Price:
		m.remove(o)
	default:
		return false
	}
	e.emitRepriced(o)
	return true
}

// reprice works again the managed orders that can move, and reports whether there were any.
func (e *Engine) reprice(in *instrument) bool {
	for side := market.Buy; side <= market.Sell; side++ {
		m := &in.managed[side&1]
		if len(m.orders) == 0 || m.placedFor == in.obstacles(side) {
			continue
		}
		m.placedFor = in.obstacles(side)
		for _, o := range m.orders {
			if misplaced(o) {
				e.queue = append(e.queue, o)
			}
		}
	}
	moved := len(e.queue) > 0
	e.sortQueue()
	e.queue = slices.DeleteFunc(e.queue, e.stayPut)
	for o := range e.drain {
		e.work(o, false)
	}
	return moved
}

func (e *Engine) sortQueue() {
	slices.SortFunc(e.queue, func(a, b *order) int { return cmp.Compare(a.Data.arrival, b.Data.arrival) })
}

// drain sets the queued orders aside, then yields them by time of arrival,
// less any that a purge takes meanwhile.
func (e *Engine) drain(yield func(*order) bool) {
	e.sortQueue()
	for _, o := range e.queue {
		e.setAside(o)
	}
	for _, o := range e.queue {
		if o.Data.aside > 0 && !yield(o) {
			break
		}
	}
	e.queue = e.queue[:0]
}

func (e *Engine) emitRepriced(o *order) {
	t := &o.Data
	r := &e.out.repriced
	*r = event.Repriced{
		Head: e.next(), Member: t.account.member.id, Instrument: t.instrument.id, Order: t.id,
		Side: t.Side, Price: o.Price(), Shown: o.Price(), Open: o.Open(),
	}
	switch {
	case t.locking:
		r.Shown = t.instrument.Ticks.Next(t.Side.Opposite(), o.Price())
	case t.managedAt == 0:
		r.Price, r.Shown = t.Price, t.Price
	}
	e.sink(r)
}

// shown turns a side's best booked price and size into what the market sees.
func (in *instrument) shown(side market.Side, price market.Price, qty market.Qty) (market.Price, market.Qty) {
	m := &in.managed[side&1]
	if m.lockQty == 0 || price != m.lockPrice {
		return price, qty
	}
	if qty > m.lockQty {
		return price, qty - m.lockQty
	}
	if price = in.Ticks.Next(side.Opposite(), price); price == 0 {
		return 0, 0
	}
	return price, m.lockQty + in.book.At(side, price)
}
