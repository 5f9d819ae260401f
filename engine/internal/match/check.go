package match

import (
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// The largest size on every MIAX interface.
const qtyMax = 999_999

// check returns why an order cannot be accepted now, or zero. It would take
// the place of replaced, if there is one.
func (e *Engine) check(a *account, in *instrument, t *event.Terms, replaced *order) event.RejectReason {
	if reason := e.checkForm(in, t); reason != 0 {
		return reason
	}
	if reason := e.rules.Admit(t, &in.Instrument, &a.member.Member); reason != 0 {
		return reason
	}
	if in.stock != nil {
		return e.checkStock(a, in, t, replaced)
	}
	if reason := e.checkState(in, t); reason != 0 {
		return reason
	}
	if reason := e.checkBlocks(a, in, t); reason != 0 {
		return reason
	}
	if a.member.Role == market.EEM {
		if reason := e.checkLimits(a.member.firm, in, t, replaced); reason != 0 {
			return reason
		}
	}
	if e.session.Rules.OrderMonitor && in.trading {
		return e.rules.Screen(t, &in.top)
	}
	return 0
}

func (e *Engine) checkForm(in *instrument, t *event.Terms) event.RejectReason {
	limits := &e.session.Rules
	switch {
	case t.Side != market.Buy && t.Side != market.Sell:
		return event.InvalidSide
	case t.Qty < 1 || t.Qty > qtyMax:
		return event.InvalidSize
	case t.ClientID == 0, t.Entry == event.AutoReplace && t.ClientID > uint64(limits.AutoReplaceMax):
		return event.InvalidClientID
	case t.Price < 0 || t.Price > limits.PriceMax || (t.Price == 0) != (t.Type == event.Market) && (in.stock == nil || t.Type <= event.Market): // a peg needs no limit
		return event.InvalidPrice
	case in.Ticks.Floor(t.Price) != t.Price:
		return event.InvalidTick
	case t.OwnMVP && limits.MVPMax > 0 && int(t.MVP) > limits.MVPMax:
		return event.InvalidMVP
	case t.SLAP != 0 && t.Immediate():
		return event.SLAPOnImmediate
	}
	return 0
}

func (e *Engine) checkState(in *instrument, t *event.Terms) event.RejectReason {
	switch {
	case t.Type == event.Market && in.class.limited():
		return event.MarketInLULD
	case in.trading:
		return 0
	case in.inactive:
		return event.InactiveSeries
	case in.class.state == event.Closed:
		return event.NotTrading
	case t.Instructions&event.ISO != 0:
		return event.InstructionNotTrading
	case t.TIF == event.IOC:
		return event.TIFNotTrading
	}
	return 0
}

func (e *Engine) checkBlocks(a *account, in *instrument, t *event.Terms) event.RejectReason {
	m := a.member
	switch {
	case m.held(event.KindKillSwitch):
		return event.KillSwitchBlock
	case m.hold(event.KindRPM, t.Entry == event.FIX) >= 0:
		return event.RPMBlock
	case !e.rules.Purgeable(t):
		return 0
	case a.block == event.Full || a.block == event.Hybrid && !t.Immediate():
		return a.blockReason()
	case a.slap&t.SLAP != 0:
		return event.SLAPBlock
	case len(m.sides) > 0 && t.Instructions&event.ISO == 0 && m.sides[seriesSide{in.id, t.Side}]:
		return event.SSPBlock
	}
	return 0
}

// checkLimits applies the protections that only EEMs have.
func (e *Engine) checkLimits(f *firm, in *instrument, t *event.Terms, replaced *order) event.RejectReason {
	orders, added := f.orders+1, t.Qty-market.Qty(t.FilledBefore)
	if replaced != nil {
		orders, added = f.orders, t.Qty-replaced.Open()
		if t.Entry != event.AutoReplace {
			added -= replaced.Data.filled
		}
	}
	switch {
	case f.SizeMax > 0 && t.Qty > f.SizeMax:
		return event.SizeLimit
	case t.Price > e.priceMax(in):
		return event.PutPriceLimit
	case t.Immediate():
		return 0 // it is never open
	case f.OpenOrdersMax > 0 && orders+f.elsewhere.Orders > f.OpenOrdersMax:
		return event.OpenOrdersLimit
	case f.OpenContractsMax > 0 && f.contracts+f.elsewhere.Contracts+added > f.OpenContractsMax:
		return event.OpenContractsLimit
	}
	return 0
}

// priceMax is the most that an EEM can pay: a put is never worth more than its strike.
func (e *Engine) priceMax(in *instrument) market.Price {
	rules := &e.session.Rules
	if in.PutCall == market.Put && rules.PutVariance > 0 {
		return min(in.Strike+rules.PutVariance, rules.PriceMax)
	}
	return rules.PriceMax
}

// checkChange is check for terms that replace those of a live order.
func (e *Engine) checkChange(o *order, t *event.Terms) event.RejectReason {
	live := &o.Data
	if reason := e.check(live.account, live.instrument, t, o); reason != 0 {
		return reason
	}
	sameTIF := t.TIF == live.TIF || t.Entry == event.FIX && (t.TIF == event.Day || t.TIF == event.GTC)
	if t.Side != live.Side || !sameTIF || t.Entry != live.Entry ||
		t.Origin != live.Origin || (t.Instructions^live.Instructions)&^event.CancelOnDisconnect != 0 ||
		e.mvp(t) != e.mvp(&live.Terms) || t.CMTA != live.CMTA || t.ClearingAccount != live.ClearingAccount {
		return event.InvalidChange
	}
	return 0
}

// convertAtZeroBid makes a market sell that the order monitor let through with
// no bid into an offer at the lowest price.
func (e *Engine) convertAtZeroBid(t *ticket) {
	in := t.instrument
	if t.Type == event.Market && t.Side == market.Sell && e.session.Rules.OrderMonitor && in.stock == nil && in.trading && in.top.National.BidQty == 0 {
		t.Type, t.Price = event.Limit, in.Ticks.At(0)
	}
}
