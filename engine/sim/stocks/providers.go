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
	deepShare = 0.02
	deepTime  = 25 * time.Minute // their mean lifetime
	// An order that is to live this many seconds is as likely an investor's as a maker's.
	investorTime = 60
	// A best price this many edges from the value is sure to be bettered.
	gapEdges = 2.5
	// The data says nothing of an order beyond its levels. This many of them wait as long again.
	lingerShare = 0.93
	// An order behind this many others is taken to be in sight, to keep a deep queue quick.
	searchMax = 256
)

type order = book.Order[ticket]

type ticket struct {
	member   *member
	clientID uint64
	entered  market.Qty
	since    market.Time
	deep     bool
}

// fillBook enters, just after the open, about as many deep orders as rest at any later time.
func (s *stock) fillBook() {
	for i := range 2 + min(int(deepShare*s.arrivals*float64(deepTime)/float64(dayLength)), 20_000) {
		s.restDeep(market.Buy + market.Side(i%2))
	}
}

// backUp keeps a maker's order a few spreads from the value on each side, so that
// the best price is never one of the deep orders for longer than it takes to react.
func (s *stock) backUp() {
	v := s.venue
	// On a day of few events, one step of the value can be wider than a spread.
	spread := max(s.spread()*s.plan[s.slot].width*s.value/dollars(s.Price), 2*s.value*math.Sqrt(s.arrivalVariance()))
	for i, o := range s.backstops {
		side := market.Buy + market.Side(i)
		if o != nil && o.Resting() && math.Abs(s.value-dollars(o.Price())) < 5*spread {
			continue
		}
		s.backstops[i] = s.rest(v.makers.pick(v.rand), side, behind(side, s.value, spread*(1.5+v.rand.Float64())))
		if o != nil && o.Resting() {
			s.cancel(o)
		}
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
	s.restFor(side, s.place(side), s.lifetime())
}

// lifetime is in seconds.
func (s *stock) lifetime() float64 {
	return min(s.Lifetimes.draw(s.venue.rand)*s.patience, dayLength.Seconds())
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
	limit = behind(side, dollars(best), s.Behind.pick(v.rand)*s.spread())
	if last, found := s.lastLevel(side); found && !side.Reaches(limit, last) && side.Reaches(best, last) {
		return last
	}
	return limit
}

// lastLevel returns the worst price that the model's data would show, if the side reaches so far.
func (s *stock) lastLevel(side market.Side) (last market.Price, found bool) {
	levels, orders := 0, 0
	for o := range s.book.Orders(side) {
		if orders++; s.Levels == 0 || orders > searchMax {
			break
		}
		if o.Price() != last {
			if last, levels = o.Price(), levels+1; levels == s.Levels {
				return last, true
			}
		}
	}
	return 0, false
}

func (s *stock) inSight(o *order) bool {
	last, found := s.lastLevel(o.Side())
	return !found || o.Side().Reaches(o.Price(), last)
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
	s.restFor(side, behind(side, s.value, distance), deepTime.Seconds()*v.rand.ExpFloat64()).Data.deep = true
}

func (s *stock) restFor(side market.Side, limit market.Price, lifetime float64) *order {
	v := s.venue
	who := &v.makers
	if v.chance(lifetime / (lifetime + investorTime)) {
		who = &v.investors
	}
	o := s.rest(who.pick(v.rand), side, limit)
	v.after(lifetime, func() { s.tire(o) })
	return o
}

func (s *stock) rest(m *member, side market.Side, limit market.Price) *order {
	v := s.venue
	qty := market.Qty(s.OrderSizes.pick(v.rand))
	enter := s.order(m, side, limit, qty, event.Day)
	o := &order{Data: ticket{member: m, clientID: enter.ClientID, entered: qty, since: v.now}}
	s.book.Add(o, side, limit, qty)
	s.request(enter)
	return o
}

// tire cancels an order that has waited long enough, or half of it.
func (s *stock) tire(o *order) {
	v := s.venue
	if !o.Resting() {
		return
	}
	if !o.Data.deep && !s.inSight(o) && v.chance(lingerShare) {
		v.after((1+time.Duration(v.now-o.Data.since).Seconds())*(0.5+v.rand.Float64()), func() { s.tire(o) })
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
	v.after(s.lifetime(), func() { s.tire(o) })
}

func (s *stock) cancel(o *order) {
	if !s.inSight(o) {
		s.unseen++
	}
	s.book.Remove(o)
	s.request(&event.Cancel{Member: o.Data.member.id, Instrument: s.id, Target: o.Data.clientID})
}
