package sim

import (
	"math"
	"time"

	"github.com/nacre-markets/nacre/engine/market"
)

var miniManipulationSchemes = []scheme{
	{pattern: "mini_manipulation", variant: "to_open", perDay: 4, play: func(e *episode) { e.pushStock(false) }},
	{pattern: "mini_manipulation", variant: "to_close", perDay: 3.5, play: func(e *episode) { e.pushStock(true) }},
	{pattern: "mini_manipulation", variant: "hedge_after", innocent: true, perDay: 4, play: (*episode).hedgeOptions},
	{pattern: "mini_manipulation", variant: "same_view", innocent: true, perDay: 2, play: (*episode).invest},
	{pattern: "mini_manipulation", variant: "covered_write", innocent: true, perDay: 2, play: (*episode).writeCovered},
}

// moveStock takes enough stock, quickly enough, to move its price.
func (e *episode) moveStock(d dealer, side market.Side) market.Qty {
	return e.workStock(d, side, e.lots(1000, 5000), e.count(2, 12), e.within(span{500 * time.Millisecond, 30 * time.Second}))
}

// geared returns, of a few series, the one that gains most from a move of the stock for what its spread costs.
func (e *episode) geared() *series {
	best := e.sensitive(nil)
	gearing := func(s *series) float64 { return math.Abs(s.delta) / dollars(s.best(market.Sell)-s.best(market.Buy)) }
	for range 5 {
		if s := e.sensitive(best); s != nil && gearing(s) > gearing(best) {
			best = s
		}
	}
	return best
}

// pushStock moves the stock, trades options against the move once their makers
// have followed it, and mostly gets out of the stock again.
func (e *episode) pushStock(holding bool) {
	s := e.geared()
	if s == nil {
		return
	}
	inStock, inOptions := e.twoDesks()
	if e.chance(0.5) {
		inOptions = inStock
	}
	push, size := e.anySide(), e.lots(40, 250)
	for range e.count(1, 3) {
		side, qty := s.along(push).Opposite(), e.about(size)
		if holding {
			qty = e.work(inOptions, s, side.Opposite(), qty)
			e.pause(20*time.Second, 4*time.Minute)
		}
		before, spot := s.best(side.Opposite()), e.class.spot
		shares := e.moveStock(inStock, push)
		e.pause(100*time.Millisecond, 8*time.Second)
		// It goes on only if the stock has moved and the option is on better terms.
		here, _ := s.top.Venue.Best(side.Opposite())
		if shares > 0 && s.quoted() && sign(push)*(e.class.spot-spot) > 0 && !side.Reaches(here, before) {
			e.planted = e.work(inOptions, s, side, qty) > 0 || e.planted
		}
		if e.chance(0.85) {
			e.pause(time.Second, time.Minute)
			e.workStock(inStock, push.Opposite(), shares, e.count(1, 8), e.within(span{time.Second, 40 * time.Second}))
		}
		e.pause(30*time.Second, 3*time.Minute)
	}
}

// hedgeOptions trades options, and then the stock that offsets them.
func (e *episode) hedgeOptions() {
	s, d, side := e.sensitive(nil), e.house(), e.anySide()
	if s == nil {
		return
	}
	got := e.work(d, s, side, e.lots(20, 100))
	e.pause(50*time.Millisecond, 20*time.Second)
	e.planted = e.workStock(d, s.along(side).Opposite(), s.shares(got), e.count(2, 8), e.within(span{time.Second, 30 * time.Second})) > 0
}

// invest moves the stock and then adds options on the same view, at the worse price that it has caused.
func (e *episode) invest() {
	s, d, side := e.sensitive(nil), e.house(), e.anySide()
	if s == nil || e.moveStock(d, side) == 0 {
		return
	}
	e.pause(100*time.Millisecond, 8*time.Second)
	e.planted = e.work(d, s, s.along(side), e.lots(20, 150)) > 0
}

// writeCovered takes too little stock to move it, and offsets it with a contract for each lot.
func (e *episode) writeCovered() {
	s, d := e.sensitive(nil), e.house()
	if s == nil {
		return
	}
	shares := e.takeStock(d, market.Buy, roundLot*e.lots(1, 4))
	e.pause(100*time.Millisecond, 8*time.Second)
	e.planted = e.work(d, s, s.along(market.Sell), shares/roundLot) > 0
}
