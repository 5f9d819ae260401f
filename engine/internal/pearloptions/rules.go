// Package pearloptions holds the rules that set MIAX Pearl Options apart
// from the shared engine.
package pearloptions

import (
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// Rules implements match.Rules.
type Rules struct{}

// Admit accepts limit and market orders, in single series. GTC and
// cancel on disconnect by the order are for FIX alone.
func (Rules) Admit(t *event.Terms, in *market.Instrument, m *market.Member) event.RejectReason {
	makes := t.Origin == market.OriginMarketMaker || t.Origin == market.OriginAwayMarketMaker
	switch {
	case in.Product != market.Option,
		t.Entry != event.Standard && t.Entry != event.AutoReplace && t.Entry != event.FIX,
		t.Instructions&^(event.ISO|event.DoNotRoute|event.PostOnly|event.CancelOnDisconnect) != 0,
		t.Entry != event.FIX && (t.Instructions&event.CancelOnDisconnect != 0 || t.FilledBefore != 0):
		return event.Unsupported
	case t.Origin == 0 || t.Origin > market.Origins,
		m.Role == market.MarketMaker && t.Origin != market.OriginMarketMaker:
		return event.InvalidOrigin
	case t.Type != event.Limit && t.Type != event.Market,
		t.Type == event.Market && (makes || t.Instructions&(event.ISO|event.PostOnly) != 0):
		return event.InvalidType
	case t.TIF != event.Day && t.TIF != event.IOC && (t.TIF != event.GTC || t.Entry != event.FIX),
		t.Entry == event.AutoReplace && t.Immediate():
		return event.InvalidTIF
	case t.Instructions&event.PostOnly != 0 && t.Instructions&event.ISO != 0:
		return event.InvalidInstruction
	case t.Instructions&event.PostOnly != 0 && t.TIF != event.Day:
		return event.IncompatibleTIF
	case makes:
		return 0 // their orders need not say whether they open a position
	case t.OpenClose != event.Opening && t.OpenClose != event.Closing:
		return event.InvalidOpenClose
	case in.ClosingOnly && t.OpenClose == event.Opening:
		return event.ClosingOnly
	}
	return 0
}

// Purgeable is true of binary orders: FIX orders stay outside ARM and mass cancels.
func (Rules) Purgeable(t *event.Terms) bool { return t.Entry != event.FIX }

// AvoidsSelfTrade is true of market makers' orders, across a firm's MPIDs.
func (Rules) AvoidsSelfTrade(t *event.Terms) bool { return t.Origin == market.OriginMarketMaker }

// Routable is true of public customers' FIX orders that can rest and do not opt out.
func (Rules) Routable(t *event.Terms) bool {
	return t.Entry == event.FIX && t.TIF != event.IOC && t.Instructions&^event.CancelOnDisconnect == 0 &&
		(t.Origin == market.OriginPriorityCustomer || t.Origin == market.OriginNonPriorityCustomer)
}
