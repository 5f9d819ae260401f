package stocks

import (
	"time"

	"github.com/nacre-markets/nacre/engine/market"
)

// Wider spreads than this many ticks are counted as this wide.
const spreadTicksMax = 1 << 16

// spreads adds up how long a two-sided market was each number of ticks wide.
type spreads struct {
	times []time.Duration
	ticks int // now; zero without a market
	since time.Duration
}

func (s *spreads) quote(now time.Duration, q market.Quote) {
	if s.ticks > 0 {
		if missing := s.ticks + 1 - len(s.times); missing > 0 {
			s.times = append(s.times, make([]time.Duration, missing)...)
		}
		s.times[s.ticks] += now - s.since
	}
	if s.since, s.ticks = now, 0; q.BidQty > 0 && q.AskQty > 0 {
		s.ticks = int(min((q.Ask-q.Bid)/market.SubDollar.At(q.Bid), spreadTicksMax))
	}
}

// median spreads each width over half a tick either way, so that it also tells
// apart two markets that are both mostly one tick wide. It is zero without a market.
func (s *spreads) median() float64 {
	var half time.Duration
	for _, t := range s.times {
		half += t / 2
	}
	for ticks, t := range s.times {
		if t > half {
			return float64(ticks) - 0.5 + float64(half)/float64(t)
		}
		half -= t
	}
	return 0
}
