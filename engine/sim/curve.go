package sim

import (
	"cmp"
	"math"
	"slices"
)

// curve is one expiry's undiscounted call prices by strike, both as parts of
// the forward. It falls from (0, 1) to zero and is convex, which is to say that
// some distribution of the stock gives these prices and they hold no arbitrage.
type curve struct {
	variance      float64 // at the money, over the expiry's life
	strikes, call []float64
}

// knot is a price that a curve should pass through, and the quote that it should stay within.
type knot struct{ strike, call, bid, ask float64 }

// fitCurve returns the highest convex curve that passes under the knots, once
// they have been raised to bring as many bids as it can under the curve.
func fitCurve(knots []knot, variance float64) curve {
	const rounds, patientRounds = 60, 20
	slices.SortStableFunc(knots, func(a, b knot) int { return cmp.Compare(a.strike, b.strike) })
	knots = slices.CompactFunc(knots, func(a, b knot) bool { return b.strike == a.strike })
	knots = slices.Concat([]knot{{call: 1, ask: 1}}, knots, []knot{{strike: 1.5 * knots[len(knots)-1].strike}})
	corners := lowerHull(knots)
	for round := range rounds {
		lift, objections := make([]float64, len(knots)), make([]int, len(knots))
		for n := 1; n < len(corners); n++ {
			left, right := corners[n-1], corners[n]
			for _, k := range knots[left+1 : right] {
				if short := k.bid - chord(knots[left], knots[right], k.strike); short > 0 {
					lift[left], lift[right] = max(lift[left], short), max(lift[right], short)
					objections[left]++
					objections[right]++
				}
			}
		}
		if slices.Max(objections) == 0 {
			break
		}
		for i := 1; i+1 < len(knots); i++ {
			k := &knots[i]
			// One offer that contradicts several bids is the stale one.
			if round >= patientRounds && objections[i] > 1 {
				k.ask = 1
			}
			k.call = max(k.call, min(k.call+1.1*lift[i], k.ask))
		}
		corners = lowerHull(knots)
	}
	c := curve{variance: variance}
	for _, i := range corners {
		c.strikes, c.call = append(c.strikes, knots[i].strike), append(c.call, knots[i].call)
	}
	return c
}

func chord(left, right knot, strike float64) float64 {
	return left.call + (right.call-left.call)*(strike-left.strike)/(right.strike-left.strike)
}

func lowerHull(knots []knot) (corners []int) {
	for i, k := range knots {
		for n := len(corners); n >= 2; n-- {
			if last := knots[corners[n-1]]; last.call < chord(knots[corners[n-2]], k, last.strike) {
				break
			}
			corners = corners[:n-1]
		}
		corners = append(corners, i)
	}
	return corners
}

func (c *curve) at(strike float64) (call, slope float64) {
	i, _ := slices.BinarySearch(c.strikes, strike)
	switch i {
	case 0:
		return 1 - strike, -1
	case len(c.strikes):
		return 0, 0
	}
	slope = (c.call[i] - c.call[i-1]) / (c.strikes[i] - c.strikes[i-1])
	return c.call[i] + slope*(strike-c.strikes[i]), slope
}

// stretched is a curve whose distribution is widened or narrowed about the
// forward. That keeps the smile's shape, and keeps it free of arbitrage.
type stretched struct {
	curve  *curve
	factor float64
	mean   float64 // above 1 if widening took the stock below zero, where it stops
}

func (c *curve) stretch(variance float64) stretched {
	factor := math.Sqrt(variance / c.variance)
	atZero, _ := c.at(1 - 1/factor)
	return stretched{c, factor, factor * atZero}
}

func (s *stretched) at(strike float64) (call, slope float64) {
	call, slope = s.curve.at(1 + (strike*s.mean-1)/s.factor)
	return call * s.factor / s.mean, slope
}
