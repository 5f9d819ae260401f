package match

import (
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// work trades open of an order that is not in the book, then rests or
// cancels what is left.
func (e *Engine) work(o *order, open market.Qty) {
	t, in := &o.Data, o.Data.instrument
	e.touch(in)
	limit, awayBinds := e.reach(t)
	reason, cause := event.CancelReason(0), uint64(0)
	for open > 0 && reason == 0 {
		resting := in.book.Marketable(t.Side, limit)
		if resting == nil {
			break
		}
		if t.avoidsSelf && resting.Data.avoidsSelf && t.account.member.firm == resting.Data.account.member.firm {
			e.pull(resting, event.BySelfTrade, 0)
			continue
		}
		qty := min(open, resting.Open())
		open -= qty
		if cause = e.trade(t, open, resting, qty); cause != 0 {
			reason = event.ByARM
		}
	}
	switch {
	case open == 0:
		e.retire(o)
		return
	case reason != 0:
	case t.Immediate():
		reason = event.Unfilled
	case awayBinds:
		reason = event.ByAwayMarket
	case t.Type == event.Market:
		reason = event.Unfilled
	default:
		in.book.Add(o, t.Side, t.Price, open)
		return
	}
	e.emitCanceled(t, open, reason, cause)
	e.retire(o)
}

// reach returns the worst price at which an order may trade here, and
// whether that is an away quote, which it may match but not pass or lock.
func (e *Engine) reach(t *ticket) (limit market.Price, awayBinds bool) {
	limit = t.Price
	if t.Type == event.Market && t.Side == market.Buy {
		limit = e.session.Rules.PriceMax
	}
	away, size := t.instrument.away.Best(t.Side.Opposite())
	if size > 0 && t.Instructions&event.ISO == 0 && t.Side.Reaches(limit, away) {
		return away, true
	}
	return limit, false
}

// trade fills qty between an incoming order, which then has left open, and a
// resting one. The fill stands, and any purge it causes follows at once. If
// that purge takes the incoming order, trade returns the trigger's Seq.
func (e *Engine) trade(incoming *ticket, left market.Qty, resting *order, qty market.Qty) (cause uint64) {
	in, maker := incoming.instrument, &resting.Data
	e.out.executed = event.Executed{
		Instrument: in.id, Trade: e.newID(&e.lastTrade), Action: event.Trade,
		Price: resting.Price(), Qty: qty, AtTrade: in.currentTop(),
	}
	makerARM := e.execute(maker, event.Maker, incoming.Origin)
	takerARM := e.execute(incoming, event.Taker, maker.Origin)
	makerAccount := maker.account
	if in.book.Reduce(resting, qty); !resting.Resting() {
		e.retire(resting)
	}

	if makerAccount == incoming.account {
		// An MPID that trades with itself has one window, and trips once.
		if makerARM.Tripped && !takerARM.Tripped {
			takerARM = makerARM
		}
	} else if makerARM.Tripped {
		e.tripARM(makerAccount, makerARM, 0)
	}
	if !takerARM.Tripped {
		return 0
	}
	if !incoming.countsForARM() {
		e.tripARM(incoming.account, takerARM, 0)
		return 0
	}
	return e.tripARM(incoming.account, takerARM, left)
}

// execute completes and emits one side of the trade in e.out.executed.
func (e *Engine) execute(t *ticket, liquidity event.Liquidity, contra market.Origin) armReading {
	x := &e.out.executed
	x.Head, x.Exec = e.next(), e.newID(&e.lastExec)
	x.Member, x.Order, x.ClientID, x.Side = t.account.member.id, t.id, t.ClientID, t.Side
	x.Liquidity, x.Origin, x.ContraOrigin = liquidity, t.Origin, contra
	x.AtReceipt, x.OrderQty = t.receipt, t.Qty
	t.filled += x.Qty
	reading := e.countARM(t, x)
	e.sink(x)
	return reading
}
