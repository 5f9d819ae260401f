package sim

import (
	"cmp"
	"math"
	"slices"

	"github.com/nacre-markets/nacre/engine/config"
	"github.com/nacre-markets/nacre/engine/listings"
	"github.com/nacre-markets/nacre/engine/market"
)

// Listings makes up series for the configured underlyings: seven strikes
// around the money for next week, next month and next quarter.
func Listings(c *config.Config, date market.Date) *listings.Listings {
	l := &listings.Listings{Spots: map[string]market.Price{}}
	underlyings := slices.SortedFunc(slices.Values(c.Underlyings), func(a, b config.Underlying) int { return cmp.Compare(a.Symbol, b.Symbol) })
	for _, u := range underlyings {
		l.Spots[u.Symbol] = u.Price.Price
		for _, days := range []market.Date{3, 24, 80} {
			expiry := fridayFrom(date + days)
			step := strikeStep(dollars(u.Price.Price) * u.Volatility * math.Sqrt(float64(expiry-date)/365) / 2)
			for _, strike := range ladder(u.Price.Price, step, strikesMin) {
				for right := market.Call; right <= market.Put; right++ {
					l.Series = append(l.Series, listings.Series{Instrument: market.Series(u.Symbol, u.Symbol, expiry, right, strike, u.Ticks)})
				}
			}
		}
	}
	return l
}

// strikeStep returns the widest customary interval between strikes that is at most limit.
func strikeStep(limit float64) market.Price {
	for _, step := range []float64{500, 100, 50, 25, 10, 5, 2.5, 1} {
		if step <= limit {
			return price(step)
		}
	}
	return market.Dollar / 2
}

// LiveDate returns a trading day on which every series in l is still to
// expire: the day of its prices if it has one, else the latest up to today.
func LiveDate(l *listings.Listings, today market.Date) market.Date {
	if len(l.Series) == 0 {
		return today.LastTradingDay()
	}
	first := slices.MinFunc(l.Series, func(a, b listings.Series) int { return cmp.Compare(a.Expiry, b.Expiry) }).Expiry
	date := l.AsOf
	for date != 0 && !date.Trades() {
		date++ // a weekend's prices are the next session's starting point
	}
	switch {
	case date != 0:
		return min(date, first.LastTradingDay())
	case today <= first:
		return today.LastTradingDay()
	}
	return (first - 7).LastTradingDay()
}
