package engine_test

import (
	"cmp"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

func (p *plainStock) tellRoute(o *stockOrder, step event.RouteStep, qty market.Qty, price market.Price) {
	p.say("%v %d %d@%v auction=%t", step, o.ClientID, qty, price, o.inAuction)
}

// routes reports whether an order at a price goes to the away quote.
func (p *plainStock) routes(o *stockOrder, price market.Price) bool {
	return p.reachesAway(o, price) && (o.Routing >= event.Reroutable || o.Routing == event.RouteOnce && !o.worked)
}

// route sends shares to the away quote, which counts as gone once all its size is spoken for.
func (p *plainStock) route(o *stockOrder) {
	price, size := &p.away.Ask, &p.away.AskQty
	if o.Side == market.Sell {
		price, size = &p.away.Bid, &p.away.BidQty
	}
	qty := min(o.here, *size)
	o.lose(qty)
	o.routed += qty
	p.tellRoute(o, event.Sent, qty, *price)
	if *size -= qty; *size == 0 {
		*price = 0
	}
}

func (p *plainStock) dueAtAuction(o *stockOrder) bool {
	return p.Auction == event.Collecting && o.Routing == event.PrimaryAuction && o.routed == 0 && o.here > 0
}

func (p *plainStock) toAuction(o *stockOrder) {
	o.routed, o.inAuction = o.here, true
	o.lose(o.here)
	p.tellRoute(o, event.Sent, o.routed, o.Price)
}

// withdraw is a member's cancel.
func (p *plainStock) withdraw(o *stockOrder) {
	if o.ending != 0 {
		p.say("reject %v", event.CancelIsPending)
		return
	}
	p.cancel(o, event.ByMember)
}

var lastWords = map[event.Reply]event.CancelReason{
	event.RefusesAndEnds: event.ByRefusedModify, event.RejectsRoute: event.RouteRejected, event.CancelsUnasked: event.RouteCanceled,
	event.TimesOut: event.RouteTimedOut, event.HoldsNoAuction: event.NoAuction,
}

func (p *plainStock) answer(o *stockOrder, c *event.Answer) {
	switch {
	case c.Reply == event.Fills:
		if c.Qty == o.routed {
			p.dropModify(o)
		}
		if p.fill(o, c.Qty, c.Price, event.Routed, "X", false, false); p.dueAtAuction(o) {
			p.toAuction(o)
		}
	case c.Reply == event.Returns || c.Reply == event.Agrees && o.ending != 0:
		p.bringBack(o)
	case lastWords[c.Reply] != 0:
		o.ending = cmp.Or(o.ending, lastWords[c.Reply])
		p.bringBack(o)
	case c.Reply == event.Agrees:
		p.rewrite(o, o.modify, o.routed)
		o.stop = 0
		if o.routed, o.modify = max(o.Qty-o.filled, 0), nil; o.routed > 0 {
			p.tellRoute(o, event.Sent, o.routed, o.Price)
		}
	case o.modify != nil:
		p.dropModify(o)
	default:
		o.ending = 0
		p.tellRoute(o, event.CancelRefused, o.routed, o.Price)
	}
}

func (p *plainStock) dropModify(o *stockOrder) {
	if o.modify != nil {
		o.modify = nil
		p.tellRoute(o, event.ModifyRefused, o.routed, o.Price)
	}
}

func (p *plainStock) bringBack(o *stockOrder) {
	p.dropModify(o)
	p.tellRoute(o, event.Returned, o.routed, o.Price)
	auction := o.inAuction
	o.here, o.routed, o.inAuction = o.here+o.routed, 0, false
	switch p.toBack(o); {
	case o.ending != 0:
		p.cancel(o, o.ending)
	case p.closed:
		p.cancel(o, event.Expired)
	case !auction && p.dueAtAuction(o):
		p.toAuction(o)
	case !p.halted:
		p.work(o, false, false)
	case o.Type == event.Market && auction:
		p.cancel(o, event.AuctionMarketOrder)
	case o.Type == event.Market:
		p.cancel(o, event.ByNotTrading)
	}
}
