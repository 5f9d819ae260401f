package equities

import (
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/internal/away"
	"github.com/nacre-markets/nacre/engine/market"
)

// The other exchanges quote so many spreads from the value.
const awaySpreads = 0.6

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

// awaitAnswers has the other exchanges reply, when their time comes, about the shares that an engine has routed.
func (m *Market) awaitAnswers(engine int) {
	venues := m.away[engine]
	if venues == nil || venues.awaited || m.engines == nil {
		return
	}
	at, owed := venues.Next()
	if !owed {
		return
	}
	venues.awaited = true
	m.Clock.At(at, func() {
		venues.Answer(m.Clock.Now(), func(_ market.Time, answer *event.Answer) { m.engines[engine-1].Apply(m.Clock.Now(), answer) })
		venues.awaited = false
		m.awaitAnswers(engine)
	})
}

// awayVenues is the other exchanges as one engine routes to them.
type awayVenues struct {
	away.Venues
	awaited bool
}
