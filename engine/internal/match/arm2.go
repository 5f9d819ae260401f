package match

import (
	"slices"
	"time"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// Limits of an ARM² setting, from the MEO specification.
const (
	arm2CountMin, arm2CountMax = 3, 99
	arm2PeriodMax              = 24_300 * time.Second
)

// countARM2 notes an ARM trigger, and holds the account if they come too fast.
func (e *Engine) countARM2(a *account) {
	if len(a.trips) == arm2CountMax {
		a.trips = slices.Delete(a.trips, 0, 1)
	}
	a.trips = append(a.trips, e.now)
	first, _ := slices.BinarySearch(a.trips, e.now.Add(-a.arm2.Period)+1)
	count := int64(len(a.trips) - first)
	if a.arm2.Count == 0 || count < a.arm2.Count {
		return
	}
	a.trips = a.trips[:0]
	a.arm2Hold = &event.Protection{
		Head: e.next(), Member: a.member.id, Class: a.class.id, Kind: event.KindARM2Class, Action: event.Trigger,
		Scope: event.Hybrid, Value: count * million, Limit: a.arm2.Count * million, Period: a.arm2.Period,
	}
	e.out.protection = *a.arm2Hold
	e.sink(&e.out.protection)
}

func (e *Engine) setARM2(c *event.SetARM2) {
	m, class, reason := e.named(c.Member, c.Class, false)
	var rate market.Rate
	switch {
	case reason != 0:
	case m.Role != market.MarketMaker:
		reason = event.InvalidForMPID
	case c.Delete && e.account(m, class).arm2.Count == 0:
		reason = event.NoSuchSetting
	case c.Delete:
	case c.Count < arm2CountMin || c.Count > arm2CountMax:
		reason = event.InvalidCount
	case c.Period < time.Second || c.Period > arm2PeriodMax || c.Period%time.Second != 0:
		reason = event.InvalidPeriod
	default:
		rate = c.Rate
	}
	if reason != 0 {
		e.reject(event.Rejected{Member: c.Member, Class: c.Class, Request: event.RequestSetting, Reason: reason})
		return
	}
	e.account(m, class).arm2 = rate
	e.sink(&event.Setting{
		Head: e.next(), Member: c.Member, Class: c.Class, Kind: event.KindARM2Class, Deleted: c.Delete,
		Limit: rate.Count * million, Period: rate.Period, ByVenue: c.ByVenue,
	})
}
