package sim

import (
	"time"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

var ignitionSchemes = []scheme{
	{pattern: "momentum_ignition", variant: "flat", perDay: 3, play: func(e *episode) { e.ignite(false) }},
	{pattern: "momentum_ignition", variant: "positioned", perDay: 4, play: func(e *episode) { e.ignite(true) }},
	{pattern: "momentum_ignition", variant: "sweep_held", innocent: true, perDay: 4, play: (*episode).sweepAndHold},
	{pattern: "momentum_ignition", variant: "stop_loss", innocent: true, perDay: 2, play: (*episode).stopLoss},
	{pattern: "momentum_ignition", variant: "trading_on_news", innocent: true, perDay: 3, play: (*episode).tradeNews},
}

// ignite runs the price with a burst of orders, and turns round to trade with those who chase it.
func (e *episode) ignite(positioned bool) {
	s := e.choose(2)
	if s == nil {
		return
	}
	lighter, closer := e.hands()
	side := e.anySide()
	var held market.Qty
	if positioned {
		held = e.accumulate(closer, side, e.lots(40, 250), e.within(span{time.Minute, 8 * time.Minute}))
	}
	burst, moved := e.burst(lighter, side)
	if held += burst; !moved {
		return // nothing caught, so there is nothing to exploit
	}
	e.abuse.crowd.chase(s, side, e.firm)
	e.pause(time.Second, 12*time.Second)
	e.planted = e.unwind(closer, side.Opposite(), market.Qty(float64(held)*e.between(0.7, 1))) > 0
}

// burst takes one price after another. It goes on past its plan, within reason,
// until the price has moved by the width of the market.
func (e *episode) burst(b *broker, side market.Side) (traded market.Qty, moved bool) {
	s, size, gap := e.series, e.lots(10, 60), e.within(span{30 * time.Millisecond, 2 * time.Second})
	goal := s.step(side, s.best(side.Opposite()), s.width())
	for tries, planned := 30, e.count(4, 12); tries > 0 && (planned > 0 || !moved); tries-- {
		if qty := e.push(b, side, e.about(size), event.Opening); qty > 0 {
			traded += qty
			planned--
		}
		e.sleep(e.jitter(gap))
		moved = traded > 0 && side.Reaches(s.best(side.Opposite()), goal)
	}
	return traded, moved
}

// push pays through the best price, with the impact that has, and returns how much it traded.
func (e *episode) push(b *broker, side market.Side, qty market.Qty, position event.OpenClose) market.Qty {
	s := e.series
	if !s.quoted() {
		return 0
	}
	t := b.ticket(s, side, qty, s.step(side, s.best(side.Opposite()), e.count(1, 3)), event.IOC)
	t.OpenClose = position
	e.abuse.crowd.press(e.enter(t))
	return t.filled
}

// unwind offers a position to the chasers, and takes the market's price for what they leave.
func (e *episode) unwind(b *broker, side market.Side, qty market.Qty) (traded market.Qty) {
	s := e.series
	send := func(qty market.Qty, at market.Price, tif event.TIF) *ticket {
		t := b.ticket(s, side, qty, at, tif)
		t.OpenClose = event.Closing
		return e.enter(t)
	}
	if s.quoted() && e.chance(0.6) {
		t := send(qty, s.inside(side, 1), event.Day)
		e.await(e.within(span{3 * time.Second, 15 * time.Second}), func() bool { return t.open == 0 })
		t.cancel()
		traded = t.filled
	}
	gap := e.within(span{200 * time.Millisecond, 4 * time.Second})
	for tries := 30; tries > 0 && traded < qty; tries-- {
		if s.quoted() {
			traded += send(min(e.lots(20, 100), qty-traded), s.best(side.Opposite()), event.IOC).filled
		}
		e.sleep(e.jitter(gap))
	}
	return traded
}

// accumulate opens a position in clips too small and slow to move the price.
// That is lawful, so the truth leaves those orders out.
func (e *episode) accumulate(b *broker, side market.Side, qty market.Qty, over time.Duration) (held market.Qty) {
	const clip = 18
	s, gap := e.series, over/time.Duration(qty/clip+1)
	for end := e.now.Add(over); held < qty && e.now < end; {
		if s.quoted() {
			t := b.ticket(s, side, min(e.lots(8, 2*clip), qty-held), s.best(side.Opposite()), event.IOC)
			t.OpenClose = event.Opening
			held += t.send().filled
		}
		e.sleep(e.jitter(gap * 2 / 3))
	}
	return held
}

// sweepAndHold is a buyer or seller in a hurry, who keeps the position.
func (e *episode) sweepAndHold() {
	if s := e.choose(2); s != nil {
		b, _ := e.hands()
		side := e.anySide()
		_, e.planted = e.burst(b, side)
		e.abuse.crowd.chase(s, side, e.firm)
	}
}

// stopLoss dumps a position. The move comes last, and costs the firm money.
func (e *episode) stopLoss() {
	s := e.choose(2)
	if s == nil {
		return
	}
	b, _ := e.hands()
	side := e.anySide()
	held := e.accumulate(b, side, e.lots(100, 300), e.within(span{time.Minute, 8 * time.Minute}))
	for tries := 20; tries > 0 && held > 0; tries-- {
		traded := e.push(b, side.Opposite(), min(e.lots(20, 60), held), event.Closing)
		held, e.planted = held-traded, e.planted || traded > 0
		e.pause(30*time.Millisecond, 2*time.Second)
	}
	e.abuse.crowd.chase(s, side.Opposite(), e.firm)
}

// tradeNews follows a jump of the stock and is soon out again. The move came before its orders.
func (e *episode) tradeNews() {
	change := e.awaitMove(time.Hour, newsSize)
	s := e.choose(2)
	if change == 0 || s == nil {
		return
	}
	b, _ := e.hands()
	side, held := market.Buy, market.Qty(0)
	if change*s.delta < 0 {
		side = market.Sell
	}
	for range e.count(3, 8) {
		if e.pause(20*time.Millisecond, time.Second); s.quoted() {
			held += e.place(b, s, side, e.lots(10, 40), s.best(side.Opposite()), event.IOC).filled
		}
	}
	e.pause(5*time.Second, 2*time.Minute)
	e.planted = held > 0 && e.unwind(b, side.Opposite(), held) > 0
}
