package equities

import (
	"slices"
	"time"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

const (
	// The other exchanges quote so many spreads from the value.
	awaySpreads = 0.6
	// Another exchange answers after about this long.
	routeTime = 700 * time.Microsecond
	// This often, someone else has got to its quote first.
	missChance = 0.1
	// The codes of the exchanges that orders are routed to.
	centers = "QNPZK"
)

// quoteAway puts the other exchanges' quote around the value, short of locking this venue's.
func (s *Stock) quoteAway() {
	m := s.market
	bid, ask := s.Behind(market.Buy, awaySpreads), s.Behind(market.Sell, awaySpreads)
	if here := s.Top.Venue; s.Trading() {
		if here.AskQty > 0 {
			bid = min(bid, market.SubDollar.Floor(here.Ask-1))
		}
		if here.BidQty > 0 {
			ask = max(ask, market.SubDollar.Ceil(here.Bid+1))
		}
	}
	if bid == s.Away.Bid && ask == s.Away.Ask {
		return
	}
	s.Away = market.Quote{Bid: bid, Ask: ask, BidQty: market.Qty(roundLot * (2 + m.rand.IntN(12))), AskQty: market.Qty(roundLot * (2 + m.rand.IntN(12)))}
	if bid <= 0 {
		s.Away.Bid, s.Away.BidQty = 0, 0
	}
	s.send(&event.SetAway{Instrument: s.ID, Quote: s.Away})
}

// routed takes note of shares that leave the venue, and has the other exchange answer.
func (s *Stock) routed(e *event.Route) {
	m, r := s.market, *e
	i := slices.IndexFunc(s.routes, func(other *event.Route) bool { return other.Order == r.Order })
	switch {
	case r.Step == event.Sent:
		if i >= 0 {
			r.Qty += s.routes[i].Qty
			s.forget(r.Order)
		}
		if s.routes = append(s.routes, &r); !r.Auction && s.playing() {
			m.after(m.jitter(routeTime), func() { s.fillAway(&r) })
		}
	case r.Step == event.Returned:
		s.forget(r.Order)
	case (r.Step == event.CancelPending || r.Step == event.ModifyPending) && r.Auction && s.playing():
		// An order sent to take a quote is back too soon to need an answer.
		m.after(m.jitter(routeTime), func() {
			reply := event.Agrees
			if s.Auction == event.Frozen {
				reply = event.Refuses
			}
			s.send(&event.Answer{Order: r.Order, Reply: reply})
		})
	}
}

// filledAway matters in a recovery, when the fill was not of this market's making.
func (s *Stock) filledAway(e *event.Executed) {
	for _, r := range s.routes {
		if r.Order == e.Order {
			if r.Qty -= e.Qty; r.Qty <= 0 {
				s.forget(r.Order)
			}
			return
		}
	}
}

func (s *Stock) forget(id event.OrderID) {
	s.routes = slices.DeleteFunc(s.routes, func(r *event.Route) bool { return r.Order == id })
}

// fillAway trades routed shares with the quote that stands when they arrive.
func (s *Stock) fillAway(r *event.Route) {
	m, side := s.market, r.Side.Opposite()
	if !slices.Contains(s.routes, r) {
		return
	}
	at, shown := s.Away.Best(side)
	if shown > 0 && r.Side.Reaches(r.Price, at) && r.Qty >= shown {
		s.emptyAway(side)
	}
	if m.chance(missChance) || !s.Trading() {
		shown = 0
	}
	s.answer(r, at, shown, centers[m.rand.IntN(len(centers))])
}

// emptyAway takes the best price off one side, until the other exchanges refill it.
func (s *Stock) emptyAway(side market.Side) {
	if side == market.Sell {
		s.Away.Ask = market.SubDollar.Next(market.Buy, s.Away.Ask)
	} else if s.Away.Bid = market.SubDollar.Next(market.Sell, s.Away.Bid); s.Away.Bid <= 0 {
		s.Away.Bid, s.Away.BidQty = 0, 0
	}
	s.send(&event.SetAway{Instrument: s.ID, Quote: s.Away})
	s.market.after(s.market.jitter(refillDelay), s.quoteAway)
}

// answer fills up to so many of the routed shares at a price, if their limit allows, and returns the rest.
func (s *Stock) answer(r *event.Route, at market.Price, most market.Qty, center byte) {
	s.forget(r.Order)
	var filled market.Qty
	if most > 0 && (r.Price == 0 || r.Side.Reaches(r.Price, at)) {
		filled = min(r.Qty, most)
		s.send(&event.Answer{Order: r.Order, Reply: event.Fills, Price: at, Qty: filled, Center: center})
	}
	if filled < r.Qty {
		s.send(&event.Answer{Order: r.Order, Reply: event.Returns})
	}
}
