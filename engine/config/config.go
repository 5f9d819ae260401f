// Package config reads nacre.toml: the venue's rules, fees, members and ports,
// and how the simulator plays them. The commented default file is the reference
// for every key. A Config from Load has been checked in full.
package config

import (
	"bytes"
	_ "embed"
	"fmt"
	"strings"
	"time"

	"github.com/nacre-markets/nacre/engine/market"
)

const (
	version = 1
	sizeMax = 4 << 20
)

//go:embed nacre.toml
var defaults string

// Template returns the default configuration as a file to edit, naming a listings file beside it.
func Template(listings string) string {
	return strings.Replace(defaults, `# listings = "listings.csv"`, fmt.Sprintf("listings = %q", listings), 1)
}

// Config is the contents of nacre.toml.
type Config struct {
	Version  int
	Listings string
	Venue    struct {
		Engines        int
		PriceMax       Dollars  `toml:"price_max"`
		AutoReplaceMax int      `toml:"auto_replace_max"`
		OrderMonitor   bool     `toml:"order_monitor"`
		MVPDefault     int      `toml:"mvp_default"`
		MVPMax         int      `toml:"mvp_max"`
		PutVariance    Dollars  `toml:"put_variance"`
		OpeningWidth   Dollars  `toml:"opening_width"`
		LongTermRelief int      `toml:"long_term_relief"`
		LateClose      []string `toml:"late_close"`
	}
	ARM struct {
		Percent       int
		PeriodMS      int `toml:"period_ms"`
		MultiplierMax int `toml:"multiplier_max"`
		Net           bool
		ResetOnQuote  bool `toml:"reset_on_quote"`
	}
	Obligation struct {
		TimePercent    int  `toml:"time_percent"`
		SeriesPercent  int  `toml:"series_percent"`
		ExemptMonths   int  `toml:"exempt_months"`
		ExemptAdjusted bool `toml:"exempt_adjusted"`
		ExemptAdded    bool `toml:"exempt_added"`
	}
	Equities    Equities
	Fees        []FeeSchedule
	Underlyings []Underlying
	Members     []Member
	Firms       []Firm
	RPM         []RPM
	Ports       []Port
	// These do not shape a day, so they are no part of what identifies one.
	Feeds        Feeds        `json:"-"`
	Surveillance Surveillance `toml:"-" json:"-"`
}

// Dollars is an amount as the file writes it. A bare market.Price will not do,
// because the decoder would store a whole number as that many millionths.
type Dollars struct {
	market.Price
	stated bool
}

// UnmarshalText reads a plain decimal exactly.
func (d *Dollars) UnmarshalText(text []byte) error {
	d.stated = true
	return d.Price.UnmarshalText(bytes.ReplaceAll(text, []byte("_"), nil))
}

// Underlying is a simulated stock.
type Underlying struct {
	Symbol     string
	Price      Dollars
	Volatility float64
	Ticks      market.Ticks
}

// Member is an MPID with at most one part to play in a simulation.
type Member struct {
	market.Member
	SingleSide bool `toml:"single_side"`
	SelfTrade  bool `toml:"self_trade"`
	Maker      *Maker
	Broker     *Broker
	Sweeper    *Sweeper
}

// Maker quotes both sides of the active series.
type Maker struct {
	LatencyUS  int `toml:"latency_us"`
	Width      float64
	Size       int
	Inventory  int
	ResetMS    int  `toml:"reset_ms"`
	PullBP     int  `toml:"pull_bp"`
	RelaxAfter int  `toml:"relax_after"`
	SLAPBP     int  `toml:"slap_bp"`
	PostOnly   bool `toml:"post_only"`
	Outages    float64
	ARM        []ARM
	ARM2       Rate
}

// ARM is a member's setting for an underlying, or with none its default.
type ARM struct {
	Underlying  string
	Percent     int
	PeriodMS    int `toml:"period_ms"`
	Multipliers map[string]int
}

// Broker sends customers' orders.
type Broker struct {
	Origin               market.Origin
	Share, Size, Passive float64
	FIX                  bool
	Runaways             float64
}

// Sweeper takes stale quotes after a sudden move.
type Sweeper struct {
	Origin       market.Origin
	LatencyUS    int `toml:"latency_us"`
	Attention    float64
	Series, Size int
	ISO          bool
}

// Rules returns the terms that the engines of Pearl Options run under.
func (c *Config) Rules() market.Rules {
	v := &c.Venue
	rules := market.Rules{
		PriceMax: v.PriceMax.Price, AutoReplaceMax: v.AutoReplaceMax,
		OrderMonitor: v.OrderMonitor, MVPDefault: v.MVPDefault, MVPMax: v.MVPMax, PutVariance: v.PutVariance.Price,
		OpeningWidth: v.OpeningWidth.Price, LongTermRelief: v.LongTermRelief, LateClose: v.LateClose,
		Obligation: market.Obligation(c.Obligation),
		ARM: market.ARMRules{
			Default:       ARM{Percent: c.ARM.Percent, PeriodMS: c.ARM.PeriodMS}.Setting(),
			MultiplierMax: c.ARM.MultiplierMax, Net: c.ARM.Net, ResetOnQuote: c.ARM.ResetOnQuote,
		},
	}
	c.addLimits(&rules)
	return rules
}

// Setting returns the setting as the engine takes it.
func (a ARM) Setting() market.ARMSetting {
	s := market.ARMSetting{Percent: a.Percent, Period: time.Duration(a.PeriodMS) * time.Millisecond, Multipliers: market.Unweighted()}
	for name, tenths := range a.Multipliers {
		var origin market.Origin
		if origin.UnmarshalText([]byte(name)) == nil {
			s.Multipliers[origin-1] = tenths
		}
	}
	return s
}
