package config

import (
	"regexp"

	"github.com/nacre-markets/nacre/engine/market"
)

const (
	shareRateMax = market.Dollar
	percentMax   = 100 * market.Dollar
)

// Any such code will do, since a capture can hold codes that Nacre's engine never gives.
var liquidityCode = regexp.MustCompile(`^[A-Za-z0-9]{1,3}$`)

func (l FeeLine) applyToCode(r *market.FeeRate) {
	if l.Rate.stated {
		r.Rate = l.Rate.Price
	}
	if l.SubDollarPercent.stated {
		r.SubDollarPercent = new(l.SubDollarPercent.Price)
	}
}

// Every tier prices the same codes, so that moving between tiers never makes a fee unknown.
func (f FeeSchedule) checkByCode(k checker) {
	first := map[string]bool{}
	for i, line := range f.Rates {
		k := k.in("rates[%d]", i+1)
		line.checkCodes(k, first)
		k.require(len(line.Codes) > 0 && line.Rate.stated, "", "needs codes and rate")
	}
	for i, tier := range f.Tiers {
		priced := map[string]bool{}
		for j, line := range tier.Rates {
			k := k.in("tiers[%d]", i+1).in("rates[%d]", j+1)
			line.checkCodes(k, priced)
			k.require(len(line.Codes) > 0 && (line.Rate.stated || line.SubDollarPercent.stated), "", "needs codes and one of rate and sub_dollar_percent")
			for _, code := range line.Codes {
				k.require(first[code], "codes", "names %s, which has no first-tier rate; add it to the schedule's own rates first", code)
			}
		}
	}
}

// checkCodes also enters the line's codes among those that its tier has priced.
func (l FeeLine) checkCodes(k checker, priced map[string]bool) {
	byOrigin := l.Origins != nil || l.Penny || l.Maker.stated || l.Taker.stated || l.Opening.stated || l.Routed.stated
	k.require(!byOrigin, "", "prices by origin, which stocks do not have; give codes and rate")
	between(k, "rate", l.Rate.Price, -shareRateMax, shareRateMax)
	between(k, "sub_dollar_percent", l.SubDollarPercent.Price, -percentMax, percentMax)
	for _, code := range l.Codes {
		k.require(liquidityCode.MatchString(code), "codes", "names %q; a liquidity code is up to three letters or digits", code)
		k.require(!priced[code], "codes", "prices %s a second time", code)
		priced[code] = true
	}
}
