package equities

import (
	"math"
	"time"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/sim/stocks"
)

const (
	// Customers' orders queue for this long before the open.
	queueTime = 5 * time.Minute
	// This part of the arrivals are makers' short-lived orders, and the rest brokers'.
	flickerShare = 0.8
	// So many large orders are being worked in a stock at any time.
	parentsMax = 3
	// The model's lifetimes suit a stock with about so many events.
	modelEvents = 450_000
)

// parent is a large order that is sent in pieces. Their number follows a power
// law, which gives takers' sides the long memory that real ones have.
type parent struct {
	side   market.Side
	pieces int
}

func (s *Stock) takerSide() market.Side {
	m := s.market
	p := &s.parents[max(m.rand.IntN(2*parentsMax)-parentsMax, 0)]
	if p.pieces == 0 {
		*p = parent{m.anySide(), int(min(math.Pow(1-m.rand.Float64(), -1/1.3), 500))}
	}
	p.pieces--
	return p.side
}

func (s *Stock) act() {
	m := s.market
	switch b := m.broker(); {
	case s.state == event.PreOpen, s.Trading() && s.Auction == event.Collecting && m.chance(0.1):
		s.queue(b)
	case !s.Trading():
	case m.chance(flickerShare):
		s.flicker()
	case m.chance(b.Broker.Passive * 1.5):
		s.provide(b)
	default:
		s.take(b)
	}
}

func (s *Stock) draw(sizes stocks.Distribution) market.Qty {
	return max(market.Qty(sizes.Quantile(s.market.rand.Float64())), 1)
}

// lifetime is longer on a day of few events, so that the book stays about as full.
func (s *Stock) lifetime() time.Duration {
	seconds := s.model.Lifetimes.Quantile(s.market.rand.Float64()) * (1 + s.market.rand.Float64()/50)
	if !s.market.live() {
		seconds *= math.Sqrt(modelEvents / float64(s.budget()+1))
	}
	return time.Duration(seconds * float64(time.Second))
}

// place prices an order that is to rest: near the value, with the best here, or behind it.
func (s *Stock) place(side market.Side) market.Price {
	m := s.market
	near := s.Behind(side, 0.55*math.Exp(0.4*m.rand.NormFloat64()))
	best, shown := s.Top.Venue.Best(side)
	switch kind := m.rand.Float64(); {
	case kind < s.model.Improve || shown == 0:
		return near
	case kind < s.model.Improve+s.model.Join && side.Reaches(s.Behind(side, 0.2), best):
		return best
	}
	return s.Behind(side, 0.55+s.model.Behind.Quantile(m.rand.Float64()))
}

// restFor enters an order that is canceled when its time is up, or now and then halved first.
func (s *Stock) restFor(enter *event.Enter, life time.Duration) {
	m, o := s.market, s.enter(enter)
	if o == nil {
		return
	}
	m.after(life, func() {
		if o.open >= 2*roundLot && o.Type == event.Limit && o.Routing == 0 && o.MaxFloor == 0 && s.Trading() && m.chance(0.05) {
			o = s.replace(o, o.open/2, o.Price)
			m.after(life, func() { s.cancel(o) })
			return
		}
		s.cancel(o)
	})
}

// provide rests a customer's order.
func (s *Stock) provide(b *member) {
	side := s.market.anySide()
	enter := s.order(b, side, s.draw(s.model.OrderSizes), s.place(side), event.Day)
	s.asResting(b, &enter.Terms)
	s.restFor(enter, 10*time.Second+3*s.lifetime())
}

// take trades for a customer, at the best price or up to a spread beyond it.
func (s *Stock) take(b *member) {
	m, side := s.market, s.takerSide()
	limit, shown := s.Top.National.Best(side.Opposite())
	if through := s.Behind(side, -1.5); shown == 0 || m.chance(0.4) && side.Reaches(through, limit) {
		limit = through
	}
	enter := s.order(b, side, s.draw(s.model.TakerSizes), limit, event.IOC)
	s.asTaking(b, &enter.Terms)
	s.restFor(enter, m.jitter(5*time.Second))
	s.push(side, enter.Qty)
}

// queue enters an order for an opening or for the close. About half can trade in it.
func (s *Stock) queue(b *member) {
	m := s.market
	if !m.chance(0.15) {
		return
	}
	side := m.anySide()
	enter := s.order(b, side, s.draw(s.model.OrderSizes), s.Behind(side, 2*m.rand.NormFloat64()), event.Day)
	s.asQueued(b, &enter.Terms)
	wait := max(time.Duration(m.opens-m.Clock.Now()), 0)
	if s.Trading() {
		enter.Routing, wait = event.PrimaryAuction, closingTime
	}
	s.restFor(enter, wait+m.jitter(time.Minute))
}
