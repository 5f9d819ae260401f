package equities

import (
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// outside is a stock on the other exchanges and on its listing market.
type outside struct {
	priorClose float64
	rose       bool // in its last move
}

// SetState is the listing market's word on a stock. A live venue sets its own.
func (s *Stock) SetState(state event.State) {
	if state != s.state {
		s.send(&event.SetStatus{Class: s.class, State: state})
	}
}

func (s *Stock) enterState(event.State) { s.review(false) }
func (s *Stock) tellOutside()           {}
func (s *Stock) moveBands()             {}
func (s *Stock) traded(*event.Executed) {}

// quoteAway puts the other exchanges' quote around the value, short of locking this venue's.
func (s *Stock) quoteAway() {
	m := s.market
	bid, ask := s.behind(market.Buy, 0.6), s.behind(market.Sell, 0.6)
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
