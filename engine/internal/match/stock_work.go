package match

import (
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// arriveStock is arrive for a stock order that is off the books.
func (e *Engine) arriveStock(o *order) {
	t, p := &o.Data, o.Data.stock
	p.cap, p.price, p.shown, p.display = e.stockLimit(t), 0, 0, 0
	switch {
	case t.aside == 0:
		e.retire(o)
	case t.dueAtAuction():
		e.sendToAuction(o)
	case t.instrument.trading:
		e.workStock(o, true)
	}
}

// workStock trades and routes an order that is off the books, then rests or cancels what is left.
func (e *Engine) workStock(o *order, arriving bool) {
	t, in := &o.Data, o.Data.instrument
	var reference market.Quote
	if t.pegged() {
		reference = in.reference()
	}
	price, held := t.allowed(reference)
	// An ISO that waited out a halt swept a market that has gone.
	sweeps := arriving && t.Instructions&event.ISO != 0 && !in.stock.opening
	switch {
	case price == 0 && held != 0:
		e.pull(o, held, 0)
	case price == 0 && t.TIF == event.IOC:
		e.pull(o, event.Unfilled, 0)
	case price == 0:
		e.park(o)
	case sweeps && held == event.ByShortSaleTest:
		e.pull(o, event.ByShortSaleISO, 0)
	default:
		stopped := e.take(o, price, sweeps)
		t.stock.spent = true
		e.refill()
		switch {
		case t.aside == 0 || t.here() == 0 && t.TIF != event.IOC:
		case stopped != 0:
			e.pull(o, stopped, 0)
		case t.TIF == event.IOC || t.Type == event.Market:
			e.pull(o, event.Unfilled, 0)
		default:
			e.restStock(o, price, held, sweeps, arriving)
		}
	}
}

// take trades and routes all that an order can. It returns the collar that stopped it, if one did.
func (e *Engine) take(o *order, price market.Price, sweeps bool) event.CancelReason {
	t := &o.Data
	if t.Instructions&event.PostOnly != 0 {
		return 0
	}
	within, collar := e.collar(t, price)
	reach := func(price market.Price) market.Price {
		if locked := t.locks(price); locked != 0 && !sweeps {
			return locked
		}
		return price
	}
	if t.MinQty > 0 && t.Flags&event.MinQtyEach == 0 && !canMeetMinimum(t, reach(within)) {
		return 0
	}
	for t.here() > 0 {
		c := firstContra(t)
		if resting, at := c.next(t, reach(within), t.here()); resting != nil {
			if !e.meet(resting, o, at) {
				return 0
			}
		} else if t.routable() && t.locks(within) != 0 {
			e.protect(o)
		} else {
			c = firstContra(t)
			if further, _ := c.next(t, reach(price), t.here()); further != nil || t.routable() && t.locks(price) != 0 {
				return collar
			}
			break
		}
	}
	return 0
}

// restStock books an order that can trade no more, unless its instructions cancel it.
func (e *Engine) restStock(o *order, price market.Price, held event.CancelReason, sweeps, arriving bool) {
	t, p := &o.Data, o.Data.stock
	locked := t.locks(price)
	if sweeps && !t.hidden() {
		locked = 0
	}
	at := t.placeAt(price, locked)
	slides := at.shown != at.price && !t.hidden()
	if slides {
		held = event.ByAwayMarket
	}
	own, size := t.instrument.stock.displayed().Best(t.Side.Opposite())
	switch bound := held != 0 && !t.hidden() && !t.pegged(); {
	case t.Instructions&event.PostOnly != 0 && size > 0 && t.Side.Reaches(at.price, own):
		e.pull(o, event.ByPostOnly, 0)
	case slides && at.shown == 0, // there is no lower price to show
		bound && t.Sliding <= event.NoSliding,
		bound && arriving && t.Sliding == event.SlideOnceUnlessCrossed && slides && price != locked:
		e.pull(o, held, 0)
	case arriving && t.Flags&event.SetterOnly != 0 && !setsNBBO(t, at.shown, t.firstSlice()):
		e.pull(o, event.NotSetter, 0)
	default:
		if bound && t.Sliding != event.SlideOften {
			p.cap = at.price
		}
		e.bookStock(o, at)
	}
}

// firstSlice is the least that an order will display when it is booked.
func (t *ticket) firstSlice() market.Qty {
	if t.MaxFloor > 0 {
		return min(t.here(), market.Qty(t.MaxFloor-t.DisplayRange))
	}
	return t.here()
}

// modifyStock replaces a live order's terms. Only a new price or minimum,
// more open size, or becoming a restricted short sale loses its place.
func (e *Engine) modifyStock(o *order, terms *event.Terms) {
	t, p := &o.Data, o.Data.stock
	open := max(terms.Qty-t.filled, 0)
	keeps := terms.Price == t.Price && terms.MinQty == t.MinQty && open > 0 && open <= t.aside &&
		(terms.ShortSale == t.ShortSale || terms.ShortSale != event.Short || !t.instrument.stock.ShortSaleTest)
	e.emitCanceled(t, t.aside, event.ByReplace, 0)
	delete(e.orders, t.key())
	delete(e.equities.routed, t.id)
	if terms.ShortSale != t.ShortSale {
		t.instrument.stock.basis = basis{} // the price test may no longer hold it back
	}
	t.Terms = *terms
	e.orders[t.key()] = o
	e.accept(t, t.id, open)
	switch {
	case p.routed > 0 && open > 0: // the listing market has agreed, and holds it all
		t.aside, p.routed, p.cap, e.equities.routed[t.id] = open, open, e.stockLimit(t), o
		e.emitRoute(o, event.Sent, open)
	case keeps:
		if e.reduce(o, t.aside-open); p.price != 0 {
			e.announce(o, false, true)
		}
	default:
		takeOff(o)
		p.routed = 0
		e.arrive(o, open)
	}
}

// replaceStock is replace for a stock order.
func (e *Engine) replaceStock(o *order, c *event.Replace) {
	t, terms := &o.Data, &e.equities.terms
	*terms = t.Terms
	terms.ClientID, terms.ClientRef, terms.Price, terms.Qty = c.ClientID, c.ClientRef, c.Price, c.Qty
	terms.ShortSale, terms.MinQty, terms.MaxFloor, terms.Locate = c.ShortSale, c.MinQty, c.MaxFloor, c.Locate
	terms.Flags = terms.Flags&^event.LocateRequired | c.Flags&event.LocateRequired
	switch reason := e.checkModify(o, terms); {
	case reason != 0:
		e.refuse(&c.Enter, event.RequestReplace, reason)
	case t.stock.routed > 0:
		t.stock.modify = new(*terms)
		e.emitRoute(o, event.ModifyPending, t.stock.routed)
	default:
		e.modifyStock(o, terms)
	}
}
