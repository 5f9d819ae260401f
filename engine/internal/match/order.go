package match

import (
	"cmp"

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
	// older and newer link the account's orders that can rest.
	older, newer *order
	purgeable    bool
	maker        *firm      // the market maker whose order it is, for self-trade protection
	filled       market.Qty // through every replacement
	// aside is what is open while the order is out of the book, being worked.
	aside   market.Qty
	arrival uint64 // orders the queue at an opening or a re-pricing
	// bound is the worst price it may trade at: its limit, or its price protection.
	bound market.Price
	// managedAt is 1 plus its index among its side's managed orders.
	managedAt int
	locking   bool      // booked at the away price, and shown a tick behind
	stock     *standing // nil for an option
	event.Terms
	receipt event.Top
}

// orderKey finds a live order as its member names it.
type orderKey struct{ scope, clientID uint64 }

func standardKey(m market.MemberID, clientID uint64) orderKey { return orderKey{uint64(m), clientID} }

func keyOf(m market.MemberID, in market.InstrumentID, t *event.Terms) orderKey {
	key := standardKey(m, t.ClientID)
	if t.Entry == event.AutoReplace {
		key.scope |= uint64(t.Side)<<16 | 1<<24 | uint64(in)<<32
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
	t.instrument, t.account, t.filled = in, a, market.Qty(terms.FilledBefore)
	t.take(terms)
	t.purgeable, t.maker = e.rules.Purgeable(terms), nil
	if e.rules.AvoidsSelfTrade(terms) {
		if t.maker = a.member.firm; a.member.Role == market.EEM {
			_, _, client := t.Parties.Split()
			t.maker = e.makers[cmp.Or(t.ClearingAccount, client)] // where an EEM names whom it acts for
		}
	}
	if in.stock != nil {
		if t.stock == nil {
			t.stock = new(standing)
		}
		*t.stock, t.AsAgency = standing{}, e.checks(t.Port).AsAgency
	}
	if t.lingers() {
		a.link(o)
		e.orders[t.key()] = o
	}
	return o
}

// lingers reports whether an order can outlast its command. Any stock order can, by being routed.
func (t *ticket) lingers() bool { return t.stock != nil || !t.Immediate() }

// retire ends an order that is out of the book.
func (e *Engine) retire(o *order) {
	t := &o.Data
	if t.lingers() {
		t.account.unlink(o)
		delete(e.orders, t.key())
	}
	e.spare = append(e.spare, o)
}

// left is what remains of a live order, in the book or aside.
func left(o *order) market.Qty { return o.Open() + o.Data.aside }

// reduce takes quantity from a live order, which keeps its place.
func (e *Engine) reduce(o *order, qty market.Qty) {
	t := &o.Data
	e.touch(t.instrument)
	if !o.Resting() {
		if t.aside -= qty; t.stock != nil {
			fit(o)
		}
		return
	}
	t.instrument.book.Reduce(o, qty)
	t.reconsider()
	if t.managedAt != 0 {
		t.instrument.managed[o.Side()&1].reduce(o, qty)
	}
}

// setAside takes an order out of the book, still live.
func (e *Engine) setAside(o *order) {
	open := left(o)
	e.reduce(o, open)
	o.Data.aside = open
}

// pull cancels a live order.
func (e *Engine) pull(o *order, reason event.CancelReason, cause uint64) {
	if p := o.Data.stock; p != nil && p.routed > 0 {
		e.pullRouted(o, reason, cause)
		return
	}
	e.emitCanceled(&o.Data, left(o), reason, cause)
	e.reduce(o, left(o))
	e.retire(o)
}

// accept gives an order a new id for its present terms.
func (e *Engine) accept(t *ticket, replaces event.OrderID, open market.Qty) {
	t.id, t.receipt = event.OrderID(e.newID(&e.lastOrder)), t.instrument.top
	t.account.member.firm.contracts += open
	out := &e.out.accepted
	out.Head, out.Member, out.Instrument = e.next(), t.account.member.id, t.instrument.id
	out.Order, out.Replaces, out.Open, out.Terms = t.id, replaces, open, t.Terms
	e.sink(out)
	if e.session.Rules.ARM.ResetOnQuote && t.countsForARM() {
		t.account.window.Forget(t.instrument.id, t.Side)
	}
}

func (e *Engine) emitCanceled(t *ticket, qty market.Qty, reason event.CancelReason, cause uint64) {
	t.account.member.firm.contracts -= qty
	e.out.canceled = event.Canceled{
		Head: e.next(), Member: t.account.member.id, Instrument: t.instrument.id, Order: t.id,
		ClientID: t.ClientID, Side: t.Side, Price: t.Price, Qty: qty, Reason: reason, Cause: cause,
	}
	if c, q := &e.out.canceled, e.equities; q != nil {
		c.Left, c.AvoidedPrice, c.AvoidedQty = t.aside-qty, q.avoided.price, q.avoided.qty
	}
	e.sink(&e.out.canceled)
}
