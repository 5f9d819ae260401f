package sim

import (
	"math"
	"slices"
	"testing"
	"time"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

const morning, later = 11 * time.Hour, 14 * time.Hour

// againstOrdinary hands check each underlying's days under a regime and under none, with its usual daily volatility.
func againstOrdinary(t *testing.T, r Regime, on, days int, check func(got, ordinary []*seen, daily float64)) {
	t.Helper()
	day := testDay(t)
	day.Events = 80_000
	ordinary := watchDays(t, day, days)
	day.Regime, day.RegimeDay = r, on
	got := watchDays(t, day, days)
	for _, u := range day.Config.Underlyings {
		check(got[u.Symbol], ordinary[u.Symbol], u.Volatility/math.Sqrt(252))
	}
}

func within(t *testing.T, what string, got, least, most float64) {
	t.Helper()
	if !(least <= got && got <= most) {
		t.Errorf("%s is %.3f, not from %v to %v", what, got, least, most)
	}
}

func (s *seen) realised() (volatility float64) {
	for i := 1; i < len(s.prices); i++ {
		volatility = math.Hypot(volatility, math.Log(dollars(s.prices[i].Price)/dollars(s.prices[i-1].Price)))
	}
	return volatility
}

func TestCalmAndVolatileScaleEveryDay(t *testing.T) {
	for regime, want := range map[Regime][2]float64{Calm: {0.3, 0.8}, Volatile: {1.6, 4}} {
		var realised, usual [2]float64 // by day, over all stocks, since one stock's day is a small sample
		againstOrdinary(t, regime, 0, 2, func(got, ordinary []*seen, daily float64) {
			for n := range got {
				realised[n], usual[n] = realised[n]+got[n].realised()/daily, usual[n]+ordinary[n].realised()/daily
				within(t, string(regime)+" implied", got[n].implied(morning, 1)/ordinary[n].implied(morning, 1), want[0], want[1])
			}
		})
		for n := range realised {
			within(t, string(regime)+" realised", realised[n]/usual[n], want[0], want[1])
		}
	}
}

func TestEarningsRaiseImpliedVolatilityThenGapAndCrushIt(t *testing.T) {
	var rise float64
	againstOrdinary(t, EarningsGap, 3, 3, func(got, ordinary []*seen, daily float64) {
		premium := func(n int) float64 { return got[n].implied(morning, 1) / ordinary[n].implied(morning, 1) }
		within(t, "the premium two days before", premium(0), 1.5, 3)
		rise += premium(1) - premium(0)
		within(t, "the gap", math.Abs(math.Log(got[2].first()/got[1].last()))/daily, 1.5, 5)
		within(t, "an ordinary gap", math.Abs(math.Log(ordinary[2].first()/ordinary[1].last()))/daily, 0, 1.2)
		within(t, "the premium after", premium(2), 0.75, 1.3)
	})
	within(t, "the premiums' rise on the last day", rise, 0.1, 3)
	// On a run's first day the news comes in a halt.
	againstOrdinary(t, EarningsGap, 0, 1, func(got, ordinary []*seen, daily float64) {
		within(t, "the premium before", got[0].implied(morning, 1)/ordinary[0].implied(morning, 1), 1.5, 3)
		within(t, "the gap", math.Abs(math.Log(got[0].spot(12*time.Hour+20*time.Minute)/got[0].spot(12*time.Hour)))/daily, 1.8, 4.5)
		within(t, "the crush", got[0].implied(later, 1)/got[0].implied(morning, 1), 0.3, 0.75)
	})
}

func TestAFlashCrashTakesEveryClassDownThroughAHaltAndBack(t *testing.T) {
	const before, after = 14*time.Hour + 22*time.Minute, 14*time.Hour + 55*time.Minute
	fall := func(s *seen) float64 {
		low := s.spot(before)
		for clock := before; clock < after; clock += 10 * time.Second {
			low = min(low, s.spot(clock))
		}
		return 1 - low/s.spot(before)
	}
	againstOrdinary(t, FlashCrash, 2, 3, func(got, ordinary []*seen, _ float64) {
		s := got[1]
		within(t, "the fall", fall(s), 0.04, 0.15)
		within(t, "the fall on other days", max(fall(ordinary[1]), fall(got[0]), fall(got[2])), 0, 0.025)
		within(t, "the part that is not won back", (1-s.spot(after)/s.spot(before))/fall(s), -0.3, 0.45)
		within(t, "the fear", s.implied(before+11*time.Minute, 1)/s.implied(before, 1), 1.3, 3)
		var states []event.State
		for _, change := range s.states {
			if s.date.At(before) < change.Time && change.Time < s.date.At(before+15*time.Minute) {
				states = append(states, change.State)
			}
		}
		if want := []event.State{event.StraddleState, event.LimitState, event.Halted, event.PreOpen, event.Open}; !slices.Equal(states[max(len(states)-5, 0):], want) {
			t.Errorf("the class went through %v", states)
		}
	})
}

func TestExpiryDaysTradeSameDaySeriesAndPin(t *testing.T) {
	// The distance from the close to the nearest strike that expires first, in daily volatilities.
	miss := func(s *seen, daily float64) float64 {
		nearest, first := math.Inf(1), market.Date(math.MaxInt32)
		for _, in := range s.series {
			first = min(first, in.Expiry)
		}
		for _, in := range s.series {
			if in.Expiry == first {
				nearest = min(nearest, math.Abs(math.Log(dollars(in.Strike)/s.last()))/daily)
			}
		}
		return nearest
	}
	var pinned, free float64
	againstOrdinary(t, ExpiryDay, 0, 2, func(got, ordinary []*seen, daily float64) {
		for n, s := range got {
			var all market.Qty
			for _, qty := range s.volume {
				all += qty
			}
			within(t, "the same-day share", float64(s.volume[s.date])/float64(all), 0.5, 1)
			within(t, "that of an ordinary Monday or Tuesday", float64(ordinary[n].volume[s.date]), 0, 0)
			pinned, free = pinned+miss(s, daily), free+miss(ordinary[n], daily)
		}
	})
	within(t, "the distance from a strike, over the ordinary", pinned/free, 0, 0.2)
}
