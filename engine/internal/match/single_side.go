package match

import (
	"cmp"
	"maps"
	"slices"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

type seriesSide struct {
	instrument market.InstrumentID
	side       market.Side
}

// tripSide applies single side protection after a fill has ended an order.
func (e *Engine) tripSide(t *ticket) {
	m := t.account.member
	if m.sides == nil || !t.purgeable || t.Instructions&event.ISO != 0 {
		return
	}
	m.sides[seriesSide{t.instrument.id, t.Side}] = true
	e.trigger(t.account, event.Protection{Kind: event.KindSSP, Instrument: t.instrument.id, Side: t.Side, Order: t.id})
}

func (e *Engine) resetSide(c *event.ResetSide) {
	m, all := e.member(c.Member), c.Instrument == 0
	var reason event.RejectReason
	switch {
	case m == nil:
		reason = event.UnknownMPID
	case m.sides == nil:
		reason = event.NotEnabled
	case !all && e.instrument(c.Instrument) == nil:
		reason = event.UnknownInstrument
	case all != (c.Side == 0) || c.Side > market.Sell:
		reason = event.InvalidSide
	case !all:
		e.liftSide(m, seriesSide{c.Instrument, c.Side})
	default:
		// Sorted, because a map's order would differ from run to run.
		for _, s := range slices.SortedFunc(maps.Keys(m.sides), func(a, b seriesSide) int {
			return cmp.Or(cmp.Compare(a.instrument, b.instrument), cmp.Compare(a.side, b.side))
		}) {
			e.liftSide(m, s)
		}
	}
	if reason != 0 {
		e.reject(event.Rejected{Member: c.Member, Instrument: c.Instrument, Request: event.RequestReset, Reason: reason})
	}
}

func (e *Engine) liftSide(m *member, s seriesSide) {
	if m.sides[s] {
		delete(m.sides, s)
		e.lift(event.Protection{
			Member: m.id, Class: e.instrument(s.instrument).class.id, Kind: event.KindSSP, Instrument: s.instrument, Side: s.side,
		})
	}
}
