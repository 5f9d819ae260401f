package engine_test

import (
	"slices"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// beyond reports whether a is the more aggressive price for a side.
func beyond(side market.Side, a, b market.Price) bool { return cost(side, a) > cost(side, b) }

// within holds a price to a bound, if there is one.
func within(side market.Side, price, bound market.Price) market.Price {
	if bound != 0 && beyond(side, price, bound) {
		return bound
	}
	return price
}

// onTick makes a price less aggressive until it is on a tick.
func onTick(side market.Side, price market.Price) market.Price {
	for price > market.Dollar && price%market.Cent != 0 {
		price -= cost(side, market.Cent/100)
	}
	return price
}

// behind is the next less aggressive price.
func behind(side market.Side, price market.Price) market.Price {
	return onTick(side, price-cost(side, market.Cent/100))
}

func sideOf(q market.Quote, side market.Side) market.Price {
	if side == market.Buy {
		return q.Bid
	}
	return q.Ask
}

// quote adds what is displayed here to another quote.
func (p *plainStock) quote(q market.Quote, pegs bool) market.Quote {
	for _, o := range p.orders {
		price, qty := &q.Bid, &q.BidQty
		if o.Side == market.Sell {
			price, qty = &q.Ask, &q.AskQty
		}
		switch {
		case o.displayed() == 0 || o.pegged() && !pegs:
		case *price == 0 || beyond(o.Side, o.shown, *price):
			*price, *qty = o.shown, o.displayed()
		case o.shown == *price:
			*qty += o.displayed()
		}
	}
	return q
}

// wish is the price that an order asks for, or zero for a peg that must wait.
func (p *plainStock) wish(o *stockOrder) market.Price {
	switch o.Type {
	case event.Limit:
		return within(o.Side, o.Price, o.stop)
	case event.Market:
		return map[market.Side]market.Price{market.Buy: 9999 * market.Dollar, market.Sell: 1}[o.Side]
	}
	q := p.quote(p.away, false)
	own := sideOf(q, o.Side)
	switch both := q.Bid != 0 && q.Ask != 0; {
	case both && (q.Bid > q.Ask || q.Bid == q.Ask && o.has(event.NotWhenLocked)):
	case o.Type == event.MidpointPeg && both:
		return within(o.Side, (q.Bid+q.Ask)/2, o.Price)
	case o.Type == event.PrimaryPeg && own != 0:
		return within(o.Side, onTick(o.Side, own+o.PegOffset), o.Price)
	}
	return 0
}

func (p *plainStock) band(side market.Side) market.Price {
	if side == market.Buy {
		return p.UpperBand
	}
	return p.LowerBand
}

// shortFloor is the lowest price at which the price test lets an order sell, if it applies.
func (p *plainStock) shortFloor(o *stockOrder, price market.Price) market.Price {
	if !p.ShortSaleTest || o.ShortSale != event.Short {
		return 0
	}
	bid := p.quote(p.away, true).Bid
	if price > bid {
		return 0
	}
	floor := behind(market.Sell, bid)
	if o.shown >= price { // it was displayed there before the bid came up
		return min(floor, o.shown)
	}
	return floor
}

// lawful is an order's wish within the band and the price test, and which of them held it back.
func (p *plainStock) lawful(o *stockOrder) (price market.Price, why event.CancelReason) {
	if price = p.wish(o); price == 0 {
		return 0, 0
	}
	if held := within(o.Side, price, p.band(o.Side)); held != price {
		price, why = held, event.ByLULD
	}
	if held := within(o.Side, price, p.shortFloor(o, price)); held != price {
		price, why = held, event.ByShortSaleTest
	}
	return price, why
}

// collared holds a price to a tenth either side of the last sale, or to a market order's tighter collar.
func (p *plainStock) collared(o *stockOrder, price market.Price) market.Price {
	if p.last == 0 {
		return price
	}
	width := p.last / 10
	if o.has(event.OwnCollar) {
		width = min(width, o.Collar)
	}
	return within(o.Side, price, p.last+cost(o.Side, width))
}

// place says where an order belongs, given its lawful price.
func (p *plainStock) place(o *stockOrder, price market.Price, sweeps bool) stockPlace {
	away := sideOf(p.away, o.Side.Opposite())
	switch {
	case price == 0:
		return stockPlace{}
	case o.is(event.Hidden):
		return stockPlace{rank: within(o.Side, price, away)}
	case sweeps || !p.reachesAway(o, price):
		return stockPlace{price, price}
	case o.shown != 0 && p.reachesAway(o, o.shown) && !beyond(o.Side, o.shown, price): // it was there first
		return stockPlace{o.shown, o.shown}
	}
	return stockPlace{away, behind(o.Side, away)}
}

func (p *plainStock) reachesAway(o *stockOrder, price market.Price) bool {
	away := sideOf(p.away, o.Side.Opposite())
	return away != 0 && price != 0 && !beyond(o.Side, away, price)
}

// rest books what is left of an order, unless its instructions cancel it.
func (p *plainStock) rest(o *stockOrder, price market.Price, held event.CancelReason, arriving, sweeps bool) {
	at := p.place(o, price, sweeps)
	if at.shown != 0 && at.shown != at.rank {
		held = event.ByAwayMarket
	}
	if o.is(event.Hidden) || o.pegged() {
		held = 0 // these always move
	}
	contra := sideOf(p.quote(market.Quote{}, true), o.Side.Opposite())
	best := sideOf(p.quote(p.away, true), o.Side)
	sets := at.shown != 0 && o.here >= roundLot && (best == 0 || beyond(o.Side, at.shown, best))
	switch {
	case o.is(event.PostOnly) && contra != 0 && !beyond(o.Side, contra, at.rank):
		p.cancel(o, event.ByPostOnly)
	case held != 0 && o.Sliding == event.NoSliding,
		held == event.ByAwayMarket && o.Sliding == event.SlideOnceUnlessCrossed && arriving && price != at.rank:
		p.cancel(o, held)
	case arriving && o.has(event.SetterOnly) && !sets:
		p.cancel(o, event.NotSetter)
	default:
		var notes []string
		if o.setter = sets; sets {
			notes = append(notes, "setter")
		}
		if o.needsSlice() {
			o.slice, notes = p.draw(o), append(notes, "refilled")
		}
		if held != 0 && o.Sliding != event.SlideOften {
			o.stop = at.rank
		}
		o.stockPlace, o.moving, o.sliceTime, o.time = at, false, p.now(), p.now()
		p.tellPlace(o, notes...)
	}
}

// settle moves the orders that are out of place, until none is. They leave the book together,
// and come back oldest first, but restricted short sales after the rest and pegs last.
func (p *plainStock) settle() {
	turn := func(o *stockOrder) int {
		switch {
		case o.pegged():
			return 2
		case p.ShortSaleTest && o.ShortSale == event.Short:
			return 1
		}
		return 0
	}
	for !p.halted {
		movers := slices.DeleteFunc(slices.Clone(p.orders), func(o *stockOrder) bool {
			price, _ := p.lawful(o)
			return o.here == 0 || o.waiting || p.place(o, price, false) == o.stockPlace && !p.routes(o, price)
		})
		if len(movers) == 0 {
			return
		}
		for _, o := range movers {
			o.moving = true
		}
		slices.SortStableFunc(movers, func(a, b *stockOrder) int { return turn(a) - turn(b) })
		for _, o := range movers {
			p.work(o, false, false)
		}
	}
}
