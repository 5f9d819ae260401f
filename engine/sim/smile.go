package sim

import (
	"cmp"
	"math"
	"slices"

	"github.com/nacre-markets/nacre/engine/listings"
	"github.com/nacre-markets/nacre/engine/market"
)

// smile gives one expiry's yearly volatility at a strike.
type smile func(strike float64) float64

// usualSmile has the skew of a typical stock: puts dearer than calls, and both wings raised.
func usualSmile(forward, years, atTheMoney float64) smile {
	return func(strike float64) float64 {
		z := max(-4, min(math.Log(strike/forward)/(atTheMoney*math.Sqrt(years)), 4))
		return atTheMoney * (1 - 0.07*z + 0.025*z*z)
	}
}

type smilePoint struct{ strike, volatility float64 }

// fitSmile joins the volatilities of the out-of-the-money quotes, and stays
// level beyond them. It returns nil if there are none.
func fitSmile(expiry rows, t terms) smile {
	split, _ := slices.BinarySearchFunc(expiry, t.forward, func(s *listings.Series, f float64) int { return cmp.Compare(dollars(s.Strike), f) })
	below := slices.Clone(expiry[:split])
	slices.Reverse(below)
	raw := wing(below, false, t)
	slices.Reverse(raw)
	raw = append(raw, wing(expiry[split:], true, t)...)
	if len(raw) == 0 {
		return nil
	}
	points := slices.Clone(raw)
	for i := 1; i+1 < len(raw); i++ {
		points[i].volatility = median([]float64{raw[i-1].volatility, raw[i].volatility, raw[i+1].volatility})
	}
	return func(strike float64) float64 {
		i, _ := slices.BinarySearchFunc(points, strike, func(p smilePoint, k float64) int { return cmp.Compare(p.strike, k) })
		if i == 0 || i == len(points) {
			return points[min(i, len(points)-1)].volatility
		}
		left, right := points[i-1], points[i]
		return left.volatility + (right.volatility-left.volatility)*(strike-left.strike)/(right.strike-left.strike)
	}
}

// wing walks away from the money. Options only get cheaper that way, so one
// that is dearer than the last few is stale.
func wing(outward rows, call bool, t terms) (points []smilePoint) {
	offers := []float64{t.forward / 2}
	for _, s := range outward {
		mid, ok := midpoint(s)
		if !ok || (s.PutCall == market.Call) != call || mid > slices.Max(offers[max(len(offers)-3, 0):]) {
			continue
		}
		if volatility, ok := impliedVolatility(call, t.forward, dollars(s.Strike), t.years, mid/t.discount); ok {
			points = append(points, smilePoint{dollars(s.Strike), volatility})
			offers = append(offers, dollars(s.Ask))
		}
	}
	return points
}
