package gateway

import (
	"github.com/nacre-markets/nacre/engine/blotter"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/wire/meo"
)

// order is what notifications need of a live binary order. It has no
// pointers, so the garbage collector passes over any number of them.
type order struct {
	meo.OrderNotification
	id         event.OrderID
	open       uint32
	member     market.MemberID
	originator market.PortID
	auto       bool
}

func (g *Gateway) accepted(e *event.Accepted) {
	m := &g.members[e.Member]
	if len(m.ports) == 0 || e.Entry != event.Standard && e.Entry != event.AutoReplace {
		return
	}
	o := order{id: e.Order, open: uint32(e.Open), member: e.Member, originator: e.Port, auto: e.Entry == event.AutoReplace}
	o.Time, o.MPID, o.ProductID = g.clock(e.Time), m.mpid, uint32(e.Instrument)
	o.ClientOrderID, o.ClientMessageID, o.BulkIndex = uint32(e.ClientID), e.Message, e.Index
	o.Terms = g.wireTerms(&e.Terms)
	old := &g.replaced
	if e.Replaces == 0 {
		meo.Pad(o.Account[:], e.Account)
	} else if o.Account = old.Account; !o.auto {
		o.TargetID = old.ClientOrderID
	}

	g.message = g.message[:0]
	for _, p := range m.ports {
		if p.wants(p.orders, o.originator) && p.line.Connected() {
			if len(g.message) == 0 {
				g.message = o.Append(g.message)
			}
			p.line.Send(g.message)
		}
	}
	if o.open > 0 {
		g.orders[o.id] = o
	} else if e.Replaces != 0 {
		// Earlier fills have left nothing of the replacement, which amounts to a cancel.
		old.originator = o.originator
		g.tellCanceled(&old.order, &old.canceled, cancelRule{meo.CancelUser, single})
	}
}

// reduce takes quantity from a live order. It returns false for one that MEO does not report.
func (g *Gateway) reduce(m market.MemberID, id event.OrderID, qty market.Qty, o *order) (ok bool) {
	if len(g.members[m].ports) == 0 {
		return false
	}
	if *o, ok = g.orders[id]; !ok {
		return false
	}
	if o.open -= uint32(qty); o.open == 0 {
		delete(g.orders, id)
	} else {
		g.orders[id] = *o
	}
	return true
}

func (g *Gateway) executed(e *event.Executed) {
	var o order
	if e.Action != event.Trade || !g.reduce(e.Member, e.Order, e.Qty, &o) {
		return
	}
	if o.open == 0 {
		g.emptied = append(g.emptied, o)
	}
	x := meo.Execution{
		Time: g.clock(e.Time), MPID: o.MPID, ProductID: o.ProductID, LiquidityType: meo.BinaryOrder,
		ClientMessageID: o.ClientMessageID, ClientOrderID: o.ClientOrderID, BulkIndex: o.BulkIndex,
		TradeID: blotter.ShortID(e.Trade), ExecutionID: e.Exec, TradeStatus: meo.NewExecution,
		Price: wirePrice(e.Price), Side: o.Side, Size: uint32(e.Qty), Liquidity: meo.NeitherSide,
	}
	switch e.Liquidity {
	case event.Maker:
		x.Liquidity = meo.Maker
	case event.Taker:
		x.Liquidity = meo.Taker
	}
	g.message = x.Append(g.message[:0])
	for _, p := range g.members[o.member].ports {
		if p.wants(p.executions, o.originator) {
			p.line.Sequence(g.message)
		}
	}
}

// doneForDay reports the orders that expired at the close, once the live order window has ended.
func (g *Gateway) doneForDay(now market.Time) {
	if !g.windowClosed {
		return
	}
	for _, o := range g.expired {
		o.Time = g.clock(now)
		g.message = meo.DoneForDay(o.OrderNotification).Append(g.message[:0])
		for _, p := range g.members[o.member].ports {
			if p.wants(p.doneForDay, o.originator) {
				p.line.Send(g.message)
			}
		}
	}
	g.expired = nil
}
