package sim

import (
	"time"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

var layeringSchemes = []scheme{
	{pattern: "layering", variant: "ladder", perDay: 4, play: func(e *episode) { e.feint(e.count(3, 10), false, e.ladder) }},
	{pattern: "layering", variant: "climbing", perDay: 3, play: func(e *episode) { e.feint(e.count(3, 10), false, e.climb) }},
	{pattern: "layering", variant: "ladder_left_to_fill", innocent: true, perDay: 3, play: func(e *episode) { e.leaveToFill(e.ladder) }},
	{pattern: "layering", variant: "ladder_follows_market", innocent: true, perDay: 3, play: func(e *episode) { e.followMarket(e.ladder) }},
	{pattern: "layering", variant: "two_sided_ladder", innocent: true, perDay: 2, play: func(e *episode) { e.bothSides(e.ladder) }},
}

// ladder spreads the size over several prices, from about the best one backwards.
func (e *episode) ladder(b *broker, side market.Side, qty market.Qty) []*ticket {
	return e.layers(b, side, qty, e.count(3, 7), e.series.inside(side, e.rand.IntN(2)), -e.count(1, 2))
}

// climb builds from behind the best price to in front of it, like buyers outbidding each other.
func (e *episode) climb(b *broker, side market.Side, qty market.Qty) []*ticket {
	s, levels := e.series, e.count(3, 7)
	return e.layers(b, side, qty, levels, s.step(side, s.inside(side, e.count(1, 2)), 1-levels), 1)
}

func (e *episode) layers(b *broker, side market.Side, qty market.Qty, levels int, at market.Price, ticks int) (shown []*ticket) {
	gap, shared := e.within(span{time.Millisecond, 400 * time.Millisecond}), e.chance(0.25)
	for range levels {
		if shared {
			b, _ = e.hands()
		}
		// The market can move while the layers go in, and none is meant to take liquidity.
		if !side.Reaches(at, e.series.best(side.Opposite())) || shown == nil {
			shown = append(shown, e.place(b, e.series, side, e.about(qty/market.Qty(levels)), at, event.Day))
		}
		at = e.series.step(side, at, ticks)
		e.sleep(e.jitter(gap))
	}
	return shown
}
