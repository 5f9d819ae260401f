package match

import (
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

func (e *Engine) enter(c *event.Enter) {
	a, in, reason := e.resolve(c.Member, c.Instrument)
	if reason != 0 {
		e.refuse(c, event.RequestOrder, reason)
		return
	}
	live := e.orders[keyOf(c.Member, c.Instrument, &c.Terms)]
	if c.Entry == event.AutoReplace && (live != nil || withdraws(c)) {
		e.autoReplace(c, a, in, live)
		return
	}
	open := c.Qty - market.Qty(c.FilledBefore)
	switch reason = e.check(a, in, &c.Terms, nil); {
	case reason != 0:
	case live != nil:
		reason = event.DuplicateClientID
	case open < 1:
		reason = event.InvalidSize
	}
	if reason != 0 {
		e.refuse(c, event.RequestOrder, reason)
		return
	}
	o := e.admit(a, in, &c.Terms)
	e.convertAtZeroBid(&o.Data)
	e.accept(&o.Data, 0, open)
	e.arrive(o, open)
}

func withdraws(c *event.Enter) bool { return c.Price == 0 && c.Qty == 0 }

// autoReplace handles an auto-replace order aimed at the live one in its slot.
func (e *Engine) autoReplace(c *event.Enter, a *account, in *instrument, live *order) {
	switch {
	case live == nil && a.member.sides[seriesSide{in.id, c.Side}]:
		e.refuse(c, event.RequestCancel, event.SSPBlock)
	case live == nil:
		e.refuse(c, event.RequestCancel, event.UnknownOrder)
	case withdraws(c):
		e.pull(live, event.ByMember, 0)
	default:
		if reason := e.checkChange(live, &c.Terms); reason != 0 {
			// The member has moved on from the old price, so it must not stay.
			e.refuse(c, event.RequestReplace, reason)
			if reason == event.RPMBlock {
				e.pull(live, event.ByRPMReplace, 0)
			} else {
				e.pull(live, event.ByRejectedReplace, 0)
			}
			return
		}
		e.amend(live, &c.Terms, c.Qty)
	}
}

func (e *Engine) replace(c *event.Replace) {
	o, reason := e.target(c.Member, c.Instrument, c.Target)
	if reason == 0 && o.Data.stock != nil {
		e.replaceStock(o, c)
		return
	}
	switch reason {
	case 0:
		reason = e.checkChange(o, &c.Terms)
	case event.WrongInstrument:
		reason = event.InvalidChange
	}
	key := standardKey(c.Member, c.ClientID)
	if reason == 0 && c.ClientID != c.Target && e.orders[key] != nil {
		reason = event.DuplicateClientID
	}
	if reason != 0 {
		e.refuse(&c.Enter, event.RequestReplace, reason)
		switch {
		case c.Entry == event.FIX: // a refused replacement leaves a FIX order as it was
		case reason == event.RPMBlock:
			e.pull(o, event.ByRPMReplace, 0)
		case reason == event.SLAPBlock:
			e.pull(o, event.BySLAPReplace, 0)
		}
		return
	}
	delete(e.orders, o.Data.key())
	e.orders[key] = o
	e.amend(o, &c.Terms, max(c.Qty-o.Data.filled, 0))
}

// amend replaces a resting order, leaving open to trade. Only a new price or
// more open size loses time priority.
func (e *Engine) amend(o *order, terms *event.Terms, open market.Qty) {
	t := &o.Data
	e.emitCanceled(t, o.Open(), event.ByReplace, 0)
	price := t.Price
	if t.Entry == event.FIX {
		kept := *terms
		kept.Instructions, kept.Carried = t.Instructions, t.Carried
		t.take(&kept)
	} else {
		account, text := t.Account, t.Text
		t.Terms = *terms
		t.Account, t.Text = account, text // MEO ignores them on a replace
	}
	e.convertAtZeroBid(t)
	e.accept(t, t.id, open)
	if t.Price == price && open > 0 && open <= o.Open() {
		if e.reduce(o, o.Open()-open); t.managedAt != 0 {
			e.emitRepriced(o)
		}
		return
	}
	e.reduce(o, o.Open())
	e.arrive(o, open)
}

// refused records a gateway's refusal.
func (e *Engine) refused(c *event.Refuse) {
	var live *order
	if c.Entry == event.AutoReplace {
		live = e.orders[keyOf(c.Member, c.Instrument, &c.Terms)]
	}
	if live != nil && (c.Reason == event.InvalidAccount || c.Reason == event.InvalidText) {
		e.enter(&c.Enter) // a replacement's are ignored, and only the engine knows that it is one
		return
	}
	e.reject(event.Rejected{
		Member: c.Member, Instrument: c.Instrument, Class: c.Class, Request: c.Request, Reason: c.Reason,
		ClientID: c.ClientID, Side: c.Side, Price: c.Price, Qty: c.Qty, ClientRef: c.ClientRef,
	})
	if live != nil {
		e.pull(live, event.ByRejectedReplace, 0)
	}
}

func (e *Engine) cancel(c *event.Cancel) {
	o, reason := e.target(c.Member, c.Instrument, c.Target)
	switch {
	case reason != 0 || o.Data.stock == nil:
	case o.Data.stock.pending != 0:
		reason = event.CancelIsPending
	case e.throttled(o.Data.account, o.Data.instrument):
		reason = event.TestThrottle
	}
	if reason != 0 {
		e.reject(event.Rejected{
			Member: c.Member, Instrument: c.Instrument, ClientID: c.Target, ClientRef: c.ClientRef,
			Request: event.RequestCancel, Reason: reason,
		})
		return
	}
	e.pull(o, event.ByMember, 0)
}

func (e *Engine) resolve(memberID market.MemberID, id market.InstrumentID) (*account, *instrument, event.RejectReason) {
	m, in := e.member(memberID), e.instrument(id)
	switch {
	case e.ordersClosed:
		return nil, nil, event.OutsideWindow
	case m == nil:
		return nil, nil, event.UnknownMPID
	case in == nil:
		return nil, nil, event.UnknownInstrument
	}
	return e.account(m, in.class), in, 0
}

// target finds the standard order that a cancel or replace names.
func (e *Engine) target(m market.MemberID, id market.InstrumentID, clientID uint64) (*order, event.RejectReason) {
	_, in, reason := e.resolve(m, id)
	if reason != 0 {
		return nil, reason
	}
	o := e.orders[standardKey(m, clientID)]
	switch {
	case o == nil:
		return nil, event.UnknownOrder
	case o.Data.instrument != in:
		return nil, event.WrongInstrument
	}
	return o, 0
}

func (e *Engine) refuse(c *event.Enter, request event.Request, reason event.RejectReason) {
	e.reject(event.Rejected{
		Member: c.Member, Instrument: c.Instrument, Request: request, Reason: reason,
		ClientID: c.ClientID, Side: c.Side, Price: c.Price, Qty: c.Qty, ClientRef: c.ClientRef,
	})
}
