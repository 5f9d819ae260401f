package sim

import (
	"cmp"
	"slices"
	"time"

	"github.com/nacre-markets/nacre/engine/config"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

const (
	// A sweeper wants this much a share after the taker fee.
	edgeMin  = 0.02
	sweepGap = 12 * time.Microsecond
)

// sweeper is an informed trader. It has no foresight, only speed.
type sweeper struct {
	*config.Sweeper
	*desk
}

func (*sweeper) start()                                {}
func (*sweeper) admitted(*class)                       {}
func (*sweeper) notify(*series, event.Event)           {}
func (*sweeper) purgedBy(*class, event.ProtectionKind) {}
func (*sweeper) reopened(*class)                       {}

func (t *sweeper) moved(c *class, _ float64, sudden bool) {
	if w := t.world; sudden && c.trading() && !t.shutOut(c) && w.chance(t.Attention) {
		// It looks halfway through its latency, so the quotes can be gone when its orders land.
		leg := w.jitter(microseconds(t.LatencyUS)) / 2
		w.after(leg, func() { t.sweep(c, leg) })
	}
}

func (t *sweeper) sweep(c *class, travel time.Duration) {
	type target struct {
		series *series
		side   market.Side
		edge   float64
	}
	var stale []target
	for _, s := range c.active {
		for side := market.Buy; side <= market.Sell; side++ {
			shown, size := s.top.Venue.Best(side.Opposite())
			if edge := sign(side) * (s.value - dollars(shown)); size > 0 && edge > edgeMin {
				stale = append(stale, target{s, side, edge})
			}
		}
	}
	slices.SortStableFunc(stale, func(a, b target) int { return cmp.Compare(b.edge, a.edge) })

	w := t.world
	for i, at := range stale[:min(len(stale), t.Series)] {
		t.orders++
		order := &event.Enter{Member: t.id, Instrument: at.series.id, Terms: event.Terms{
			ClientID: t.orders, Side: at.side, Price: at.series.around(at.side, at.series.value, edgeMin),
			Qty:  market.Qty(1 + float64(t.Size)*(0.3+w.rand.Float64())),
			Type: event.Limit, TIF: event.IOC, Entry: event.Standard, Origin: t.Origin, OpenClose: event.Opening,
		}}
		if t.ISO {
			order.Instructions = event.ISO
		}
		w.after(travel+time.Duration(i)*sweepGap, func() { c.send(order) })
	}
}
