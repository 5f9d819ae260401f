package sim

import (
	"math"
	"time"

	"github.com/nacre-markets/nacre/engine/config"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

const (
	// A filled quote is put back after about this long.
	refillDelay = 150 * time.Millisecond
	// Inventory is hedged in the stock, and caution after a purge fades, over these times.
	hedgeTime, cautionTime = 5 * time.Minute, 2 * time.Minute
)

// maker is a market maker: it keeps a book of quotes in each class.
type maker struct {
	*config.Maker
	*desk
	quoters []*quoter // by class index
	told    map[*venue]bool
	only    func(*series) bool // if set, the series that it quotes
}

func newMaker(d *desk, c *config.Maker) *maker {
	d.pause = time.Duration(c.ResetMS) * time.Millisecond
	return &maker{Maker: c, desk: d, told: map[*venue]bool{}}
}

func (m *maker) start() {
	for _, c := range m.world.classes {
		m.quoters = append(m.quoters, newQuoter(m, c))
	}
	m.world.recur(m.Outages, m.outage)
}

// admitted starts the quoting in a class, more warily if it follows a purge.
func (m *maker) admitted(c *class) {
	w, q := m.world, m.quoters[c.index]
	wary := q.arm.Percent != 0
	if !wary {
		m.configure(q)
	}
	w.after(w.jitter(joinDelay), func() {
		if m.purged[c.index] {
			return
		}
		if q.age(); wary {
			q.caution = 0.6
		}
		clear(q.quotes)
		q.blocked, q.pulled, q.pass = false, 0, idle
		q.refill()
	})
}

func (m *maker) configure(q *quoter) {
	c := q.class
	q.arm = m.world.rules.ARM.Default
	for _, scope := range []string{"", c.symbol} {
		for _, a := range m.ARM {
			if a.Underlying != scope {
				continue
			}
			q.arm = a.Setting()
			if scope != "" {
				c.send(&event.SetARM{Member: m.id, Class: c.id, ARMSetting: q.arm})
			} else if !m.told[c.venue] {
				c.send(&event.SetARM{Member: m.id, ARMSetting: q.arm})
			}
		}
	}
	m.told[c.venue] = true
	if m.ARM2.Count > 0 {
		c.send(&event.SetARM2{Member: m.id, Class: c.id, Rate: m.ARM2.Rate()})
	}
}

func (m *maker) afterLatency(do func()) {
	m.world.after(m.world.jitter(microseconds(m.LatencyUS))+m.world.makerLag, do)
}

func (m *maker) moved(c *class, change float64, sudden bool) {
	q := m.quoters[c.index]
	exceeds := func(bp int) bool { return sudden && bp > 0 && math.Abs(change)*10_000 >= float64(bp) }
	switch {
	case m.down || !c.trading():
		m.afterLatency(q.onMove)
	case exceeds(m.PullBP):
		m.afterLatency(func() {
			if q.seen = c.moves; !q.blocked {
				c.send(&event.MassCancel{Member: m.id, Class: c.id, Scope: event.Hybrid})
				q.blocked = m.purged[c.index]
			}
		})
	case exceeds(m.SLAPBP):
		stale := bullish
		if change > 0 {
			stale = bearish
		}
		m.afterLatency(func() {
			q.pull(stale)
			q.onMove()
		})
	default:
		m.afterLatency(q.onMove)
	}
}

func (m *maker) notify(s *series, e event.Event) {
	w, q := m.world, m.quoters[s.class.index]
	if s.slot >= len(q.quotes) || s.class.active[s.slot] != s {
		return // left from before a recovery
	}
	switch e := e.(type) {
	case *event.Executed:
		side, qty := e.Side, e.Qty
		shares := sign(side) * float64(qty) * float64(s.listing.Multiplier) * s.delta
		m.afterLatency(func() {
			q.age()
			q.inventory += shares
			q.quotes[s.slot][side-1].filled(qty)
			w.after(w.jitter(refillDelay), q.refill)
		})
	case *event.Canceled:
		// The maker knows of the cancels it asked for, and a purge has its own notice.
		if e.Reason != event.ByMember && e.Cause == 0 {
			m.lost(q, s, e.Side)
		}
	case *event.Rejected:
		if e.Request == event.RequestOrder {
			m.lost(q, s, e.Side)
		}
	}
}

func (m *maker) lost(q *quoter, s *series, side market.Side) {
	m.afterLatency(func() { q.quotes[s.slot][side-1].spent = true })
}

func (m *maker) reopened(c *class) { m.quoters[c.index].refill() }

func (m *maker) purgedBy(c *class, kind event.ProtectionKind) {
	q := m.quoters[c.index]
	m.afterLatency(func() {
		q.blocked = q.blocked || m.purged[c.index]
		if kind != event.KindARM || q.arm.Percent == 0 {
			return
		}
		q.triggers++
		if m.RelaxAfter > 0 && q.triggers%m.RelaxAfter == 0 && q.arm.Percent < 1000 {
			q.arm.Percent += (q.arm.Percent + 3) / 4
			c.send(&event.SetARM{Member: m.id, Class: c.id, ARMSetting: q.arm})
		}
	})
}
