// Package equities holds the publishers of Pearl Equities' feeds. Both begin
// with the same reference messages: symbols, their status and the system's state.
package equities

import (
	"math"

	"github.com/nacre-markets/nacre/drop/feed/internal/channel"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/wire/eqfeed"
	"github.com/nacre-markets/nacre/engine/wire/meo"
	"github.com/nacre-markets/nacre/engine/wire/meoeq"
)

var yesNo = map[bool]byte{true: meoeq.Yes, false: meoeq.No}

func wireSize(q market.Qty) uint32 { return uint32(min(q, math.MaxUint32)) }

// stock is what was last published of one, and under which numbers.
type stock struct {
	class                          string
	symbol                         eqfeed.SymbolUpdate
	status                         eqfeed.TradingStatus
	quote                          eqfeed.Quote
	symbolSeq, statusSeq, quoteSeq uint64
}

// reference publishes what both feeds carry.
type reference struct {
	out      *channel.Channel
	session  market.Session
	state    eqfeed.SystemState
	stateSeq uint64
	stocks   []*stock // as listed
	byID     map[market.InstrumentID]*stock
	// corrections counts those of each trade that has any.
	corrections map[uint64]uint8
}

func newReference(out *channel.Channel, version string) reference {
	r := reference{out: out, byID: map[market.InstrumentID]*stock{}, corrections: map[uint64]uint8{}}
	r.state.Session = channel.Session
	meo.Pad(r.state.Version[:], version)
	return r
}

func (r *reference) event(e event.Event) {
	switch e := e.(type) {
	case *event.Start:
		r.session = e.Session
		r.publishState(e.Time, meoeq.SystemStart)
	case *event.Listed:
		r.list(e)
	case *event.Conditioned:
		if s := r.byID[e.Instrument]; s != nil {
			next := s.status
			next.ShortSaleTest = yesNo[e.ShortSaleTest]
			r.publishStatus(e.Time, s, next)
		}
	case *event.Status:
		if e.State == event.SystemEnd {
			r.End(e.Time)
		} else if e.Class != 0 && e.Instrument == 0 {
			r.classStatus(e)
		}
	}
}

// Settle implements channel.Publisher. Nothing waits for the end of a command.
func (*reference) Settle() {}

// End implements channel.Publisher.
func (r *reference) End(at market.Time) {
	if r.state.Status != meoeq.SystemEnd {
		r.publishState(at, meoeq.SystemEnd)
	}
}

func (r *reference) publishState(at market.Time, status byte) {
	b, nanos := r.out.Begin(at)
	r.state.Nanos, r.state.Status = nanos, status
	r.stateSeq = r.out.End(r.state.Append(b))
}

func (r *reference) list(e *event.Listed) {
	terms := r.session.Rules.Equities.Stock(e.Symbol)
	opens, closes := r.session.Date.Hours()
	b, nanos := r.out.Begin(e.Time)
	s := &stock{class: e.Underlying, symbol: eqfeed.SymbolUpdate{
		Nanos: nanos, SymbolID: uint32(e.ID), Ticker: meo.NewSymbol(e.Symbol), Test: yesNo[terms.Test], Lot: uint16(terms.Lot),
		OpeningTime: channel.Clock(opens), ClosingTime: channel.Clock(closes), PrimaryMarket: terms.Primary[0],
	}}
	s.status = eqfeed.TradingStatus{SymbolID: uint32(e.ID), Trading: eqfeed.PreOpen, Phase: eqfeed.PreOpening, ShortSaleTest: meoeq.No}
	s.symbolSeq = r.out.End(s.symbol.Append(b))
	r.stocks, r.byID[e.ID] = append(r.stocks, s), s
}

func (r *reference) classStatus(e *event.Status) {
	for _, s := range r.stocks {
		if s.class != r.session.Underlyings[e.Class-1] {
			continue
		}
		next := s.status
		switch {
		case e.State == event.Open:
			next.Trading, next.Phase = eqfeed.Trading, eqfeed.RegularSession
		case e.State == event.PreOpen:
			next.Trading = eqfeed.PreOpen
		case e.State == event.Closed:
			next.Trading = eqfeed.Closed
		case e.State == event.Halted && e.Manual:
			next.Trading = eqfeed.OperationalHalt
		case e.State == event.Halted:
			next.Trading = eqfeed.Halted
		}
		r.publishStatus(e.Time, s, next)
	}
}

func (r *reference) publishStatus(at market.Time, s *stock, next eqfeed.TradingStatus) {
	if next != s.status || s.statusSeq == 0 {
		b, nanos := r.out.Begin(at)
		s.status, next.Nanos = next, nanos
		s.statusSeq = r.out.End(next.Append(b))
	}
}

// print publishes a trade, or its correction or bust.
func (r *reference) print(e *event.Executed, flags uint8) {
	b, nanos := r.out.Begin(e.Time)
	t := eqfeed.Trade{Nanos: nanos, SymbolID: uint32(e.Instrument), TradeID: e.Trade, Price: eqfeed.Price(e.Price), Size: wireSize(e.Qty), Flags: flags}
	switch e.Action {
	case event.Correction:
		r.corrections[e.Trade]++
		t.Correction = r.corrections[e.Trade]
	case event.Bust:
		r.out.End(eqfeed.TradeCancel{Nanos: nanos, SymbolID: t.SymbolID, TradeID: t.TradeID, Correction: r.corrections[e.Trade], Price: t.Price, Size: t.Size}.Append(b))
		return
	}
	r.out.End(t.Append(b))
}

// speaksForTrade picks one of a trade's executions to stand for it.
func speaksForTrade(e *event.Executed) bool {
	return e.Side == market.Buy || e.Liquidity == event.Routed
}

func (r *reference) refresh(kind byte, out *channel.Refresh) bool {
	switch kind {
	case eqfeed.RefreshSystemState:
		m := r.state
		m.Nanos = out.Nanos
		out.End(m.Append(out.Begin(r.stateSeq)))
	case eqfeed.RefreshSymbols:
		for _, s := range r.stocks {
			m := s.symbol
			m.Nanos = out.Nanos
			out.End(m.Append(out.Begin(s.symbolSeq)))
		}
	case eqfeed.RefreshStatuses:
		for _, s := range r.stocks {
			if m := s.status; s.statusSeq != 0 {
				m.Nanos = out.Nanos
				out.End(m.Append(out.Begin(s.statusSeq)))
			}
		}
	default:
		return false
	}
	return true
}
