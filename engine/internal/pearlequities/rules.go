// Package pearlequities holds the rules that set MIAX Pearl Equities apart
// from the shared engine: which instructions go together.
package pearlequities

import (
	"cmp"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// Rules implements match.Rules.
type Rules struct{}

// Admit accepts limit, market and pegged orders, day or IOC, in stocks.
func (Rules) Admit(t *event.Terms, in *market.Instrument, _ *market.Member) event.RejectReason {
	switch {
	case in.Product != market.Stock, t.Entry != event.Standard, t.Instructions&^(event.ISO|event.PostOnly|event.Hidden) != 0:
		return event.Unsupported
	case t.Type == 0 || t.Type > event.PrimaryPeg:
		return event.InvalidType
	case t.TIF != event.Day && t.TIF != event.IOC:
		return event.InvalidTIF
	case t.Equity == event.Equity{} && t.Type == event.Limit && t.Instructions == 0:
		return 0
	}
	return cmp.Or(checkMarks(t), checkHandling(t), checkSizes(t), checkSelfTrade(t))
}

func checkMarks(t *event.Terms) event.RejectReason {
	switch {
	case t.ShortSale > event.ShortExempt, t.Side == market.Buy && t.ShortSale != 0:
		return event.InvalidShortSale
	case t.Flags&event.LocateRequired != 0:
		return event.InvalidLocate
	case t.Capacity > event.RisklessPrincipal:
		return event.InvalidCapacity
	case t.Attribution > event.ToRetail, t.Attribution != 0 && t.Instructions&event.Hidden != 0,
		t.Attribution == event.ToRetail && t.Flags&event.Retail == 0:
		return event.InvalidAttribution
	case !validGroup(t.PurgeGroup):
		return event.InvalidPurgeGroup
	}
	return 0
}

func checkHandling(t *event.Terms) event.RejectReason {
	has := func(i event.Instructions) bool { return t.Instructions&i != 0 }
	pegged := t.Type == event.MidpointPeg || t.Type == event.PrimaryPeg
	rests := t.TIF == event.Day && t.Type != event.Market
	aggressiveOffset := t.PegOffset != 0 && t.PegOffset > 0 == (t.Side == market.Buy)
	switch {
	case has(event.ISO) && t.Type != event.Limit:
		return event.InvalidISO
	case has(event.PostOnly) && !rests:
		return event.InvalidPostOnly
	case t.Type == event.MidpointPeg && !has(event.Hidden):
		return event.InvalidDisplay
	case t.Routing > event.PrimaryAuction, t.Routing != 0 && (pegged || has(event.ISO|event.PostOnly) || t.MinQty > 0):
		return event.InvalidRouting
	case t.Routing == event.PrimaryAuction && (has(event.Hidden) || t.TIF != event.Day):
		return event.InvalidRouteStrategy
	case t.Sliding > event.SlideOften:
		return event.InvalidSliding
	case t.Flags&event.NotWhenLocked != 0 && !pegged:
		return event.InvalidWhenLocked
	case t.Flags&event.OwnCollar != 0 && (t.Type != event.Market || t.Collar < 0), t.Flags&event.OwnCollar == 0 && t.Collar != 0:
		return event.InvalidCollar
	case t.PegOffset != 0 && (t.Type != event.PrimaryPeg || t.PegOffset%(market.Cent/100) != 0 || max(t.PegOffset, -t.PegOffset) > offsetMax),
		aggressiveOffset && !has(event.Hidden):
		return event.InvalidPegOffset
	case t.Flags&event.SetterOnly != 0 && (!rests || has(event.Hidden) || t.Routing != 0):
		return event.InvalidSetterOnly
	}
	return 0
}

const offsetMax = 1_000_000 * market.Dollar

func checkSizes(t *event.Terms) event.RejectReason {
	hidden := t.Instructions&event.Hidden != 0
	switch {
	case t.MinQty == 1, t.MinQty > 0 && !hidden && t.TIF != event.IOC, t.MinQty == 0 && t.Flags&event.MinQtyEach != 0:
		return event.InvalidMinQty
	case t.MaxFloor > 0 && t.Type == event.Market:
		return event.IncompatibleType
	case t.MaxFloor > 0 && (hidden || t.TIF == event.IOC):
		return event.InvalidMaxFloor
	case t.DisplayRange > 0 && t.DisplayRange >= t.MaxFloor:
		return event.InvalidDisplayRange
	}
	return 0
}

func checkSelfTrade(t *event.Terms) event.RejectReason {
	switch {
	case t.SelfTradeLevel > event.SameParent:
		return event.InvalidSelfTradeLevel
	case t.SelfTrade > event.Decrement, (t.SelfTrade == 0) != (t.SelfTradeLevel == 0):
		return event.InvalidSelfTrade
	case !validGroup(t.SelfTradeGroup), t.SelfTradeGroup != 0 && t.SelfTradeLevel == 0:
		return event.InvalidSelfTradeGroup
	}
	return 0
}

func validGroup(g byte) bool { return g == 0 || event.IsGroup(g) }

// Purgeable is true of every order.
func (Rules) Purgeable(*event.Terms) bool { return true }

// AvoidsSelfTrade is false: a stock order has to ask for the protection.
func (Rules) AvoidsSelfTrade(*event.Terms) bool { return false }

// Screen refuses nothing: a stock's price protections are settings.
func (Rules) Screen(*event.Terms, *event.Top) event.RejectReason { return 0 }

// Routable is false: a stock order says for itself.
func (Rules) Routable(*event.Terms) bool { return false }
