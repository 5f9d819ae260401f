package sim

import (
	"time"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// Those who trade at the close take their positions this long before it.
var afternoon = span{40 * time.Minute, 150 * time.Minute}

var markingSchemes = []scheme{
	{pattern: "marking_the_close", variant: "ramp", perDay: 4, before: afternoon, play: func(e *episode) {
		e.mark(e.within(span{30 * time.Second, 5 * time.Minute}), e.count(5, 14))
	}},
	{pattern: "marking_the_close", variant: "last_seconds", perDay: 3, before: afternoon, play: func(e *episode) {
		e.mark(e.within(span{3 * time.Second, 30 * time.Second}), e.count(3, 6))
	}},
	{pattern: "marking_the_close", variant: "closing_a_position", innocent: true, perDay: 3, before: afternoon, play: (*episode).flatten},
	{pattern: "marking_the_close", variant: "steady_program", innocent: true, perDay: 3, before: span{25 * time.Minute, time.Hour}, play: (*episode).program},
	{pattern: "marking_the_close", variant: "resting_at_the_close", innocent: true, perDay: 2, before: span{2 * time.Minute, 10 * time.Minute}, play: (*episode).restAtClose},
}

func (e *episode) untilClose() time.Duration {
	closes := e.class.closes
	if e.onStock() {
		_, closes = e.Date.Hours()
	}
	return time.Duration(closes - e.now)
}

// mark takes a position, and in the last of the day pushes the price that it will be valued at.
func (e *episode) mark(last time.Duration, orders int) {
	if e.choose(2) == nil {
		return
	}
	holder, marker := e.hands()
	side := e.anySide()
	held := e.accumulate(holder, side, e.lots(200, 900), e.within(span{8 * time.Minute, 25 * time.Minute}))
	if held == 0 {
		return
	}
	// Marking pays only if it costs less than the position gains.
	size := min(max(market.Qty(float64(held)*e.between(0.15, 0.5))/market.Qty(orders), 5), 80)
	spare := e.within(span{100 * time.Millisecond, last / 8})
	e.sleep(e.untilClose() - last)
	from := e.series.best(side.Opposite())
	for sent := 0; orders > 0; sent, orders = sent+1, orders-1 {
		qty := e.about(size)
		if sent > 1 && side.Reaches(from, e.series.best(side.Opposite())) {
			qty *= 2 // the price has yet to give way
		}
		traded := e.push(marker, side, qty, event.Opening)
		// An order can miss while another exchange has the better price.
		for tries := 3; traded == 0 && tries > 0; tries-- {
			e.pause(10*time.Millisecond, 30*time.Millisecond)
			traded = e.push(marker, side, qty, event.Opening)
		}
		e.planted = e.planted || traded > 0
		if left := e.untilClose() - spare; orders > 1 {
			e.sleep(e.share(left, orders-1))
		}
	}
}

// share draws the first of n uneven gaps that fill a time.
func (e *episode) share(left time.Duration, n int) time.Duration {
	if n == 1 {
		return left
	}
	return time.Duration(float64(left) / float64(n) * e.between(0.5, 1.6))
}

// flatten goes home with no position, so a better closing price is worth nothing to it.
func (e *episode) flatten() {
	if e.choose(2) == nil {
		return
	}
	b, _ := e.hands()
	side := e.anySide()
	held := e.accumulate(b, side, e.lots(50, 300), e.within(span{8 * time.Minute, 25 * time.Minute}))
	e.sleep(e.untilClose() - e.within(span{30 * time.Second, 5 * time.Minute}))
	for held > 0 && e.untilClose() > time.Second {
		traded := e.push(b, side.Opposite(), min(e.lots(15, 60), held), event.Closing)
		held, e.planted = held-traded, e.planted || traded > 0
		e.sleep(e.jitter(e.untilClose() / time.Duration(held/30+2)))
	}
}

// program works an order at one pace, and at the market's price, until the bell.
func (e *episode) program() {
	s := e.choose(2)
	if s == nil {
		return
	}
	b, _ := e.hands()
	side, size, gap := e.anySide(), e.lots(3, 20), e.within(span{15 * time.Second, time.Minute})
	for e.untilClose() > 0 {
		if s.quoted() {
			t := b.ticket(s, side, e.about(size), s.best(side.Opposite()), event.IOC)
			t.OpenClose = event.Opening
			e.planted = e.enter(t).filled > 0 || e.planted
		}
		e.sleep(e.jitter(gap))
	}
}

// restAtClose has much of the last minutes' volume, all of it from others' orders.
func (e *episode) restAtClose() {
	s := e.choose(3)
	if s == nil {
		return
	}
	b, _ := e.hands()
	side := e.anySide()
	for e.untilClose() > 0 && s.quoted() {
		t := e.place(b, s, side, e.lots(20, 100), s.inside(side, 1), event.Day)
		e.pause(3*time.Second, 30*time.Second)
		if taker := e.abuse.outsider(e.firm); s.quoted() && !taker.shutOut(s.class) {
			taker.ticket(s, side.Opposite(), e.lots(5, 50), s.best(side), event.IOC).send()
		}
		e.planted = e.planted || t.filled > 0
		e.pause(3*time.Second, 30*time.Second)
		t.cancel()
	}
}
