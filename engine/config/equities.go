package config

import (
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/nacre-markets/nacre/engine/market"
)

// Equities holds the values that Pearl Equities leaves to circulars.
type Equities struct {
	PriceMax           Dollars `toml:"price_max"`
	LimitDollars       Dollars `toml:"limit_dollars"`
	LimitPercent       int     `toml:"limit_percent"`
	MarketWidthPercent int     `toml:"market_width_percent"`
	Collar             bool
	TestRate           Rate `toml:"test_rate"`
	ReserveSeed        int  `toml:"reserve_seed"`
	Stocks             []Stock
}

// Stock is the reference data of one stock.
type Stock struct {
	Symbol   string
	Lot, ADV int
	Primary  string
	Test     bool
}

// Credit is a firm's cumulative limits on Pearl Equities. One left out is no limit.
type Credit struct {
	GrossTraded Dollars            `toml:"gross_traded"`
	NetTraded   Dollars            `toml:"net_traded"`
	GrossOpen   Dollars            `toml:"gross_open"`
	NetOpen     Dollars            `toml:"net_open"`
	GrossTotal  Dollars            `toml:"gross_total"`
	NetTotal    Dollars            `toml:"net_total"`
	OrderRate   Rate               `toml:"order_rate"`
	Response    market.RPMResponse `json:",omitzero"`
}

// Checks are the protections of one Pearl Equities port. One left out is off.
type Checks struct {
	SizeMax       int     `toml:"size_max"`
	NotionalMax   Dollars `toml:"notional_max"`
	ADVPercent    int     `toml:"adv_percent"`
	ImpactPercent int     `toml:"impact_percent"`
	Duplicates    Rate
	// Refuse names kinds of order, from refusals.
	Refuse             []string
	AsAgency           bool `toml:"as_agency"`
	Restricted         []string
	HardToBorrow       []string `toml:"hard_to_borrow"`
	LocateAccounts     []string `toml:"locate_accounts"`
	CancelOnDisconnect bool     `toml:"cancel_on_disconnect"`
	CancelOnFailure    bool     `toml:"cancel_on_failure"`
}

// The kinds of order that a port can refuse.
const (
	refuseISO       = "iso"
	refuseShort     = "short"
	refuseExempt    = "short_exempt"
	refuseMarket    = "market"
	refuseAuction   = "primary_auction"
	refuseNonAgency = "non_agency"
)

var refusals = []string{refuseISO, refuseShort, refuseExempt, refuseMarket, refuseAuction, refuseNonAgency}

// EquityRules returns the terms that the engines of Pearl Equities run under.
// A firm's other limits count contracts, and stay with the options.
func (c *Config) EquityRules() market.Rules {
	e := &c.Equities
	rules := market.Rules{PriceMax: e.PriceMax.Price, Equities: market.EquityRules{
		LimitDollars: e.LimitDollars.Price, LimitPercent: e.LimitPercent, MarketWidthPercent: e.MarketWidthPercent,
		Collar: e.Collar, TestRate: e.TestRate.Rate(), Seed: uint64(e.ReserveSeed),
	}}
	for _, s := range e.Stocks {
		rules.Equities.Stocks = append(rules.Equities.Stocks,
			market.StockTerms{Symbol: s.Symbol, Lot: market.Qty(s.Lot), Primary: s.Primary, Test: s.Test, ADV: market.Qty(s.ADV)})
	}
	for _, f := range c.Firms {
		if credit := f.Credit.credit(); f.Parent != "" || credit != (market.Credit{}) {
			rules.Firms = append(rules.Firms, market.FirmLimits{Firm: f.Name, Parent: f.Parent, Credit: credit})
		}
	}
	return rules
}

func (c *Credit) credit() market.Credit {
	return market.Credit{
		GrossTraded: c.GrossTraded.Price, NetTraded: c.NetTraded.Price, GrossOpen: c.GrossOpen.Price, NetOpen: c.NetOpen.Price,
		GrossTotal: c.GrossTotal.Price, NetTotal: c.NetTotal.Price, OrderRate: c.OrderRate.Rate(), Response: c.Response,
	}
}

func (c *Checks) checks() market.Checks {
	refuses := func(kind string) bool { return slices.Contains(c.Refuse, kind) }
	return market.Checks{
		SizeMax: market.Qty(c.SizeMax), NotionalMax: c.NotionalMax.Price, ADVPercent: c.ADVPercent, ImpactPercent: c.ImpactPercent,
		Duplicates: c.Duplicates.Count, DuplicatePeriod: time.Duration(c.Duplicates.PeriodMS) * time.Millisecond,
		NoISO: refuses(refuseISO), NoShort: refuses(refuseShort), NoShortExempt: refuses(refuseExempt), NoMarket: refuses(refuseMarket),
		NoPrimaryAuction: refuses(refuseAuction), AgencyOnly: refuses(refuseNonAgency), AsAgency: c.AsAgency,
		Restricted: c.Restricted, HardToBorrow: c.HardToBorrow, LocateAccounts: c.LocateAccounts,
		CancelOnDisconnect: c.CancelOnDisconnect, CancelOnFailure: c.CancelOnFailure,
	}
}

