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
	// By this long after a move every maker and exchange has followed it.
	followTime = 35 * time.Millisecond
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
		order := t.take(at.series, at.side, at.series.around(at.side, at.series.value, edgeMin), market.Qty(1+float64(t.Size)*(0.3+w.rand.Float64())))
		if t.ISO {
			order.Instructions = event.ISO
		}
		w.after(travel+time.Duration(i)*sweepGap, func() { c.send(order) })
	}
}

func (t *sweeper) take(s *series, side market.Side, limit market.Price, qty market.Qty) *event.Enter {
	t.orders++
	return &event.Enter{Member: t.id, Instrument: s.id, Terms: event.Terms{
		ClientID: t.orders, Side: side, Price: limit, Qty: qty,
		Type: event.Limit, TIF: event.IOC, Entry: event.Standard, Origin: t.Origin, OpenClose: event.Opening,
	}}
}

// patrol has a sweeper take, once the market has settled, whatever still shows
// on the wrong side of its value and so could be one leg of an arbitrage. Planted
// schemes and a live venue's clients are left their mispriced orders.
func (c *class) patrol(among ...*series) {
	w, moves := c.world, c.moves
	if w.live || w.abuse != nil {
		return
	}
	w.after(followTime, func() {
		for _, s := range among {
			if c.moves == moves && c.trading() {
				s.pickOff(market.Buy)
				s.pickOff(market.Sell)
			}
		}
	})
}

func (s *series) pickOff(side market.Side) {
	c := s.class
	for {
		shown, size := s.top.Venue.Best(side.Opposite())
		if size == 0 || side.Reaches(shown, price(s.value)) {
			return
		}
		var free []*sweeper
		for d := range c.world.playing {
			if t, ok := d.part.(*sweeper); ok && !t.shutOut(c) {
				free = append(free, t)
			}
		}
		if len(free) == 0 {
			return
		}
		// It wants all there is at that price, so it asks for more than shows.
		t, before := oneOf(c.world, free), s.top.Venue
		if c.send(t.take(s, side, shown, max(2*size, market.Qty(t.Size)))); s.top.Venue == before {
			return // the order was refused
		}
	}
}
