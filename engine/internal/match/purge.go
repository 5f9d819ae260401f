package match

import (
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// What each kind of purge cancels with, and refuses with afterwards.
var purges = [...]struct {
	cancel event.CancelReason
	block  event.RejectReason
}{
	event.KindARM:        {event.ByARM, event.ARMBlock},
	event.KindMassCancel: {event.ByMassCancel, event.MassCancelBlock},
	event.KindARM2Firm:   {event.ByARM2Firm, event.ARM2FirmBlock},
	event.KindSSP:        {event.BySSP, event.SSPBlock},
	event.KindSLAP:       {event.BySLAP, event.SLAPBlock},
	event.KindDisconnect: {event.ByDisconnect, event.DisconnectBlock},
	event.KindOperator:   {event.ByOperator, event.OperatorBlock},
	// Once these two are released, what is left is a mass cancel like any other.
	event.KindRPM:        {event.ByRPM, event.MassCancelBlock},
	event.KindKillSwitch: {event.ByKillSwitch, event.MassCancelBlock},
	event.KindFailure:    {cancel: event.ByFailure},
	event.KindCredit:     {cancel: event.ByCredit},
	event.KindOrderRate:  {cancel: event.ByOrderRate},
}

func (a *account) blockReason() event.RejectReason {
	if a.arm2Hold != nil {
		return event.ARM2ClassBlock
	}
	return purges[a.blockedBy].block
}

// takes reports whether a trigger cancels an order.
func takes(p *event.Protection, t *ticket) bool {
	switch p.Kind {
	case event.KindOperator, event.KindKillSwitch:
		return true
	case event.KindSLAP:
		return t.purgeable && t.SLAP&p.SLAP != 0
	case event.KindSSP:
		return t.purgeable && t.instrument.id == p.Instrument && t.Side == p.Side
	}
	return t.purgeable
}

// trigger emits p and cancels the orders that it takes, oldest first.
func (e *Engine) trigger(a *account, p event.Protection) {
	e.triggerOn(a, p, func(t *ticket) bool { return takes(&p, t) })
}

func (e *Engine) triggerOn(a *account, p event.Protection, taken func(*ticket) bool) {
	p.Head, p.Member, p.Class, p.Action = e.next(), a.member.id, a.class.id, event.Trigger
	for o := a.oldest; o != nil; o = o.Data.newer {
		if taken(&o.Data) {
			p.PulledOrders++
			p.PulledQty += left(o)
		}
	}
	e.out.protection = p
	e.sink(&e.out.protection)

	for o := a.oldest; o != nil; {
		newer := o.Data.newer
		if taken(&o.Data) {
			e.pull(o, purges[p.Kind].cancel, p.Seq)
		}
		o = newer
	}
}

// purge triggers p and blocks the account until a reset.
func (e *Engine) purge(a *account, p event.Protection) {
	e.trigger(a, p)
	a.block, a.blockedBy, a.slap = p.Scope, p.Kind, 0
	a.window.Empty()
}

// purgeClasses purges a member in a class, or in all if it is nil, wherever
// that changes something. It reports whether it did anywhere.
func (e *Engine) purgeClasses(m *member, only *class, p event.Protection) (purged bool) {
	if e.equities != nil {
		return e.pullStocks(m, only, p, everyOrder)
	}
	classes := e.classes
	if only != nil {
		classes = classes[only.id-1 : only.id]
	}
	for i := range classes {
		// A blocked account can still hold FIX orders.
		if a := e.account(m, &classes[i]); a.block < p.Scope || a.oldest != nil && takes(&p, &a.oldest.Data) {
			e.purge(a, p)
			purged = true
		}
	}
	return purged
}

// pullSelected triggers p in each account that has selected orders, and reports
// whether there was one. A nil member or class stands for all.
func (e *Engine) pullSelected(m *member, only *class, p event.Protection, selected func(*ticket) bool) (found bool) {
	classes := e.classes
	if only != nil {
		classes = classes[only.id-1 : only.id]
	}
	for i := range classes {
		accounts := classes[i].accounts
		if m != nil && accounts != nil {
			accounts = accounts[m.id-1 : m.id]
		}
		for _, a := range accounts {
			if a != nil && a.has(selected) {
				e.triggerOn(a, p, selected)
				found = true
			}
		}
	}
	return found
}

// named finds the member and class that a request names. The class may be nil if optional.
func (e *Engine) named(id market.MemberID, classID market.ClassID, optional bool) (*member, *class, event.RejectReason) {
	m, class := e.member(id), e.class(classID)
	switch {
	case m == nil:
		return nil, nil, event.UnknownMPID
	case class == nil && (classID != 0 || !optional):
		return nil, nil, event.UnknownUnderlying
	}
	return m, class, 0
}

func (e *Engine) massCancel(c *event.MassCancel) {
	m, class, reason := e.named(c.Member, c.Class, c.Scope != event.Selective)
	switch {
	case e.ordersClosed:
		reason = event.OutsideWindow
	case reason != 0:
	case c.Scope == event.Selective:
		reason = e.purgeSLAP(e.account(m, class), c.SLAP)
	case c.Scope != event.Full && (c.Scope != event.Hybrid || class == nil):
		reason = event.InvalidScope
	case !e.purgeClasses(m, class, event.Protection{Kind: event.KindMassCancel, Scope: c.Scope}):
		reason = event.AlreadyCanceled
	}
	if reason != 0 {
		e.reject(event.Rejected{Member: c.Member, Class: c.Class, Request: event.RequestMassCancel, Reason: reason})
	}
}

func (e *Engine) reset(c *event.Reset) {
	m, class, reason := e.named(c.Member, c.Class, false)
	switch {
	case e.ordersClosed:
		reason = event.OutsideWindow
	case reason != 0:
	case c.Selective:
		reason = e.resetSLAP(e.account(m, class), c.SLAP)
	default:
		reason = e.unblock(e.account(m, class))
	}
	if reason != 0 {
		e.reject(event.Rejected{Member: c.Member, Class: c.Class, Request: event.RequestReset, Reason: reason})
	}
}

func (e *Engine) unblock(a *account) event.RejectReason {
	switch {
	case a.member.held(event.KindARM2Firm):
		return event.ARM2FirmBlock
	case a.arm2Hold != nil:
		return event.ARM2ClassBlock
	case a.block != 0:
		e.lift(event.Protection{Member: a.member.id, Class: a.class.id, Kind: a.blockedBy, Scope: a.block})
		a.block, a.blockedBy = 0, 0
	}
	return 0
}

func (e *Engine) lift(p event.Protection) {
	p.Head, p.Action = e.next(), event.Lifted
	e.out.protection = p
	e.sink(&e.out.protection)
}
