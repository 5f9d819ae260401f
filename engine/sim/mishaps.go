package sim

import (
	"math"
	"time"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// What goes wrong at a member. Whether a protection then trips is the engine's decision.
const (
	// A maker's outage is a dropped line, or else a system that hangs with its line up.
	hangChance          = 0.4
	phoneTime, downTime = 10 * time.Second, 30 * time.Second
	runawayGapMin       = 3 * time.Millisecond
	runawayGapRange     = 4.5 // the slowest over the fastest
	runawayTime         = 3 * time.Second
	killChance          = 0.7
	offTickChance       = 0.004
	wrongPriceChance    = 0.002
	wrongSizeChance     = 0.001
)

// outage takes the maker out of every class for a while.
func (m *maker) outage() {
	w := m.world
	if m.down {
		return
	}
	m.down = true
	back := w.jitter(downTime)
	if !w.live && w.chance(hangChance) {
		// Its quotes stand, unattended, until it gets through to an operator.
		call := w.jitter(phoneTime)
		w.after(call, func() { m.purgeAll(event.KindOperator) })
		back += call
	} else {
		m.purgeAll(event.KindDisconnect)
	}
	w.after(back, func() {
		m.down = false
		for _, c := range w.classes {
			m.reset(c)
		}
	})
}

// runAway is an algorithm that misses its acknowledgements, and so sends one
// order again and again until somebody notices.
func (b *broker) runAway() {
	w, s := b.world, b.pick()
	c, order := s.class, b.order(s)
	order.Qty, order.Entry = 1, event.Standard
	if order.Price = s.around(order.Side, s.value, 4*s.halfSpread); order.Price == 0 || !c.trading() || b.shutOut(c) {
		return
	}
	gap := time.Duration(float64(runawayGapMin) * math.Pow(runawayGapRange, w.rand.Float64()))
	noticed := w.now.Add(w.jitter(runawayTime))
	var again func()
	again = func() {
		if w.now >= noticed {
			b.stopRunaway(c)
			return
		}
		if !b.shutOut(c) {
			b.orders++
			order.ClientID = b.orders
			c.send(&order)
		}
		w.after(gap, again)
	}
	again()
}

func (b *broker) stopRunaway(c *class) {
	if w := b.world; !w.live && w.chance(killChance) {
		b.purgeAll(event.KindKillSwitch)
	} else if !b.purged[c.index] {
		c.send(&event.MassCancel{Member: b.id, Class: c.id, Scope: event.Full})
	}
}

// mistype is a customer's slip: half a cent, the decimal point, or two zeros too many.
func (w *world) mistype(s *series, order *event.Enter) {
	switch slip := w.rand.Float64(); {
	case slip < wrongSizeChance:
		order.Qty *= 100
	case order.Type != event.Limit:
	case slip < wrongSizeChance+offTickChance:
		order.Price += market.Cent / 2
	case slip >= wrongSizeChance+offTickChance+wrongPriceChance || !s.class.trading():
	case order.Side == market.Buy:
		order.Price *= 10
	default:
		order.Price = s.ticks.Ceil(order.Price / 10)
	}
}
