package match

import (
	"fmt"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// Audit walks every book between commands. It returns what is open on each
// order, or the first broken invariant.
func (e *Engine) Audit() (map[event.OrderID]market.Qty, error) {
	open := map[event.OrderID]market.Qty{}
	for i := range e.classes {
		for _, in := range e.classes[i].instruments {
			if err := e.auditBook(in, open); err != nil {
				return nil, fmt.Errorf("%s: %w", in.Symbol, err)
			}
		}
	}
	if len(open) != len(e.orders) {
		return nil, fmt.Errorf("%d orders rest, but %d can be found by client id", len(open), len(e.orders))
	}
	return open, nil
}

func (e *Engine) auditBook(in *instrument, open map[event.OrderID]market.Qty) error {
	for side := market.Buy; side <= market.Sell; side++ {
		for o := range in.book.Orders(side) {
			t := &o.Data
			if e.orders[t.key()] != o || t.purgeable && t.account.block != 0 {
				return fmt.Errorf("order %d rests but is unindexed or blocked", t.id)
			}
			open[t.id] = o.Open()
		}
	}
	if in.top != in.currentTop() {
		return fmt.Errorf("published top %v is not the book's %v", in.top, in.currentTop())
	}
	return in.book.Check()
}
