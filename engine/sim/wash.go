package sim

import (
	"time"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

var washSchemes = []scheme{
	{pattern: "wash_trade", variant: "one_mpid", perDay: 3, play: func(e *episode) { d := e.house(); e.wash(d, d) }},
	{pattern: "wash_trade", variant: "any_mpids", perDay: 4, play: func(e *episode) { e.wash(e.twoDesks()) }},
	{pattern: "wash_trade", variant: "unrelated_desks", innocent: true, perDay: 3, play: (*episode).collide},
	{pattern: "wash_trade", variant: "two_customers", innocent: true, perDay: 3, play: func(e *episode) { e.meet(e.agent(), e.agent(), e.count(1, 3)) }},
	{pattern: "wash_trade", variant: "facilitation", innocent: true, perDay: 2, play: func(e *episode) { e.crossOnce(e.agent(), e.house()) }},
}

// twoDesks returns two MPIDs that trade for the firm, which differ if it has several.
func (e *episode) twoDesks() (dealer, dealer) {
	order := e.rand.Perm(len(e.firm.brokers))
	return e.firm.brokers[order[0]].acting(false), e.firm.brokers[order[len(order)-1]].acting(false)
}

// crosser is the habits of two parties who have agreed to trade with each other.
type crosser struct {
	*episode
	size     market.Qty
	lag, gap time.Duration // from one order to the other, and from one trade to the next
	// The disguises: the second order is of another size, comes in pieces, or is in a new series each time.
	uneven, split, roams bool
}

func (e *episode) crosser(size market.Qty) *crosser {
	return &crosser{
		episode: e, size: size, uneven: e.chance(0.3), split: e.chance(0.2), roams: e.chance(0.3),
		lag: e.within(span{300 * time.Microsecond, 3 * time.Second}), gap: e.within(span{2 * time.Second, 90 * time.Second}),
	}
}

// cross has first rest some ticks inside the spread, where nobody is ahead of it,
// and second take it. It reports whether they traded with each other.
func (c *crosser) cross(first, second dealer, side market.Side, qty market.Qty, ticks int) bool {
	s := c.series
	if !s.quoted() || s.width() < 2 {
		return false
	}
	resting := c.enter(first.ticket(s, side, qty, s.inside(side, ticks), event.Day))
	c.sleep(c.jitter(c.lag))
	if c.uneven {
		qty = c.about(qty)
	}
	pieces, met := market.Qty(1), false
	if c.split {
		pieces = min(c.lots(2, 3), qty)
	}
	for ; pieces > 0 && resting.open > 0; pieces-- {
		before, piece := resting.filled, qty/pieces
		c.enter(second.ticket(s, side.Opposite(), piece, resting.Price, event.IOC))
		qty, met = qty-piece, met || resting.filled > before
		c.pause(time.Millisecond, 300*time.Millisecond)
	}
	resting.cancel()
	return met
}

// repeat plays rounds until so many have worked, and returns how many did.
func (c *crosser) repeat(times int, round func() bool) (done int) {
	for tries := 2*times + 3; done < times && tries > 0; tries-- {
		if round() {
			done++
		}
		if c.chance(0.25) {
			oneOf(c.world, c.firm.brokers).place() // an ordinary order, as cover
		}
		c.sleep(c.jitter(c.gap))
		if c.roams || c.series.width() < 2 {
			c.choose(2)
		}
	}
	return done
}

// wash paints volume: the firm trades with itself, again and again, at no risk.
func (e *episode) wash(a, b dealer) {
	if e.choose(2) == nil {
		return
	}
	c, side, turns := e.crosser(e.lots(5, 250)), e.anySide(), e.chance(0.6)
	c.repeat(e.count(2, 15), func() bool {
		if turns {
			side = side.Opposite()
		}
		met := c.cross(a, b, side, e.about(c.size), e.count(1, 3))
		e.planted = e.planted || met
		return met
	})
}

// collide is two desks with their own reasons: one has long been waiting when the other arrives.
func (e *episode) collide() {
	if a, b := e.twoDesks(); a != b {
		e.meet(a, b, 1)
	}
}

// meet has orders that know nothing of each other happen to trade, some times.
func (e *episode) meet(a, b dealer, times int) {
	for range times {
		s, side := e.choose(2), e.anySide()
		if s == nil {
			return
		}
		resting := e.enter(a.ticket(s, side, e.lots(2, 60), s.inside(side, e.count(1, 3)), event.Day))
		e.pause(5*time.Second, 45*time.Second)
		if before := resting.filled; resting.open > 0 && s.quoted() {
			e.enter(b.lift(s, side.Opposite(), e.lots(1, 80), e.rand.IntN(2)))
			e.planted = e.planted || resting.filled > before
		}
		e.pause(5*time.Second, time.Minute)
		resting.cancel()
	}
}

// crossOnce is one negotiated trade, shown to the market before it is taken.
func (e *episode) crossOnce(a, b dealer) {
	if e.choose(2) != nil {
		c := &crosser{episode: e, lag: e.within(span{time.Second, 5 * time.Second})}
		e.planted = c.cross(a, b, e.anySide(), e.lots(20, 300), e.count(1, 3))
	}
}
