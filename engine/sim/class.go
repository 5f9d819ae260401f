package sim

import (
	"math"
	"time"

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
	venue  *venue
	state  event.State
	closes market.Time
	id     market.ClassID
	// Makers quote the active series. The quiet ones have away quotes only.
	active, quiet []*series
	appeal        []float64 // running total over active
	away          away
	stock         *stock // nil on a day with no stock market

	surface  *surface
	expiries []expiry // by date
	opened   Carried

	// What the regime does.
	scale    float64     // of all volatility
	earnings market.Time // of an announcement to come
	fear     float64     // log of what a crash adds to implied volatility
	crashing bool
	pin      float64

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
	before := w.summary.Events - w.notices // which say nothing of how busy the class is
	if c.venue.class(c.id) == c {
		c.venue.engine.Apply(w.now, command)
	}
	c.spent += w.summary.Events - w.notices - before
}

func (c *class) start() {
	w := c.world
	if w.live {
		// The day may be under way, and a recovery has moved the stock.
		c.reprice()
	}
	c.printSpot(false)
	c.away.open(c)
	c.movedAt, c.spentBefore, c.driftClock = w.now, c.spent, c.clock()
	from := w.now
	if !w.live {
		from = w.opens
	}
	w.at(from.Add(w.jitter(time.Second)), c.drift)
	w.at(max(from, w.opens).Add(w.wait(w.rand.ExpFloat64()/jumpsPerDay)), c.jump)
}

// changed follows the venue's word on the state of the class.
func (c *class) changed(to event.State) {
	w, from := c.world, c.state
	c.state = to
	if c.stock != nil {
		w.after(0, func() { c.stock.follow(to) })
	}
	if from == event.PreOpen && to == event.Open {
		c.patrol(c.active...)
	}
	if w.started && from == event.Closed && to != event.Closed {
		for d := range w.playing {
			w.after(w.jitter(joinDelay), func() { d.enter(c) })
		}
	}
}

func (c *class) trading() bool {
	return c.state == event.Open || c.state == event.LimitState || c.state == event.StraddleState
}

// clock is the part of the day's variance that has passed. A live stock moves evenly, even before the open.
func (c *class) clock() float64 {
	w := c.world
	if w.live {
		return float64(w.now-w.opens) / float64(w.closes-w.opens)
	}
	return w.clock()
}

// impliedLevel scales every series' volatility with the stock's excitement.
func (c *class) impliedLevel() float64 {
	return (1 + 0.03*c.excitement) * math.Exp(c.opened.Mood+c.fear)
}

// drift applies the gradual change since the last one. Everyone could see it
// coming, so nobody races for it.
func (c *class) drift() {
	w := c.world
	if c.postponed(c.drift) {
		return
	}
	clock := c.clock()
	part := clock - c.driftClock
	c.driftClock = clock
	shock := w.rand.NormFloat64()
	// With the jumps and the wandering volatility, 0.65 adds up to about the usual variance.
	change := 0.65 * c.volatility * math.Exp(c.excitement) * math.Sqrt(part) * shock
	// Volatility tends to rise as the price falls. Only later moves feel that, or falls would outweigh rises.
	memory := math.Exp(-part / excitementMemory)
	c.excitement = c.excitement*memory + excitementSpread*math.Sqrt(1-memory*memory)*(0.8*w.rand.NormFloat64()-0.6*shock)
	c.move(c.pinned(change), false)

	if w.live {
		w.after(w.jitter(liveMoveGap*time.Duration(max(len(w.classes), 2))), c.drift)
		return
	}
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
	c.move(c.pinned(math.Copysign(size, w.rand.NormFloat64())), true)
	if !w.live && c.pin == 0 {
		c.strain(min(c.scale, 1) * size / c.volatility)
	}
	w.after(w.wait(w.rand.ExpFloat64()/jumpsPerDay), c.jump)
}

// postponed puts a move off if it comes too soon after the last, or while the class is halted or closed.
func (c *class) postponed(do func()) bool {
	earliest := c.movedAt.Add(moveGapMin)
	if c.state == event.Halted || c.state == event.Closed {
		earliest, c.driftClock = c.world.now.Add(time.Second), c.clock()
	}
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
	c.reprice()
	c.printSpot(sudden)
	c.away.moved(sudden)
	c.patrol(c.active...)
	if c.stock != nil {
		c.stock.moved(sudden)
	}
	for d := range w.playing {
		d.part.moved(c, change, sudden)
	}
}

func (c *class) reprice() {
	c.mark(c.world.now)
	for _, s := range c.active {
		s.reprice()
	}
	for _, s := range c.quiet {
		s.reprice()
	}
}

func (c *class) printSpot(sudden bool) {
	if t := c.world.ticker; t != nil {
		t.publish(c.index, lastPrice{c.spot, sudden})
	}
	c.last = event.SetUnderlying{Class: c.id, Price: market.SubDollar.Floor(price(c.spot))}
	c.send(&c.last)
}
