package match

import (
	"strings"

	"github.com/nacre-markets/nacre/engine/event"
)

// An OSI symbol starts with its root, filled with spaces to this width.
const rootWidth = 6

func (e *Engine) cancelFIX(c *event.CancelFIX) {
	var reason event.RejectReason
	switch {
	case c.Kind != event.KindMassCancel && c.Kind != event.KindDisconnect && c.Kind != event.KindFailure,
		c.Member == 0 && c.Port == 0:
		reason = event.InvalidScope
	case c.Kind == event.KindMassCancel && e.ordersClosed:
		reason = event.OutsideWindow
	case c.Member != 0 && e.member(c.Member) == nil:
		reason = event.UnknownMPID
	case c.Class != 0 && e.class(c.Class) == nil:
		reason = event.UnknownUnderlying
	default:
		e.pullFIX(c, event.Protection{Kind: c.Kind, FIX: true})
		return
	}
	e.reject(event.Rejected{Member: c.Member, Class: c.Class, Request: event.RequestMassCancel, Reason: reason, ClientRef: c.ClientRef})
}

// pullFIX triggers p in each account that has orders which c selects.
func (e *Engine) pullFIX(c *event.CancelFIX, p event.Protection) {
	e.pullSelected(e.member(c.Member), e.class(c.Class), p, func(t *ticket) bool { return selects(c, t) })
}

func selects(c *event.CancelFIX, t *ticket) bool {
	symbol := t.instrument.Symbol
	return t.Entry == event.FIX &&
		(c.Port == 0 || t.Port == c.Port) &&
		(c.TIF == 0 || t.TIF == c.TIF) &&
		(c.Kind != event.KindDisconnect || t.Instructions&event.CancelOnDisconnect != 0) &&
		(c.Root == "" || strings.TrimRight(symbol[:min(rootWidth, len(symbol))], " ") == c.Root)
}

// take gives a ticket its terms. A GTC order outlives any connection, so
// becoming one ends cancel on disconnect for good.
func (t *ticket) take(terms *event.Terms) {
	if t.Terms = *terms; t.TIF == event.GTC {
		t.Instructions &^= event.CancelOnDisconnect
	}
}
