package match

import (
	"cmp"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// away is the part of a stock order that is on another exchange.
type away struct {
	routed  market.Qty
	auction bool
	spent   bool // it has had the one chance that RouteOnce gives
	// pending is why the routed shares are canceled when they return.
	pending      event.CancelReason
	pendingCause uint64
	modify       *event.Terms // awaiting the listing market's answer
}

func (t *ticket) routable() bool {
	return t.Routing > event.RouteOnce || t.Routing == event.RouteOnce && !t.stock.spent
}

func (t *ticket) dueAtAuction() bool {
	return t.Routing == event.PrimaryAuction && t.instrument.stock.Auction == event.Collecting
}

// protect sends an order to the away quote, which is then gone until the other exchanges quote again.
func (e *Engine) protect(o *order) {
	t, in := &o.Data, o.Data.instrument
	price, size := in.awayFor(t.Side)
	qty, at := min(t.here(), *size), *price
	if *size -= qty; *size == 0 {
		*price = 0
	}
	in.stock.basis = basis{}
	e.send(o, at, qty)
}

// joinAuction sends a stock's primary auction orders to the listing market.
// One that is still out for order protection follows when those shares return or fill.
func (e *Engine) joinAuction(in *instrument) {
	e.queueStock(in, func(t *ticket) bool { return t.Routing == event.PrimaryAuction && t.stock.routed == 0 })
	for _, o := range e.queue {
		e.sendToAuction(o)
	}
	e.queue = e.queue[:0]
}

func (e *Engine) sendToAuction(o *order) {
	o.Data.stock.auction = true
	e.send(o, o.Data.Price, o.Data.here())
}

func (e *Engine) send(o *order, price market.Price, qty market.Qty) {
	t := &o.Data
	t.stock.routed += qty
	e.equities.routed[t.id] = o
	fit(o)
	e.touch(t.instrument)
	e.emitRouteAt(o, event.Sent, price, qty)
}

func (e *Engine) emitRoute(o *order, step event.RouteStep, qty market.Qty) {
	e.emitRouteAt(o, step, o.Data.Price, qty)
}

func (e *Engine) emitRouteAt(o *order, step event.RouteStep, price market.Price, qty market.Qty) {
	t := &o.Data
	e.equities.route = event.Route{
		Head: e.next(), Member: t.account.member.id, Instrument: t.instrument.id, Order: t.id,
		Step: step, Side: t.Side, Price: price, Qty: qty, Auction: t.stock.auction,
	}
	e.sink(&e.equities.route)
}

// pullRouted cancels what an order has here, and marks the rest to be canceled when it returns.
func (e *Engine) pullRouted(o *order, reason event.CancelReason, cause uint64) {
	t, p := &o.Data, o.Data.stock
	if qty := t.here(); qty > 0 {
		e.emitCanceled(t, qty, reason, cause)
		e.reduce(o, qty)
	}
	if p.pending != 0 {
		if p.pending == event.ByMember && cause != 0 {
			p.pending, p.pendingCause = reason, cause // a purge cannot be refused
		}
		return
	}
	// An order that only runs out is left to trade where it is, as in a closing auction.
	if p.pending, p.pendingCause = reason, cause; reason != event.Unfilled && reason != event.Expired {
		e.emitRoute(o, event.CancelPending, p.routed)
	}
}

// What each of the listing market's last words cancels an order with.
var endings = [...]event.CancelReason{
	event.RefusesAndEnds: event.ByRefusedModify, event.RejectsRoute: event.RouteRejected, event.CancelsUnasked: event.RouteCanceled,
	event.TimesOut: event.RouteTimedOut, event.HoldsNoAuction: event.NoAuction,
}

func (e *Engine) answer(c *event.Answer) {
	o := e.equities.routed[c.Order]
	if o == nil {
		return
	}
	t, p := &o.Data, o.Data.stock
	switch modify := p.modify; {
	case c.Reply == event.Fills && (c.Qty < 1 || c.Price <= 0 || !t.Side.Reaches(e.stockLimit(t), c.Price)),
		c.Reply == 0 || int(c.Reply) >= len(endings):
		e.reject(event.Rejected{Request: event.RequestReference, Reason: event.InvalidRequest, Instrument: t.instrument.id})
	case c.Reply == event.Fills:
		e.fillAway(o, c)
	case c.Reply == event.Returns, c.Reply == event.Agrees && p.pending != 0:
		e.comeBack(o, 0)
	case c.Reply == event.Agrees && modify != nil && e.orders[standardKey(t.account.member.id, modify.ClientID)] != nil && modify.ClientID != t.ClientID:
		e.dropModify(o) // its new id has been taken meanwhile
	case c.Reply == event.Agrees && modify != nil:
		p.modify = nil
		e.modifyStock(o, modify)
	case c.Reply == event.Refuses && modify != nil:
		e.dropModify(o)
	case c.Reply == event.Refuses && p.pending == event.ByMember:
		p.pending = 0
		e.emitRoute(o, event.CancelRefused, p.routed)
	case endings[c.Reply] != 0:
		e.comeBack(o, endings[c.Reply])
	}
}

func (e *Engine) dropModify(o *order) {
	if p := o.Data.stock; p.modify != nil {
		p.modify = nil
		e.emitRoute(o, event.ModifyRefused, p.routed)
	}
}

func (e *Engine) fillAway(o *order, c *event.Answer) {
	t, p := &o.Data, o.Data.stock
	qty := min(c.Qty, p.routed)
	if qty == p.routed {
		e.dropModify(o)
		delete(e.equities.routed, t.id)
	}
	e.beginTrade(t.instrument, c.Price, qty)
	e.out.executed.Code, e.out.executed.Center = event.LiquidityCode{'X'}, c.Center
	e.execute(t, event.Routed, 0)
	p.routed -= qty
	if e.fill(o, qty); t.aside > 0 && p.routed == 0 && t.dueAtAuction() {
		e.sendToAuction(o)
	}
}

// comeBack takes in all of an order's routed shares, and works the order afresh unless it is to be canceled.
func (e *Engine) comeBack(o *order, ending event.CancelReason) {
	t, p, in := &o.Data, o.Data.stock, o.Data.instrument
	e.dropModify(o)
	e.emitRoute(o, event.Returned, p.routed)
	delete(e.equities.routed, t.id)
	fromAuction := p.auction
	p.routed, p.auction = 0, false
	takeOff(o)
	e.touch(in)
	e.arrivals++
	t.arrival = e.arrivals
	switch {
	case p.pending != 0 || ending != 0:
		e.pull(o, cmp.Or(p.pending, ending), p.pendingCause)
	case in.class.state == event.Closed: // its cancel was refused after the close
		e.pull(o, event.Expired, 0)
	case !fromAuction && t.dueAtAuction():
		e.sendToAuction(o)
	case in.trading:
		e.workStock(o, false)
	case t.Type == event.Market && fromAuction && in.class.state == event.Halted:
		e.pull(o, event.AuctionMarketOrder, 0)
	case t.Type == event.Market && !fromAuction:
		e.pull(o, event.ByNotTrading, 0)
	}
}

// recall ends the day for shares that are still away.
func (e *Engine) recall(in *instrument) {
	e.queueStock(in, func(t *ticket) bool { return t.stock.routed > 0 })
	for _, o := range e.queue {
		e.comeBack(o, event.Expired)
	}
	e.queue = e.queue[:0]
}
