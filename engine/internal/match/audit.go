package match

import (
	"errors"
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
	var contracts market.Qty
	counted := map[*firm]bool{}
	for _, m := range e.members {
		if !counted[m.firm] {
			counted[m.firm], contracts = true, contracts+m.firm.contracts
		}
	}
	for _, qty := range open {
		contracts -= qty
	}
	if contracts != 0 {
		return nil, fmt.Errorf("the firms' open contracts are out by %d", contracts)
	}
	return open, nil
}

func (e *Engine) auditBook(in *instrument, open map[event.OrderID]market.Qty) error {
	if in.stock != nil {
		return e.auditStock(in, open)
	}
	for side := market.Buy; side <= market.Sell; side++ {
		for o := range in.book.Orders(side) {
			t := &o.Data
			if e.orders[t.key()] != o || t.aside != 0 || purged(t) {
				return fmt.Errorf("order %d rests but is unindexed or blocked", t.id)
			}
			if t.managedAt != 0 && (!in.trading || misplaced(o)) {
				return fmt.Errorf("managed order %d is left at %v", t.id, o.Price())
			}
			open[t.id] = o.Open()
		}
	}
	if in.trading && crossed(in) {
		return errors.New("the book is locked or crossed")
	}
	if in.top != in.currentTop() {
		return fmt.Errorf("published top %v is not the book's %v", in.top, in.currentTop())
	}
	return in.book.Check()
}

func purged(t *ticket) bool {
	a := t.account
	return a.member.held(event.KindKillSwitch) ||
		t.purgeable && (a.block != 0 || a.slap&t.SLAP != 0 || a.member.sides[seriesSide{t.instrument.id, t.Side}])
}
