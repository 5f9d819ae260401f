package capture

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/wire/meo"
	"github.com/nacre-markets/nacre/ingest/internal/ledger"
)

// orderRef is how MEO's notifications and CTD name an order. Neither has the venue's id for it.
type orderRef struct {
	mpid                     meo.MPID
	product, message, client uint32
	index                    uint8
}

func (r orderRef) id() []byte {
	return fmt.Appendf(nil, "%s/%d/%d.%d/%d", r.mpid, r.product, r.message, r.index, r.client)
}

// slot is how a request names an order.
type slot struct {
	mpid            meo.MPID
	product, client uint32
	side            byte
	auto            bool
}

type order struct {
	meo.Terms
	ref    orderRef
	slot   slot
	id     []byte
	series *market.Instrument
	turn   int
	left   uint32
	slap   uint8
	// copied is for an order known only from its copy, which does not say whether it is auto-replace.
	copied bool
}

type messagePage struct {
	*account
	page uint64
}

func refOf(b *meo.Bulk, i int) orderRef {
	u := &b.Units[i]
	return orderRef{u.MPID, u.ProductID, b.ClientMessageID, u.ClientOrderID, uint8(i)}
}

func cancels(u *meo.Unit) bool {
	return u.Type == meo.UnitCancel || u.Type == meo.UnitAutoReplace && u.Price == 0 && u.Size == 0
}

// result is the venue's answer to a unit. A refused block leaves the units' statuses blank.
func result(s *step, i int) meo.Result {
	if r := s.response.(*meo.BulkResponse); r.Status == meo.OK && i < len(r.Results) {
		return r.Results[i]
	}
	return meo.Result{Status: meo.OrderUndefined}
}

func (d *desk) announce(s *step) {
	b, ok := s.body.(*meo.Bulk)
	for i := 0; ok && i < len(b.Units); i++ {
		if ref := refOf(b, i); !cancels(&b.Units[i]) && result(s, i).Status == meo.OrderAccepted {
			d.announced[ref] = append(d.announced[ref], s)
		}
	}
}

// hasten acts on a queued bulk message as far as the order that a notification names, and reports whether there was one.
func (d *desk) hasten(ref orderRef, now market.Time) bool {
	waiting := d.announced[ref]
	if len(waiting) > 0 {
		s := waiting[0]
		answered := s.time // its place in the queue
		s.time = min(answered, now)
		d.units(s, int(ref.index)+1)
		s.time = answered
	}
	return len(waiting) > 0
}

// units acts on those of a bulk message's first n units that are still to do.
func (d *desk) units(s *step, n int) {
	b := s.body.(*meo.Bulk)
	for ; s.done < n; s.done++ {
		u, ref, answer := &b.Units[s.done], refOf(b, s.done), result(s, s.done)
		own := slot{u.MPID, u.ProductID, u.ClientOrderID, u.Side, u.Type == meo.UnitAutoReplace}
		var old *order
		switch u.Type {
		case meo.UnitAutoReplace:
			old = d.occupant(own)
		case meo.UnitReplace, meo.UnitCancel:
			old = d.target(u.MPID, u.ProductID, u.TargetID)
		}
		switch {
		case answer.Status != meo.OrderAccepted:
			d.refused(s, u, answer.Status)
		case cancels(u) && old != nil:
			d.cancel(s, old, event.ByMember)
		case !cancels(u):
			if d.announced[ref] = d.announced[ref][1:]; len(d.announced[ref]) == 0 {
				delete(d.announced, ref)
			}
			d.recent.add(requested(ref), s.time)
			d.enter(s, &order{Terms: u.Terms, ref: ref, slot: own, left: answer.OpenSize, slap: u.SLAP}, old, u.Account)
		}
	}
}

// These key the set of what is recent.
type (
	requested orderRef
	closed    orderRef
)

func (d *desk) occupant(at slot) *order {
	if o := d.slots[at]; o != nil {
		return o
	}
	if at.auto = !at.auto; d.slots[at] != nil && d.slots[at].copied {
		return d.slots[at]
	}
	return nil
}

func (d *desk) target(mpid meo.MPID, product, client uint32) *order {
	return cmp.Or(d.occupant(slot{mpid, product, client, meo.Buy, false}), d.occupant(slot{mpid, product, client, meo.Sell, false}))
}

