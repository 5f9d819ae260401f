package sim

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"time"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// Regime names a kind of market. The zero value is an ordinary one.
type Regime string

// The regimes. EarningsGap and FlashCrash happen once, on Day.RegimeDay, and the rest hold every day.
const (
	Calm        Regime = "calm"
	Volatile    Regime = "volatile"
	EarningsGap Regime = "earnings-gap"
	FlashCrash  Regime = "flash-crash"
	ExpiryDay   Regime = "expiry-day"
)

// ParseRegime reads a regime's name in any case, with hyphens, underscores or spaces.
func ParseRegime(name string) (Regime, error) {
	r := Regime(strings.NewReplacer("_", "-", " ", "-").Replace(strings.ToLower(name)))
	if !slices.Contains([]Regime{"", Calm, Volatile, EarningsGap, FlashCrash, ExpiryDay}, r) {
		return "", fmt.Errorf("there is no regime %q: use %s, %s, %s, %s or %s", name, Calm, Volatile, EarningsGap, FlashCrash, ExpiryDay)
	}
	return r, nil
}

// scale multiplies volatility, realised and implied.
func (r Regime) scale() float64 {
	switch r {
	case Calm:
		return 0.5
	case Volatile:
		return 2.5
	}
	return 1
}

func (d *Day) regimeDate() market.Date { return d.first().AddTradingDays(max(d.RegimeDay-1, 0)) }

// partWay returns the time when a part of the regular session has passed.
func (d *Day) partWay(part float64) market.Time {
	opens, closes := d.Date.Hours()
	return opens + market.Time(part*float64(closes-opens))
}

// planRegime schedules what the regime does to a class today.
func (c *class) planRegime() {
	switch w := c.world; {
	case w.Regime == EarningsGap && c.earnings != 0 && c.earnings < c.closes:
		w.at(c.earnings, c.announce)
	case w.Regime == FlashCrash && w.Date == w.regimeDate():
		w.at(w.partWay(crashStarts).Add(w.jitter(3*time.Second)), c.crash)
	case w.Regime == ExpiryDay:
		w.at(w.partWay(pinStarts), c.choosePin)
	}
}

const (
	// Options price an announcement as a move of this many daily volatilities.
	earningsMove = 3
	// A run's first day has no night before it, so news comes in a halt this far through the session.
	earningsHalt = 0.4
)

// surprise draws the move on an announcement, in daily volatilities.
func surprise(random *rand.Rand) float64 {
	return math.Copysign(earningsMove*(0.75+0.5*random.Float64()), random.NormFloat64())
}

// earningsDue returns when the announcement comes, or zero if there is none still to come.
func (d *Day) earningsDue() market.Time {
	switch date := d.regimeDate(); {
	case d.Regime != EarningsGap:
	case d.Date < date:
		return date.At(0)
	case d.Previous == nil:
		return d.partWay(earningsHalt)
	}
	return 0
}

// awaitedVariance is what a coming announcement adds to the options that outlast it.
func (c *class) awaitedVariance(expires market.Time) float64 {
	if c.earnings == 0 || expires < c.earnings {
		return 0
	}
	return earningsMove * earningsMove * c.surface.volatility * c.surface.volatility / tradingDays
}

// announce halts the class for its news, which the reopening then takes in.
func (c *class) announce() {
	if c.state == event.Halted || c.state == event.PreOpen {
		c.world.after(time.Minute, c.announce)
		return
	}
	c.halt(func() float64 {
		c.earnings = 0
		return surprise(c.world.rand) * c.volatility
	})
}

const (
	// Customers want a series this much more on its last day.
	sameDayAppeal = 3
	pinStarts     = 0.6
)

// choosePin picks the expiring strike that the hedgers' trading draws the stock to.
func (c *class) choosePin() {
	for _, s := range slices.Concat(c.active, c.quiet) {
		if s.listing.Expiry == c.world.Date && (c.pin == 0 || math.Abs(s.strike()-c.spot) < math.Abs(c.pin-c.spot)) {
			c.pin = s.strike()
		}
	}
}

// pinned damps a move and bends it toward the pin, the more so as the expiry nears.
func (c *class) pinned(change float64) float64 {
	w := c.world
	expires := c.expiries[0].expires
	if c.pin == 0 || w.now >= expires {
		return change
	}
	left := float64(expires - w.now)
	pull := min(4*float64(w.now-c.movedAt)/left, 1)
	return change*left/float64(expires-w.partWay(pinStarts)) + pull*math.Log(c.pin/c.spot)
}
