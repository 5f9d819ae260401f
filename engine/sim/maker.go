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
	world   *world
	id      market.MemberID
	quoters []*quoter // by class index
}

func (m *maker) start() {
	w := m.world
	told := map[any]bool{}
	for _, c := range w.classes {
		q := newQuoter(m, c)
		m.quoters = append(m.quoters, q)
		q.arm = w.Config.Rules().ARM.Default
		for _, scope := range []string{"", c.symbol} {
			for _, a := range m.ARM {
				if a.Underlying != scope {
					continue
				}
				q.arm = a.Setting()
				if scope != "" {
					c.send(&event.SetARM{Member: m.id, Class: c.id, ARMSetting: q.arm})
				} else if !told[c.engine] {
					c.send(&event.SetARM{Member: m.id, ARMSetting: q.arm})
				}
			}
		}
		told[c.engine] = true
		w.at(w.opens.Add(w.jitter(joinDelay)), q.refill)
	}
}

func (m *maker) afterLatency(do func()) { m.world.after(m.world.jitter(microseconds(m.LatencyUS)), do) }

func (m *maker) moved(c *class, change float64, sudden bool) {
	q := m.quoters[c.index]
	if !sudden || m.PullBP == 0 || math.Abs(change)*10_000 < float64(m.PullBP) {
		m.afterLatency(q.onMove)
		return
	}
	m.afterLatency(func() {
		if q.seen = c.moves; !q.blocked {
			q.blocked = true
			c.send(&event.MassCancel{Member: m.id, Class: c.id, Scope: event.Hybrid})
		}
	})
}

func (m *maker) notify(c *class, e event.Event) {
	w, q := m.world, m.quoters[c.index]
	switch e := e.(type) {
	case *event.Executed:
		s, side, qty := w.series[e.Instrument-1], e.Side, e.Qty
		shares := sign(side) * float64(qty) * float64(s.listing.Multiplier) * s.delta
		m.afterLatency(func() {
			q.age()
			q.inventory += shares
			q.quotes[s.slot][side-1].filled(qty)
			w.after(w.jitter(refillDelay), q.refill)
		})
	case *event.Canceled:
		// The maker knows of the cancels it asked for.
		if s, side := w.series[e.Instrument-1], e.Side; e.Reason != event.ByMember {
			m.afterLatency(func() { q.quotes[s.slot][side-1].spent = true })
		}
	case *event.Protection:
		if kind := e.Kind; e.Action == event.Trigger {
			m.afterLatency(func() { m.purged(q, kind) })
		}
	}
}

// purged starts the way back into a class: pause, reset, quote again more warily.
func (m *maker) purged(q *quoter, kind event.ProtectionKind) {
	w, c := m.world, q.class
	q.blocked = true
	clear(q.quotes)
	if kind == event.KindARM {
		q.triggers++
		if m.RelaxAfter > 0 && q.triggers%m.RelaxAfter == 0 && q.arm.Percent < 1000 {
			q.arm.Percent += (q.arm.Percent + 3) / 4
			c.send(&event.SetARM{Member: m.id, Class: c.id, ARMSetting: q.arm})
		}
	}
	w.after(w.jitter(time.Duration(m.ResetMS)*time.Millisecond), func() {
		c.send(&event.Reset{Member: m.id, Class: c.id})
		w.after(w.jitter(joinDelay), func() {
			q.age()
			q.blocked, q.caution = false, 0.6
			q.refill()
		})
	})
}
