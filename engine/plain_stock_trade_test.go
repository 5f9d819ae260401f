package engine_test

import (
	"cmp"
	"slices"
	"strings"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// stockPiece is shares that queue together: those that an order displays, or its others.
type stockPiece struct {
	*stockOrder
	qty         market.Qty
	visible     bool
	tier, since int
	price       market.Price // at which a given taker would trade
}

// queue sorts one side by price, display and time.
func (p *plainStock) queue(side market.Side) (all []stockPiece) {
	for _, o := range p.orders {
		if o.Side != side || o.rank == 0 || o.moving {
			continue
		}
		if o.displayed() > 0 {
			all = append(all, stockPiece{o, o.displayed(), true, map[bool]int{false: 1}[o.shown == o.rank], o.sliceTime, 0})
		}
		if o.here > o.displayed() {
			all = append(all, stockPiece{o, o.here - o.displayed(), false, 1, o.time, 0})
		}
	}
	slices.SortFunc(all, func(a, b stockPiece) int {
		return cmp.Or(cmp.Compare(cost(side, b.rank), cost(side, a.rank)), a.tier-b.tier, a.since-b.since)
	})
	return all
}

func (p *plainStock) arrive(o *stockOrder) {
	switch {
	case p.dueAtAuction(o):
		p.toAuction(o)
	case !p.halted:
		p.work(o, true, o.is(event.ISO))
	}
}

// work lets an order trade and route as far as it can, and rests or cancels what is left.
func (p *plainStock) work(o *stockOrder, arriving, sweeps bool) {
	o.moving = true
	price, held := p.lawful(o)
	if sweeps && held == event.ByShortSaleTest {
		p.cancel(o, event.ByShortSaleISO)
		return
	}
	var stopped bool
	if price != 0 && !o.is(event.PostOnly) {
		collared := p.collared(o, price)
		hit, content := p.take(o, collared, sweeps)
		if o.here > 0 && p.routes(o, collared) {
			p.route(o)
			more, _ := p.take(o, collared, sweeps)
			hit = append(hit, more...)
		}
		further := slices.ContainsFunc(p.inReach(o, price, sweeps), func(r stockPiece) bool { return o.here >= r.minimum() })
		stopped = content && o.here > 0 && (further || p.routes(o, price))
		o.worked = true
		p.refill(hit)
	}
	switch {
	case stopped:
		p.cancel(o, event.ByCollar)
	case o.TIF == event.IOC, o.Type == event.Market && o.here > 0:
		p.cancel(o, event.Unfilled)
	case price == 0:
		p.park(o)
	case o.here > 0:
		p.rest(o, price, held, arriving, sweeps)
	}
}

// refill gives new slices. One that has slid ranks with its reserve, and so keeps its place.
func (p *plainStock) refill(hit []*stockOrder) {
	for _, o := range hit {
		if o.needsSlice() {
			if o.slice, o.setter = p.draw(o), false; o.shown == o.rank {
				o.sliceTime = p.now()
			}
			p.tellPlace(o, "refilled")
		}
	}
}

// inReach is the queue that an order could trade with. Nothing trades through what is displayed on the taker's own side.
func (p *plainStock) inReach(o *stockOrder, limit market.Price, sweeps bool) (queue []stockPiece) {
	if away := sideOf(p.away, o.Side.Opposite()); !sweeps {
		limit = within(o.Side, limit, away)
	}
	own := sideOf(p.quote(market.Quote{}, true), o.Side)
	for _, r := range p.queue(o.Side.Opposite()) {
		if r.price = within(r.Side, r.rank, own); !beyond(o.Side, r.price, limit) {
			queue = append(queue, r)
		}
	}
	return queue
}

// take trades an order up to a limit. It returns the orders whose displayed shares it hit, and whether its minimum let it go on.
func (p *plainStock) take(o *stockOrder, limit market.Price, sweeps bool) (hit []*stockOrder, content bool) {
	queue := p.inReach(o, limit, sweeps)
	if !o.has(event.MinQtyEach) && available(o, queue) < o.minimum() {
		return nil, false
	}
	for _, r := range queue {
		qty := min(o.here, r.qty, r.here)
		switch {
		case qty == 0 || qty < r.minimum():
		case o.has(event.MinQtyEach) && qty < o.minimum():
			return hit, false
		case related(o, r.stockOrder):
			p.keepApart(o, r.stockOrder, r.price)
		default:
			if r.visible {
				r.slice, hit = max(r.slice-qty, 0), append(hit, r.stockOrder)
			}
			made, took := liquidityCodes(r.stockOrder, o, r.visible)
			p.fill(r.stockOrder, qty, r.price, event.Maker, made, !r.visible, r.visible && r.setter)
			p.fill(o, qty, r.price, event.Taker, took, !r.visible, false)
		}
	}
	return hit, true
}

// available is how much an order is sure to get from a queue.
func available(o *stockOrder, queue []stockPiece) (qty market.Qty) {
	for _, r := range queue {
		if o.here-qty < r.minimum() {
			continue
		}
		if related(o, r.stockOrder) {
			break
		}
		qty = min(qty+r.qty, o.here)
	}
	return qty
}

func (p *plainStock) fill(o *stockOrder, qty market.Qty, price market.Price, part event.Liquidity, code string, hidden, setter bool) {
	if o.filled += qty; part == event.Routed {
		o.routed -= qty
	} else {
		o.lose(qty)
		p.last = price
	}
	p.say("fill %d %d@%v %v %s hidden=%t setter=%t", o.ClientID, qty, price, part, code, hidden, setter)
}

// liquidityCodes are those of a stock on tape C.
func liquidityCodes(maker, taker *stockOrder, displayed bool) (made, took string) {
	made, took = "C", "C"
	if maker.Type == event.MidpointPeg {
		made = "p"
	}
	if taker.Type == event.MidpointPeg {
		took = "p"
	}
	if maker.has(event.Retail) {
		made, took = "R", "T"
	}
	if taker.has(event.Retail) {
		took = "R"
	}
	if !displayed {
		made, took = strings.ToLower(made), strings.ToLower(took)
	}
	return "A" + made, "R" + took
}

// twinParents gives the firms that have a parent.
var twinParents = map[string]string{"ONE": "P", "TWO": "P"}

func related(a, b *stockOrder) bool {
	name := func(o *stockOrder) string {
		m := scenarioMembers[o.Member-1]
		return [...]string{event.SameFirm: m.Firm, event.SameMPID: m.MPID, event.SameParent: cmp.Or(twinParents[m.Firm], m.Firm)}[o.SelfTradeLevel]
	}
	return a.SelfTradeLevel != 0 && a.SelfTradeLevel == b.SelfTradeLevel && a.SelfTradeGroup == b.SelfTradeGroup && name(a) == name(b)
}

func (p *plainStock) keepApart(newer, older *stockOrder, price market.Price) {
	if slices.Index(p.orders, newer) < slices.Index(p.orders, older) {
		newer, older = older, newer
	}
	qty := min(newer.here, older.here)
	switch newer.SelfTrade {
	case event.CancelNewest:
		p.reduce(newer, newer.here, event.BySelfTradeNewest, qty, price)
	case event.CancelOldest:
		p.reduce(older, older.here, event.BySelfTradeOldest, qty, price)
	case event.CancelBoth:
		p.reduce(older, older.here, event.BySelfTradeBoth, qty, price)
		p.reduce(newer, newer.here, event.BySelfTradeBoth, qty, price)
	case event.Decrement:
		p.reduce(older, qty, event.ByDecrement, qty, price)
		p.reduce(newer, qty, event.ByDecrement, qty, price)
	}
}

// cross opens the stock: the oldest buy and sell that accept the away midpoint trade there, while there are any.
func (p *plainStock) cross() {
	mid := (p.away.Bid + p.away.Ask) / 2
	if p.away.Bid == 0 || p.away.Ask < p.away.Bid {
		return
	}
	oldest := func(side market.Side) int {
		return slices.IndexFunc(p.orders, func(o *stockOrder) bool {
			price, _ := p.lawful(o)
			return o.Side == side && o.here > 0 && !o.is(event.PostOnly) && o.MinQty == 0 && price != 0 && !beyond(side, mid, price)
		})
	}
	for oldest(market.Buy) >= 0 && oldest(market.Sell) >= 0 {
		buy, sell := oldest(market.Buy), oldest(market.Sell)
		older, newer := p.orders[min(buy, sell)], p.orders[max(buy, sell)]
		if related(older, newer) {
			p.keepApart(newer, older, mid)
			continue
		}
		qty := min(older.here, newer.here)
		p.fill(older, qty, mid, event.Auction, "O", false, false)
		p.fill(newer, qty, mid, event.Auction, "O", false, false)
	}
}
