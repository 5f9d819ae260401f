package sim

import (
	"math"
	"time"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// crowd is the traders who read meaning into other people's orders. They treat
// honest orders and abusive ones alike, and so are the victims of the second.
type crowd struct{ *world }

// Resting size is news once it is about this many contracts.
const strikingSize = 40

// lean has a few traders follow resting orders, for as long as those show. The
// larger the orders, the likelier it is. Most take the other side's best price,
// and the rest, or all if patient, join the queue.
func (c crowd) lean(patient bool, shown ...*ticket) {
	first := shown[0]
	s, side := first.series, first.Side
	for range c.count(2, 5) {
		c.after(c.within(span{30 * time.Millisecond, 6 * time.Second}), func() {
			size := float64(stillOpen(shown))
			b := c.abuse.outsider(first.episode.firm)
			if !s.quoted() || b.shutOut(s.class) || !c.chance(size/(size+strikingSize)) {
				return
			}
			if patient || c.chance(0.15) {
				t := b.ticket(s, side, c.lots(3, 40), s.best(side), event.Day).send()
				c.after(c.within(span{5 * time.Second, 40 * time.Second}), t.cancel)
				return
			}
			b.ticket(s, side, c.lots(3, 40), s.best(side.Opposite()), event.IOC).send()
		})
	}
}

// chase has traders follow a run of trades over the next seconds, which carries the price further.
func (c crowd) chase(s *series, side market.Side, leader *firm) {
	for range c.count(4, 10) {
		c.after(c.within(span{200 * time.Millisecond, 10 * time.Second}), func() {
			if b := c.abuse.outsider(leader); s.quoted() && !b.shutOut(s.class) {
				c.press(b.ticket(s, side, c.lots(5, 60), s.step(side, s.best(side.Opposite()), 1), event.IOC).send())
			}
		})
	}
}

// press is the impact of an order that took liquidity: everyone revalues the
// series by the square root of its size, and forgets over some minutes.
func (c crowd) press(t *ticket) {
	const fades = 4
	if t.filled == 0 {
		return
	}
	s := t.series
	unit := max(s.halfSpread, dollars(s.ticks.At(t.Price))/2)
	change := sign(t.Side) * min(unit*math.Sqrt(float64(t.filled)/strikingSize), s.value/10)
	s.revalue(change)
	var at time.Duration
	for range fades {
		at += c.jitter(time.Minute)
		c.after(at, func() { s.revalue(-change / fades) })
	}
}

// revalue moves one series without its stock, and has the quotes follow.
func (s *series) revalue(change float64) {
	if s.stock != nil {
		s.stock.Press(change)
		return
	}
	c := s.class
	s.basis, s.value = s.basis+change, max(s.value+change, 0)
	if c.state == event.Closed {
		return
	}
	c.away.moved(false)
	for d := range c.world.playing {
		d.part.moved(c, 0, false)
	}
}

func stillOpen(tickets []*ticket) (qty market.Qty) {
	for _, t := range tickets {
		qty += t.open
	}
	return qty
}

func filled(tickets []*ticket) (qty market.Qty) {
	for _, t := range tickets {
		qty += t.filled
	}
	return qty
}
