package config

import (
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/nacre-markets/nacre/engine/market"
)

const stockPort = `[[members]]
mpid = "MINE"
firm = "MINE"
role = "eem"
[[ports]]
venue = "pearl-equities"
firm = "MINE"
username = "MINE1"
computer_id = "MINE0001"
[ports.checks]
`

func TestEachVenueGetsItsOwnLimits(t *testing.T) {
	c, err := load(t, `
[equities]
limit_dollars = 2
market_width_percent = 7
collar = false
[[equities.stocks]]
symbol = " acme"
lot = 10
primary = "n"
adv = 5_000
test = true
[[firms]]
name = "ECHO"
size_max = 7
parent = "Group"
credit = { gross_traded = 1, net_traded = 2, gross_open = 3, net_open = 4, gross_total = 5, net_total = 6.50, order_rate = { count = 8, period_ms = 9 }, response = "block" }
[[firms]]
name = "GOLF"
open_orders_max = 3`)
	if err != nil {
		t.Fatal(err)
	}
	const d = market.Dollar
	want := market.Rules{
		PriceMax: 1_000_000 * d,
		Equities: market.EquityRules{
			Stocks:       []market.StockTerms{{Symbol: "ACME", Lot: 10, Primary: "N", Test: true, ADV: 5000}},
			LimitDollars: 2 * d, LimitPercent: 10, MarketWidthPercent: 7, TestRate: market.Rate{Count: 100, Period: time.Second}, Seed: 1,
		},
		Firms: []market.FirmLimits{{Firm: "ECHO", Parent: "GROUP", Credit: market.Credit{
			GrossTraded: d, NetTraded: 2 * d, GrossOpen: 3 * d, NetOpen: 4 * d, GrossTotal: 5 * d, NetTotal: 650 * market.Cent,
			OrderRate: market.Rate{Count: 8, Period: 9 * time.Millisecond}, Response: market.RPMBlock,
		}}},
	}
	if got := c.EquityRules(); !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v\nwant %+v", got, want)
	}
	if got := c.Rules().Firms[0]; got != (market.FirmLimits{Firm: "ECHO", SizeMax: 7}) {
		t.Errorf("the options have %+v", got)
	}
}

func TestTheTemplatesChecksReachThePort(t *testing.T) {
	_, example, _ := strings.Cut(defaults, "# [ports.checks]")
	example, _, _ = strings.Cut(example, "\n#\n")
	all := market.Checks{
		SizeMax: 25_000, NotionalMax: 1_000_000 * market.Dollar, ADVPercent: 5, ImpactPercent: 2, Duplicates: 10, DuplicatePeriod: time.Second,
		NoISO: true, NoShort: true, NoShortExempt: true, NoMarket: true, NoPrimaryAuction: true, AgencyOnly: true,
		Restricted: []string{"BOLT"}, HardToBorrow: []string{"CRUX"}, LocateAccounts: []string{"LOC1"}, CancelOnDisconnect: true, CancelOnFailure: true,
	}
	for text, want := range map[string]market.Checks{
		strings.ReplaceAll(example, "\n# ", "\n"): all,
		"": {},
		"refuse = ['Short']\nas_agency = true\nrestricted = ['brk.a']": {NoShort: true, AsAgency: true, Restricted: []string{"BRK.A"}},
		"refuse = ['iso', 'short_exempt']\ncancel_on_failure = true":   {NoISO: true, NoShortExempt: true, CancelOnFailure: true},
	} {
		c, err := load(t, stockPort+text+"\n[[equities.stocks]]\nsymbol = 'ACME'\nadv = 1")
		if err != nil {
			t.Fatal(err)
		}
		if got := c.Ports[0].port().Checks; !reflect.DeepEqual(got, want) {
			t.Errorf("%q:\n got %+v\nwant %+v", text, got, want)
		}
	}
}

func TestStockSettingsAreChecked(t *testing.T) {
	const stock, firm = "[[equities.stocks]]\nsymbol = 'A'\n", "[[firms]]\nname = 'ECHO'\n"
	for text, want := range map[string]string{
		"[equities]\nlimit_percent = 101":                    "nacre.toml:2: equities.limit_percent is 101; set it from 0 to 100",
		"[equities]\nprice_max = 0":                          "nacre.toml:2: equities.price_max is 0.00",
		"[equities]\ntest_rate = {count = 5, period_ms = 0}": "nacre.toml:2: equities.test_rate.period_ms is 0",
		stock + stock:                                           "nacre.toml:4: equities.stocks[2].symbol repeats A",
		stock + "primary = 'NYSE'":                              `nacre.toml:3: equities.stocks[1].primary is "NYSE"; use the listing market's code`,
		stock + "lot = -1":                                      "equities.stocks[1].lot is -1",
		firm + "credit = {net_open = 0}":                        "nacre.toml:3: firms[1].credit.net_open is 0.00; set it from 0.01",
		firm + "credit = {gross_total = 200_000_000_000}":       "firms[1].credit.gross_total is 200000000000.00",
		firm + "credit = {response = 'block'}":                  "credit.response has no limit to respond to",
		firm + "credit = {net_open = 1, response = 'warn'}":     `"warn" is not one of notify, block, cancel`,
		stockPort + "notional_max = -5":                         "ports[1].checks.notional_max is -5.00",
		stockPort + "adv_percent = 5":                           "ports[1].checks.adv_percent would check nothing",
		stockPort + "duplicates = {count = 3}":                  "ports[1].checks.duplicates.period_ms is 0",
		stockPort + "refuse = ['limit']":                        `ports[1].checks.refuse has "limit"; use "iso" or`,
		stockPort + "refuse = ['non_agency']\nas_agency = true": "keep one of the two",
		stockPort + "restricted = ['A,B']":                      `ports[1].checks.restricted has "A,B"`,
		stockPort + "locate_accounts = ['TOOLONG']":             `ports[1].checks.locate_accounts has "TOOLONG"`,
	} {
		if _, err := load(t, text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q:\n got %v\nwant %s", text, err, want)
		}
	}
}
