package market

import (
	"fmt"
	"strings"
	"time"
)

// The venues that Nacre runs.
const (
	PearlOptions  = "pearl-options"
	PearlEquities = "pearl-equities"
)

// CheckVenue refuses a name that is not fit to be part of a file's.
func CheckVenue(venue string) error {
	if venue == "" || len(venue) > 64 || strings.Trim(venue, "abcdefghijklmnopqrstuvwxyz0123456789-") != "" {
		return fmt.Errorf("%q cannot name a venue: use up to 64 lower-case letters, digits and hyphens", venue)
	}
	return nil
}

// Where a session's events came from.
const (
	Simulated = "simulated"
	Replayed  = "replayed" // real order flow, matched by Nacre
	Imported  = "imported" // recorded as it happened elsewhere
	Served    = "served"   // traded live, by connected members and the simulator
)

// EnginesMax is the most engines a venue runs. An engine's order, trade and
// execution ids end in its two-digit number, so ids are unique in the venue.
const EnginesMax = 99

// Stream names one gapless sequence of events: one engine's day, or one
// imported file.
type Stream struct {
	Date   Date   `json:"date"`
	Venue  string `json:"venue"`
	Engine int    `json:"engine"` // from 1
}

// Session is everything that a stream ran under. It is the stream's first
// event, so a journal stands alone.
type Session struct {
	Stream
	Source string `json:"source"`
	// Note tells a report's reader what the data is and what it lacks.
	Note string `json:"note"`
	// Input identifies what the stream was made from, such as a file's
	// checksum, so that recording it again can be recognised.
	Input string `json:"input"`
	// Opens and Closes bound the hours that the stream covers.
	Opens  Time `json:"opens"`
	Closes Time `json:"closes"`

	Underlyings []string  `json:"underlyings"`
	Members     []Member  `json:"members"`
	Rules       Rules     `json:"rules"`
	FeeSchedule string    `json:"fee_schedule"`
	Fees        []FeeRate `json:"fees"`
	Ports       []Port    `json:"ports,omitempty"`
	Recipe      Recipe    `json:"recipe,omitzero"`
}

// Recipe is what the simulator made a stream from. It names no member, so it can be published.
type Recipe struct {
	Seed uint64 `json:"seed"`
	// Configuration is a JSON object, and is empty where the simulator had no part.
	Configuration string `json:"configuration"`
}

// Rules are the values that the specifications leave to circulars or the rulebook.
type Rules struct {
	PriceMax Price `json:"price_max"`
	// AutoReplaceMax is how many auto-replace orders an MPID can hold on one side of a series.
	AutoReplaceMax int      `json:"auto_replace_max"`
	ARM            ARMRules `json:"arm"`

	// Each of the rest is off while it is zero.
	OrderMonitor bool `json:"order_monitor,omitempty"`
	// MVPDefault and MVPMax are ticks of variable price protection.
	MVPDefault int `json:"mvp_default,omitempty"`
	MVPMax     int `json:"mvp_max,omitempty"`
	// PutVariance is how far above its strike a put can be priced.
	PutVariance Price `json:"put_variance,omitempty"`
	// OpeningWidth is the widest NBBO on which crossed orders open.
	// LongTermRelief multiplies it for series more than nine months out.
	OpeningWidth   Price `json:"opening_width,omitempty"`
	LongTermRelief int   `json:"long_term_relief,omitempty"`
	// LateClose names the underlyings that trade 15 minutes longer.
	LateClose []string `json:"late_close,omitempty"`
	// SingleSide names the MPIDs that have single side protection.
	SingleSide []string     `json:"single_side,omitempty"`
	Firms      []FirmLimits `json:"firms,omitempty"`
	RPM        []RPMGroup   `json:"rpm,omitempty"`
	Obligation Obligation   `json:"obligation,omitzero"`
	Equities   EquityRules  `json:"equities,omitzero"`
}

// Obligation is a market maker's duty to quote. Reports judge it; matching ignores it.
type Obligation struct {
	// Each day an MPID must be two-sided for TimePercent of the time in SeriesPercent of its series.
	TimePercent   int `json:"time_percent"`
	SeriesPercent int `json:"series_percent"`
	// ExemptMonths exempts series that expire more than so many months out. Zero exempts none.
	ExemptMonths   int  `json:"exempt_months"`
	ExemptAdjusted bool `json:"exempt_adjusted"`
	// ExemptAdded exempts series listed after their class opened.
	ExemptAdded bool `json:"exempt_added"`
}

// ARMRules are the venue-wide terms of the Aggregate Risk Manager.
type ARMRules struct {
	// Default applies to market makers that have no setting of their own.
	Default       ARMSetting `json:"default"`
	MultiplierMax int        `json:"multiplier_max"`
	// Net lets bought calls offset sold calls, and bought puts sold puts.
	Net bool `json:"net"`
	// ResetOnQuote drops a side's fills from the window when it is quoted again.
	ResetOnQuote bool `json:"reset_on_quote"`
}

// ARMSetting says how much of its size a member lets trade within a period.
type ARMSetting struct {
	Percent int           `json:"percent"`
	Period  time.Duration `json:"period"`
	// Multipliers weigh a fill in tenths, indexed by the contra Origin less one.
	Multipliers [Origins]int `json:"multipliers"`
}

// Unweighted counts every contra origin at its traded size.
func Unweighted() [Origins]int { return [Origins]int{10, 10, 10, 10, 10, 10} }

// FeeRate is what one origin or liquidity code pays per contract or share in one tier. A rebate is negative.
type FeeRate struct {
	Origin Origin `json:"origin,omitzero"`
	Penny  bool   `json:"penny"` // for classes quoted in cents at some price
	Maker  Price  `json:"maker"`
	Taker  Price  `json:"taker"`
	// Opening and Routed are nil if the schedule leaves such fills unpriced.
	Opening *Price `json:"opening,omitempty"`
	Routed  *Price `json:"routed,omitempty"`
	// Tier counts from 1, and is 0 in a schedule without tiers. A firm
	// reaches it by trading TierVolume in a calendar month.
	Tier       int `json:"tier,omitempty"`
	TierVolume Qty `json:"tier_volume,omitempty"`

	// Code, if set, is the liquidity code that pays Rate a share, and stands in place of
	// the origin and its rates. Below $1 it pays SubDollarPercent of the value, if that is set.
	Code             string `json:"code,omitempty"`
	Rate             Price  `json:"rate,omitempty"`
	SubDollarPercent *Price `json:"sub_dollar_percent,omitempty"`
}
