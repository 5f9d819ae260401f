package equities

import (
	"math"
	"time"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

const (
	// A stock gets a maker for each so many of its events, as far as there are makers.
	eventsPerMaker = 2_500
	refillDelay    = 150 * time.Millisecond
	// A maker that holds so many shares moves its quotes by half a spread, and no further.
	inventoryMax = 5_000
	// By then the slowest member has seen a move.
	settleTime = 20 * time.Millisecond
)

// quote is one side of a maker's market in a stock.
type quote struct {
	*desk
	side     market.Side
	order    *order
	retrying bool
}

// desk is a maker in one stock.
type desk struct {
	maker    *member
	rank     int // among the stock's makers; the later ones stand further back
	position market.Qty
	sides    [2]*quote
}

func (s *Stock) hireMakers() {
	m := s.market
	for i, maker := range m.makers {
		if !m.live() && i > int(s.budget()/eventsPerMaker) {
			break
		}
		d := &desk{maker: maker, rank: i}
		d.sides = [2]*quote{{desk: d, side: market.Buy}, {desk: d, side: market.Sell}}
		s.desks = append(s.desks, d)
	}
}

func (s *Stock) requoteSoon() {
	for _, d := range s.desks {
		s.market.after(s.market.jitter(d.maker.latency), func() { s.requote(d) })
	}
}

// requote moves first the side that retreats, so that a maker never meets itself.
func (s *Stock) requote(d *desk) {
	first, second := d.sides[0], d.sides[1]
	if o := second.order; o != nil && s.wanted(second) > o.Price {
		first, second = second, first
	}
	s.quote(first)
	s.quote(second)
}

// wanted is a quote's price, which leans against the maker's inventory.
func (s *Stock) wanted(q *quote) market.Price {
	lean := max(-1, min(float64(q.position)/inventoryMax, 1)) / 2
	return s.Behind(q.side, max(q.maker.Maker.Width*(0.6+0.35*float64(q.rank))+sign(q.side)*lean, 0.2))
}

func (s *Stock) quote(q *quote) {
	m, o, to := s.market, q.order, s.wanted(q)
	if !s.Trading() || to <= 0 {
		s.cancel(o)
		return
	}
	size := market.Qty(roundLot * (2 + q.rank + m.rand.IntN(4)))
	switch {
	case o == nil || o.open <= 0:
		enter := s.order(q.maker, q.side, size, to, event.Day)
		s.asQuote(q.desk, &enter.Terms)
		q.order = s.enter(enter)
	// Those behind the best price keep their place in the queue through a small move.
	case math.Abs(dollars(to-o.Price)) > 0.25*float64(q.rank)*s.Spread():
		q.order = s.replace(o, size, to)
	default:
		return
	}
	if q.order != nil {
		q.order.quote = q
	} else if !q.retrying {
		// It traded, or would have taken another's stale order.
		q.retrying = true
		m.after(m.jitter(refillDelay), func() { s.quote(q); q.retrying = false })
	}
}

func (s *Stock) quoteFilled(q *quote, qty market.Qty) {
	q.position += market.Qty(sign(q.side)) * qty
	if q.order.open <= 0 {
		s.market.after(s.market.jitter(refillDelay), func() { s.requote(q.desk) })
	}
}

// flicker has a maker rest a short-lived order beside its quotes.
func (s *Stock) flicker() {
	m := s.market
	if len(s.desks) == 0 {
		return
	}
	d, side := oneOf(m, s.desks...), m.anySide()
	enter := s.order(d.maker, side, s.draw(s.model.OrderSizes), s.place(side), event.Day)
	s.asFlicker(d, &enter.Terms)
	s.restFor(enter, s.lifetime())
}

// clearStale settles the orders that the value has passed: each owner pulls its own, unless a sweeper is faster.
func (s *Stock) clearStale(sudden bool) {
	m, at := s.market, price(s.Value())
	for _, o := range s.open() {
		if o.Type != event.Limit || !o.Side.Reaches(o.Price, at) || o.doomed {
			continue
		}
		if o.quote == nil {
			o.doomed = true
			m.after(m.jitter(o.member.latency), func() { s.cancel(o) })
		}
		if len(m.sweepers) == 0 {
			continue
		}
		if by := oneOf(m, m.sweepers...); m.chance(by.Sweeper.Attention) && (sudden || m.chance(0.3)) {
			m.after(m.jitter(by.latency), func() { s.sweep(by, o) })
		}
	}
}

// sweep goes for a stale order, if it is still there.
func (s *Stock) sweep(by *member, stale *order) {
	if stale.open <= 0 || !s.Trading() || stale.Instructions&event.Hidden != 0 {
		return
	}
	enter := s.order(by, stale.Side.Opposite(), stale.open, stale.Price, event.IOC)
	if by.Sweeper.ISO {
		enter.Instructions |= event.ISO
	}
	s.enter(enter)
}
