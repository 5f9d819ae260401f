package equities

import (
	"cmp"
	"maps"
	"slices"

	"github.com/nacre-markets/nacre/drop/feed/internal/channel"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/wire/eqfeed"
	"github.com/nacre-markets/nacre/engine/wire/meo"
)

// order is a live order. What it displays is its AddOrder as it now stands, with no Size for nothing.
type order struct {
	eqfeed.AddOrder
	first        event.OrderID // which it keeps through modifies
	open, routed market.Qty
	retail       bool
	placed       uint64 // the number of the message that gave it its place
}

type depthOfMarket struct {
	reference
	orders   map[event.OrderID]*order
	modified *order // between its Canceled and its Accepted
	// first is the side of a trade that waits for the other, to learn whether that is retail.
	first struct {
		*order
		event.Executed
	}
}

// NewDoM publishes every displayed order and every trade.
func NewDoM(out *channel.Channel) channel.Publisher {
	return &depthOfMarket{reference: newReference(out, eqfeed.DoMVersion), orders: map[event.OrderID]*order{}}
}

func (d *depthOfMarket) Event(e event.Event) {
	switch e := e.(type) {
	case *event.Accepted:
		d.accept(e)
	case *event.Repriced:
		if o := d.orders[e.Order]; o != nil {
			d.show(e.Time, o, uint64(cmp.Or(e.Slice, o.first)), eqfeed.Price(e.Shown), wireSize(e.Displayed), e.Kept)
		}
	case *event.Canceled:
		if o := d.orders[e.Order]; e.Reason == event.ByReplace {
			d.modified = o
			delete(d.orders, e.Order)
		} else if o != nil {
			d.reduce(e.Time, e.Order, o, e.Qty)
		}
	case *event.Route:
		if o := d.orders[e.Order]; o != nil && e.Step == event.Sent {
			o.routed += e.Qty
			d.reduce(e.Time, e.Order, o, 0)
		} else if o != nil && e.Step == event.Returned {
			o.routed = 0
		}
	case *event.Executed:
		d.execute(e)
	case *event.Listed:
		d.event(e)
		b, nanos := d.out.Begin(e.Time)
		d.out.End(eqfeed.SymbolClear{Nanos: nanos, SymbolID: uint32(e.ID)}.Append(b))
	default:
		d.event(e)
	}
}

var sides = [...]byte{market.Buy: meo.Buy, market.Sell: meo.Sell}

func (d *depthOfMarket) accept(e *event.Accepted) {
	o := d.modified
	if d.modified = nil; o == nil {
		o = &order{first: e.Order, retail: e.Flags&event.Retail != 0}
		o.SymbolID, o.Side, o.Attribution = uint32(e.Instrument), sides[e.Side], meo.NewMPID("")
		switch e.Attribution {
		case event.ToMPID:
			o.Attribution = meo.NewMPID(d.session.Members[e.Member-1].MPID)
		case event.ToRetail:
			o.Attribution = meo.NewMPID("RTAL")
		}
	}
	o.open, o.routed, d.orders[e.Order] = e.Open, 0, o
	if e.Open == 0 {
		d.reduce(e.Time, e.Order, o, 0)
	}
}

// reduce takes shares from an order, which then displays no more than it has here.
func (d *depthOfMarket) reduce(at market.Time, id event.OrderID, o *order, qty market.Qty) {
	if o.open -= qty; o.open <= 0 {
		delete(d.orders, id)
	}
	if here := wireSize(max(o.open-o.routed, 0)); here < o.Size {
		d.show(at, o, o.OrderID, o.Price, here, true)
	}
}

// show publishes whatever takes an order from what it displays to this.
func (d *depthOfMarket) show(at market.Time, o *order, id uint64, price eqfeed.Price, size uint32, kept bool) {
	if o.Size > 0 && (size == 0 || id != o.OrderID) {
		b, nanos := d.out.Begin(at)
		d.out.End(eqfeed.DeleteOrder{Nanos: nanos, SymbolID: o.SymbolID, OrderID: o.OrderID}.Append(b))
		o.Size = 0
	}
	if size == 0 || kept && price == o.Price && size == o.Size {
		return
	}
	b, nanos := d.out.Begin(at)
	added := o.Size == 0
	if o.Nanos, o.OrderID, o.Price, o.Size = nanos, id, price, size; added {
		o.placed = d.out.End(o.Append(b))
		return
	}
	m := eqfeed.ModifyOrder{Nanos: nanos, SymbolID: o.SymbolID, OrderID: id, Price: price, Size: size}
	if !kept {
		m.Flags, o.placed = eqfeed.LostPlace, d.out.Seq()+1
	}
	d.out.End(m.Append(b))
}

func (d *depthOfMarket) execute(e *event.Executed) {
	o := d.orders[e.Order]
	switch {
	case e.Action != event.Trade && e.Liquidity == event.Routed:
		d.print(e, 0)
	case e.Action != event.Trade && speaksForTrade(e):
		d.print(e, eqfeed.Reportable)
	case e.Action != event.Trade || o == nil:
	case e.Liquidity == event.Routed:
		d.print(e, retailFlag(o.retail))
		o.routed -= e.Qty
		d.reduce(e.Time, e.Order, o, e.Qty)
	case d.first.order == nil:
		d.first.order, d.first.Executed = o, *e
	default:
		d.trade(d.first.order, &d.first.Executed, o)
		d.reduce(e.Time, d.first.Order, d.first.order, e.Qty)
		d.reduce(e.Time, e.Order, o, e.Qty)
		d.first.order = nil
	}
}

func (d *depthOfMarket) trade(maker *order, e *event.Executed, taker *order) {
	if e.Hidden || maker.Size == 0 {
		d.print(e, eqfeed.Reportable|retailFlag(maker.retail || taker.retail))
		return
	}
	b, nanos := d.out.Begin(e.Time)
	d.out.End(eqfeed.OrderExecution{
		Nanos: nanos, SymbolID: maker.SymbolID, OrderID: maker.OrderID, TradeID: e.Trade,
		Price: eqfeed.Price(e.Price), Size: wireSize(e.Qty), Flags: eqfeed.Reportable | retailFlag(taker.retail),
	}.Append(b))
	maker.Size -= min(wireSize(e.Qty), maker.Size)
}

func retailFlag(retail bool) uint8 {
	if retail {
		return eqfeed.Retail
	}
	return 0
}

func (d *depthOfMarket) Refresh(kind byte, out *channel.Refresh) bool {
	if kind != eqfeed.RefreshOrders {
		return d.refresh(kind, out)
	}
	out.AsOfNow()
	for _, part := range []byte{eqfeed.RefreshSystemState, eqfeed.RefreshSymbols, eqfeed.RefreshStatuses} {
		d.refresh(part, out)
	}
	for _, o := range slices.SortedFunc(maps.Values(d.orders), func(a, b *order) int { return cmp.Compare(a.placed, b.placed) }) {
		if m := o.AddOrder; m.Size > 0 {
			m.Nanos = out.Nanos
			out.End(m.Append(out.Begin(0)))
		}
	}
	return true
}
