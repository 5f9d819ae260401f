package match

import (
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/internal/protect"
	"github.com/nacre-markets/nacre/engine/market"
)

// account is one MPID's standing in one class.
type account struct {
	member *member
	class  *class
	// Its purgeable orders are listed here, so a purge never searches books.
	oldest, newest *order
	block          event.Scope
	blockedBy      event.ProtectionKind
	arm            *market.ARMSetting
	window         protect.Window
}

func (e *Engine) account(m *member, c *class) *account {
	if c.accounts == nil {
		c.accounts = make([]*account, len(e.members))
	}
	if c.accounts[m.id-1] == nil {
		c.accounts[m.id-1] = &account{member: m, class: c}
	}
	return c.accounts[m.id-1]
}

func (a *account) link(o *order) {
	o.Data.older, o.Data.newer = a.newest, nil
	if a.newest == nil {
		a.oldest = o
	} else {
		a.newest.Data.newer = o
	}
	a.newest = o
}

func (a *account) unlink(o *order) {
	older, newer := o.Data.older, o.Data.newer
	if older == nil {
		a.oldest = newer
	} else {
		older.Data.newer = newer
	}
	if newer == nil {
		a.newest = older
	} else {
		newer.Data.older = older
	}
}

func (a *account) blockReason() event.RejectReason {
	if a.blockedBy == event.KindARM {
		return event.ARMBlock
	}
	return event.MassCancelBlock
}

// purge emits the trigger p, cancels the account's resting orders oldest
// first, and blocks it. Working is the open size of an incoming order that
// goes too. It returns the trigger's Seq.
func (e *Engine) purge(a *account, p event.Protection, reason event.CancelReason, working market.Qty) uint64 {
	p.Head, p.Member, p.Class, p.Action = e.next(), a.member.id, a.class.id, event.Trigger
	if working > 0 {
		p.PulledOrders, p.PulledQty = 1, working
	}
	for o := a.oldest; o != nil; o = o.Data.newer {
		if o.Resting() {
			p.PulledOrders++
			p.PulledQty += o.Open()
		}
	}
	e.out.protection = p
	e.sink(&e.out.protection)

	for o := a.oldest; o != nil; {
		newer := o.Data.newer
		if o.Resting() {
			e.pull(o, reason, p.Seq)
		}
		o = newer
	}
	a.block, a.blockedBy = p.Scope, p.Kind
	a.window.Empty()
	return p.Seq
}

func (e *Engine) massCancel(c *event.MassCancel) {
	if reason := e.purgeClasses(c); reason != 0 {
		e.reject(event.Rejected{Member: c.Member, Class: c.Class, Request: event.RequestMassCancel, Reason: reason})
	}
}

func (e *Engine) purgeClasses(c *event.MassCancel) event.RejectReason {
	m, classes := e.member(c.Member), e.classes
	switch {
	case m == nil:
		return event.UnknownMPID
	case c.Class != 0 && e.class(c.Class) == nil:
		return event.UnknownUnderlying
	case c.Scope != event.Full && (c.Scope != event.Hybrid || c.Class == 0):
		return event.InvalidScope
	case c.Class != 0:
		classes = classes[c.Class-1 : c.Class]
	}
	reason := event.AlreadyCanceled
	for i := range classes {
		if a := e.account(m, &classes[i]); a.block < c.Scope {
			e.purge(a, event.Protection{Kind: event.KindMassCancel, Scope: c.Scope}, event.ByMassCancel, 0)
			reason = 0
		}
	}
	return reason
}

func (e *Engine) reset(c *event.Reset) {
	m, class := e.member(c.Member), e.class(c.Class)
	if m == nil || class == nil {
		reason := event.UnknownUnderlying
		if m == nil {
			reason = event.UnknownMPID
		}
		e.reject(event.Rejected{Member: c.Member, Class: c.Class, Request: event.RequestReset, Reason: reason})
		return
	}
	a := e.account(m, class)
	if a.block == 0 {
		return
	}
	e.out.protection = event.Protection{
		Head: e.next(), Member: c.Member, Class: c.Class, Kind: a.blockedBy, Action: event.Lifted, Scope: a.block,
	}
	a.block, a.blockedBy = 0, 0
	e.sink(&e.out.protection)
}
