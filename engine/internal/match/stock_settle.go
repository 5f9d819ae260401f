package match

import (
	"github.com/nacre-markets/nacre/engine/book"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// basis is everything outside an order that decides where it rests.
type basis struct {
	known           bool
	away, reference market.Quote // prices alone
	bid             market.Price // the national best, during a short-sale test
	event.Conditions
}

func prices(q market.Quote) market.Quote {
	return market.Quote{}.Consolidate(market.Quote{Bid: q.Bid, BidQty: min(q.BidQty, 1), Ask: q.Ask, AskQty: min(q.AskQty, 1)})
}

// settleStock opens a stock that can open, and moves the orders that the
// market has left behind. It reports whether that may have moved the market.
func (e *Engine) settleStock(in *instrument) bool {
	s := in.stock
	if !in.trading {
		opens := !in.inactive && in.class.state == event.Open
		if opens {
			e.openStock(in)
		}
		return opens
	}
	now := basis{known: true, away: prices(in.away), Conditions: s.Conditions}
	if len(s.floating) > 0 {
		now.reference = prices(in.reference())
	}
	if s.ShortSaleTest {
		now.bid = in.currentTop().National.Bid
	}
	if now == s.basis {
		return false
	}
	s.basis = now
	e.queueMisplaced(in)
	if len(e.queue) == 0 {
		return false
	}
	e.sortQueue()
	for _, o := range e.queue {
		o.Data.stock.queued = false
		takeOff(o)
	}
	for turn := range turns {
		for _, o := range e.queue {
			if o.Data.turn() == turn {
				e.workStock(o, false)
			}
		}
	}
	e.queue, s.basis = e.queue[:0], basis{}
	return true
}

const turns = 3

// turn says when an order that has moved comes back. A restricted short sale
// waits for the bids that it must stay above, and pegs follow all the others.
func (t *ticket) turn() int {
	switch {
	case t.pegged():
		return 2
	case t.ShortSale == event.Short && t.instrument.stock.ShortSaleTest:
		return 1
	}
	return 0
}

// queueMisplaced looks at the floating orders, and at those that the away market or a rule has reached.
func (e *Engine) queueMisplaced(in *instrument) {
	s := in.stock
	consider := func(o *order) {
		if p := o.Data.stock; !p.queued && o.Data.misplaced(s.basis.reference) {
			p.queued, e.queue = true, append(e.queue, o)
		}
	}
	for _, o := range s.floating {
		consider(o)
	}
	for side := market.Buy; side <= market.Sell; side++ {
		away, _ := s.basis.away.Best(side.Opposite())
		edges := [...]market.Price{away, s.UpperBand}
		if side == market.Sell {
			edges = [...]market.Price{max(away, s.basis.bid), s.LowerBand}
		}
		reached := func(price market.Price) bool {
			return edges[0] != 0 && side.Reaches(price, edges[0]) || edges[1] != 0 && side.Reaches(price, edges[1])
		}
		for _, b := range [...]*book.Book[*order]{&s.lit, &s.dark} {
			for p := b.First(side); p != nil && reached(p.Price()); p = b.After(p) {
				consider(p.Data)
			}
		}
	}
}

// misplaced reports whether a resting or parked order belongs somewhere else.
func (t *ticket) misplaced(reference market.Quote) bool {
	price, held := t.allowed(reference)
	if price == 0 {
		return held != 0 || t.stock.price != 0
	}
	locked := t.locks(price)
	return locked != 0 && t.routable() || t.placeAt(price, locked) != place{t.stock.price, t.stock.shown}
}

// openStock matches the waiting orders by time at the midpoint of the away
// market, if it has one, and then works what is left as if it had just come.
func (e *Engine) openStock(in *instrument) {
	e.queueStock(in, func(t *ticket) bool { return t.here() > 0 })
	away := in.away
	for _, o := range e.queue {
		if o.Data.stock.cap = e.stockLimit(&o.Data); e.tooAggressive(&o.Data.Terms, away) {
			e.pull(o, event.ByLimitProtection, 0)
		}
	}
	if away.BidQty > 0 && away.AskQty > 0 && away.Bid <= away.Ask {
		e.crossStock(in, (away.Bid+away.Ask)/2)
	}
	in.trading, in.stock.opening, in.stock.basis = true, true, basis{}
	for _, o := range e.queue {
		if t := &o.Data; t.aside > 0 && t.here() > 0 {
			e.workStock(o, true)
			e.refloat(in)
		}
	}
	e.queue, in.stock.opening = e.queue[:0], false
}

// refloat settles a stock in the middle of a walk through the queue.
func (e *Engine) refloat(in *instrument) {
	outer := e.queue
	for e.queue = nil; e.settleStock(in); {
	}
	e.queue = outer
}

func (e *Engine) crossStock(in *instrument, price market.Price) {
	var at [2]int // how far each side has got through the queue
	next := func(side market.Side) *order {
		for i := &at[side&1]; *i < len(e.queue); *i++ {
			if t := &e.queue[*i].Data; t.Side == side && t.aside > 0 && t.here() > 0 && t.crosses(price) {
				return e.queue[*i]
			}
		}
		return nil
	}
	for {
		older, newer := next(market.Buy), next(market.Sell)
		if older == nil || newer == nil {
			return
		}
		if older.Data.arrival > newer.Data.arrival {
			older, newer = newer, older
		}
		if related(&older.Data, &newer.Data) {
			e.keepApart(older, newer, price)
			continue
		}
		qty := min(older.Data.here(), newer.Data.here())
		e.beginTrade(in, price, qty)
		e.out.executed.Code = event.LiquidityCode{'O'}
		e.execute(&older.Data, event.Auction, newer.Data.Origin)
		e.execute(&newer.Data, event.Auction, older.Data.Origin)
		e.printed(older, newer, price, qty)
	}
}

// crosses reports whether an order takes part in an opening at a price.
func (t *ticket) crosses(price market.Price) bool {
	allowed, _ := t.allowed(t.instrument.away)
	return allowed != 0 && t.Side.Reaches(allowed, price) && t.MinQty == 0 && t.Instructions&event.PostOnly == 0
}
