package sim

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/nacre-markets/nacre/engine/listings"
	"github.com/nacre-markets/nacre/engine/market"
)

// A run keeps from this many to this many strikes on each side of the money.
const strikesMin, strikesMax = 3, 20

func inOrder(a, b listings.Series) int {
	return cmp.Or(cmp.Compare(a.Expiry, b.Expiry), cmp.Compare(a.Strike, b.Strike), cmp.Compare(a.PutCall, b.PutCall))
}

// roll returns the class's series for the day: those of the run's first chain
// and of its later additions that have yet to expire, and any that are due now.
func (c *class) roll(chain rows) rows {
	w := c.world
	today := slices.DeleteFunc(slices.Clone(chain), func(s *listings.Series) bool { return s.Expiry < w.Date })
	added := map[market.Date][]market.Price{}
	listed := map[market.Date][]market.Price{}
	for date, strikes := range c.opened.Added {
		if date >= w.Date {
			added[date], listed[date] = slices.Clone(strikes), slices.Clone(strikes)
		}
	}
	for _, s := range today {
		listed[s.Expiry] = append(listed[s.Expiry], s.Strike)
	}

	expiries := byExpiry(chain)
	var due []market.Date
	if w.Previous != nil {
		for len(listed) < len(expiries) {
			date := w.missingExpiry(expiries, listed)
			if date == 0 {
				break
			}
			listed[date] = nil
		}
		due = slices.Collect(maps.Keys(listed))
	}
	if _, has := listed[w.Date]; w.Regime == ExpiryDay && !has {
		due = append(due, w.Date)
	}
	each := max(strikesMin, min(len(chain)/len(expiries)/4, strikesMax))
	for _, date := range due {
		deviation := c.spot * c.surface.volatility * c.scale * math.Sqrt(float64(max(date-w.Date, 1))/365)
		step := strikeStep(deviation / max(2, float64(each)/3))
		for _, strike := range ladder(price(c.spot), step, each) {
			if !slices.ContainsFunc(listed[date], func(p market.Price) bool { return max(p-strike, strike-p) < step }) {
				added[date] = append(added[date], strike)
			}
		}
	}
	if c.opened.Added = added; len(added) == 0 {
		return today
	}

	// New series are standard ones, so an adjusted root is their model only if there is no other.
	like := chain[max(slices.IndexFunc(chain, func(s *listings.Series) bool { return rootOf(s) == c.symbol }), 0)]
	for date, strikes := range added {
		for _, strike := range strikes {
			for right := market.Call; right <= market.Put; right++ {
				s := &listings.Series{Instrument: market.Series(c.symbol, rootOf(like), date, right, strike, like.Ticks)}
				s.Multiplier, today = like.Multiplier, append(today, s)
			}
		}
	}
	slices.SortStableFunc(today, func(a, b *listings.Series) int { return inOrder(*a, *b) })
	return today
}

func rootOf(s *listings.Series) string { return strings.TrimSpace(s.Symbol[:6]) }

// missingExpiry returns the expiry that best restores the times to run that
// the first chain had, or zero if they are all there.
func (w *world) missingExpiry(first []rows, listed map[market.Date][]market.Price) (best market.Date) {
	widest := 0.0
	for _, expiry := range first {
		was := expiry[0].Expiry
		// A Friday's series is followed by the Friday nearest to the same time away.
		date := (w.Date + was - w.first()).AddTradingDays(0)
		if was.AddTradingDays(1).UTC().Weekday() < was.UTC().Weekday() {
			date = fridayFrom(max(w.Date+was-w.first()-3, w.Date))
		}
		gap := math.Inf(1)
		for other := range listed {
			gap = min(gap, math.Abs(math.Log(float64(date-w.Date+3)/float64(other-w.Date+3))))
		}
		if gap > widest {
			best, widest = date, gap
		}
	}
	return best
}

// fridayFrom returns the last trading day of the week of the first Friday from date on.
func fridayFrom(date market.Date) market.Date {
	return (date + market.Date(time.Friday+7-date.UTC().Weekday())%7).LastTradingDay()
}

// ladder returns the strike nearest to a price, and up to each more on either side.
func ladder(spot, step market.Price, each int) (strikes []market.Price) {
	middle, reach := (spot+step/2)/step*step, market.Price(each)*step
	for strike := max(middle-reach, step); strike <= middle+reach && strike < 100_000*market.Dollar; strike += step {
		strikes = append(strikes, strike)
	}
	return strikes
}