// orderCopy enters an order that came through a port that was not captured.
func (d *desk) orderCopy(s *step, m *meo.OrderNotification) {
	ref := orderRef{m.MPID, m.ProductID, m.ClientMessageID, m.ClientOrderID, m.BulkIndex}
	if d.hasten(ref, s.time) || d.recent.has(requested(ref)) {
		return
	}
	d.note("An order from a port that was not captured is known by its copy. Its cancel may go unseen.", s.Place)
	o := &order{Terms: m.Terms, ref: ref, slot: slot{m.MPID, m.ProductID, m.ClientOrderID, m.Side, true}, left: m.Size, copied: true}
	old := d.occupant(o.slot)
	if m.TargetID != 0 {
		if old = d.target(m.MPID, m.ProductID, m.TargetID); old != nil {
			o.left -= min(old.Size-old.left, o.left)
		}
	}
	o.slot.auto = old != nil && m.TargetID == 0
	d.enter(s, o, old, m.Account)
}

func (d *desk) enter(s *step, o, old *order, account [10]byte) {
	d.entered++
	o.series, o.turn, o.id = d.instrument(s.from, o.ref.product), d.entered, o.ref.id()
	a := d.account(o.ref.mpid, o.series.Underlying)
	if d.reuses(a, o.ref) {
		o.id = fmt.Appendf(o.id, "@%d", s.time)
		d.note("A client message id was used again, so fills are matched to the latest order that has it.", s.Place)
	}
	r := ledger.Record{
		Kind: ledger.Order, Instrument: o.series, OrderID: o.id, ClientID: uint64(o.ref.client), Account: []byte(strings.TrimRight(string(account[:]), " \x00")),
		Side: sides[o.Side], Price: price(o.Price), Priced: o.Price != 0, Qty: market.Qty(o.left), OrderQty: market.Qty(o.Size), CumQty: market.Qty(o.Size - min(o.left, o.Size)),
		Type: event.Limit, TIF: tifs[o.TIF], Entry: event.Standard, Instructions: instructions[o.Instruction], OpenClose: effects[o.OpenClose], Origin: origins[o.Origin],
	}
	if o.Price == 0 {
		r.Type = event.Market
	}
	if o.slot.auto {
		r.Entry = event.AutoReplace
	}
	if old != nil {
		r.Kind, r.OrigOrderID, r.ReplacedQty = ledger.Replace, old.id, market.Qty(old.left)
		d.close(s, old)
	}
	d.record(s, o.ref.mpid, &r)
	if o.left > 0 {
		d.open[o.ref], d.slots[o.slot], a.orders[o] = o, o, true
	}
}

// reuses reports whether an earlier message had the same id, which MEO forbids but does not check.
func (d *desk) reuses(a *account, ref orderRef) bool {
	key, bit := messagePage{a, uint64(ref.message/64)<<8 | uint64(ref.index)}, uint64(1)<<(ref.message%64)
	used := d.messages[key]&bit != 0
	d.messages[key] |= bit
	return used
}

func (d *desk) close(s *step, o *order) {
	delete(d.open, o.ref)
	delete(d.account(o.ref.mpid, o.series.Underlying).orders, o)
	if d.slots[o.slot] == o {
		delete(d.slots, o.slot)
	}
	d.recent.add(closed(o.ref), s.time)
}

func (d *desk) refused(s *step, u *meo.Unit, status meo.OrderStatus) {
	r := ledger.Record{
		Kind: ledger.Reject, Request: event.RequestOrder, RejectReason: rejectReasons[status], Text: []byte(status.String()),
		ClientID: uint64(u.ClientOrderID), Side: sides[u.Side], Price: price(u.Price), Priced: u.Price != 0, Qty: market.Qty(u.Size),
	}
	if status != meo.OrderBadProduct {
		r.Instrument = d.instrument(s.from, u.ProductID)
	}
	switch {
	case cancels(u):
		r.Request = event.RequestCancel
	case u.Type == meo.UnitReplace:
		r.Request = event.RequestReplace
	}
	if status == meo.OrderProtected {
		r.RejectReason = purges[d.account(u.MPID, r.Instrument.Underlying).blockedBy].refusal
	}
	d.record(s, u.MPID, &r)
}
