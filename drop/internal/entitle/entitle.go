// Package entitle decides who receives a drop copy, by one rule for every
// protocol. A port is entitled to a side of a trade if the order is of one of
// its MPIDs, or of a member that clears under one of its OCC numbers, or is
// given up to one of its CMTAs. Being entitled to one side gives no right to
// the other.
//
// One goroutine owns a Table.
package entitle

import (
	"slices"

	"github.com/nacre-markets/nacre/engine/blotter"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// Table holds some ports' entitlements. It names a port by its index among them.
type Table struct {
	ports    []market.Port
	byMember map[market.MemberID][]int
	byCMTA   map[uint32][]int
	merged   []int
}

// New works out the ports' entitlements among a session's members.
func New(members []market.Member, ports []market.Port) *Table {
	t := &Table{ports: ports, byMember: map[market.MemberID][]int{}, byCMTA: map[uint32][]int{}}
	for i, p := range ports {
		for j, m := range members {
			// Zero is no number, and so matches nothing.
			if slices.Contains(p.MPIDs, m.MPID) || m.ClearingNumber != 0 && slices.Contains(p.ClearingNumbers, m.ClearingNumber) {
				id := market.MemberID(j + 1)
				t.byMember[id] = append(t.byMember[id], i)
			}
		}
		for _, cmta := range p.CMTAs {
			t.byCMTA[cmta] = append(t.byCMTA[cmta], i)
		}
	}
	return t
}

// Trades returns the ports entitled to an order's trades, each once. The slice is lent until the next call.
func (t *Table) Trades(o *blotter.Order) []int {
	if o.CMTA == 0 {
		return t.byMember[o.Member]
	}
	t.merged = append(append(t.merged[:0], t.byMember[o.Member]...), t.byCMTA[o.CMTA]...)
	slices.Sort(t.merged)
	return slices.Compact(t.merged)
}

// Risk reports whether a port receives a reading of the Risk Protection
// Monitor: it must have asked for that kind, and have an MPID in the group.
// Clearing a member's trades gives no sight of its limits.
func (t *Table) Risk(port int, r *event.Reading) bool {
	p := &t.ports[port]
	if r.Action == event.RiskStatus && !p.RiskStatus || r.Action != event.RiskStatus && !p.RiskEvents {
		return false
	}
	return slices.ContainsFunc(p.MPIDs, r.Covers)
}
