package match

import (
	"errors"
	"fmt"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

func (e *Engine) auditStock(in *instrument, open map[event.OrderID]market.Qty) error {
	s := in.stock
	e.queueStock(in, everyOrder)
	defer func() { e.queue = e.queue[:0] }()
	for _, o := range e.queue {
		if err := e.auditStockOrder(o); err != nil {
			return fmt.Errorf("order %d %w", o.Data.id, err)
		}
		open[o.Data.id] = o.Data.aside
	}
	if q := s.displayed(); q.BidQty > 0 && q.AskQty > 0 && q.Bid >= q.Ask {
		return errors.New("the displayed book is locked or crossed")
	}
	if in.top != in.currentTop() {
		return fmt.Errorf("published top %v is not the book's %v", in.top, in.currentTop())
	}
	return errors.Join(s.lit.Check(), s.dark.Check(), s.faces.Check())
}

func (e *Engine) auditStockOrder(o *order) error {
	t, p, in := &o.Data, o.Data.stock, o.Data.instrument
	booked := p.dark.Open()
	if !p.slid {
		booked += p.lit.Open()
	}
	switch {
	case e.orders[t.key()] != o || t.aside <= 0 || t.here() < 0 || (p.routed > 0) != (e.equities.routed[t.id] == o):
		return errors.New("is unindexed or has nothing open")
	case p.price == 0 && booked > 0, p.price != 0 && booked != t.here():
		return fmt.Errorf("has %d here but %d booked", t.here(), booked)
	case p.price != 0 && !t.hidden() && (p.lit.Open() == 0 || t.needsRefill()):
		return errors.New("displays too little")
	case in.trading && t.here() > 0 && t.misplaced(in.reference()):
		return fmt.Errorf("is left at %v", p.price)
	}
	return nil
}
