package engine_test

import (
	"fmt"
	"slices"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// plainStock is the twin of Pearl Equities: one stock and one list of orders,
// from which every queue and quote is worked out afresh. It shares no code with
// the engine, has no risk limit but the trading collar, and expects well-formed commands whose client
// ids are never reused. It tells of events as stockNarrator does.
type plainStock struct {
	event.Conditions
	orders []*stockOrder // oldest first
	away   market.Quote
	last   market.Price // sale
	halted bool
	closed bool
	clock  int
	top    event.Top // as last told
	out    []string
	// draw gives the size of a reserve order's next slice, which can be random.
	draw func(o *stockOrder) market.Qty
}

type stockOrder struct {
	event.Enter
	here, routed, filled market.Qty
	stockPlace                      // zero while it cannot trade
	slice                market.Qty // what is left of a reserve order's
	time, sliceTime      int
	setter               bool         // it set the NBBO when it was last booked
	moving               bool         // off the book, on its way to another place
	waiting              bool         // for the opening
	worked               bool         // so it has had its chance to route once
	stop                 market.Price // where an order that slides once has slid to
	ending               event.CancelReason
	inAuction            bool
	modify               *event.Replace // that the listing market has yet to answer
}

// stockPlace is the price at which an order trades, and that at which it is displayed.
type stockPlace struct{ rank, shown market.Price }

const roundLot = 100

func (o *stockOrder) is(i event.Instructions) bool { return o.Instructions&i != 0 }
func (o *stockOrder) has(f event.EquityFlags) bool { return o.Flags&f != 0 }
func (o *stockOrder) pegged() bool                 { return o.Type == event.MidpointPeg || o.Type == event.PrimaryPeg }
func (o *stockOrder) minimum() market.Qty          { return min(market.Qty(o.MinQty), o.here) }

func (o *stockOrder) displayed() market.Qty {
	switch {
	case o.moving || o.shown == 0:
		return 0
	case o.MaxFloor != 0:
		return o.slice
	}
	return o.here
}

func (o *stockOrder) needsSlice() bool { return o.MaxFloor != 0 && o.slice < min(roundLot, o.here) }

// lose takes shares from those that are here, the undisplayed first.
func (o *stockOrder) lose(qty market.Qty) {
	o.here -= qty
	if o.slice = min(o.slice, o.here); o.here == 0 {
		o.stockPlace = stockPlace{}
	}
}

func (p *plainStock) say(format string, args ...any) {
	p.out = append(p.out, fmt.Sprintf(format, args...))
}
func (p *plainStock) now() int { p.clock++; return p.clock }

func (p *plainStock) find(id uint64) *stockOrder {
	return p.orders[slices.IndexFunc(p.orders, func(o *stockOrder) bool { return o.ClientID == id })]
}

func (p *plainStock) apply(command event.Command) []string {
	p.out = nil
	switch c := command.(type) {
	case *event.Enter:
		p.enter(c)
	case *event.Replace:
		p.replace(p.find(c.Target), c)
	case *event.Cancel:
		p.withdraw(p.find(c.Target))
	case *event.Answer:
		p.answer(p.find(uint64(c.Order)), c)
	case *event.SetAway:
		p.away = c.Quote
	case *event.SetUnderlying:
		p.last = c.Price
	case *event.SetConditions:
		begins := p.Auction != event.Collecting
		p.Conditions = c.Conditions
		for _, o := range p.orders {
			if begins && p.dueAtAuction(o) {
				p.toAuction(o)
			}
		}
	case *event.SetStatus:
		p.setStatus(c.State)
	}
	p.settle()
	p.orders = slices.DeleteFunc(p.orders, func(o *stockOrder) bool { return o.here+o.routed == 0 })
	if top := (event.Top{Venue: p.quote(market.Quote{}, true), National: p.quote(p.away, true)}); top != p.top {
		p.top = top
		p.say("top %v", top)
	}
	return p.out
}

func (p *plainStock) enter(c *event.Enter) {
	o := &stockOrder{Enter: *c, here: c.Qty}
	switch {
	case p.closed:
		p.say("reject %v", event.NotTrading)
	case o.Routing == event.PrimaryAuction && p.Auction == event.Frozen:
		p.say("reject %v", event.AuctionFrozen)
	case p.halted && o.is(event.ISO):
		p.say("reject %v", event.InstructionNotTrading)
	case p.halted && o.TIF == event.IOC:
		p.say("reject %v", event.TIFNotTrading)
	default:
		p.orders = append(p.orders, o)
		p.say("accept %d open %d", o.ClientID, o.here)
		p.arrive(o)
	}
}

func (p *plainStock) replace(o *stockOrder, c *event.Replace) {
	switch {
	case o.modify != nil:
		p.say("reject %v", event.ModifyIsPending)
	case o.inAuction && o.ending == 0:
		o.modify = c
		p.tellRoute(o, event.ModifyPending, o.routed, o.Price)
	case o.routed > 0:
		p.say("reject %v", event.OrderRouted)
	default:
		open := max(c.Qty-o.filled, 0)
		keeps := c.Price == o.Price && c.MinQty == o.MinQty && open <= o.here && (!p.ShortSaleTest || c.ShortSale != event.Short || o.ShortSale == event.Short)
		p.rewrite(o, c, o.here)
		switch o.lose(o.here - open); {
		case open == 0:
		case !keeps:
			o.stockPlace, o.slice, o.stop = stockPlace{}, 0, 0
			p.toBack(o)
			p.arrive(o)
		case o.rank != 0:
			p.tellPlace(o, "kept")
		}
	}
}

// rewrite gives an order the terms of a modify.
func (p *plainStock) rewrite(o *stockOrder, c *event.Replace, open market.Qty) {
	p.say("cancel %d %d %v left 0 avoids 0@0.00", o.ClientID, open, event.ByReplace)
	o.Enter = c.Enter
	p.say("accept %d open %d", o.ClientID, max(c.Qty-o.filled, 0))
}

func (p *plainStock) toBack(o *stockOrder) {
	p.orders = append(slices.DeleteFunc(p.orders, func(x *stockOrder) bool { return x == o }), o)
}

func (p *plainStock) cancel(o *stockOrder, why event.CancelReason) {
	p.reduce(o, o.here, why, 0, 0)
}

// reduce cancels shares that are here. Unless it is a decrement, those that are away follow when they return.
func (p *plainStock) reduce(o *stockOrder, qty market.Qty, why event.CancelReason, avoided market.Qty, at market.Price) {
	if o.lose(qty); qty > 0 {
		p.say("cancel %d %d %v left %d avoids %d@%v", o.ClientID, qty, why, o.here+o.routed, avoided, at)
	}
	if o.routed > 0 && o.ending == 0 && why != event.ByDecrement {
		if o.ending = why; why != event.Unfilled && why != event.Expired {
			p.tellRoute(o, event.CancelPending, o.routed, o.Price)
		}
	}
}

func (p *plainStock) tellPlace(o *stockOrder, notes ...string) {
	p.say("place %d %d at %v shows %d@%v refilled=%t kept=%t setter=%t", o.ClientID, o.here, o.rank, o.displayed(), o.shown,
		slices.Contains(notes, "refilled"), slices.Contains(notes, "kept"), slices.Contains(notes, "setter"))
}

func (p *plainStock) setStatus(state event.State) {
	if p.halted, p.closed = state != event.Open, state == event.Closed; p.halted {
		for _, o := range p.orders {
			if p.closed {
				p.cancel(o, event.Expired)
			}
			p.park(o)
		}
		return
	}
	for _, o := range p.orders {
		if o.here > 0 {
			o.waiting, o.stop = true, 0
		}
	}
	p.cross()
	for _, o := range p.orders {
		if o.waiting = false; o.here > 0 {
			p.work(o, true, false)
			p.settle()
		}
	}
}

func (p *plainStock) park(o *stockOrder) {
	if o.rank != 0 {
		o.stockPlace = stockPlace{}
		p.tellPlace(o)
	}
}
