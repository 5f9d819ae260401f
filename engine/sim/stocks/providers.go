package stocks

import (
	"math"
	"time"

	"github.com/nacre-markets/nacre/engine/book"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

const (
	// A few orders wait far from the best price, where a file of some levels does not see them.
	deepShare = 0.03
	deepTime  = 25 * time.Minute // their mean lifetime
	// An order that is to live this many seconds is as likely an investor's as a maker's.
	investorTime = 60
	// A best price this many edges from the value is sure to be bettered.
	gapEdges = 2.5
)

type order = book.Order[ticket]

type ticket struct {
	member   *member
	clientID uint64
	entered  market.Qty
}

// fillBook enters, just after the open, about as many deep orders as rest at any later time.
func (s *stock) fillBook() {
	for i := range 2 + min(int(deepShare*s.arrivals*float64(deepTime)/float64(dayLength)), 20_000) {
		s.restDeep(market.Buy + market.Side(i%2))
	}
}

// provide rests a new order.
func (s *stock) provide() {
	v := s.venue
	side := market.Buy + market.Side(v.rand.IntN(2))
	if v.chance(deepShare) {
		s.restDeep(side)
		return
	}
	if s.gapped(side.Opposite()) && v.chance(0.5) {
		side = side.Opposite()
	}
	s.rest(side, s.place(side), s.Lifetimes.draw(v.rand))
}

// edgeNow is how far from the value, in dollars, a member likes to be.
func (s *stock) edgeNow() float64 {
	return s.edge * s.plan[max(s.slot, 0)].width * s.value / dollars(s.Price)
}

func (s *stock) spread() float64 { return s.Spread * tick(s.Price) }

// gapped reports whether a side has been left far behind by the value.
func (s *stock) gapped(side market.Side) bool {
	best := s.book.First(side)
	return best == nil || sign(side)*(s.value-dollars(best.Price())) > gapEdges*s.edgeNow()+tick(best.Price())
}

// place prices an order by the best one on its side, as far as the value allows.
func (s *stock) place(side market.Side) market.Price {
	v := s.venue
	edge := s.edgeNow()
	limit := behind(side, s.value, edge*math.Exp(0.4*v.rand.NormFloat64()))
	if s.gapped(side) {
		return limit
	}
	best, kind := s.book.First(side).Price(), v.rand.Float64()
	if kind < s.Improve {
		if !side.Reaches(best, limit) && v.chance(0.5) {
			return market.SubDollar.Next(side, best)
		}
		return limit
	}
	if sign(side)*(s.value-dollars(best)) < edge/3 {
		best = limit // nobody follows an order that is about to be picked off
	}
	if kind < s.Improve+s.Join {
		return best
	}
	return behind(side, dollars(best), s.Behind.pick(v.rand)*s.spread())
}

// behind returns a valid price on one side of from, at least so many dollars away and never from itself.
func behind(side market.Side, from, distance float64) market.Price {
	away := max(price(distance), 1)
	if side == market.Buy {
		return market.SubDollar.Floor(max(price(from)-away, price(from)/2))
	}
	return market.SubDollar.Ceil(min(price(from)+away, priceMax))
}

// restDeep places by a power law, up to a tenth of the price away.
func (s *stock) restDeep(side market.Side) {
	v := s.venue
	distance := min(2*s.spread()*math.Pow(1-v.rand.Float64(), -1/0.8), s.value/10*(0.5+v.rand.Float64()/2))
	s.rest(side, behind(side, s.value, distance), deepTime.Seconds()*v.rand.ExpFloat64())
}

func (s *stock) rest(side market.Side, limit market.Price, lifetime float64) {
	v := s.venue
	who := &v.makers
	if v.chance(lifetime / (lifetime + investorTime)) {
		who = &v.investors
	}
	m, qty := who.pick(v.rand), market.Qty(s.OrderSizes.pick(v.rand))
	enter := s.order(m, side, limit, qty, event.Day)
	o := &order{Data: ticket{m, enter.ClientID, qty}}
	s.book.Add(o, side, limit, qty)
	s.request(enter)
	v.after(lifetime, func() { s.tire(o) })
}

// tire cancels an order that has waited long enough, or half of it.
func (s *stock) tire(o *order) {
	v := s.venue
	if !o.Resting() {
		return
	}
	if o.Open() < 2 || s.state != event.Open || !v.chance(s.Reduce) {
		s.cancel(o)
		return
	}
	t, less := &o.Data, o.Open()/2
	smaller := &event.Replace{Enter: *s.order(t.member, o.Side(), o.Price(), t.entered-less, event.Day), Target: t.clientID}
	t.clientID, t.entered = smaller.ClientID, smaller.Qty
	s.book.Reduce(o, less)
	s.request(smaller)
	v.after(s.Lifetimes.draw(v.rand), func() { s.tire(o) })
}

func (s *stock) cancel(o *order) {
	s.book.Remove(o)
	s.request(&event.Cancel{Member: o.Data.member.id, Instrument: s.id, Target: o.Data.clientID})
}
