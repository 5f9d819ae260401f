package config

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/nacre-markets/nacre/engine/market"
)

// Rate is a count within a period. Left out, it is no limit.
type Rate struct {
	Count    int
	PeriodMS int `toml:"period_ms"`
}

// Rate returns the rate as the engine takes it.
func (r Rate) Rate() market.Rate {
	return market.Rate{Count: int64(r.Count), Period: time.Duration(r.PeriodMS) * time.Millisecond}
}

// Firm holds the limits that cover all of a firm's MPIDs.
type Firm struct {
	Name             string
	SizeMax          int `toml:"size_max"`
	OpenOrdersMax    int `toml:"open_orders_max"`
	OpenContractsMax int `toml:"open_contracts_max"`
	ARM2             Rate
	CancelOnFailure  bool `toml:"cancel_on_failure"`
	// These two are for Pearl Equities.
	Parent string
	Credit Credit
}

// RPM is a group of MPIDs that the Risk Protection Monitor counts together.
type RPM struct {
	MPIDs             []string
	Orders, Contracts Rate
	Response          market.RPMResponse
	WarnPercent       int    `toml:"warn_percent"`
	Protocol          string // market.MEO, the default, or market.FIX
	// The ids in notifications. Each has a default.
	ID          string
	OrdersID    string `toml:"orders_id"`
	ContractsID string `toml:"contracts_id"`
	RouteID     string `toml:"route_id"`
}

// group returns the nth group, from 1, as the engine takes it.
func (g *RPM) group(n int) market.RPMGroup {
	id := cmp.Or(g.ID, "GROUP"+strconv.Itoa(n))
	return market.RPMGroup{
		MPIDs: g.MPIDs, Orders: g.Orders.Rate(), Contracts: g.Contracts.Rate(), Response: g.Response, WarnPercent: g.WarnPercent,
		FIX: g.Protocol == market.FIX,
		ID:  id, OrdersID: cmp.Or(g.OrdersID, "ORDERS"), ContractsID: cmp.Or(g.ContractsID, "CONTRACTS"), RouteID: cmp.Or(g.RouteID, id),
	}
}

func (c *Config) addLimits(rules *market.Rules) {
	for _, m := range c.Members {
		if m.SingleSide {
			rules.SingleSide = append(rules.SingleSide, m.MPID)
		}
	}
	for _, f := range c.Firms {
		rules.Firms = append(rules.Firms, market.FirmLimits{
			Firm: f.Name, SizeMax: market.Qty(f.SizeMax), OpenOrdersMax: int64(f.OpenOrdersMax),
			OpenContractsMax: market.Qty(f.OpenContractsMax), ARM2: f.ARM2.Rate(), CancelOnFailure: f.CancelOnFailure,
		})
	}
	for i := range c.RPM {
		rules.RPM = append(rules.RPM, c.RPM[i].group(i+1))
	}
}

func (c *Config) member(mpid string) *Member {
	for i := range c.Members {
		if c.Members[i].MPID == mpid {
			return &c.Members[i]
		}
	}
	return nil
}

func (c *Config) hasFirm(name string) bool {
	return slices.ContainsFunc(c.Members, func(m Member) bool { return m.Firm == name })
}

func (m *Member) simulated() bool { return m.Maker != nil || m.Broker != nil || m.Sweeper != nil }

// checkMPIDs tidies a list of MPIDs and returns the members that it names.
func (c *Config) checkMPIDs(k checker, mpids []string) (members []*Member) {
	for i := range mpids {
		mpids[i] = strings.ToUpper(strings.TrimSpace(mpids[i]))
		m := c.member(mpids[i])
		k.require(m != nil, "mpids", "names %q, which is not among the [[members]]", mpids[i])
		k.require(!slices.Contains(members, m), "mpids", "repeats %s", mpids[i])
		if *k.first != nil {
			return nil
		}
		members = append(members, m)
	}
	return members
}

const (
	countMax    = 1_000_000_000
	periodMaxMS = 24 * 60 * 60 * 1000
)

func checkRate(k checker, r Rate, countMax, periodMaxMS int) {
	if r != (Rate{}) {
		between(k, "count", r.Count, 1, countMax)
		between(k, "period_ms", r.PeriodMS, 1, periodMaxMS)
	}
}

