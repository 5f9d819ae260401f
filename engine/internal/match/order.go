package match

import (
	"github.com/nacre-markets/nacre/engine/book"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

type order = book.Order[ticket]

// ticket is what the engine remembers about a live order.
type ticket struct {
	id         event.OrderID
	instrument *instrument
	account    *account
	// older and newer link the account's purgeable orders.
	older, newer *order
	purgeable    bool
	avoidsSelf   bool
	filled       market.Qty // through every replacement
	event.Terms
	receipt event.Top
}

// orderKey finds a live order as its member names it.
type orderKey struct{ scope, clientID uint64 }

func standardKey(m market.MemberID, clientID uint64) orderKey { return orderKey{uint64(m), clientID} }

func keyOf(m market.MemberID, in market.InstrumentID, t *event.Terms) orderKey {
	key := standardKey(m, t.ClientID)
	if t.Entry == event.AutoReplace {
		key.scope |= uint64(t.Side)<<16 | uint64(in)<<32
	}
	return key
}

func (t *ticket) key() orderKey { return keyOf(t.account.member.id, t.instrument.id, &t.Terms) }

// admit makes a live order that is not yet in the book.
func (e *Engine) admit(a *account, in *instrument, terms *event.Terms) *order {
	var o *order
	if n := len(e.spare); n > 0 {
		o, e.spare = e.spare[n-1], e.spare[:n-1]
	} else {
		o = new(order)
	}
	t := &o.Data
	t.instrument, t.account, t.filled, t.Terms = in, a, 0, *terms
	t.purgeable, t.avoidsSelf = e.rules.Purgeable(terms), e.rules.AvoidsSelfTrade(terms)
	if t.purgeable {
		a.link(o)
	}
	if !t.Immediate() {
		e.orders[t.key()] = o
	}
	return o
}

// retire ends an order that is out of the book.
func (e *Engine) retire(o *order) {
	t := &o.Data
	if t.purgeable {
		t.account.unlink(o)
	}
	if !t.Immediate() {
		delete(e.orders, t.key())
	}
	e.spare = append(e.spare, o)
}

// pull cancels a resting order.
func (e *Engine) pull(o *order, reason event.CancelReason, cause uint64) {
	e.emitCanceled(&o.Data, o.Open(), reason, cause)
	o.Data.instrument.book.Remove(o)
	e.touch(o.Data.instrument)
	e.retire(o)
}

// accept gives an order a new id for its present terms.
func (e *Engine) accept(t *ticket, replaces event.OrderID, open market.Qty) {
	t.id, t.receipt = event.OrderID(e.newID(&e.lastOrder)), t.instrument.top
	out := &e.out.accepted
	out.Head, out.Member, out.Instrument = e.next(), t.account.member.id, t.instrument.id
	out.Order, out.Replaces, out.Open, out.Terms = t.id, replaces, open, t.Terms
	e.sink(out)
	if e.session.Rules.ARM.ResetOnQuote && t.countsForARM() {
		t.account.window.Forget(t.instrument.id, t.Side)
	}
}

func (e *Engine) emitCanceled(t *ticket, qty market.Qty, reason event.CancelReason, cause uint64) {
	e.out.canceled = event.Canceled{
		Head: e.next(), Member: t.account.member.id, Instrument: t.instrument.id, Order: t.id,
		ClientID: t.ClientID, Side: t.Side, Price: t.Price, Qty: qty, Reason: reason, Cause: cause,
	}
	e.sink(&e.out.canceled)
}
