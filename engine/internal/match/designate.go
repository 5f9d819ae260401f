package match

import (
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// assign only records: an assignment creates a duty to quote, and changes no matching.
func (e *Engine) assign(c *event.Assign) {
	m, in := e.member(c.Member), e.instrument(c.Instrument)
	var reason event.RejectReason
	switch {
	case m == nil:
		reason = event.UnknownMPID
	case m.Role != market.MarketMaker:
		reason = event.InvalidForMPID
	case !e.assigning:
		reason = event.OutsideWindow
	case in == nil:
		reason = event.UnknownInstrument
	case in.PutCall != market.Call:
		reason = event.NotACall
	default:
		e.sink(&event.Setting{Head: e.next(), Member: m.id, Class: in.class.id, Instrument: in.id, Kind: event.KindAssignment, Deleted: c.Delete})
		return
	}
	e.reject(event.Rejected{Member: c.Member, Instrument: c.Instrument, Request: event.RequestSetting, Reason: reason})
}

func (e *Engine) setSelfTrade(c *event.SetSelfTrade) {
	switch m := e.member(c.Member); {
	case m == nil:
		e.reject(event.Rejected{Request: event.RequestSetting, Reason: event.UnknownMPID})
	case m.Role != market.EEM:
		e.reject(event.Rejected{Member: m.id, Request: event.RequestSetting, Reason: event.InvalidForMPID})
	default:
		m.selfTrade = !c.Delete
		e.sink(&event.Setting{Head: e.next(), Member: m.id, Kind: event.KindSelfTrade, Deleted: c.Delete})
	}
}
