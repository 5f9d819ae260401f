package sim

import (
	"math"
	"slices"
	"time"

	"github.com/nacre-markets/nacre/engine"
	"github.com/nacre-markets/nacre/engine/config"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// The stock's path.
const (
	jumpsPerDay = 10
	// Volatility wanders around its usual level, and forgets a shock in about an hour.
	excitementSpread, excitementMemory = 0.35, 1.0 / 6.5
	// Everyone has seen one move before the next comes, even with jitter.
	moveGapMin = 4 * config.LatencyMaxUS * time.Microsecond
	movesMin   = 30
)

// class is one stock and the options on it.
type class struct {
	world  *world
	index  int
	symbol string
	engine engine.Applier
	id     market.ClassID
	// Makers quote the active series. The quiet ones have away quotes only.
	active, quiet []*series
	appeal        []float64 // running total over active
	away          away

	spot       float64
	volatility float64 // over one day
	excitement float64 // log of today's volatility over the usual
	moves      int
	movedAt    market.Time
	driftClock float64

	// The stock moves as often as the class's share of the day's events allows.
	budget, spent, spentBefore int64
	costPerDrift               float64

	last event.SetUnderlying
}

func (c *class) send(command event.Command) {
	w := c.world
	before := w.summary.Events
	c.engine.Apply(w.now, command)
	c.spent += w.summary.Events - before
}

func (c *class) start() {
	w := c.world
	for _, s := range slices.SortedFunc(slices.Values(slices.Concat(c.active, c.quiet)), byID) {
		c.send(&event.List{ID: s.id, Instrument: s.listing.Instrument})
	}
	w.at(w.opens, func() {
		c.send(&event.SetStatus{Class: c.id, State: event.Open})
		c.printSpot()
		c.away.open(c)
		c.movedAt, c.spentBefore = w.now, c.spent
		w.after(time.Second, c.drift)
		w.after(w.wait(w.rand.ExpFloat64()/jumpsPerDay), c.jump)
	})
}

func byID(a, b *series) int { return int(a.id) - int(b.id) }

// impliedLevel scales every series' volatility with the stock's excitement.
func (c *class) impliedLevel() float64 { return 1 + 0.03*c.excitement }

// drift applies the gradual change since the last one. Everyone could see it
// coming, so nobody races for it.
func (c *class) drift() {
	w := c.world
	if c.postponed(c.drift) {
		return
	}
	clock := w.clock()
	part := clock - c.driftClock
	c.driftClock = clock
	shock := w.rand.NormFloat64()
	// Volatility tends to rise as the price falls.
	memory := math.Exp(-part / excitementMemory)
	c.excitement = c.excitement*memory + excitementSpread*math.Sqrt(1-memory*memory)*(0.8*w.rand.NormFloat64()-0.6*shock)
	// With the jumps and the wandering volatility, 0.65 adds up to about the usual variance.
	c.move(0.65*c.volatility*math.Exp(c.excitement)*math.Sqrt(part)*shock, false)

	c.costPerDrift += 0.05 * (float64(c.spent-c.spentBefore) - c.costPerDrift)
	c.spentBefore = c.spent
	part = min((1-clock)*c.costPerDrift/float64(max(c.budget-c.spent, 1)), 1.0/movesMin)
	w.after(w.wait(part*(0.3+0.7*w.rand.ExpFloat64())), c.drift)
}

// jump is news: the price gaps, and whoever is fastest profits.
func (c *class) jump() {
	w := c.world
	if c.postponed(c.jump) {
		return
	}
	size := c.volatility * (0.06 + 0.1*w.rand.ExpFloat64())
	c.excitement += 0.15
	c.move(math.Copysign(size, w.rand.NormFloat64()), true)
	w.after(w.wait(w.rand.ExpFloat64()/jumpsPerDay), c.jump)
}

func (c *class) postponed(do func()) bool {
	earliest := c.movedAt.Add(moveGapMin)
	if c.world.now >= earliest {
		return false
	}
	c.world.at(earliest, do)
	return true
}

func (c *class) move(change float64, sudden bool) {
	w := c.world
	c.spot *= math.Exp(change)
	c.moves++
	c.movedAt = w.now
	for _, s := range c.active {
		s.reprice(w.now)
	}
	c.printSpot()
	c.away.moved()
	for _, m := range w.members {
		if m != nil {
			m.moved(c, change, sudden)
		}
	}
}

func (c *class) printSpot() {
	c.last = event.SetUnderlying{Class: c.id, Price: market.SubDollar.Floor(price(c.spot))}
	c.send(&c.last)
}
