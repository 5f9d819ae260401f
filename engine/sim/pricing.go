package sim

import (
	"maps"
	"math"
	"slices"

	"github.com/nacre-markets/nacre/engine/listings"
	"github.com/nacre-markets/nacre/engine/market"
)

// spreads holds a chain's half spreads by the option's price, a doubling to each entry.
type spreads map[int][]float64

func priceBand(value float64) int { return math.Ilogb(max(value, 0.05)) }

// typical is the chain's half spread for options of about this value.
func (s spreads) typical(value float64) float64 {
	band := priceBand(value)
	for _, near := range []int{band, band - 1, band + 1} {
		if halves := s[near]; len(halves) > 0 {
			return halves[len(halves)/2]
		}
	}
	return 0.006 + 0.008*value
}

func halfSpreadOf(s *listings.Series) float64 { return max(dollars(s.Ask-s.Bid)/2, 0.005) }

// measureSpreads learns from the quotes that are near the surface.
func (f *surface) measureSpreads(chain rows) {
	f.spreads = spreads{}
	for i, sameDate := range byExpiry(chain) {
		t := &f.terms[i]
		e := expiry{rates: t.rates}
		e.mark(f, f.spot, yearsBetween(f.opens, t.expires), t.variance)
		for _, s := range sameDate {
			if value, delta := e.value(s.PutCall == market.Call, dollars(s.Strike)); believable(s, value, f.spot*delta) {
				f.spreads[priceBand(value)] = append(f.spreads[priceBand(value)], halfSpreadOf(s))
			}
		}
	}
	for _, halves := range f.spreads {
		slices.Sort(halves)
	}
}

// price gives each series its opening value, spread and appeal. It returns how
// many had a quote in the chain that was of no use, and how many one that had to move.
func (c *class) price() (stale, moved int) {
	w := c.world
	dates := map[market.Date]bool{}
	for _, s := range c.quiet {
		dates[s.listing.Expiry] = true
	}
	sorted := slices.Sorted(maps.Keys(dates))
	for _, date := range sorted {
		_, expires := date.Hours()
		c.expiries = append(c.expiries, expiry{expires: expires, rates: c.surface.ratesTo(expires)})
	}
	c.mark(w.opens)
	// The chain's own quotes are those of an ordinary first day.
	fromChain := w.Previous == nil && c.scale == 1 && c.earnings == 0 && len(c.surface.spreads) > 0
	for _, s := range c.quiet {
		s.expiry, _ = slices.BinarySearch(sorted, s.listing.Expiry)
		s.reprice()
		s.previous, s.halfSpread = s.value, c.surface.spreads.typical(s.value)*math.Sqrt(c.scale)
		if fromChain && believable(s.listing, s.value, c.spot*s.delta) {
			mid, _ := midpoint(s.listing)
			s.halfSpread = halfSpreadOf(s.listing)
			if s.tilt = max(-s.halfSpread, min(mid-s.value, s.halfSpread)); math.Abs(s.tilt-(mid-s.value)) > 1e-6 {
				moved++
			}
		} else if fromChain {
			stale++
		}
		// Customers favour calls, near the money, near expiry.
		e := &c.expiries[s.expiry]
		away := math.Log(s.strike()/e.forward) / math.Sqrt(e.variance)
		s.appeal = (1e-9 + math.Exp(-away*away/2)) / math.Sqrt(e.years*365+3)
		if s.isCall() {
			s.appeal *= 1.4
		}
		if w.Regime == ExpiryDay && s.listing.Expiry == w.Date {
			s.appeal *= sameDayAppeal
		}
	}
	return stale, moved
}
