package live

import (
	"context"
	"sync/atomic"
	"time"

	"github.com/nacre-markets/nacre/engine/market"
)

// clock is the venue's time. It stands at start until it is run, so that a
// long recovery takes nothing from the day, and stops at end.
type clock struct {
	wall       func() time.Time
	speed      float64
	start, end market.Time
	since      atomic.Pointer[time.Time]
}

func (c *clock) run() { c.since.Store(new(c.wall())) }

func (c *clock) now() market.Time { return c.ago(0) }

// ago returns what the clock showed a while ago, by the wall clock.
func (c *clock) ago(d time.Duration) market.Time {
	since := c.since.Load()
	if since == nil {
		return c.start
	}
	return c.start + market.Time(min(float64(max(c.wall().Sub(*since)-d, 0))*c.speed, float64(c.end-c.start)))
}

func clockTime(t market.Time) string {
	return time.Unix(0, int64(t)).In(market.NewYork).Format(time.TimeOnly)
}

const (
	// The background market reacts to what members do, so it is looked at this often.
	idleMax = 20 * time.Millisecond
	// On a clock too fast for it, it skips ahead, so that the close is not late.
	lagMax = 100 * time.Millisecond
	// Members get their turn however far behind the background market is.
	turnMax, idleMin = 2 * time.Millisecond, 200 * time.Microsecond
)

// run moves the day along with the clock, and reports whether it reached its end.
func (v *Venue) run(ctx context.Context) (ended bool, err error) {
	timer := time.NewTimer(0)
	defer timer.Stop()
	for !ended {
		select {
		case <-ctx.Done():
			return false, nil
		case err := <-v.floor.Failed():
			return false, err
		case <-timer.C:
		}
		var next market.Time
		err := v.floor.Do(func(now market.Time) {
			began := time.Now()
			v.day.backgroundDue = max(v.day.backgroundDue, v.clock.ago(lagMax))
			for next = v.day.step(now); next <= now && time.Since(began) < turnMax; {
				next = v.day.step(now)
			}
			ended = v.day.ended()
		})
		if err != nil {
			return false, err
		}
		wait := min(float64(next-v.clock.now())/v.clock.speed, float64(idleMax))
		timer.Reset(max(time.Duration(wait), idleMin))
	}
	return true, nil
}
