package sim

import "math"

// black returns a European option's value and delta on a forward, undiscounted.
// Deviation is the volatility over the option's whole life.
func black(call bool, forward, strike, deviation float64) (value, delta float64) {
	d1 := math.Log(forward/strike)/deviation + deviation/2
	delta = normal(d1)
	value = forward*delta - strike*normal(d1-deviation)
	if !call {
		return value - forward + strike, delta - 1
	}
	return value, delta
}

func normal(x float64) float64 { return math.Erfc(-x/math.Sqrt2) / 2 }

// impliedVolatility finds the yearly volatility, from 2% to 500%, that gives a price.
func impliedVolatility(call bool, forward, strike, years, price float64) (float64, bool) {
	const lowest, highest = 0.02, 5.0
	low, high := lowest, highest
	for range 32 {
		middle := (low + high) / 2
		if value, _ := black(call, forward, strike, middle*math.Sqrt(years)); value < price {
			low = middle
		} else {
			high = middle
		}
	}
	return low, low > lowest && high < highest
}
