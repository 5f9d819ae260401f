package sim

import (
	"time"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

var frontRunningSchemes = []scheme{
	{pattern: "front_running", variant: "same_series", perDay: 3, play: func(e *episode) { e.frontRun(inSeries) }},
	{pattern: "front_running", variant: "related_series", perDay: 2, play: func(e *episode) { e.frontRun(inRelated) }},
	{pattern: "front_running", variant: "stock", perDay: 2, play: func(e *episode) { e.frontRun(inStock) }},
	{pattern: "front_running", variant: "hedge_after", innocent: true, perDay: 3, play: (*episode).tradeAfterBlock},
	{pattern: "front_running", variant: "other_way", innocent: true, perDay: 2, play: func(e *episode) { e.precede(e.house(), true, blockLead, e.blockSize()) }},
	{pattern: "front_running", variant: "other_firm", innocent: true, perDay: 2, play: func(e *episode) {
		e.precede(e.dealer(e.otherFirm(false), false), false, blockLead, e.blockSize())
	}},
	{pattern: "front_running", variant: "long_before", innocent: true, perDay: 1, play: func(e *episode) {
		e.precede(e.house(), false, span{10 * time.Minute, 15 * time.Minute}, e.blockSize())
	}},
	{pattern: "front_running", variant: "small_customer", innocent: true, perDay: 2, play: func(e *episode) { e.precede(e.house(), false, blockLead, e.lots(1, 20)) }},
}

// blockLead is how long a firm can sit on a customer's order.
var blockLead = span{50 * time.Millisecond, 45 * time.Second}

func (e *episode) blockSize() market.Qty { return e.lots(15, 120) * 10 }

// vehicle is what a firm trades to gain from a move in the episode's series.
type vehicle int

const (
	inSeries vehicle = iota
	inRelated
	inStock
	vehicles
)

// position takes a position that gains if side pushes the episode's series its
// way. It returns how to get out again, or nil if nothing traded.
func (e *episode) position(d dealer, in vehicle, side market.Side) (unwind func()) {
	s, view := e.series, e.series.along(side)
	if in == inStock {
		got := e.workStock(d, view, e.lots(300, 2500), e.count(1, 3), time.Second)
		if got == 0 {
			return nil
		}
		return func() { e.workStock(d, view.Opposite(), got, e.count(1, 3), 3*time.Second) }
	}
	if in == inRelated {
		if s = e.sensitive(s); s == nil {
			return nil
		}
	}
	got := e.work(d, s, s.along(view), e.lots(10, 120))
	if got == 0 {
		return nil
	}
	return func() { e.work(d, s, s.along(view).Opposite(), got) }
}

// block sends a customer's order through the quotes, and reports whether it
// traded. That moves the series, and the makers' hedging moves the stock.
func (e *episode) block(side market.Side, qty market.Qty) bool {
	s := e.series
	if !s.quoted() {
		return false
	}
	t := e.agent().lift(s, side, qty, e.count(1, 3))
	if e.chance(0.4) {
		t.Instructions = event.ISO
	} else {
		t.TIF = event.Day
	}
	e.enter(t)
	for range e.count(1, 4) {
		if e.pause(20*time.Millisecond, time.Second); t.open > 0 {
			e.abuse.outsider(e.firm).ticket(s, side.Opposite(), e.about(t.open/2), s.best(side), event.IOC).send()
		}
	}
	e.abuse.crowd.press(t)
	e.class.stock.layOff(s.along(side), s.shares(t.filled))
	e.after(e.within(span{5 * time.Second, time.Minute}), t.cancel)
	return t.filled > 0
}

// frontRun has the firm trade for itself first, and mostly take its profit soon after.
func (e *episode) frontRun(in vehicle) {
	if e.series = e.sensitive(nil); e.series == nil {
		return
	}
	side := e.anySide()
	unwind := e.position(e.house(), in, side)
	if unwind == nil {
		return
	}
	e.sleep(e.within(blockLead))
	if e.planted = e.block(side, e.blockSize()); e.chance(0.8) {
		e.pause(2*time.Second, 2*time.Minute)
		unwind()
	}
}

// precede has a dealer trade before a customer's order of which it knows nothing.
func (e *episode) precede(d dealer, otherWay bool, lead span, qty market.Qty) {
	if e.series = e.sensitive(nil); e.series == nil {
		return
	}
	side := e.anySide()
	if e.position(d, vehicle(e.rand.IntN(int(vehicles))), side) == nil {
		return
	}
	if e.sleep(e.within(lead)); otherWay {
		side = side.Opposite()
	}
	e.planted = e.block(side, qty)
}

// tradeAfterBlock has the firm wait until its customer's order has traded.
func (e *episode) tradeAfterBlock() {
	side := e.anySide()
	if e.series = e.sensitive(nil); e.series == nil || !e.block(side, e.blockSize()) {
		return
	}
	e.pause(100*time.Millisecond, 30*time.Second)
	e.planted = e.position(e.house(), vehicle(e.rand.IntN(int(vehicles))), side) != nil
}
