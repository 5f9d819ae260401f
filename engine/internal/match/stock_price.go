package match

import (
	"github.com/nacre-markets/nacre/engine/book"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// place is where a stock order ranks, and where it is displayed if it is.
type place struct{ price, shown market.Price }

// tamer returns the less aggressive of two prices.
func tamer(side market.Side, a, b market.Price) market.Price {
	if side.Reaches(a, b) {
		return b
	}
	return a
}

// passive rounds a price to a tick, away from the other side.
func passive(in *instrument, side market.Side, price market.Price) market.Price {
	if side == market.Buy {
		return in.Ticks.Floor(price)
	}
	return in.Ticks.Ceil(price)
}

// stockLimit is an order's limit, which for one without is the furthest there is.
func (e *Engine) stockLimit(t *ticket) market.Price {
	switch {
	case t.Price != 0:
		return t.Price
	case t.Side == market.Buy:
		return t.instrument.Ticks.Floor(e.session.Rules.PriceMax)
	}
	return t.instrument.Ticks.At(0)
}

// reference is the NBBO that pegs follow. It leaves out this venue's pegs, which would otherwise follow themselves.
func (in *instrument) reference() market.Quote {
	q := in.away
	for _, b := range [...]*book.Book[*order]{&in.stock.lit, &in.stock.faces} {
		var own market.Quote
		own.Bid, own.BidQty = firstUnpegged(b, market.Buy)
		own.Ask, own.AskQty = firstUnpegged(b, market.Sell)
		q = q.Consolidate(own)
	}
	return q
}

func firstUnpegged(b *book.Book[*order], side market.Side) (market.Price, market.Qty) {
	for p := b.First(side); p != nil; p = b.After(p) {
		if !p.Data.Data.pegged() {
			return p.Price(), p.Open()
		}
	}
	return 0, 0
}

// pegPrice is what a peg follows, before its limit. It has none while the market is crossed or lacks a side that it needs.
func pegPrice(t *ticket, q market.Quote) (price market.Price, ok bool) {
	twoSided := q.BidQty > 0 && q.AskQty > 0
	if twoSided && (q.Bid > q.Ask || q.Bid == q.Ask && t.Flags&event.NotWhenLocked != 0) {
		return 0, false
	}
	if t.Type == event.MidpointPeg {
		return (q.Bid + q.Ask) / 2, twoSided
	}
	price, size := q.Best(t.Side)
	return passive(t.instrument, t.Side, max(price+t.PegOffset, 0)), size > 0
}

// allowed returns the most aggressive price at which an order may now trade or
// rest, the away market apart. held names the rule that set it, if one did.
// A peg with nothing to follow has none.
func (t *ticket) allowed(reference market.Quote) (price market.Price, held event.CancelReason) {
	s := t.instrument.stock
	if price = t.stock.cap; t.pegged() {
		peg, ok := pegPrice(t, reference)
		if !ok {
			return 0, 0
		} else if peg == 0 {
			return 0, event.ByPegPrice
		}
		price = tamer(t.Side, price, peg)
	}
	band := s.UpperBand
	if t.Side == market.Sell {
		band = s.LowerBand
	}
	if band != 0 && !t.Side.Reaches(band, price) {
		price, held = band, event.ByLULD
	}
	if !s.ShortSaleTest || t.ShortSale != event.Short {
		return price, held
	}
	national := s.displayed().Consolidate(t.instrument.away)
	if national.BidQty == 0 || price > national.Bid {
		return price, held
	}
	floor := t.instrument.Ticks.Next(market.Buy, national.Bid)
	if shown := t.stock.shown; price <= shown {
		floor = min(floor, shown) // what was displayed above the bid may stay there when the bid comes up
	}
	if price < floor {
		price, held = floor, event.ByShortSaleTest
	}
	return price, held
}

// locks returns the away price that an order at this price would lock or cross, or zero.
func (t *ticket) locks(price market.Price) market.Price {
	if away, size := t.instrument.away.Best(t.Side.Opposite()); size > 0 && t.Side.Reaches(price, away) {
		return away
	}
	return 0
}

// placeAt says where an order rests, given its allowed price and the away price that this locks.
func (t *ticket) placeAt(price, locked market.Price) place {
	switch was := t.stock.shown; {
	case t.hidden() && locked != 0:
		return place{price: locked}
	case t.hidden():
		return place{price: price}
	case locked == 0:
		return place{price, price}
	case was != 0 && t.Side.Reaches(price, was) && t.Side.Reaches(was, locked):
		return place{was, was} // it was there first
	}
	return place{locked, t.instrument.Ticks.Next(t.Side.Opposite(), locked)}
}

// collar returns how far an arriving order may trade, and the reason for canceling what would go further.
func (e *Engine) collar(t *ticket, price market.Price) (market.Price, event.CancelReason) {
	var reason event.CancelReason
	narrow := func(from, by market.Price, why event.CancelReason) {
		if edge := through(t.Side, from, by); !t.Side.Reaches(edge, price) {
			price, reason = edge, why
		}
	}
	if last := t.instrument.stock.last; last > 0 {
		if e.session.Rules.Equities.Collar {
			narrow(last, collarWidth(last), event.ByCollar)
		}
		if t.Flags&event.OwnCollar != 0 {
			narrow(last, t.Collar, event.ByCollar)
		}
	}
	if percent := e.checks(t.Port).ImpactPercent; percent > 0 && t.Type == event.Market {
		if best, size := t.receipt.National.Best(t.Side.Opposite()); size > 0 {
			narrow(best, percentOf(best, percent), event.ByImpactCollar)
		}
	}
	return price, reason
}

// collarWidth follows the guidelines for clearly erroneous trades.
func collarWidth(last market.Price) market.Price {
	switch {
	case last <= 25*market.Dollar:
		return percentOf(last, 10)
	case last <= 50*market.Dollar:
		return percentOf(last, 5)
	}
	return percentOf(last, 3)
}

func percentOf(price market.Price, percent int) market.Price {
	return price * market.Price(percent) / 100
}

// through returns a price so much more aggressive than another.
func through(side market.Side, from, by market.Price) market.Price {
	if side == market.Buy {
		return from + by
	}
	return from - by
}
