package sim

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"hash/fnv"
	"math"
	"math/rand/v2"
	"strings"

	"github.com/nacre-markets/nacre/engine/market"
)

const (
	// The usual overnight gap, as a part of the daily volatility.
	gapSize = 0.4
	// Volatility keeps this much of its distance from the usual from one day to the next.
	moodMemory = 0.9
	// Volatility further from the usual than this, in logs, is left to the regimes.
	moodMax = 0.55
	// However long a run, a stock stays where it can be quoted and have strikes.
	spotMin, spotMax = 0.05, 90_000
)

// Close is what a day leaves to the next of its run. It survives JSON exactly.
type Close struct {
	// Run is the Input of the run's first day.
	Run   string      `json:"run"`
	First market.Date `json:"first"`
	Date  market.Date `json:"date"`
	// Underlyings is keyed by symbol.
	Underlyings map[string]Carried `json:"underlyings"`
}

// Carried is one underlying's state between two days.
type Carried struct {
	Price float64 `json:"price"`
	// Mood is the log of the volatility over its usual level.
	Mood float64 `json:"mood"`
	// Added holds the strikes, by expiry, that the run has listed beyond its first listings.
	Added map[market.Date][]market.Price `json:"added,omitempty"`
}

// Next returns the following trading day of the run, given how this one closed.
func (d Day) Next(closed *Close) Day {
	d.Date, d.Previous = d.Date.AddTradingDays(1), closed
	return d
}

// Input identifies a day by all that decides it, and is its sessions' Input.
func (d Day) Input() (string, error) {
	if d.Listings == nil {
		d.Listings = Listings(d.Config, d.first())
	}
	d.Config = new(*d.Config)
	d.Config.Listings = "" // where a file lay is no part of what it said
	sum := sha256.New()
	if err := json.NewEncoder(sum).Encode(d); err != nil {
		return "", err
	}
	if d.Previous != nil {
		return fmt.Sprintf("%s+%x", d.Previous.Run, sum.Sum(nil)[:8]), nil
	}
	return fmt.Sprintf("%s%x", d.Label, sum.Sum(nil)[:16]), nil
}

// RunOf returns the Input of the first day of the run that an Input belongs to.
func RunOf(input string) string {
	run, _, _ := strings.Cut(input, "+")
	return run
}

func (d *Day) first() market.Date {
	if d.Previous != nil {
		return d.Previous.First
	}
	return d.Date
}

// newClose returns the Close of the day with this Input, with no underlyings yet.
func (d *Day) newClose(input string) *Close {
	return &Close{Run: RunOf(input), First: d.first(), Date: d.Date, Underlyings: map[string]Carried{}}
}

// randomFor gives an underlying draws of its own for the day, the same on either venue.
func (d *Day) randomFor(symbol string) *rand.Rand {
	name := fnv.New64()
	_, _ = name.Write([]byte(symbol)) // a hash takes anything
	return rand.New(rand.NewPCG(d.Seed^name.Sum64(), uint64(d.Date)))
}

// overnight returns an underlying as it opens: at the given price on a run's
// first day, and later a gap away from its last close. Daily is its usual volatility over a day.
func (d *Day) overnight(symbol string, price, daily float64) Carried {
	if d.Previous == nil {
		return Carried{Price: price}
	}
	random := d.randomFor(symbol)
	c := d.Previous.Underlyings[symbol]
	// A variance that is itself random gives the gaps heavy tails.
	gap := gapSize * math.Sqrt(0.3+0.7*random.ExpFloat64()) * random.NormFloat64()
	change := gap * daily * d.Regime.scale() * math.Exp(c.Mood)
	c.Mood = max(-moodMax, min(moodMemory*c.Mood-0.04*gap+0.05*random.NormFloat64(), moodMax))
	if d.Regime == EarningsGap && d.Date == d.regimeDate() {
		change += surprise(random) * daily
	}
	c.Price = max(spotMin, min(c.Price*math.Exp(change), spotMax))
	return c
}

// closedAt returns an underlying that opened as c and closed at a price. Daily is the volatility that
// it had. A fall leaves it more volatile, and a rise less.
func (c Carried) closedAt(price, daily float64) Carried {
	move := max(-4, min(math.Log(price/c.Price)/daily, 4))
	c.Price, c.Mood = price, c.Mood-0.04*move
	return c
}
