package match

import (
	"github.com/nacre-markets/nacre/engine/book"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// here is what a stock order has open on this venue.
func (t *ticket) here() market.Qty { return t.aside - t.stock.routed }

func (t *ticket) hidden() bool { return t.Instructions&event.Hidden != 0 }

func (t *ticket) pegged() bool { return t.Type == event.MidpointPeg || t.Type == event.PrimaryPeg }

// displayed is the best that a stock shows.
func (s *stock) displayed() market.Quote { return s.lit.Best().Consolidate(s.faces.Best()) }

// shownIn is the book that holds an order's displayed part.
func (t *ticket) shownIn() *book.Book[*order] {
	if t.stock.slid {
		return &t.instrument.stock.faces
	}
	return &t.instrument.stock.lit
}

// takeOff removes an order from the books, still live.
func takeOff(o *order) {
	t := &o.Data
	if p := &t.stock.lit; p.Resting() {
		t.shownIn().Remove(p)
	}
	if p := &t.stock.dark; p.Resting() {
		t.instrument.stock.dark.Remove(p)
	}
	t.stock.slid = false
	float(o, false)
}

// fit shrinks an order's parts to what it has here, the undisplayed one first.
func fit(o *order) {
	t, p := &o.Data, o.Data.stock
	if t.here() == 0 {
		takeOff(o)
		p.price, p.shown, p.display = 0, 0, 0
		return
	}
	if excess := p.lit.Open() - t.here(); excess > 0 {
		t.shownIn().Reduce(&p.lit, excess)
	}
	room := t.here()
	if !p.slid {
		room -= p.lit.Open()
	}
	if excess := p.dark.Open() - room; excess > 0 {
		t.instrument.stock.dark.Reduce(&p.dark, excess)
	}
	p.display = min(p.display, t.here())
}

// float adds an order to those that follow the market, or removes it.
func float(o *order, on bool) {
	s, p := o.Data.instrument.stock, o.Data.stock
	switch {
	case on && p.floatAt == 0:
		s.floating = append(s.floating, o)
		p.floatAt = len(s.floating)
	case !on && p.floatAt != 0:
		last := s.floating[len(s.floating)-1]
		s.floating[p.floatAt-1], last.Data.stock.floatAt = last, p.floatAt
		s.floating, p.floatAt = s.floating[:len(s.floating)-1], 0
	}
}

// bookStock rests an order that is off the books, and announces where.
func (e *Engine) bookStock(o *order, at place) {
	t, p, s := &o.Data, o.Data.stock, o.Data.instrument.stock
	shows, refilled := e.slice(t)
	p.setter = shows > 0 && setsNBBO(t, at.shown, shows)
	p.price, p.shown, p.slid = at.price, at.shown, shows > 0 && at.shown != at.price
	p.lit.Data, p.dark.Data = o, o
	if shows > 0 {
		t.shownIn().Add(&p.lit, t.Side, at.shown, shows)
	}
	if p.slid {
		shows = 0
	}
	if t.here() > shows {
		s.dark.Add(&p.dark, t.Side, at.price, t.here()-shows)
	}
	float(o, t.pegged() || p.slid || at.price != p.cap)
	e.announce(o, refilled, false)
}

// setsNBBO reports whether showing so much at a price would improve the national best by a round lot.
func setsNBBO(t *ticket, shown market.Price, qty market.Qty) bool {
	best, size := t.instrument.currentTop().National.Best(t.Side)
	return qty >= t.instrument.stock.Lot && (size == 0 || !t.Side.Reaches(best, shown))
}

// park leaves an order live but unable to trade: in a halt, or pegged to a market that has no price.
func (e *Engine) park(o *order) {
	t, p := &o.Data, o.Data.stock
	float(o, t.pegged() && t.instrument.trading)
	if p.price != 0 {
		p.price, p.shown, p.setter = 0, 0, false
		e.announce(o, false, false)
	}
}

// slice returns how much an order displays, drawing a reserve order's next slice if one is due.
func (e *Engine) slice(t *ticket) (shows market.Qty, refilled bool) {
	switch p := t.stock; {
	case t.hidden():
		return 0, false
	case t.MaxFloor == 0:
		return t.here(), false
	case t.needsRefill():
		lot := t.instrument.stock.Lot
		size := market.Qty(t.MaxFloor)
		if lots := market.Qty(t.DisplayRange) / lot; lots > 0 {
			size += (market.Qty(e.equities.random.Uint64()%uint64(2*lots+1)) - lots) * lot
		}
		p.display, p.slice, refilled = min(size, t.here()), event.OrderID(e.newID(&e.lastOrder)), true
	}
	return t.stock.display, refilled
}

// A reserve order is refilled when it shows less than a round lot.
func (t *ticket) needsRefill() bool {
	return t.MaxFloor > 0 && t.stock.display < min(t.instrument.stock.Lot, t.here())
}

// refill gives depleted reserve orders new slices, at the back of the queue. Their reserves keep their place.
func (e *Engine) refill() {
	for _, o := range e.equities.depleted {
		t, p := &o.Data, o.Data.stock
		if !t.needsRefill() {
			continue
		}
		if p.lit.Resting() {
			t.shownIn().Remove(&p.lit)
		}
		shows, _ := e.slice(t)
		t.shownIn().Add(&p.lit, t.Side, p.shown, shows)
		p.setter = false
		fit(o)
		e.announce(o, true, false)
	}
	e.equities.depleted = e.equities.depleted[:0]
}

func (e *Engine) announce(o *order, refilled, kept bool) {
	t, p := &o.Data, o.Data.stock
	e.out.repriced = event.Repriced{
		Head: e.next(), Member: t.account.member.id, Instrument: t.instrument.id, Order: t.id, Side: t.Side,
		Price: p.price, Shown: p.shown, Open: t.here(), Displayed: p.lit.Open(),
		Slice: p.slice, Refilled: refilled, Kept: kept, Setter: p.setter && !kept,
	}
	e.sink(&e.out.repriced)
}