func (c *Config) checkVenue(k checker) {
	v := &c.Venue
	between(k, "engines", v.Engines, 1, market.EnginesMax)
	between(k, "price_max", v.PriceMax.Price, market.Dollar, 400_000*market.Dollar)
	between(k, "auto_replace_max", v.AutoReplaceMax, 1, 255)
	between(k, "mvp_max", v.MVPMax, 0, 127)
	between(k, "mvp_default", v.MVPDefault, 0, v.MVPMax)
	between(k, "put_variance", v.PutVariance.Price, 0, 1000*market.Dollar)
	between(k, "opening_width", v.OpeningWidth.Price, 0, 1000*market.Dollar)
	between(k, "long_term_relief", v.LongTermRelief, 0, 100)
	for i, symbol := range v.LateClose {
		v.LateClose[i] = strings.ToUpper(strings.TrimSpace(symbol))
		k.require(v.LateClose[i] != "", "late_close", "has an empty symbol; name an underlying or remove it")
	}
}

func (c *Config) checkObligation(k checker) {
	between(k, "time_percent", c.Obligation.TimePercent, 1, 100)
	between(k, "series_percent", c.Obligation.SeriesPercent, 1, 100)
	between(k, "exempt_months", c.Obligation.ExemptMonths, 0, 120)
}

func (c *Config) checkLimits(k checker) {
	firms := map[string]bool{}
	for i, f := range c.Firms {
		k := k.in("firms[%d]", i+1)
		k.require(c.hasFirm(f.Name), "name", "is %q; name the firm of one of the [[members]], or remove this entry", f.Name)
		k.require(!firms[f.Name], "name", "repeats %s; put its limits in one entry", f.Name)
		firms[f.Name] = true
		between(k, "size_max", f.SizeMax, 0, countMax)
		between(k, "open_orders_max", f.OpenOrdersMax, 0, countMax)
		between(k, "open_contracts_max", f.OpenContractsMax, 0, countMax)
		checkRate(k.in("arm2"), f.ARM2, 65_535, periodMaxMS)
		f.Credit.check(k.in("credit"))
		c.Firms[i].Parent = strings.ToUpper(strings.TrimSpace(f.Parent))
		k.require(len(f.Parent) <= 100, "parent", "must name the group in at most 100 bytes")
		makes := slices.ContainsFunc(c.Members, func(m Member) bool { return m.Firm == f.Name && m.Role == market.MarketMaker })
		k.require(makes || f.ARM2 == Rate{}, "arm2", "is for market makers, and %s has none", f.Name)
	}
	c.checkRPM(k)
}

func (c *Config) checkRPM(k checker) {
	groups := map[string]bool{}
	for i, g := range c.RPM {
		k := k.in("rpm[%d]", i+1)
		k.require(len(g.MPIDs) > 0, "mpids", "must name at least one MPID")
		for _, m := range c.checkMPIDs(k, g.MPIDs) {
			k.require(m.Role == market.EEM, "mpids", `names %s, a market maker; RPM is for role = "eem"`, m.MPID)
		}
		k.require(g.Orders != Rate{} || g.Contracts != Rate{}, "", "needs orders, contracts or both")
		checkRate(k.in("orders"), g.Orders, market.RPMCountMax, int(market.RPMPeriodMax.Milliseconds()))
		checkRate(k.in("contracts"), g.Contracts, market.RPMCountMax, int(market.RPMPeriodMax.Milliseconds()))
		k.require(g.Response.String() != "", "response", `must be "notify", "block" or "cancel"`)
		between(k, "warn_percent", g.WarnPercent, 0, 100)
		k.require(g.Protocol == "" || g.Protocol == market.MEO || g.Protocol == market.FIX, "protocol", `must be "meo" or "fix"`)
		ids := g.group(i + 1)
		for _, id := range [][2]string{{"id", ids.ID}, {"orders_id", ids.OrdersID}, {"contracts_id", ids.ContractsID}, {"route_id", ids.RouteID}} {
			k.require(market.IsRPMID(id[1]), id[0], "is %q; use up to 32 letters and digits", id[1])
		}
		k.require(ids.OrdersID != ids.ContractsID, "contracts_id", "is the same as orders_id; give each rate its own")
		k.require(!groups[ids.ID], "id", "repeats %s; give each group its own", ids.ID)
		groups[ids.ID] = true
	}
}
