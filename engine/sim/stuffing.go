package sim

import (
	"time"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

var stuffingSchemes = []scheme{
	{pattern: "quote_stuffing", variant: "cancels", perDay: 4, play: func(e *episode) { e.stuff(false) }},
	{pattern: "quote_stuffing", variant: "replacements", perDay: 3, play: func(e *episode) { e.stuff(true) }},
	{pattern: "quote_stuffing", variant: "requoting_after_news", innocent: true, perDay: 5, play: (*episode).requote},
	{pattern: "quote_stuffing", variant: "basket", innocent: true, perDay: 3, play: (*episode).basket},
}

// A flood delays the makers by this much for each order a second.
const lagPerRate = 400 * time.Nanosecond

// stuff floods a few series with orders that live too briefly to trade, while nothing is happening.
func (e *episode) stuff(replaces bool) {
	first := e.choose(2)
	if first == nil {
		return
	}
	targets := []*series{first}
	for range e.count(1, 6) - 1 {
		if s := oneOf(e.world, e.class.active); s.quoted() && s.value >= 0.5 && !e.onStock() {
			targets = append(targets, s)
		}
	}
	one, other := e.hands()
	sides := []market.Side{e.anySide(), e.anySide()}
	rate, size, depth := e.between(150, 5000), e.lots(1, 20), e.rand.IntN(4)
	for range e.count(1, 4) {
		if !e.class.trading() {
			return
		}
		lag := time.Duration(rate) * lagPerRate
		e.makerLag += lag
		live := make([]*ticket, len(targets))
		for n := range e.count(200, 2500) {
			i := n % len(targets)
			s, t, side := targets[i], live[i], oneOf(e.world, sides)
			if t != nil && replaces {
				side = t.Side
			}
			// With no depth it flickers the size at the best price. The order is priced from the
			// other exchanges' quote, so as not to chase itself.
			at, _ := s.away.Best(side)
			at = s.step(side, at, -depth-n/len(targets)%2)
			if t != nil && replaces && t.open > 0 {
				t.replace(e.about(size), at)
			} else {
				if t != nil {
					t.cancel()
				}
				live[i] = e.place(oneOf(e.world, []*broker{one, other}), s, side, e.about(size), at, event.Day)
			}
			e.sleep(e.jitter(time.Duration(float64(time.Second) / rate)))
		}
		cancelAll(live)
		e.makerLag -= lag
		e.planted = len(e.record.Orders) >= 100
		e.pause(time.Second, time.Minute)
	}
}

// requote quotes both sides of many series as soon as the stock has jumped,
// narrows them in a few quick passes, and leaves them to trade.
func (e *episode) requote() {
	if e.awaitMove(time.Hour, newsSize) == 0 || !e.class.trading() {
		return
	}
	b, _ := e.hands()
	size, gap := e.lots(2, 20), e.within(span{200 * time.Microsecond, 4 * time.Millisecond})
	e.pause(10*time.Millisecond, 200*time.Millisecond)
	var quotes []*ticket
	passes := e.count(2, 6)
	priced := func(s *series, side market.Side) market.Price {
		return s.around(side, s.value, s.halfSpread*float64(passes))
	}
	for _, s := range e.class.active[:min(e.count(15, 60), len(e.class.active))] {
		for side := market.Buy; side <= market.Sell; side++ {
			quotes = append(quotes, e.place(b, s, side, e.about(size), priced(s, side), event.Day))
			e.sleep(e.jitter(gap))
		}
	}
	for passes--; passes > 0; passes-- {
		for _, t := range quotes {
			if at := priced(t.series, t.Side); at != t.Price {
				t.replace(t.open, at)
				e.sleep(e.jitter(gap))
			}
		}
	}
	e.planted = len(e.record.Orders) > 0
	e.pause(10*time.Second, 2*time.Minute)
	cancelAll(quotes)
}

// basket sends a portfolio's orders in slices, all at once. They are meant to trade, and do.
func (e *episode) basket() {
	b, _ := e.hands()
	gap := e.within(span{200 * time.Microsecond, 4 * time.Millisecond})
	sides := make([]market.Side, len(e.class.active))
	for i := range sides {
		sides[i] = e.anySide()
	}
	for range e.count(60, 250) {
		if s := oneOf(e.world, e.class.active); s.quoted() {
			side := sides[s.slot]
			t := e.place(b, s, side, e.lots(1, 3), s.best(side.Opposite()), event.IOC)
			e.planted = e.planted || t.filled > 0
			e.sleep(e.jitter(gap))
		}
	}
}
