package match

import (
	"slices"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

func (m *member) hold(kind event.ProtectionKind, fix bool) int {
	for i := range m.holds {
		if m.holds[i].Kind == kind && m.holds[i].FIX == fix {
			return i
		}
	}
	return -1
}

func (m *member) held(kind event.ProtectionKind) bool { return m.hold(kind, false) >= 0 }

func holds(kind event.ProtectionKind) bool {
	return kind == event.KindARM2Firm || kind == event.KindKillSwitch || responds(kind)
}

// responds reports whether the firm chooses how far a protection goes.
func responds(kind event.ProtectionKind) bool {
	return kind == event.KindRPM || kind == event.KindCredit || kind == event.KindOrderRate
}

func (e *Engine) outsidePurge(c *event.Purge) {
	m, class, reason := e.named(c.Member, c.Class, true)
	switch {
	case reason != 0:
	case c.FIX && c.Kind != event.KindRPM:
		reason = event.InvalidScope
	case c.Kind == event.KindDisconnect || c.Kind == event.KindOperator:
		e.purgeClasses(m, class, event.Protection{Kind: c.Kind, Scope: event.Full})
	case !holds(c.Kind) || class != nil:
		reason = event.InvalidScope
	case m.hold(c.Kind, c.FIX) < 0:
		e.holdMember(m, c)
	case c.Kind == event.KindRPM && c.Response == market.RPMCancel:
		// Another group's RPM may have blocked it without canceling.
		e.purgeHeld(m, event.Protection{Kind: c.Kind, Scope: event.Full, Measure: c.Measure, Value: c.Value, Limit: c.Limit, Period: c.Period, FIX: c.FIX})
	}
	if reason != 0 {
		e.reject(event.Rejected{Member: c.Member, Class: c.Class, Request: event.RequestMassCancel, Reason: reason})
	}
}

func (e *Engine) holdMember(m *member, c *event.Purge) {
	p := event.Protection{
		Head: e.next(), Member: m.id, Kind: c.Kind, Action: event.Trigger, Scope: event.Full,
		Measure: c.Measure, Value: c.Value, Limit: c.Limit, Period: c.Period, FIX: c.FIX,
	}
	rpm := responds(c.Kind)
	if c.Kind == event.KindARM2Firm {
		p.Scope = event.Hybrid
	}
	if rpm && c.Response == market.RPMNotify {
		p.Action, p.Scope = event.Warning, 0
	} else {
		m.holds = append(m.holds, p)
	}
	e.out.protection = p
	e.sink(&e.out.protection)
	if !rpm || c.Response == market.RPMCancel {
		e.purgeHeld(m, p)
	}
}

// purgeHeld cancels what a hold takes. FIX has no reset, so its classes are left unblocked.
func (e *Engine) purgeHeld(m *member, p event.Protection) {
	if !p.FIX {
		e.purgeClasses(m, nil, p)
		return
	}
	p.Scope = 0
	e.pullFIX(&event.CancelFIX{Member: m.id, TIF: event.Day}, p)
}

func (e *Engine) release(c *event.Release) {
	m, class, reason := e.named(c.Member, c.Class, c.Kind != event.KindARM2Class)
	var hold *event.Protection
	switch {
	case reason != 0:
	case c.Kind == event.KindARM2Class:
		a := e.account(m, class)
		hold, a.arm2Hold = a.arm2Hold, nil
	case !holds(c.Kind) || class != nil:
		reason = event.InvalidScope
	case m.hold(c.Kind, c.FIX) >= 0:
		i := m.hold(c.Kind, c.FIX)
		hold = new(m.holds[i])
		m.holds = slices.Delete(m.holds, i, i+1)
	}
	if reason != 0 {
		e.reject(event.Rejected{Member: c.Member, Class: c.Class, Request: event.RequestReset, Reason: reason})
	} else if hold != nil {
		hold.Value = 0
		e.lift(*hold)
	}
}
