package match

import (
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// open runs a series' opening, unless crossed orders must wait for a valid
// width. Those trade at one price; what could still trade is then worked in
// time order.
func (e *Engine) open(in *instrument) {
	var price market.Price
	if crossed(in) {
		if !in.tooWide {
			price = e.openingPrice(in)
		}
		if in.tooWide = price == 0; in.tooWide {
			return
		}
		e.cross(in, price)
	}
	in.trading = true
	for side := market.Buy; side <= market.Sell; side++ {
		away, size := in.away.Best(side.Opposite())
		for o := range in.book.Orders(side) {
			if o.Data.Type == event.Market || price > 0 && side.Reaches(o.Price(), price) || size > 0 && side.Reaches(o.Price(), away) {
				e.queue = append(e.queue, o)
			}
		}
	}
	for o := range e.drain {
		top := in.currentTop()
		o.Data.bound = e.bound(&o.Data, &top, 0)
		e.work(o, true)
	}
}

func crossed(in *instrument) bool {
	bid := in.book.First(market.Buy)
	return bid != nil && in.book.Marketable(market.Buy, bid.Price()) != nil
}

func (e *Engine) cross(in *instrument, price market.Price) {
	for {
		older, newer := in.book.Marketable(market.Buy, price), in.book.Marketable(market.Sell, price)
		if older == nil || newer == nil {
			return
		}
		if older.Data.arrival > newer.Data.arrival {
			older, newer = newer, older
		}
		if selfTrade(&newer.Data, &older.Data) {
			e.pull(older, event.BySelfTrade, 0)
		} else {
			e.trade(older, newer, price, atOpening)
		}
	}
}

// openingPrice is the midpoint of a valid-width NBBO rounded up, or zero. The
// NBBO is the away quote with market makers' orders, or without if they cross it.
func (e *Engine) openingPrice(in *instrument) market.Price {
	makers := best(in, func(t *ticket) bool { return t.Origin == market.OriginMarketMaker })
	for _, q := range [...]market.Quote{makers.Consolidate(in.away), market.Quote{}.Consolidate(in.away)} {
		if q.AskQty > 0 && q.Bid <= q.Ask && e.validWidth(in, q.Ask-q.Bid) {
			return in.midpoint(q)
		}
	}
	if in.away.BidQty > 0 || in.away.AskQty > 0 {
		return 0
	}
	// No other exchange quotes the series, so its own limit orders are all there is to go by.
	q := best(in, func(t *ticket) bool { return t.Type == event.Limit })
	if q.AskQty == 0 || !e.validWidth(in, q.Ask-q.Bid) {
		return 0
	}
	return in.midpoint(q)
}

func (in *instrument) midpoint(q market.Quote) market.Price {
	return in.Ticks.Ceil((q.Bid + q.Ask + 1) / 2)
}

// reconsider notes a change to a waiting order that could alter the opening price.
func (t *ticket) reconsider() {
	in := t.instrument
	if in.tooWide && (t.Origin == market.OriginMarketMaker || in.away.BidQty+in.away.AskQty == 0) {
		in.tooWide = false
	}
}

// await queues an order for the opening, first canceling its owner's that it crosses.
func (e *Engine) await(o *order) {
	t := &o.Data
	if t.maker != nil || t.account.member.selfTrade {
		for resting := range t.instrument.book.Orders(t.Side.Opposite()) {
			if !t.Side.Reaches(e.limit(t), resting.Price()) {
				break
			} else if selfTrade(t, &resting.Data) {
				e.queue = append(e.queue, resting)
			}
		}
		for resting := range e.drain {
			e.pull(resting, event.BySelfTrade, 0)
		}
	}
	t.reconsider()
	e.rest(o, e.limit(t))
}

func best(in *instrument, counts func(*ticket) bool) (q market.Quote) {
	for o := range in.book.Orders(market.Buy) {
		if counts(&o.Data) {
			q.Bid, q.BidQty = o.Price(), o.Open()
			break
		}
	}
	for o := range in.book.Orders(market.Sell) {
		if counts(&o.Data) {
			q.Ask, q.AskQty = o.Price(), o.Open()
			break
		}
	}
	return q
}

func (e *Engine) validWidth(in *instrument, width market.Price) bool {
	rules := &e.session.Rules
	// Capping first keeps the products within 64 bits.
	allowed := int64(min(rules.OpeningWidth, 100*market.Dollar)) * e.relief / million * in.class.relief / million
	if in.LongTerm(e.session.Date) {
		allowed *= int64(max(rules.LongTermRelief, 1))
	}
	return rules.OpeningWidth == 0 || int64(width) <= allowed
}

const reliefMax = 100 * million

func (e *Engine) setRelief(c *event.SetRelief) {
	class := e.class(c.Class)
	switch {
	case class == nil && c.Class != 0:
		e.reject(event.Rejected{Request: event.RequestReference, Reason: event.UnknownUnderlying})
		return
	case c.Multiplier < million || c.Multiplier > reliefMax:
		e.reject(event.Rejected{Request: event.RequestReference, Reason: event.InvalidMultiplier, Class: c.Class})
		return
	case class == nil:
		e.relief = c.Multiplier
	default:
		class.relief = c.Multiplier
	}
	e.sink(&event.Setting{Head: e.next(), Class: c.Class, Kind: event.KindRelief, Limit: c.Multiplier, ByVenue: true})
	for _, in := range e.instruments {
		if in != nil && !in.trading {
			in.tooWide = false
			e.touch(in)
		}
	}
}
