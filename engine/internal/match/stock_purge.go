package match

import (
	"slices"

	"github.com/nacre-markets/nacre/engine/event"
)

// blocked reports whether a purge port has blocked a group, or the whole MPID.
func (m *member) blocked(group byte) bool {
	return slices.Contains(m.groups, 0) || slices.Contains(m.groups, group)
}

func (e *Engine) purgeGroup(c *event.PurgeGroup) {
	m := e.member(c.Member)
	if m == nil {
		e.reject(event.Rejected{Request: event.RequestMassCancel, Reason: event.UnknownMPID})
		return
	}
	if c.Group != 0 && !event.IsGroup(c.Group) {
		e.reject(event.Rejected{Member: m.id, Request: event.RequestMassCancel, Reason: event.InvalidPurgeGroup})
		return
	}
	p := event.Protection{Member: m.id, Kind: event.KindMassCancel, PurgeGroup: c.Group, Scope: event.Full}
	switch i := slices.Index(m.groups, c.Group); {
	case c.Block && i < 0:
		m.groups = append(m.groups, c.Group)
		e.out.protection = p
		e.out.protection.Head, e.out.protection.Action = e.next(), event.Trigger
		e.sink(&e.out.protection)
	case !c.Block && !c.Cancel && i >= 0:
		m.groups = slices.Delete(m.groups, i, i+1)
		e.lift(p)
	}
	if c.Cancel {
		e.pullStocks(m, nil, p, func(t *ticket) bool { return c.Group == 0 || t.PurgeGroup == c.Group })
	}
}

func (e *Engine) cancelPort(c *event.CancelPort) {
	if c.Port == 0 || c.Kind != event.KindDisconnect && c.Kind != event.KindFailure {
		e.reject(event.Rejected{Request: event.RequestMassCancel, Reason: event.InvalidScope})
		return
	}
	e.pullStocks(nil, nil, event.Protection{Kind: c.Kind}, func(t *ticket) bool { return t.Port == c.Port })
}

// pullStocks triggers p wherever it finds orders. A stock has no reset, so its class is left unblocked.
func (e *Engine) pullStocks(m *member, only *class, p event.Protection, selected func(*ticket) bool) bool {
	p.Scope = 0
	// The listing market can refuse a member's own cancel, so that order is not yet as good as gone.
	return e.pullSelected(m, only, p, func(t *ticket) bool {
		return (t.stock.pending == 0 || t.stock.pending == event.ByMember) && selected(t)
	})
}