const (
	// The listing markets that MEO's Symbol Update can name.
	primaryMarkets = "A B C H I J K L M N P Q U V X Y Z"
	// A protection's event holds its limit in millionths, in 64 bits.
	notionalMax = 100_000_000_000 * market.Dollar
	// An engine remembers the time of each order that a rate counts.
	orderRateMax = 1_000_000
)

var (
	tickerPattern = regexp.MustCompile(`^[!-+\--~]{1,11}$`)
	locatePattern = regexp.MustCompile(`^[!-{}~]{1,4}$`)
)

func checkTicker(k checker, key string, symbol *string) {
	*symbol = strings.ToUpper(strings.TrimSpace(*symbol))
	k.require(tickerPattern.MatchString(*symbol), key, "has %q; a symbol is 1 to 11 ASCII characters, with no space or comma", *symbol)
}

func (e *Equities) check(k checker) {
	between(k, "price_max", e.PriceMax.Price, market.Dollar, 1_000_000*market.Dollar)
	between(k, "limit_dollars", e.LimitDollars.Price, 0, 1_000_000*market.Dollar)
	between(k, "limit_percent", e.LimitPercent, 0, 100)
	between(k, "market_width_percent", e.MarketWidthPercent, 0, 200)
	between(k, "reserve_seed", e.ReserveSeed, 0, countMax)
	checkRate(k.in("test_rate"), e.TestRate, orderRateMax, periodMaxMS)
	symbols := map[string]bool{}
	for i := range e.Stocks {
		s, k := &e.Stocks[i], k.in("stocks[%d]", i+1)
		checkTicker(k, "symbol", &s.Symbol)
		k.require(!symbols[s.Symbol], "symbol", "repeats %s; put its terms in one entry", s.Symbol)
		symbols[s.Symbol] = true
		between(k, "lot", s.Lot, 0, 1000)
		between(k, "adv", s.ADV, 0, 100*countMax)
		s.Primary = strings.ToUpper(strings.TrimSpace(s.Primary))
		k.require(s.Primary == "" || slices.Contains(strings.Fields(primaryMarkets), s.Primary), "primary",
			"is %q; use the listing market's code, one of %s (N is NYSE and Q is Nasdaq)", s.Primary, primaryMarkets)
	}
}

// checkNotional refuses a written zero, which could be meant as "nothing" but would be no limit.
func checkNotional(k checker, key string, limit Dollars) {
	k.require(!limit.stated || limit.Price > 0 && limit.Price <= notionalMax, key,
		"is %v; set it from %v to %v, or leave it out for no limit", limit.Price, market.Cent, notionalMax)
}

func (c *Credit) check(k checker) {
	checkNotional(k, "gross_traded", c.GrossTraded)
	checkNotional(k, "net_traded", c.NetTraded)
	checkNotional(k, "gross_open", c.GrossOpen)
	checkNotional(k, "net_open", c.NetOpen)
	checkNotional(k, "gross_total", c.GrossTotal)
	checkNotional(k, "net_total", c.NetTotal)
	checkRate(k.in("order_rate"), c.OrderRate, orderRateMax, periodMaxMS)
	k.require(c.Response <= market.RPMCancel, "response", `must be "notify", "block" or "cancel"`)
	k.require(c.Response == 0 || *c != Credit{Response: c.Response}, "response", "has no limit to respond to; add one, or remove it")
}

func (c *Checks) check(k checker, stocks []Stock) {
	between(k, "size_max", c.SizeMax, 0, countMax)
	checkNotional(k, "notional_max", c.NotionalMax)
	between(k, "adv_percent", c.ADVPercent, 0, 100)
	k.require(c.ADVPercent == 0 || slices.ContainsFunc(stocks, func(s Stock) bool { return s.ADV > 0 }), "adv_percent",
		"would check nothing; give adv in [[equities.stocks]]")
	between(k, "impact_percent", c.ImpactPercent, 0, 100)
	checkRate(k.in("duplicates"), c.Duplicates, orderRateMax, periodMaxMS)
	for i, kind := range c.Refuse {
		c.Refuse[i] = strings.ToLower(strings.TrimSpace(kind))
		k.require(slices.Contains(refusals, c.Refuse[i]), "refuse", `has %q; use "%s"`, kind, strings.Join(refusals, `" or "`))
	}
	k.require(!c.AsAgency || !slices.Contains(c.Refuse, refuseNonAgency), "as_agency", "overrides the orders that %q refuses; keep one of the two", refuseNonAgency)
	for i := range c.Restricted {
		checkTicker(k, "restricted", &c.Restricted[i])
	}
	for i := range c.HardToBorrow {
		checkTicker(k, "hard_to_borrow", &c.HardToBorrow[i])
	}
	for _, account := range c.LocateAccounts {
		k.require(locatePattern.MatchString(account), "locate_accounts", "has %q; use one to four ASCII characters, with no space or |", account)
	}
}
