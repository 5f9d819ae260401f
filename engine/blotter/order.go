package blotter

import (
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// Order is one link in a chain of replacements. Its terms never change: a
// replacement is another Order.
type Order struct {
	ID event.OrderID
	// First is the id that began the chain.
	First      event.OrderID
	Member     market.MemberID
	Instrument market.InstrumentID
	Series     *market.Instrument
	event.Terms
	// Filled counts the whole chain's fills, earlier days' included, and Routed
	// those made away today. Like the engine, they ignore busts and corrections.
	// An auto-replace order starts from nothing each time.
	Filled, Routed market.Qty
	Open           market.Qty
}

func (b *Blotter) accept(e *event.Accepted) (o, replaced *Order) {
	if n := len(b.spare); n > 0 {
		o, b.spare = b.spare[n-1], b.spare[:n-1]
	} else {
		o = new(Order)
	}
	o.ID, o.First, o.Member, o.Instrument, o.Series = e.Order, e.Order, e.Member, e.Instrument, b.series[e.Instrument]
	o.Terms, o.Filled, o.Routed, o.Open = e.Terms, market.Qty(e.FilledBefore), 0, e.Open
	if b.replaced != nil && b.replaced.ID == e.Replaces {
		replaced, b.replaced = b.replaced, nil
		if o.First = replaced.First; e.Entry != event.AutoReplace {
			o.Filled, o.Routed = replaced.Filled, replaced.Routed
		}
		b.release(replaced)
	}
	// A replacement for no more than has been filled is over at once.
	if o.Open > 0 {
		b.live.Put(o.ID, o)
	} else {
		b.release(o)
	}
	return o, replaced
}

func (b *Blotter) cancel(e *event.Canceled) *Order {
	o := b.Order(e.Order)
	switch {
	case o == nil || b.reduce(o, e.Qty):
	case e.Reason == event.ByReplace:
		b.replaced = o
	default:
		b.release(o)
	}
	return o
}

// reduce takes quantity from an order and reports whether it is still live.
func (b *Blotter) reduce(o *Order, qty market.Qty) bool {
	if o.Open = max(o.Open-qty, 0); o.Open == 0 {
		b.live.Delete(o.ID)
	}
	return o.Open > 0
}

func (b *Blotter) release(o *Order) { b.ended = append(b.ended, o) }

// unseen stands for an order that an imported stream knows only by a fill.
func (b *Blotter) unseen(e *event.Executed) *Order {
	return &Order{
		ID: e.Order, First: e.Order, Member: e.Member, Instrument: e.Instrument, Series: b.series[e.Instrument],
		Terms: event.Terms{ClientID: e.ClientID, Side: e.Side, Qty: max(e.OrderQty, e.Qty), Origin: e.Origin},
	}
}
