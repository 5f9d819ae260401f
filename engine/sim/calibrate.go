package sim

import (
	"cmp"
	"math"
	"slices"

	"github.com/nacre-markets/nacre/engine/config"
	"github.com/nacre-markets/nacre/engine/listings"
	"github.com/nacre-markets/nacre/engine/market"
)

const (
	volatilityDefault = 0.30
	tradingDays       = 252
	// Interest and dividends put a stock's forward at most this far from its price, in a year.
	carryMax = 0.08
)

// europeanIndexes have options that cannot be exercised early, and no shares to hedge them with.
var europeanIndexes = []string{"DJX", "NDX", "RUT", "SPIKE", "SPX", "VIX", "XSP"}

// rows are series of one underlying, as a chain gives them.
type rows = []*listings.Series

// calibrate fits a surface to a chain's quotes where they can be believed.
// Medians throughout keep stale rows from bending the result.
func calibrate(chain rows, stated market.Price, known config.Underlying, opens market.Time) *surface {
	f := &surface{opens: opens, european: slices.Contains(europeanIndexes, chain[0].Underlying)}
	expiries := byExpiry(chain)
	var strikes []float64
	for _, s := range expiries[0] {
		strikes = append(strikes, dollars(s.Strike))
	}
	f.spot = cmp.Or(dollars(stated), max(forwardOf(parities(expiries[0])), 0), dollars(known.Price.Price), median(strikes))

	var atTheMoney []float64
	for i, expiry := range expiries {
		_, expires := expiry[0].Expiry.Hours()
		years := yearsBetween(opens, expires)
		forward := forwardNear(expiry, f.spot)
		rate := math.Log(forward/f.spot) / years
		if !f.european && math.Abs(rate) > carryMax {
			if rate = math.Copysign(carryMax, rate); i == 0 {
				// The stock's price was taken at another moment than the options'.
				f.spot, rate = forward, 0
			}
			forward = f.spot * math.Exp(rate*years)
		}
		// A stock's forward premium is taken for interest. An index's can be anything.
		interest := max(rate, 0)
		if f.european {
			interest = interestIn(expiry, forward, years)
		}
		t := terms{forward, math.Exp(-interest * years), years}
		smile := fitSmile(expiry, t)
		if smile == nil {
			smile = usualSmile(forward, years, cmp.Or(median(atTheMoney), known.Volatility, volatilityDefault))
		}
		atTheMoney = append(atTheMoney, smile(forward))
		f.terms = append(f.terms, term{fitCurve(t.knots(expiry, smile), smile(forward)*smile(forward)*years), expires, rates{rate, interest}})
	}
	f.volatility = median(atTheMoney)
	// Some variance lies between any two expiries, whatever stale quotes say.
	for i := 1; i < len(f.terms); i++ {
		before, t := &f.terms[i-1], &f.terms[i]
		t.variance = max(t.variance, before.variance+0.1*f.volatility*f.volatility*yearsBetween(before.expires, t.expires))
	}
	return f
}

// terms are what one expiry's options share.
type terms struct{ forward, discount, years float64 }

