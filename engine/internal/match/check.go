package match

import (
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// The largest size on every MIAX interface.
const qtyMax = 999_999

// check returns why an order cannot be accepted now, or zero.
func (e *Engine) check(a *account, in *instrument, t *event.Terms) event.RejectReason {
	limits := &e.session.Rules
	switch {
	case t.Side != market.Buy && t.Side != market.Sell:
		return event.InvalidSide
	case t.Qty < 1 || t.Qty > qtyMax:
		return event.InvalidSize
	case t.ClientID == 0, t.Entry == event.AutoReplace && t.ClientID > uint64(limits.AutoReplaceMax):
		return event.InvalidClientID
	case t.Price < 0 || t.Price > limits.PriceMax || (t.Price == 0) != (t.Type == event.Market):
		return event.InvalidPrice
	case in.Ticks.Floor(t.Price) != t.Price:
		return event.InvalidTick
	}
	if reason := e.rules.Admit(t, &in.Instrument, &a.member.Member); reason != 0 {
		return reason
	}
	if in.class.state != event.Open {
		return event.NotTrading
	}
	if a.block != 0 && e.rules.Purgeable(t) && (a.block == event.Full || !t.Immediate()) {
		return a.blockReason()
	}
	return 0
}

// checkChange is check for terms that replace those of a live order.
func (e *Engine) checkChange(live *ticket, t *event.Terms) event.RejectReason {
	if reason := e.check(live.account, live.instrument, t); reason != 0 {
		return reason
	}
	if t.Side != live.Side || t.TIF != live.TIF || t.Entry != live.Entry ||
		t.Origin != live.Origin || t.Instructions != live.Instructions {
		return event.InvalidChange
	}
	return 0
}
