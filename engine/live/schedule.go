package live

import (
	"math"
	"slices"
	"time"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

const never = market.Time(math.MaxInt64)

// hours are the steps of a day. The afternoon's follow the close, so all move on an early closing day.
type hours struct {
	ordersOpen, assignmentsOpen, assignmentsClose market.Time
	notice, opens, closes, lateClose              market.Time
	ordersClose, end                              market.Time
}

// The specification gives no length for the notice of the first opening.
const openingNotice = 5 * time.Second

func hoursOf(date market.Date) hours {
	opens, closes := date.Hours()
	window := date.At(7*time.Hour + 30*time.Minute)
	return hours{
		ordersOpen: window, assignmentsOpen: window, assignmentsClose: date.At(9 * time.Hour),
		notice: opens.Add(-openingNotice), opens: opens, closes: closes, lateClose: closes.Add(15 * time.Minute),
		ordersClose: closes.Add(25 * time.Minute), end: closes.Add(time.Hour),
	}
}

// openBy brings the opening forward, if it is later than t.
func (h *hours) openBy(t market.Time) {
	h.ordersOpen, h.assignmentsOpen = min(h.ordersOpen, t), min(h.assignmentsOpen, t)
	h.notice, h.opens = min(h.notice, t), min(h.opens, t)
}

// schedule takes every step that is due and not yet taken, and returns the time of the next.
func (d *day) schedule(now market.Time) market.Time {
	next, h := never, &d.hours
	due := func(t market.Time) bool {
		if t > now {
			next = min(next, t)
		}
		return t <= now
	}
	for _, k := range d.desks {
		take := func(state event.State, at market.Time) bool {
			if slices.Contains(k.passed, state) || !due(at) {
				return false
			}
			k.send(now, &event.SetStatus{State: state})
			return true
		}
		if take(event.OrdersOpen, h.ordersOpen) {
			for _, c := range k.classes {
				if c.State == 0 {
					c.set(now, event.PreOpen, false, 0)
				}
			}
			d.carried.reenter(now, k)
		}
		if !d.stocks() {
			take(event.AssignmentsOpen, h.assignmentsOpen)
			take(event.AssignmentsClosed, h.assignmentsClose)
		}
		for _, c := range k.classes {
			c.schedule(now, h, due)
		}
		take(event.OrdersClosed, h.ordersClose)
		take(event.SystemEnd, h.end)
	}
	return min(next, d.pulse(now))
}

func (c *class) schedule(now market.Time, h *hours, due func(market.Time) bool) {
	if c.State == event.Closed {
		return
	}
	if due(c.closes) {
		c.set(now, event.Closed, false, 0)
		return
	}
	// Only a market-wide halt has an end that is known beforehand.
	if c.State == event.Halted && c.Expected != 0 && due(c.Expected.Add(-automaticNotice)) {
		c.set(now, event.PreOpen, false, max(c.Expected, h.opens, now))
	}
	if c.State == event.PreOpen && c.Expected == 0 && due(h.notice) {
		c.set(now, event.PreOpen, false, max(h.opens, now))
	}
	if c.State == event.PreOpen && c.Expected != 0 && due(c.Expected) {
		c.set(now, event.Open, c.Manual, 0)
	}
}
