package sim

import (
	"math"
	"math/rand/v2"
	"time"

	"github.com/nacre-markets/nacre/engine/event"
)

// A flash crash.
const (
	crashStarts = 0.75 // of the session
	// A stock falls by this part of itself and this many daily volatilities more, give or take a fifth.
	crashFall, crashVolatilities = 0.04, 2
	fallSteps, fallGap           = 16, 12 * time.Second
	// It wins most of that back, a third of it in the reopening.
	recoveredPart      = 0.9
	riseSteps, riseGap = 24, 30 * time.Second
	// At the bottom, implied volatility is up by this much, in logs. A quarter of that stays for the day.
	crashFear = 0.6
)

func crashDepth(random *rand.Rand, daily float64) float64 {
	return (crashFall + crashVolatilities*daily) * (0.8 + 0.4*random.Float64())
}

// crash takes the stock down through a straddle and a limit state into a pause, and back up.
func (c *class) crash() {
	w := c.world
	c.crashing = true
	fall := crashDepth(w.rand, c.volatility)
	c.slide(fallSteps-3, fallGap, -fall/fallSteps, crashFear/fallSteps, func() {
		c.send(&event.SetStatus{Class: c.id, State: event.StraddleState})
		c.slide(3, bandTime/4, -fall/fallSteps, crashFear/fallSteps, func() {
			c.send(&event.SetStatus{Class: c.id, State: event.LimitState})
			w.after(bandTime, func() { c.recoverFrom(fall) })
		})
	})
}

func (c *class) recoverFrom(fall float64) {
	rise := recoveredPart * fall
	c.halt(func() float64 {
		c.slide(riseSteps, riseGap, rise*2/3/riseSteps, -0.75*crashFear/riseSteps, func() { c.crashing = false })
		return rise / 3
	})
}

// slide moves the stock and its fear in steps while the class trades, and then calls done. Only falls are raced for.
func (c *class) slide(steps int, gap time.Duration, change, fear float64, done func()) {
	w := c.world
	var step func()
	step = func() {
		switch {
		case c.state == event.Closed:
		case !c.trading():
			w.after(gap, step)
		case c.postponed(step):
		default:
			c.fear += fear
			c.move(change*math.Exp(0.3*w.rand.NormFloat64()-0.045), change < 0)
			if steps--; steps == 0 {
				w.after(bandDelay, done)
				return
			}
			w.after(w.jitter(gap), step)
		}
	}
	w.after(w.jitter(gap), step)
}
