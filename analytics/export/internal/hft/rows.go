package hft

import (
	"slices"

	"github.com/nacre-markets/nacre/analytics/export/internal/tape"
	"github.com/nacre-markets/nacre/engine/market"
)

// A translator turns one instrument's events into rows, and emits them.
type translator func(emit func(row)) func(*tape.Event)

// cleared puts a row that empties the book before all others, so that one day's file can follow another's.
func cleared(emit func(row)) func(row) {
	begun := false
	return func(r row) {
		if !begun {
			emit(row{kind: clearEvent, time: r.time})
			begun = true
		}
		emit(r)
	}
}

// trade gives a print the aggressor's side. A cross has none, and so fills no order of the strategy.
func trade(e *tape.Event) row {
	r := row{kind: tradeEvent, time: e.Time, price: e.Price, qty: e.Qty}
	if e.Side != 0 {
		r.side = e.Side.Opposite()
	}
	return r
}

func byOrder(emit func(row)) func(*tape.Event) {
	emit = cleared(emit)
	return func(e *tape.Event) {
		if e.Kind.Trades() {
			emit(trade(e))
		}
		if !e.Kind.ChangesBook() {
			return
		}
		r := row{side: e.Side, time: e.Time, price: e.Price, qty: e.Qty, order: e.Order}
		if e.Kind == tape.Execute {
			// A fill moves the strategy's queue but not the book, so a modify or cancel follows.
			r.kind = fillEvent
			emit(r)
		}
		switch {
		case e.Kind == tape.Add:
			r.kind = addEvent
		case e.Left == 0:
			r.kind = cancelEvent
		default:
			r.kind, r.qty = modifyEvent, e.Left
		}
		emit(r)
	}
}

// change is what a run of events has done to a level so far.
type change struct {
	side          market.Side
	price         market.Price
	before, after market.Qty
}

// byLevel gives a run's trades, and then its net effect on each level. The queue models
// expect a trade before the fall that it causes, and would read a requote's delete and add as progress.
func byLevel(emit func(row)) func(*tape.Event) {
	emit = cleared(emit)
	var book tape.Book
	var changes []change
	return func(e *tape.Event) {
		if e.Kind.Trades() {
			emit(trade(e))
		}
		if level, rank := book.Apply(e); rank >= 0 {
			i := slices.IndexFunc(changes, func(c change) bool { return c.side == e.Side && c.price == e.Price })
			if i < 0 {
				before := level.Qty + e.Qty
				if e.Kind == tape.Add {
					before = level.Qty - e.Qty
				}
				i, changes = len(changes), append(changes, change{side: e.Side, price: e.Price, before: before})
			}
			changes[i].after = level.Qty
		}
		if !e.Last {
			return
		}
		// Levels that shrink go first, so that the book is never crossed on the way.
		for _, shrinking := range [...]bool{true, false} {
			for _, c := range changes {
				if c.after != c.before && c.after < c.before == shrinking {
					emit(row{kind: depthEvent, side: c.side, time: e.Time, price: c.price, qty: c.after})
				}
			}
		}
		changes = changes[:0]
	}
}
