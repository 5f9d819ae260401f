package config

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/internal/protect"
	"github.com/nacre-markets/nacre/engine/market"
)

// LatencyMaxUS keeps every simulated member faster than the gap between two price moves.
const LatencyMaxUS = 10_000

// fault is a value that parsed but cannot be used. Its key reads like members[2].mpid.
type fault struct{ key, cause string }

// checker keeps the first fault it is told of.
type checker struct {
	prefix string
	first  **fault
}

func (k checker) in(format string, args ...any) checker {
	return checker{k.prefix + fmt.Sprintf(format, args...) + ".", k.first}
}

func (k checker) require(ok bool, key, format string, args ...any) {
	if !ok && *k.first == nil {
		*k.first = &fault{strings.TrimSuffix(k.prefix+key, "."), fmt.Sprintf(format, args...)}
	}
}

func between[N int | float64 | market.Price](k checker, key string, n, low, high N) {
	k.require(low <= n && n <= high, key, "is %v; set it from %v to %v", n, low, high)
}

func (c *Config) check() (first *fault) {
	k := checker{first: &first}
	k.require(c.Version == version, "version", "must be %d", version)
	c.checkVenue(k.in("venue"))
	c.Equities.check(k.in("equities"))
	c.checkObligation(k.in("obligation"))
	between(k, "arm.multiplier_max", c.ARM.MultiplierMax, 10, protect.MultiplierCeiling)
	c.checkARM(k.in("arm"), ARM{Percent: c.ARM.Percent, PeriodMS: c.ARM.PeriodMS})
	c.checkFees(k)
	c.checkUnderlyings(k)

	k.require(len(c.Members) > 0 && len(c.Members) <= 1000, "members", "must list from 1 to 1000 MPIDs")
	mpids := map[string]bool{}
	for i := range c.Members {
		m, k := &c.Members[i], k.in("members[%d]", i+1)
		m.MPID = strings.ToUpper(strings.TrimSpace(m.MPID))
		k.require(mpidPattern.MatchString(m.MPID), "mpid", "is %q; use one to four letters or digits", m.MPID)
		k.require(!mpids[m.MPID], "mpid", "repeats %s; give each member its own", m.MPID)
		mpids[m.MPID] = true
		k.require(strings.TrimSpace(m.Firm) != "" && len(m.Firm) <= 100, "firm", "must name the firm, in at most 100 bytes")
		k.require(m.Role.String() != "", "role", `must be "market_maker" or "eem"`)
		between(k, "clearing_number", int(m.ClearingNumber), 0, clearingNumberMax)
		c.checkPart(k, m)
	}
	if first == nil {
		c.checkLimits(k)
		c.checkPorts(k)
		c.checkFeeds(k.in("feeds"))
	}
	return first
}

var (
	mpidPattern   = regexp.MustCompile(`^[A-Z0-9]{1,4}$`)
	symbolPattern = regexp.MustCompile(`^[A-Z0-9]{1,6}$`)
)

func (c *Config) checkARM(k checker, a ARM) {
	for _, name := range slices.Sorted(maps.Keys(a.Multipliers)) {
		err := new(market.Origin).UnmarshalText([]byte(name))
		k.require(err == nil, "multipliers", "names no origin: %v", err)
	}
	between(k, "period_ms", a.PeriodMS, 100, 15_000)
	setting := a.Setting()
	reason := protect.CheckARM(&setting, c.ARM.MultiplierMax)
	k.require(reason != event.InvalidPercent, "percent", "is %d; set it from 1 to 65535", a.Percent)
	k.require(reason != event.InvalidPeriod, "period_ms", "is %d; use a multiple of 100", a.PeriodMS)
	k.require(reason != event.InvalidMultiplier, "multipliers", "must each be from 0 to %d", c.ARM.MultiplierMax)
}

func (c *Config) checkUnderlyings(k checker) {
	symbols := map[string]bool{}
	for i := range c.Underlyings {
		u, k := &c.Underlyings[i], k.in("underlyings[%d]", i+1)
		u.Symbol = strings.ToUpper(strings.TrimSpace(u.Symbol))
		k.require(symbolPattern.MatchString(u.Symbol), "symbol", "is %q; use one to six letters or digits", u.Symbol)
		k.require(!symbols[u.Symbol], "symbol", "repeats %s", u.Symbol)
		symbols[u.Symbol] = true
		between(k, "price", u.Price.Price, market.Dollar, 50_000*market.Dollar)
		between(k, "volatility", u.Volatility, 0.01, 3)
		k.require(u.Ticks >= market.Penny && u.Ticks <= market.NickelDime, "ticks", `must be "penny", "penny_nickel" or "nickel_dime"`)
	}
}

func (c *Config) checkPart(k checker, m *Member) {
	k.require(m.Maker == nil || m.Role == market.MarketMaker, "maker", `needs role = "market_maker"`)
	k.require(m.Broker == nil || m.Role == market.EEM, "broker", `needs role = "eem"`)
	k.require(m.Sweeper == nil || m.Role == market.EEM && m.Broker == nil, "sweeper", `needs role = "eem" and no broker`)
	k.require(!m.SelfTrade || m.Broker != nil || m.Sweeper != nil, "self_trade",
		"is for a broker or a sweeper; a market maker always has the protection, and a client asks for it over MEO")
	const originCause = `must be "priority_customer", "non_priority_customer", "firm" or "broker_dealer"`
	customer := func(o market.Origin) bool { return o >= market.OriginBrokerDealer && o <= market.Origins }

	if p := m.Maker; p != nil {
		k := k.in("maker")
		between(k, "latency_us", p.LatencyUS, 1, LatencyMaxUS)
		between(k, "width", p.Width, 0.1, 20)
		between(k, "size", p.Size, 1, 100_000)
		between(k, "inventory", p.Inventory, 1, 1_000_000_000)
		between(k, "reset_ms", p.ResetMS, 1, 3_600_000)
		between(k, "pull_bp", p.PullBP, 0, 10_000)
		between(k, "relax_after", p.RelaxAfter, 0, 1_000_000)
		between(k, "slap_bp", p.SLAPBP, 0, 10_000)
		between(k, "outages", p.Outages, 0, 100)
		if p.ARM2 != (Rate{}) {
			k := k.in("arm2")
			between(k, "count", p.ARM2.Count, 3, 99)
			between(k, "period_ms", p.ARM2.PeriodMS, 1000, 24_300_000)
			k.require(p.ARM2.PeriodMS%1000 == 0, "period_ms", "is %d; use a multiple of 1000", p.ARM2.PeriodMS)
		}
		for i := range p.ARM {
			p.ARM[i].Underlying = strings.ToUpper(strings.TrimSpace(p.ARM[i].Underlying))
			c.checkARM(k.in("arm[%d]", i+1), p.ARM[i])
		}
	}
	if p := m.Broker; p != nil {
		k := k.in("broker")
		k.require(customer(p.Origin), "origin", originCause)
		between(k, "share", p.Share, 0.001, 1000)
		between(k, "size", p.Size, 1, 1000)
		between(k, "passive", p.Passive, 0, 1)
		between(k, "runaways", p.Runaways, 0, 100)
	}
	if p := m.Sweeper; p != nil {
		k := k.in("sweeper")
		k.require(customer(p.Origin), "origin", originCause)
		between(k, "latency_us", p.LatencyUS, 1, LatencyMaxUS)
		between(k, "attention", p.Attention, 0, 1)
		between(k, "series", p.Series, 1, 1000)
		between(k, "size", p.Size, 1, 100_000)
	}
}
