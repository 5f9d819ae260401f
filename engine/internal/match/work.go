package match

import (
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// arrive starts an accepted order, or a replacement that has lost its place, on its way.
func (e *Engine) arrive(o *order, open market.Qty) {
	t, in := &o.Data, o.Data.instrument
	e.touch(in)
	e.arrivals++
	t.aside, t.arrival = open, e.arrivals
	switch {
	case t.stock != nil:
		e.arriveStock(o)
	case open == 0:
		e.retire(o)
	case !in.trading:
		e.await(o)
	default:
		t.bound = e.bound(t, &in.top, e.mvp(&t.Terms))
		e.work(o, true)
	}
}

// limit is an order's limit price, which for a market order is the furthest there is.
func (e *Engine) limit(t *ticket) market.Price {
	if t.Type == event.Market && t.Side == market.Buy {
		return e.priceMax(t.instrument)
	}
	return t.Price
}

func (e *Engine) mvp(t *event.Terms) int {
	if t.OwnMVP {
		return int(t.MVP)
	}
	return e.session.Rules.MVPDefault
}

// bound applies variable price protection: so many ticks through the NBBO, and no further.
func (e *Engine) bound(t *ticket, top *event.Top, ticks int) market.Price {
	limit := e.limit(t)
	from, size := top.National.Best(t.Side.Opposite())
	if size == 0 || !t.Side.Reaches(limit, from) || e.session.Rules.MVPMax == 0 || t.Instructions&event.ISO != 0 {
		return limit
	}
	if own, size := top.Venue.Best(t.Side); size > 0 && t.Side.Reaches(own, from) {
		from = own // an away quote has crossed this venue's
	}
	for range ticks {
		from = t.instrument.Ticks.Next(t.Side, from)
	}
	if t.Side.Reaches(limit, from) {
		return from
	}
	return limit
}

// reach returns the worst price at which an order may trade here, and
// whether that is an away quote, which it may match but not pass or lock.
func (t *ticket) reach() (limit market.Price, awayBinds bool) {
	away, size := t.instrument.away.Best(t.Side.Opposite())
	if size > 0 && t.Instructions&event.ISO == 0 && t.Side.Reaches(t.bound, away) {
		return away, true
	}
	return t.bound, false
}

// work trades an order that is aside, then rests or cancels what is left.
// Only one that is arriving can be routed.
func (e *Engine) work(o *order, arriving bool) {
	t, in := &o.Data, o.Data.instrument
	for t.aside > 0 {
		limit, awayBinds := t.reach()
		resting := in.book.Marketable(t.Side, limit)
		switch {
		case resting != nil && selfTrade(t, &resting.Data):
			e.pull(resting, event.BySelfTrade, 0)
		case resting != nil && t.Instructions&event.PostOnly != 0:
			e.postBehind(o, resting)
		case resting != nil && arriving:
			e.trade(resting, o, resting.Price(), onArrival)
		case resting != nil:
			e.trade(resting, o, resting.Price(), onUncrossing)
		case awayBinds && arriving && e.rules.Routable(&t.Terms):
			// Older orders that were held back by that quote go first, unless they are already queued.
			if e.route(o); len(e.queue) == 0 {
				e.reprice(in)
			}
		default:
			e.finish(o, limit, awayBinds, arriving)
		}
	}
}

// finish rests or cancels an order that can trade no more.
func (e *Engine) finish(o *order, limit market.Price, awayBinds, arriving bool) {
	t := &o.Data
	protected := !awayBinds && t.bound != e.limit(t)
	switch {
	case t.Immediate() && (!protected || t.instrument.book.Marketable(t.Side, e.limit(t)) == nil):
		e.pull(o, event.Unfilled, 0)
	case protected:
		e.pull(o, event.ByPriceProtection, 0)
	case awayBinds:
		e.manage(o, limit, true)
	case t.Type == event.Market:
		e.pull(o, event.Unfilled, 0)
	default:
		if e.rest(o, t.Price); !arriving {
			e.emitRepriced(o)
		}
	}
}

func (e *Engine) rest(o *order, price market.Price) {
	o.Data.instrument.book.Add(o, o.Data.Side, price, o.Data.aside)
	o.Data.aside = 0
}

// selfTrade reports whether two orders must not trade: market makers' within
// a firm, or the binary orders of an EEM MPID that has asked.
func selfTrade(a, b *ticket) bool {
	m := a.account.member
	return a.maker != nil && a.maker == b.maker || m.selfTrade && m == b.account.member && a.purgeable && b.purgeable
}
