package sim

import (
	"time"

	"github.com/nacre-markets/nacre/engine/event"
)

const (
	preOpenTime = 5 * time.Minute
	// The user manual gives this much notice of a reopening after an automatic halt.
	openingNotice = 5 * time.Second

	// A jump of this part of the stock's daily volatility straddles or reaches a price band.
	// Real bands are several times wider, and would hardly ever be met.
	straddleJump, limitJump = 0.27, 0.31
	bandDelay               = 100 * time.Millisecond
	bandTime                = 15 * time.Second
	pauseChance, pauseTime  = 0.65, 5 * time.Minute
)

// planDay schedules what the venue does to a class by the clock.
func (c *class) planDay() {
	w := c.world
	c.send(&event.SetStatus{Class: c.id, State: event.PreOpen})
	w.at(w.opens.Add(-openingNotice), c.open)
	w.at(c.closes, c.close)
	c.planRegime()
}

// open gives notice, and then runs the opening.
func (c *class) open() {
	w := c.world
	expected := w.now.Add(openingNotice)
	c.send(&event.SetStatus{Class: c.id, State: event.PreOpen, Expected: expected})
	w.at(expected, func() { c.send(&event.SetStatus{Class: c.id, State: event.Open}) })
}

func (c *class) close() {
	if c.state != event.Closed {
		c.send(&event.SetStatus{Class: c.id, State: event.Closed})
	}
}

// strain is the stock's own market meeting a jump, given as a part of the
// daily volatility. A limit state that does not clear becomes a pause.
func (c *class) strain(jump float64) {
	w := c.world
	if jump < straddleJump || w.now.Add(2*pauseTime) > c.closes {
		return
	}
	state := event.StraddleState
	if jump >= limitJump {
		state = event.LimitState
	}
	w.after(bandDelay, func() {
		if c.state != event.Open || c.crashing {
			return
		}
		c.send(&event.SetStatus{Class: c.id, State: state})
		pause, lasts := state == event.LimitState && w.chance(pauseChance), bandTime
		if !pause {
			lasts = time.Duration(w.rand.Float64() * float64(bandTime))
		}
		w.after(lasts, func() {
			switch {
			case c.state != state: // news has halted it meanwhile
			case pause && !c.crashing:
				c.halt(func() float64 { return 0.1 * c.volatility * w.rand.NormFloat64() })
			default:
				c.send(&event.SetStatus{Class: c.id, State: event.Open})
			}
		})
	})
}

// halt pauses the class. Auction gives the change in the stock's price when that ends.
func (c *class) halt(auction func() float64) {
	w := c.world
	c.send(&event.SetStatus{Class: c.id, State: event.Halted})
	w.after(pauseTime, func() {
		c.open()
		// Everyone has the notice period to follow the new price.
		c.move(auction(), false)
	})
}
