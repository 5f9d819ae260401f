package config

import (
	"reflect"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"

	"github.com/nacre-markets/nacre/engine/market"
)

const schedule = `[[fees]]
name = "Société; 1,5 = März" # from = 1/2/2026
from = 2026-03-31
rates = [{ origins = ["firm"], penny = true, maker = -0.25, taker = 1.1 }]
[[fees.tiers]]
volume = 1250000
rates = [{ origins = ["firm"], penny = true, maker = -0.375 }]
`

func TestAScheduleMeansTheSameHoweverItIsSpelled(t *testing.T) {
	want := []market.FeeRate{
		{Origin: market.OriginFirm, Penny: true, Maker: -250_000, Taker: 1_100_000, Tier: 1},
		{Origin: market.OriginFirm, Penny: true, Maker: -375_000, Taker: 1_100_000, Tier: 2, TierVolume: 1_250_000},
	}
	march31, _ := market.ParseDate("2026-03-31")
	for _, changes := range [][]string{
		{"-0.25", "-0,25", "1.1", "1,1", "-0.375", "-0,375", "1250000", "1.250.000"},
		{"-0.25,", "-0,25;", "true,", "true;", "],", "];"},
		{"-0.25", "($0.25)", "1.1", "$1.10", "-0.375", "−.375", "1250000", "1,250,000"},
		{"1250000", "1\u00a0250\u00a0000", "name =", "name\u00a0="},
		{"1.1", "1.100", "1250000", "1_250_000"},
		{`"firm"`, "“Firm”", "true", "TRUE", "[[fees]]", "[[FEES]]", "maker", "Maker", "\nfrom", "\nFrom"},
		{"é", "\xe9", "ä", "\xe4", "\n", "\r\n \r\n"},
		{"2026-03-31", "31.03.2026"},
		{"2026-03-31", "3/31/26 # spring"},
		{"2026-03-31", `"March 31, 2026"`},
		{"2026-03-31", "31-Mar-2026"},
		{"2026-03-31", "20260331"},
		{"2026-03-31", "2026-03-31T00:00:00"},
	} {
		c, err := load(t, strings.NewReplacer(changes...).Replace(schedule))
		if err != nil {
			t.Errorf("%q: %v", changes, err)
			continue
		}
		before, _ := c.FeesOn(march31 - 1)
		if name, rates := c.FeesOn(march31); before != "" || name != "Société; 1,5 = März" || !reflect.DeepEqual(rates, want) {
			t.Errorf("%q: got %q, then %q with %+v", changes, before, name, rates)
		}
	}
}

func TestASpellingWithTwoMeaningsIsNamed(t *testing.T) {
	cyrillic, _ := charmap.Windows1251.NewEncoder().String("Тарифы")
	for want, changes := range map[string][]string{
		`:3: "02.03.2026" is ambiguous: it can mean 2026-02-03 or 2026-03-02`: {"2026-03-31", "02.03.2026"},
		`:3: "2026-02-30" is not a date`:                                      {"2026-03-31", "2026-02-30"},
		`:6: "25,000" is ambiguous: it can mean 25000 or 25`:                  {"1250000", "25,000"},
		`:4: "1.100" is ambiguous: it can mean 1.1 or 1100`:                   {"-0.25", "-0,25", "1.1", "1.100"},
		`:6: found a value of type float where a whole number belongs`:        {"1250000", "25.000"},
		`:1: "fees for march" is not a setting; put # before`:                 {"[[fees]]", "Fees for March\n[[fees]]"},
		`:7: key volume is already defined`:                                   {"volume", "VOLUME = 1\nvolume"},
		`:2: the text is neither UTF-8 nor Windows-1252`:                      {"Société", cyrillic},
	} {
		if _, err := load(t, strings.NewReplacer(changes...).Replace(schedule)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q:\n got %v\nwant %s", changes, err, want)
		}
	}
}

func TestWordsAndFirmsInAnyLetterCase(t *testing.T) {
	c, err := load(t, `
members = [{ mpid = "mine", firm = "Mine Ltd", role = "EEM" }]
firms = [{ name = "MINE LTD", size_max = 7 }]
ports = [{ protocol = "FIX", firm = "mine ltd", comp_id = "MineFix", environment = "prod", done_for_day = "GTC" }]
feeds = { publish = ["ToM"] }
Surveillance = { Spoofing = { Merge_Within_S = 0,5 } }`)
	if err != nil {
		t.Fatal(err)
	}
	p, threshold := c.Ports[0], c.Surveillance.Thresholds[0]
	got := []string{c.Firms[0].Name, p.Protocol, p.Firm, p.CompID, p.Environment, p.DoneForDay, c.Feeds.Publish[0], threshold.Pattern, threshold.Name, threshold.Value}
	if want := "Mine Ltd|fix|Mine Ltd|MineFix|PROD|gtc|tom|spoofing|merge_within_s|0.5"; strings.Join(got, "|") != want {
		t.Errorf("got %q", got)
	}
}
