package rerun

import "github.com/nacre-markets/nacre/engine/market"

// series is an instrument's recorded market, which is the same in every run.
type series struct {
	market.Instrument
	class          market.ClassID
	away, national market.Quote
	quotedAway     bool
}

// reference is the market that fills are marked against. The member's own
// quotes, which a re-run changes, cannot move the away market. The recorded
// national one serves for a series that no other exchange has quoted.
func (s *series) reference() market.Quote {
	if s.quotedAway {
		return s.away
	}
	return s.national
}

// mid returns twice the away midpoint, or zero.
func (s *series) mid() market.Price {
	if q := s.away; q.BidQty > 0 && q.AskQty > 0 && q.Bid <= q.Ask {
		return q.Bid + q.Ask
	}
	return 0
}

// pegged moves an order as far as the away midpoint has moved since the member
// priced it, rounded away from the market. It returns zero if no price is left.
func (s *series) pegged(o *order) market.Price {
	mid := s.mid()
	if mid == 0 || o.mid == 0 {
		return o.Price
	}
	price := o.base + (mid-o.mid)/2
	if o.Side == market.Sell {
		return s.Ticks.Ceil(max(price, 1))
	}
	return s.Ticks.Floor(max(price, 0))
}