// knots follows a smile, and stays within the quotes that are near it.
func (t terms) knots(expiry rows, smile smile) (knots []knot) {
	unit, root := t.forward*t.discount, math.Sqrt(t.years)
	onSmile := func(strike float64) knot {
		call, _ := black(true, t.forward, strike, smile(strike)*root)
		return knot{strike: strike / t.forward, call: max(call/t.forward, 0), ask: 1}
	}
	for from, to := 0, 0; from < len(expiry); from = to {
		strike := dollars(expiry[from].Strike)
		for to < len(expiry) && expiry[to].Strike == expiry[from].Strike {
			to++
		}
		k, pair := onSmile(strike), slices.Clone(expiry[from:to])
		if strike < t.forward {
			slices.Reverse(pair) // the one out of the money has the first say
		}
		for _, s := range pair {
			isCall := s.PutCall == market.Call
			model, delta := black(isCall, t.forward, strike, smile(strike)*root)
			bid, ask := dollars(s.Bid)/unit, dollars(s.Ask)/unit
			if !isCall {
				bid, ask = bid+1-k.strike, ask+1-k.strike
			}
			if believable(s, model*t.discount, t.forward*delta) && bid <= k.ask && ask >= max(k.bid, 1-k.strike) {
				// Aiming a little inside the quote keeps rounding from putting the value outside it.
				margin := (min(k.ask, ask) - max(k.bid, bid)) / 50
				k.bid, k.ask = max(k.bid, bid)+margin, min(k.ask, ask)-margin
			}
		}
		k.call = max(min(max(k.call, k.bid), k.ask), 1-k.strike, 0)
		knots = append(knots, k)
	}
	deviation := smile(t.forward) * root
	for z := -60.0; z <= 60; z++ {
		knots = append(knots, onSmile(t.forward*math.Exp(deviation*z/10)))
	}
	return knots
}

// believable reports whether a series has a quote near a model's value. Exposure is delta in dollars.
func believable(s *listings.Series, model, exposure float64) bool {
	bid, ask := dollars(s.Bid), dollars(s.Ask)
	slack := 0.10 + 0.05*model + 0.01*math.Abs(exposure)
	return ask > 0 && bid-slack <= model && model <= ask+slack && ask-bid <= max(5, model/4)
}

func byExpiry(all rows) (expiries []rows) {
	all = slices.Clone(all)
	slices.SortStableFunc(all, func(a, b *listings.Series) int { return inOrder(*a, *b) })
	for i, s := range all {
		if i == 0 || s.Expiry != all[i-1].Expiry {
			expiries = append(expiries, nil)
		}
		expiries[len(expiries)-1] = append(expiries[len(expiries)-1], s)
	}
	return expiries
}

func midpoint(s *listings.Series) (float64, bool) {
	return dollars(s.Bid+s.Ask) / 2, s.Bid > 0 && s.Ask > 0
}

// parity is the forward that a call and a put at one strike imply.
type parity struct{ strike, forward float64 }

func parities(expiry rows) (found []parity) {
	for i := 1; i < len(expiry); i++ {
		call, put := expiry[i-1], expiry[i]
		callPrice, ok := midpoint(call)
		putPrice, also := midpoint(put)
		if ok && also && call.PutCall == market.Call && put.PutCall == market.Put && call.Strike == put.Strike {
			found = append(found, parity{dollars(call.Strike), dollars(call.Strike) + callPrice - putPrice})
		}
	}
	return found
}

func forwardOf(pairs []parity) float64 {
	var forwards []float64
	for _, p := range pairs {
		forwards = append(forwards, p.forward)
	}
	return median(forwards)
}

// forwardNear takes in dividends and interest, and the futures under an index such as VIX.
func forwardNear(expiry rows, spot float64) float64 {
	pairs := parities(expiry)
	slices.SortStableFunc(pairs, func(a, b parity) int { return cmp.Compare(math.Abs(a.strike-spot), math.Abs(b.strike-spot)) })
	if forward := forwardOf(pairs[:min(len(pairs), 7)]); forward > spot/2 && forward < spot*2 {
		return forward
	}
	return spot
}

// interestIn is the rate at which European options far from the money are discounted.
func interestIn(expiry rows, forward, years float64) float64 {
	var found []float64
	for _, p := range parities(expiry) {
		if discount := (p.forward - p.strike) / (forward - p.strike); math.Abs(p.strike/forward-1) > 0.2 && discount > 0 {
			found = append(found, -math.Log(discount)/years)
		}
	}
	return max(0, min(median(found), carryMax))
}

// median returns 0 for no values.
func median(values []float64) float64 {
	if len(values) == 0 {
		return 0
	}
	return slices.Sorted(slices.Values(values))[len(values)/2]
}
