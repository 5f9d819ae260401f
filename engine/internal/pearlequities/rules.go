// Package pearlequities holds the rules that set MIAX Pearl Equities apart
// from the shared engine.
package pearlequities

import (
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// Rules implements match.Rules.
type Rules struct{}

// Admit accepts displayed limit orders, day or IOC, in stocks.
func (Rules) Admit(t *event.Terms, in *market.Instrument, _ *market.Member) event.RejectReason {
	switch {
	case in.Product != market.Stock, t.Entry != event.Standard, t.Instructions != 0:
		return event.Unsupported
	case t.Type != event.Limit:
		return event.InvalidType
	case t.TIF != event.Day && t.TIF != event.IOC:
		return event.InvalidTIF
	}
	return 0
}

// Purgeable is true of every order.
func (Rules) Purgeable(*event.Terms) bool { return true }

// AvoidsSelfTrade is false: an equity order has to ask for the protection.
func (Rules) AvoidsSelfTrade(*event.Terms) bool { return false }

// Screen refuses nothing.
func (Rules) Screen(*event.Terms, *event.Top) event.RejectReason { return 0 }

// Routable is false of every order.
func (Rules) Routable(*event.Terms) bool { return false }

// Holds is false: an order that cannot be shown is canceled or refused.
func (Rules) Holds() bool { return false }
