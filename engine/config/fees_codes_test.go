package config

import (
	"encoding/json"
	"reflect"
	"strings"
	"testing"

	"github.com/nacre-markets/nacre/engine/market"
)

const byCode = `[[fees]]
name = "By code"
venue = "pearl-equities"
from = 2026-01-01
`

func TestEachVenueHasItsOwnSchedule(t *testing.T) {
	c, err := load(t, byCode+`rates = [{ codes = ["AA", "Aa"], rate = -0.0016, sub_dollar_percent = -0.15 }]
[[fees.tiers]]
volume = 1_000
rates = [{ codes = ["AA"], rate = -0.002 }]`)
	if err != nil {
		t.Fatal(err)
	}
	rate := func(tier int, volume market.Qty, code string, rate market.Price) market.FeeRate {
		return market.FeeRate{Code: code, Rate: rate, SubDollarPercent: new(market.Price(-150_000)), Tier: tier, TierVolume: volume}
	}
	want := []market.FeeRate{rate(1, 0, "AA", -1600), rate(1, 0, "Aa", -1600), rate(2, 1000, "AA", -2000), rate(2, 1000, "Aa", -1600)}
	day := c.Fees[0].start()
	_, rates := c.VenueFeesOn(market.PearlEquities, day)
	// A journal keeps them as JSON.
	var got []market.FeeRate
	text, _ := json.Marshal(rates)
	if err := json.Unmarshal(text, &got); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %s, %v", text, err)
	}
	if name, _ := c.VenueFeesOn(market.PearlEquities, day-1); name != "" {
		t.Errorf("%q prices the day before the file's own schedule starts", name)
	}
	if name, _ := c.FeesOn(day); !strings.Contains(name, "Example") {
		t.Errorf("the options are priced by %q", name)
	}
}

func TestRatesByCodeAreChecked(t *testing.T) {
	const good = "rates = [{ codes = ['AA'], rate = 0 }]\n"
	for text, want := range map[string]string{
		byCode + "rates = [{ codes = ['AA'] }]":                                              ":5: fees[1].rates[1] needs codes and rate",
		byCode + "rates = [{ codes = ['AA', 'AA'], rate = 0 }]":                              ":5: fees[1].rates[1].codes prices AA a second time",
		byCode + "rates = [{ codes = ['AA,AB'], rate = 0 }]":                                 `:5: fees[1].rates[1].codes names "AA,AB"`,
		byCode + "rates = [{ codes = ['AA'], rate = 30 }]":                                   ":5: fees[1].rates[1].rate is 30",
		byCode + "rates = [{ origins = ['firm'], maker = 0, taker = 0 }]":                    ":5: fees[1].rates[1] prices by origin",
		byCode + good + "[[fees.tiers]]\nvolume = 9\nrates = [{ codes = ['RA'], rate = 0 }]": ":8: fees[1].tiers[1].rates[1].codes names RA, which has no first-tier rate",
		strings.Replace(byCode, "pearl-equities", "pearl-options", 1) + good:                 ":5: fees[1].rates[1] prices by liquidity code",
		strings.Replace(byCode, "pearl-equities", "nyse", 1) + good:                          `:3: fees[1].venue is "nyse"`,
	} {
		if _, err := load(t, text); err == nil || !strings.Contains(err.Error(), "nacre.toml"+want) {
			t.Errorf("%q:\n got %v\nwant %s", text, err, want)
		}
	}
}
