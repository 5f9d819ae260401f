package equitygate

import (
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/wire/meoeq"
)

// modified follows the engine's replacement of an order, at once or when the listing market has agreed.
func (d *desk) modified(e *event.Accepted) {
	o := d.orders[e.Replaces]
	if o == nil {
		return
	}
	change, open := o.pending, uint32(e.Open)
	var original meoeq.ClientOrderID
	if d.answers(event.RequestReplace) {
		change, original = &d.change, o.name
		response := d.modifyResponse(e.Head, o, open, meoeq.OK)
		d.sequence(o.port, response.Append(d.message[:0]))
	}
	d.leave(e.Replaces, o, 0)
	d.orders[e.Order] = o
	if change != nil { // or else it is not the port's doing
		o.name, o.locate, o.working, o.pending = change.ClientOrderID, change.LocateAccount, 0, nil
		d.tellModify(e.Head, o, change, original, open, meoeq.NotPending)
	}
	d.names[name{o.port.id, o.name}] = o
	d.leave(e.Order, o, open)
}

func (d *desk) modifyResponse(at event.Head, o *order, leaves uint32, status byte) meoeq.ModifyResponse {
	return meoeq.ModifyResponse{
		Time: meoeq.Time(at.Time), MPID: d.mpids[o.member], ClientOrderID: d.change.ClientOrderID, OriginalID: o.name,
		SymbolID: o.symbol, OrderID: o.id, Leaves: leaves, Price: d.change.Price, Status: status,
	}
}

func (d *desk) tellModify(at event.Head, o *order, r *meoeq.Modify, original meoeq.ClientOrderID, leaves uint32, pending byte) {
	m := meoeq.ModifyNotification{
		Time: meoeq.Time(at.Time), MPID: d.mpids[o.member], ClientOrderID: r.ClientOrderID, OriginalID: original,
		SymbolID: o.symbol, OrderID: o.id, Price: r.Price, Size: r.Size, Leaves: leaves, Instructions: r.Instructions,
		MinQty: r.MinQty, MaxFloor: r.MaxFloor, PendingStatus: pending, LocateAccount: r.LocateAccount,
	}
	if pending == meoeq.PendingRefused {
		m.PendingReason = meoeq.RefusedByPrimary
	} else if !wants(o.port.Orders) {
		return
	}
	d.sequence(o.port, m.Append(d.message[:0]))
}

func (d *desk) canceled(e *event.Canceled) {
	o := d.orders[e.Order]
	if o == nil || e.Reason == event.ByReplace {
		return
	}
	d.leave(e.Order, o, uint32(e.Left))
	m := meoeq.CancelNotification{Leaves: o.open, Reason: cancelReason(e.Reason), LastPrice: meoeq.Price(e.AvoidedPrice), LastSize: uint32(e.AvoidedQty)}
	if o.open > 0 && e.Reason != event.ByDecrement {
		m.PendingStatus = meoeq.StillPending
	}
	if e.Reason == event.ByMember && d.answers(event.RequestCancel) {
		d.answerCancel(e.Head, o, meoeq.OK)
	}
	d.tellCancel(e.Head, o, &m)
}

func (d *desk) answerCancel(at event.Head, o *order, status byte) {
	response := meoeq.CancelResponse{
		Time: meoeq.Time(at.Time), MPID: d.mpids[o.member], ClientOrderID: d.request, OriginalID: o.name,
		SymbolID: o.symbol, OrderID: o.id, Leaves: o.open, Status: status,
	}
	if d.message = response.Append(d.message[:0]); status == meoeq.OK {
		d.sequence(o.port, d.message)
	} else {
		o.port.line.Send(d.message)
	}
}

func (d *desk) tellCancel(at event.Head, o *order, m *meoeq.CancelNotification) {
	if wants(o.port.Cancels) || m.PendingStatus == meoeq.PendingRefused {
		m.Time, m.MPID, m.ClientOrderID, m.SymbolID, m.OrderID = meoeq.Time(at.Time), d.mpids[o.member], o.name, o.symbol, o.id
		d.sequence(o.port, m.Append(d.message[:0]))
	}
}

// routed tells of requests that wait on another exchange. MEO says nothing of the routing itself.
func (d *desk) routed(e *event.Route) {
	o := d.orders[e.Order]
	switch {
	case o == nil:
	case e.Step == event.CancelPending && d.answers(event.RequestCancel):
		// Had any of it been here, canceling that would have been the answer.
		if e.Auction {
			d.answerCancel(e.Head, o, meoeq.Pending)
		} else {
			d.answerCancel(e.Head, o, meoeq.OK)
		}
		d.tellCancel(e.Head, o, &meoeq.CancelNotification{Leaves: o.open, Reason: cancelReason(event.ByMember), PendingStatus: meoeq.StillPending})
	case e.Step == event.CancelRefused:
		d.tellCancel(e.Head, o, &meoeq.CancelNotification{Reason: notCanceled, PendingStatus: meoeq.PendingRefused, PendingReason: meoeq.RefusedByPrimary})
	case e.Step == event.ModifyPending && d.answers(event.RequestReplace):
		o.pending = new(d.change)
		d.names[name{o.port.id, o.pending.ClientOrderID}] = o
		o.port.send(new(d.modifyResponse(e.Head, o, o.open, meoeq.Pending)))
		d.tellModify(e.Head, o, o.pending, o.name, o.open, meoeq.StillPending)
	case e.Step == event.ModifyRefused && o.pending != nil:
		d.tellModify(e.Head, o, &meoeq.Modify{ClientOrderID: o.pending.ClientOrderID}, meoeq.ClientOrderID{}, 0, meoeq.PendingRefused)
		delete(d.names, name{o.port.id, o.pending.ClientOrderID})
		o.pending = nil
	}
}
