package sim

import (
	"cmp"
	"math"
	"slices"

	"github.com/nacre-markets/nacre/engine/config"
	"github.com/nacre-markets/nacre/engine/market"
)

const (
	volatilityDefault = 0.30
	tradingDays       = 252
)

// calibrate sets the stock's price and volatility, and each series' value and
// spread, from the chain's quotes where they can be believed. It returns how
// many could not. Medians throughout keep stale rows from bending the result.
func (c *class) calibrate() (stale int) {
	w := c.world
	known := config.Underlying{Volatility: volatilityDefault}
	if i := slices.IndexFunc(w.Config.Underlyings, func(u config.Underlying) bool { return u.Symbol == c.symbol }); i >= 0 {
		known = w.Config.Underlyings[i]
	}
	expiries := byExpiry(c.quiet)
	var strikes []float64
	for _, s := range expiries[0] {
		strikes = append(strikes, s.strike())
	}
	c.spot = cmp.Or(dollars(w.Listings.Spots[c.symbol]), max(forwardOf(parities(expiries[0])), 0), dollars(known.Price.Price), median(strikes))
	quoted := slices.ContainsFunc(c.quiet, func(s *series) bool { return s.listing.Ask > 0 })

	var atTheMoney []float64
	for _, expiry := range expiries {
		_, closes := expiry[0].listing.Expiry.Hours()
		for _, s := range expiry {
			s.expires = closes
		}
		forward, years := c.forward(expiry), expiry[0].years(w.opens)
		smile := fitSmile(expiry, forward, years)
		if smile == nil {
			smile = usualSmile(forward, years, cmp.Or(median(atTheMoney), known.Volatility))
		}
		atTheMoney = append(atTheMoney, smile(forward))
		for _, s := range expiry {
			s.carry, s.volatility = forward/c.spot, smile(s.strike())
			if !s.anchor(w.opens) && quoted {
				stale++
			}
			// Customers favour calls, near the money, near expiry.
			away := math.Log(s.strike()/forward) / (smile(forward) * math.Sqrt(years))
			s.appeal = (1e-9 + math.Exp(-away*away/2)) / math.Sqrt(years*365+3)
			if s.isCall() {
				s.appeal *= 1.4
			}
		}
	}
	c.volatility = median(atTheMoney) / math.Sqrt(tradingDays)
	return stale
}

// anchor starts a series from its quote, if that is near what the smile implies.
func (s *series) anchor(opens market.Time) bool {
	s.reprice(opens)
	model, bid, ask := s.value, dollars(s.listing.Bid), dollars(s.listing.Ask)
	slack := 0.10 + 0.05*model + 0.01*s.class.spot*math.Abs(s.delta)
	believed := ask > 0 && bid-slack <= model && model <= ask+slack && ask-bid <= max(5, model/4)
	if believed {
		s.value = (bid + ask) / 2
		s.basis, s.halfSpread = s.value-model, max((ask-bid)/2, 0.005)
	} else {
		s.halfSpread = 0.006 + 0.008*model
	}
	s.previous = s.value
	return believed
}

func byExpiry(all []*series) (expiries [][]*series) {
	all = slices.Clone(all)
	slices.SortStableFunc(all, func(a, b *series) int {
		return cmp.Or(cmp.Compare(a.listing.Expiry, b.listing.Expiry), cmp.Compare(a.listing.Strike, b.listing.Strike))
	})
	for i, s := range all {
		if i == 0 || s.listing.Expiry != all[i-1].listing.Expiry {
			expiries = append(expiries, nil)
		}
		expiries[len(expiries)-1] = append(expiries[len(expiries)-1], s)
	}
	return expiries
}

func (s *series) midpoint() (float64, bool) {
	return dollars(s.listing.Bid+s.listing.Ask) / 2, s.listing.Bid > 0 && s.listing.Ask > 0
}

// parity is the forward that a call and a put at one strike imply.
type parity struct{ strike, forward float64 }

func parities(expiry []*series) (found []parity) {
	for i := 1; i < len(expiry); i++ {
		call, put := expiry[i-1], expiry[i]
		callPrice, ok := call.midpoint()
		putPrice, also := put.midpoint()
		if ok && also && call.isCall() && !put.isCall() && call.strike() == put.strike() {
			found = append(found, parity{call.strike(), call.strike() + callPrice - putPrice})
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

// forward takes in dividends and interest, and the futures under an index such as VIX.
func (c *class) forward(expiry []*series) float64 {
	pairs := parities(expiry)
	slices.SortStableFunc(pairs, func(a, b parity) int { return cmp.Compare(math.Abs(a.strike-c.spot), math.Abs(b.strike-c.spot)) })
	if forward := forwardOf(pairs[:min(len(pairs), 7)]); forward > c.spot/2 && forward < c.spot*2 {
		return forward
	}
	return c.spot
}

// median returns 0 for no values.
func median(values []float64) float64 {
	if len(values) == 0 {
		return 0
	}
	return slices.Sorted(slices.Values(values))[len(values)/2]
}
