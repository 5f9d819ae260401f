package sim

import (
	"math"
	"slices"
	"time"

	"github.com/nacre-markets/nacre/engine/market"
)

// surface is what one underlying's options were worth when a run began. It
// prices any strike and expiry on any later day.
type surface struct {
	spot       float64
	volatility float64 // yearly
	european   bool
	opens      market.Time
	terms      []term // by expiry
	spreads    spreads
}

// term is one expiry of a surface.
type term struct {
	curve
	expires market.Time
	rates
}

// rates are yearly: the growth from the spot to the forward, and the interest that discounts a payoff.
type rates struct{ growth, interest float64 }

func yearsBetween(from, to market.Time) float64 {
	return max(time.Duration(to-from), time.Minute).Hours() / (365 * 24)
}

// varianceBy is the variance that the chain expected up to a time. An event that
// it priced in, such as earnings, so stays on its date as the days pass.
func (f *surface) varianceBy(t market.Time) float64 {
	from, variance := f.opens, 0.0
	for i := range f.terms {
		to := &f.terms[i]
		if t <= to.expires {
			return variance + (to.variance-variance)*float64(max(t-from, 0))/float64(to.expires-from)
		}
		from, variance = to.expires, to.variance
	}
	return variance + f.volatility*f.volatility*yearsBetween(from, t)
}

// ratesTo returns those of the first expiry to last so long, or else of the last.
func (f *surface) ratesTo(expires market.Time) rates {
	i := slices.IndexFunc(f.terms, func(t term) bool { return t.expires >= expires })
	return f.terms[(i+len(f.terms))%len(f.terms)].rates
}

// expiry prices the options of one date, as of the stock's latest move.
type expiry struct {
	expires market.Time
	rates

	years, variance   float64
	forward, discount float64
	// The smile blends the two curves nearest in variance.
	shorter, longer stretched
	blend           float64
}

// mark brings an expiry to a spot, a time to run and a variance over that time.
func (e *expiry) mark(f *surface, spot, years, variance float64) {
	e.years, e.variance = years, variance
	e.forward, e.discount = spot*math.Exp(e.growth*years), math.Exp(-e.interest*years)
	i := 0
	for i+1 < len(f.terms) && f.terms[i+1].variance <= variance {
		i++
	}
	e.shorter, e.blend = f.terms[i].stretch(variance), 0
	if low := f.terms[i].variance; i+1 < len(f.terms) && variance > low {
		e.longer, e.blend = f.terms[i+1].stretch(variance), (variance-low)/(f.terms[i+1].variance-low)
	}
}

// value is that of an option which can be exercised only on this date.
func (e *expiry) value(isCall bool, strike float64) (value, delta float64) {
	k := strike / e.forward
	call, slope := e.shorter.at(k)
	if e.blend > 0 {
		other, otherSlope := e.longer.at(k)
		call, slope = call+e.blend*(other-call), slope+e.blend*(otherSlope-slope)
	}
	if delta = call - k*slope; !isCall {
		call, delta = call-1+k, delta-1
	}
	return e.discount * e.forward * max(call, 0), delta
}

// mark brings every expiry up to date. Call it before repricing a series.
func (c *class) mark(now market.Time) {
	f := c.surface
	passed, usual := f.varianceBy(now), f.volatility*f.volatility
	level := c.impliedLevel()
	for i := range c.expiries {
		e := &c.expiries[i]
		variance := max(f.varianceBy(e.expires)-passed, usual*yearsBetween(now, now))
		// A change in volatility is expected to last some months, so long options feel less of it.
		lasting := usual / 2
		variance += (level*level - 1) * lasting * -math.Expm1(-variance/lasting)
		e.mark(f, c.spot, yearsBetween(now, e.expires), variance*c.scale*c.scale+c.awaitedVariance(e.expires))
	}
}

// worth prices an option on the class's nth expiry. An American one is worth
// at least its exercise now or on any earlier expiry.
func (c *class) worth(n int, isCall bool, strike float64) (value, delta float64) {
	value, delta = c.expiries[n].value(isCall, strike)
	if c.surface.european {
		return value, delta
	}
	for i := range n {
		if v, d := c.expiries[i].value(isCall, strike); v > value {
			value, delta = v, d
		}
	}
	direction := -1.0
	if isCall {
		direction = 1
	}
	if now := direction * (c.spot - strike); now > value {
		return now, direction
	}
	return value, delta
}
