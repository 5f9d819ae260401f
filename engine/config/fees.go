package config

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"github.com/pelletier/go-toml/v2"

	"github.com/nacre-markets/nacre/engine/market"
)

const (
	tiersMax = 20
	rateMax  = 100 * market.Dollar
)

// FeeSchedule prices every day of a venue from its start until the next schedule's.
type FeeSchedule struct {
	Name  string
	Venue string // empty for Pearl Options
	From  toml.LocalDate
	Rates []FeeLine // of the first tier
	Tiers []FeeTier // above the first, in order
}

// FeeTier changes some rates of the tier below, for a firm that trades Volume in a month.
type FeeTier struct {
	Volume market.Qty
	Rates  []FeeLine
}

// FeeLine states rates for some origins in one kind of class, or for some liquidity codes.
type FeeLine struct {
	Origins                       []market.Origin
	Penny                         bool
	Maker, Taker, Opening, Routed Dollars

	Codes            []string
	Rate             Dollars
	SubDollarPercent Dollars `toml:"sub_dollar_percent"`
}

func (f FeeSchedule) start() market.Date { return market.DateOf(f.From.AsTime(time.UTC)) }

func (f FeeSchedule) venue() string { return cmp.Or(f.Venue, market.PearlOptions) }

// keepFees adds the built-in schedules of the venues that a file's own leave out. An empty list stays empty.
func (c *Config) keepFees(builtIn []FeeSchedule) {
	own := c.Fees
	if own != nil && len(own) == 0 {
		return
	}
	for _, schedule := range builtIn {
		if !slices.ContainsFunc(own, func(f FeeSchedule) bool { return f.venue() == schedule.venue() }) {
			c.Fees = append(c.Fees, schedule)
		}
	}
}

// FeesOn is VenueFeesOn for Pearl Options.
func (c *Config) FeesOn(date market.Date) (name string, rates []market.FeeRate) {
	return c.VenueFeesOn(market.PearlOptions, date)
}

// VenueFeesOn returns a venue's schedule in force on a day, with every rate of
// every tier spelled out. It is empty if none has started.
func (c *Config) VenueFeesOn(venue string, date market.Date) (name string, rates []market.FeeRate) {
	var latest FeeSchedule
	for _, schedule := range c.Fees {
		if schedule.venue() == venue && schedule.start() <= date && schedule.start() > latest.start() {
			latest = schedule
		}
	}
	var current []market.FeeRate
	for _, line := range latest.Rates {
		for _, origin := range line.Origins {
			current = append(current, market.FeeRate{Origin: origin, Penny: line.Penny})
		}
		for _, code := range line.Codes {
			current = append(current, market.FeeRate{Code: code})
		}
	}
	for n, tier := range slices.Concat([]FeeTier{{Rates: latest.Rates}}, latest.Tiers) {
		for i := range current {
			for _, line := range tier.Rates {
				line.apply(&current[i])
			}
			if len(latest.Tiers) > 0 {
				current[i].Tier, current[i].TierVolume = n+1, tier.Volume
			}
		}
		rates = append(rates, current...)
	}
	return latest.Name, rates
}

func (l FeeLine) apply(r *market.FeeRate) {
	if slices.Contains(l.Codes, r.Code) {
		l.applyToCode(r)
	}
	if l.Penny != r.Penny || !slices.Contains(l.Origins, r.Origin) {
		return
	}
	if l.Maker.stated {
		r.Maker = l.Maker.Price
	}
	if l.Taker.stated {
		r.Taker = l.Taker.Price
	}
	if l.Opening.stated {
		r.Opening = new(l.Opening.Price)
	}
	if l.Routed.stated {
		r.Routed = new(l.Routed.Price)
	}
}

// payer is an origin in one kind of class.
type payer struct {
	origin market.Origin
	penny  bool
}

func (c *Config) checkFees(k checker) {
	starts := map[market.Stream]bool{}
	for i, schedule := range c.Fees {
		k := k.in("fees[%d]", i+1)
		start := market.Stream{Date: schedule.start(), Venue: schedule.venue()}
		checkRates := ratesChecks[start.Venue]
		k.require(schedule.Name != "", "name", "must name the schedule, for the reports")
		k.require(checkRates != nil, "venue", "is %q; make it one of %q", start.Venue, slices.Sorted(maps.Keys(ratesChecks)))
		k.require(start.Date > 0 && !starts[start], "from", "must be a date on which no other schedule starts for its venue")
		starts[start] = true
		var below market.Qty
		for j, tier := range schedule.Tiers {
			k := k.in("tiers[%d]", j+1)
			k.require(j+2 <= tiersMax, "", "is one too many; keep to %d tiers, counting the first", tiersMax)
			k.require(tier.Volume > below, "volume", "is %d; set it above %d, where the tier below starts", tier.Volume, below)
			k.require(len(tier.Rates) > 0, "rates", "must list what differs from the tier below")
			below = tier.Volume
		}
		if checkRates != nil {
			checkRates(schedule, k)
		}
	}
}

// ratesChecks has each venue's way of pricing.
var ratesChecks = map[string]func(FeeSchedule, checker){
	market.PearlOptions:  FeeSchedule.checkByOrigin,
	market.PearlEquities: FeeSchedule.checkByCode,
}

func (f FeeSchedule) checkByOrigin(k checker) {
	first := map[payer]FeeLine{}
	for i, line := range f.Rates {
		k := k.in("rates[%d]", i+1)
		line.check(k, first)
		k.require(line.Maker.stated && line.Taker.stated && len(line.Origins) > 0, "", "needs origins, maker and taker")
	}
	for i, tier := range f.Tiers {
		tier.check(k.in("tiers[%d]", i+1), first)
	}
}

// Every tier prices the same fills, so that moving between tiers never makes a fee unknown.
func (t FeeTier) check(k checker, first map[payer]FeeLine) {
	const fix = "add it to the schedule's own rates first"
	priced := map[payer]FeeLine{}
	for i, line := range t.Rates {
		k := k.in("rates[%d]", i+1)
		changes := line.Maker.stated || line.Taker.stated || line.Opening.stated || line.Routed.stated
		k.require(changes && len(line.Origins) > 0, "", "needs origins and one of maker, taker, opening and routed")
		line.check(k, priced)
		for _, origin := range line.Origins {
			base, ok := first[payer{origin, line.Penny}]
			k.require(ok, "origins", "names %s, which has no first-tier rate with penny = %t; %s", origin, line.Penny, fix)
			k.require(base.Opening.stated || !line.Opening.stated, "opening", "has no first-tier rate for %s; %s", origin, fix)
			k.require(base.Routed.stated || !line.Routed.stated, "routed", "has no first-tier rate for %s; %s", origin, fix)
		}
	}
}

// check also enters the line among those that its tier has priced.
func (l FeeLine) check(k checker, priced map[payer]FeeLine) {
	k.require(l.Codes == nil && !l.Rate.stated && !l.SubDollarPercent.stated, "", "prices by liquidity code; give its schedule venue = %q", market.PearlEquities)
	between(k, "maker", l.Maker.Price, -rateMax, rateMax)
	between(k, "taker", l.Taker.Price, -rateMax, rateMax)
	between(k, "opening", l.Opening.Price, -rateMax, rateMax)
	between(k, "routed", l.Routed.Price, -rateMax, rateMax)
	for _, origin := range l.Origins {
		_, twice := priced[payer{origin, l.Penny}]
		k.require(origin.String() != "", "origins", "must be names in quotes")
		k.require(!twice, "origins", "prices %s a second time", origin)
		priced[payer{origin, l.Penny}] = l
	}
}
