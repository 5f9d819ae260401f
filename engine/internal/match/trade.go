package match

import (
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// moment is what brought a taker to a trade.
type moment uint8

const (
	onArrival    moment = iota
	onUncrossing        // the away quote that held it back has moved
	atOpening
)

// trade fills all it can between two orders. The fill stands, and any purge
// it causes follows at once.
func (e *Engine) trade(maker, taker *order, price market.Price, when moment) {
	m, t := &maker.Data, &taker.Data
	qty := min(left(maker), left(taker))
	makes, takes := event.Maker, event.Taker
	if when == atOpening {
		makes, takes = event.Auction, event.Auction
	}
	e.beginTrade(t.instrument, price, qty)
	e.out.executed.Uncrossed = when == onUncrossing
	makerARM := e.execute(m, makes, t.Origin)
	takerARM := e.execute(t, takes, m.Origin)
	makerDone, takerDone := e.fill(maker, qty), e.fill(taker, qty)

	// An MPID that trades with itself has one window, and trips once.
	if makerARM.Tripped && (m.account != t.account || !takerARM.Tripped) {
		e.tripARM(m.account, makerARM)
	}
	if takerARM.Tripped {
		e.tripARM(t.account, takerARM)
	}
	if makerDone {
		e.tripSide(m)
	}
	if takerDone {
		e.tripSide(t)
	}
}

// route fills an order against the away quote, which stands for the other
// exchanges. What it takes is gone until they quote again.
func (e *Engine) route(o *order) {
	t, in := &o.Data, o.Data.instrument
	price, size := in.awayFor(t.Side)
	qty := min(t.aside, *size)
	e.beginTrade(in, *price, qty)
	e.execute(t, event.Routed, 0)
	if *size -= qty; *size == 0 {
		*price = 0
	}
	e.fill(o, qty)
}

// awayFor is the side of the away quote that an order would trade with.
func (in *instrument) awayFor(side market.Side) (*market.Price, *market.Qty) {
	if side == market.Sell {
		return &in.away.Bid, &in.away.BidQty
	}
	return &in.away.Ask, &in.away.AskQty
}

func (e *Engine) beginTrade(in *instrument, price market.Price, qty market.Qty) {
	id := e.newID(&e.lastTrade)
	if e.transaction == 0 {
		e.transaction = id
	}
	e.out.executed = event.Executed{
		Instrument: in.id, Trade: id, Transaction: e.transaction, Action: event.Trade, Price: price, Qty: qty, AtTrade: in.currentTop(),
	}
}

// execute completes and emits one side of the trade in e.out.executed.
func (e *Engine) execute(t *ticket, liquidity event.Liquidity, contra market.Origin) armReading {
	x := &e.out.executed
	x.Head, x.Exec = e.next(), e.newID(&e.lastExec)
	x.Member, x.Order, x.ClientID, x.Side = t.account.member.id, t.id, t.ClientID, t.Side
	x.Liquidity, x.Origin, x.ContraOrigin = liquidity, t.Origin, contra
	x.AtReceipt, x.OrderQty = t.receipt, t.Qty
	reading := e.countARM(t, x)
	e.sink(x)
	return reading
}

// fill takes a fill from an order and reports whether that ended it. Its
// ticket stays readable until the next order is admitted.
func (e *Engine) fill(o *order, qty market.Qty) bool {
	o.Data.filled += qty
	o.Data.account.member.firm.contracts -= qty
	if e.reduce(o, qty); left(o) > 0 {
		return false
	}
	e.retire(o)
	return true
}

// amendTrade records a bust or correction. The order does not reopen, and ARM does not count again.
func (e *Engine) amendTrade(c *event.Amend) {
	x := c.Fill
	var reason event.RejectReason
	switch {
	case e.member(x.Member) == nil:
		reason = event.UnknownMPID
	case e.instrument(x.Instrument) == nil:
		reason = event.UnknownInstrument
	case x.Action == event.Bust || c.Action != event.Bust && c.Action != event.Correction:
		reason = event.InvalidRequest
	case c.Action == event.Bust:
	case c.Price <= 0 || c.Price > e.session.Rules.PriceMax:
		reason = event.InvalidPrice
	case c.Qty < 1 || c.Qty > x.Qty:
		reason = event.InvalidSize // more would overfill an order
	default:
		x.Price, x.Qty = c.Price, c.Qty
	}
	if reason != 0 {
		e.reject(event.Rejected{Request: event.RequestReference, Reason: reason, Instrument: x.Instrument})
		return
	}
	x.Head, x.Action, x.Amends, x.Exec = e.next(), c.Action, x.Exec, e.newID(&e.lastExec)
	x.ARMCounted, x.ARMAdded, x.ARMLevel = false, 0, 0
	e.out.executed = x
	e.sink(&e.out.executed)
}
