package equitygate

import (
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/wire/meoeq"
)

// order is what notifications need of an order.
type order struct {
	port     *port
	name     meoeq.ClientOrderID
	id       uint64 // the engine's first for it, which MEO keeps through modifications
	clientID uint64
	symbol   uint32
	open     uint32
	working  market.Price // as last told; zero after a request, whose price is always told
	member   market.MemberID
	side     market.Side
	capacity byte
	locate   [4]byte
	pending  *meoeq.Modify // at the listing market
}

func (d *desk) accepted(e *event.Accepted) {
	p, t, now, mpid := d.port(e.Port), &d.terms, meoeq.Time(e.Time), d.mpids[e.Member]
	o := &order{
		port: p, name: t.ClientOrderID, id: uint64(e.Order), clientID: e.ClientID, symbol: t.SymbolID, open: uint32(e.Open),
		member: e.Member, side: e.Side, capacity: t.Capacity, locate: t.LocateAccount,
	}
	d.orders[e.Order], d.names[name{p.id, o.name}] = o, o
	d.lastClientID = max(d.lastClientID, e.ClientID)

	response := meoeq.NewOrderResponse{Time: now, MPID: mpid, ClientOrderID: o.name, SymbolID: o.symbol, OrderID: o.id, Price: t.Price, Size: t.Size}
	d.sequence(p, response.Append(d.message[:0]))
	if wants(p.Orders) {
		copied := meoeq.OrderNotification{Time: now, MPID: mpid, OrderID: o.id, Terms: *t, OriginalCapacity: t.Capacity}
		if e.AsAgency {
			copied.Capacity = meoeq.Agency
		}
		d.sequence(p, copied.Append(d.message[:0]))
	}
}

// leave sets what an order has open, and forgets it if that is nothing.
func (d *desk) leave(id event.OrderID, o *order, open uint32) {
	if o.open = open; open == 0 {
		delete(d.orders, id)
		delete(d.names, name{o.port.id, o.name})
	}
}

func (d *desk) repriced(e *event.Repriced) {
	o := d.orders[e.Order]
	if o == nil || e.Price == 0 { // MEO has no word for an order that cannot trade just now
		return
	}
	p, now := o.port, meoeq.Time(e.Time)
	if o.working == 0 || wants(p.Orders) && (e.Price != o.working || !e.Refilled) {
		update := meoeq.PriceUpdate{Time: now, SymbolID: o.symbol, OrderID: o.id, Price: meoeq.Price(e.Price), Setter: yesNo(e.Setter)}
		d.sequence(p, update.Append(d.message[:0]))
	}
	if o.working = e.Price; e.Refilled && wants(p.Orders) {
		refill := meoeq.Replenishment{Time: now, SymbolID: o.symbol, OrderID: o.id, SecondaryID: uint64(e.Slice), Displayed: uint32(e.Displayed)}
		d.sequence(p, refill.Append(d.message[:0]))
	}
}

// fill is an execution that still stands.
type fill struct {
	order       *order
	corrections uint8
}

// The additional liquidity indicator of an order that had set the NBBO.
const nbboSetter = 1

func (d *desk) executed(e *event.Executed) {
	f, status := fill{order: d.orders[e.Order]}, byte(meoeq.NewExecution)
	if e.Action != event.Trade {
		f, status = d.fills[e.Amends], meoeq.Busted
		delete(d.fills, e.Amends)
	}
	o := f.order
	switch {
	case o == nil:
		return
	case e.Action == event.Trade:
		d.leave(e.Order, o, o.open-uint32(e.Qty))
	case e.Action == event.Correction:
		f.corrections, status = f.corrections+1, meoeq.Corrected
	}
	if !wants(o.port.Executions) {
		return
	}
	if e.Action != event.Bust {
		d.fills[e.Exec] = f
	}
	x := meoeq.Execution{
		Time: meoeq.Time(e.Time), MPID: d.mpids[o.member], SymbolID: o.symbol, ClientOrderID: o.name,
		TradeID: e.Trade, ExecutionID: e.Exec, Correction: f.corrections, TradeStatus: status,
		Price: meoeq.Price(e.Price), Size: uint32(e.Qty), Center: meoeq.CenterPearl, SecondaryID: uint64(e.Slice),
		Liquidity: [3]byte{e.Code[0], e.Code[1]}, LocateAccount: o.locate, OriginalCapacity: o.capacity,
	}
	if o.side == market.Sell {
		x.Instructions = meoeq.Sell
	}
	if e.Liquidity == event.Routed {
		x.Center = e.Center
	}
	if e.Setter {
		x.AdditionalLiquidity = nbboSetter
	}
	d.sequence(o.port, x.Append(d.message[:0]))
}
