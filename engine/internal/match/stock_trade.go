package match

import (
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// contra walks the other side of a stock's books in priority: price, display, time.
type contra struct{ lit, dark *part }

func firstContra(t *ticket) contra {
	s := t.instrument.stock
	return contra{s.lit.First(t.Side.Opposite()), s.dark.First(t.Side.Opposite())}
}

// next returns the next part that a taker with so much left can trade with, and the price.
func (c *contra) next(t *ticket, reach market.Price, left market.Qty) (resting *part, price market.Price) {
	s := t.instrument.stock
	for c.dark != nil && t.Side.Reaches(reach, c.dark.Price()) && c.dark.Data.Data.minimum() > left {
		c.dark = s.dark.After(c.dark)
	}
	if resting = c.dark; resting != nil {
		// A hidden order can rest through a displayed one that it could not take, but never trades through it.
		price = resting.Price()
		if own, size := s.displayed().Best(t.Side); size > 0 {
			price = tamer(t.Side.Opposite(), price, own)
		}
	}
	if c.lit != nil && (resting == nil || t.Side.Reaches(price, c.lit.Price())) {
		resting, price = c.lit, c.lit.Price()
	}
	if resting == nil || !t.Side.Reaches(reach, price) {
		return nil, 0
	}
	return resting, price
}

func (c *contra) pass(s *stock, p *part) {
	if p == c.lit {
		c.lit = s.lit.After(p)
	} else {
		c.dark = s.dark.After(p)
	}
}

// minimum is the least that an order will trade, which shrinks to what it has left.
func (t *ticket) minimum() market.Qty { return min(market.Qty(t.MinQty), t.here()) }

// canMeetMinimum reports whether several resting orders together would give a taker its minimum.
func canMeetMinimum(t *ticket, reach market.Price) bool {
	var found market.Qty
	for c := firstContra(t); found < t.minimum(); {
		resting, _ := c.next(t, reach, t.here()-found)
		if resting == nil || related(t, &resting.Data.Data) {
			return false
		}
		found += resting.Open()
		c.pass(t.instrument.stock, resting)
	}
	return true
}

// meet trades a taker with a resting part, or keeps them apart. It reports whether the taker can go on.
func (e *Engine) meet(resting *part, taker *order, price market.Price) bool {
	maker := resting.Data
	m, t, p := &maker.Data, &taker.Data, maker.Data.stock
	qty, shows := min(resting.Open(), t.here()), resting == &p.lit || p.slid && p.lit.Resting()
	if shows {
		qty = min(qty, p.lit.Open())
	}
	if t.Flags&event.MinQtyEach != 0 && qty < t.minimum() {
		return false
	}
	if related(t, m) {
		e.keepApart(maker, taker, price)
		return t.aside > 0
	}
	e.beginTrade(t.instrument, price, qty)
	x := &e.out.executed
	if x.Hidden = !shows; shows {
		x.Slice, x.Setter = p.slice, p.setter
		m.shownIn().Reduce(&p.lit, qty)
		if p.display = max(p.display-qty, 0); m.MaxFloor > 0 {
			e.equities.depleted = append(e.equities.depleted, maker)
		}
	}
	if resting == &p.dark {
		t.instrument.stock.dark.Reduce(resting, qty)
	}
	x.Code = makerCode(m, shows)
	e.execute(m, event.Maker, t.Origin)
	x.Code, x.Slice, x.Setter = takerCode(t, m, shows), 0, false
	e.execute(t, event.Taker, m.Origin)
	e.printed(maker, taker, price, qty)
	return true
}

func (e *Engine) printed(a, b *order, price market.Price, qty market.Qty) {
	s := a.Data.instrument.stock
	s.last, s.basis = price, basis{}
	e.fill(a, qty)
	e.fill(b, qty)
}

// A code's second letter is in lower case where the resting shares were not displayed.
func code(first, second byte, shows bool) event.LiquidityCode {
	if !shows {
		second |= 'a' - 'A'
	}
	return event.LiquidityCode{first, second}
}

func makerCode(m *ticket, shows bool) event.LiquidityCode {
	switch {
	case m.Flags&event.Retail != 0:
		return code('A', 'R', shows)
	case m.Type == event.MidpointPeg:
		return code('A', 'P', false)
	}
	return code('A', m.instrument.stock.Tape(), shows)
}

func takerCode(t, m *ticket, shows bool) event.LiquidityCode {
	switch {
	case t.Flags&event.Retail != 0:
		return code('R', 'R', shows)
	case m.Flags&event.Retail != 0:
		return code('R', 'T', shows)
	case t.Type == event.MidpointPeg:
		return code('R', 'P', false)
	}
	return code('R', t.instrument.stock.Tape(), shows)
}

// related reports whether two stock orders have both asked not to trade with each other.
func related(a, b *ticket) bool {
	if a.SelfTradeLevel == 0 || a.SelfTradeLevel != b.SelfTradeLevel || a.SelfTradeGroup != b.SelfTradeGroup {
		return false
	}
	m, n := a.account.member, b.account.member
	switch a.SelfTradeLevel {
	case event.SameMPID:
		return m == n
	case event.SameParent:
		return m.firm == n.firm || m.firm.Parent != "" && m.firm.Parent == n.firm.Parent
	}
	return m.firm == n.firm
}

// keepApart carries out the newer order's self-trade instruction.
func (e *Engine) keepApart(older, newer *order, price market.Price) {
	if older.Data.arrival > newer.Data.arrival {
		older, newer = newer, older
	}
	avoided := &e.equities.avoided
	avoided.price, avoided.qty = price, min(older.Data.here(), newer.Data.here())
	switch newer.Data.SelfTrade {
	case event.CancelNewest:
		e.pull(newer, event.BySelfTradeNewest, 0)
	case event.CancelOldest:
		e.pull(older, event.BySelfTradeOldest, 0)
	case event.CancelBoth:
		e.pull(older, event.BySelfTradeBoth, 0)
		e.pull(newer, event.BySelfTradeBoth, 0)
	case event.Decrement:
		for _, o := range [...]*order{older, newer} {
			e.emitCanceled(&o.Data, avoided.qty, event.ByDecrement, 0)
			if e.reduce(o, avoided.qty); left(o) == 0 {
				e.retire(o)
			}
		}
	}
	avoided.price, avoided.qty = 0, 0
}
