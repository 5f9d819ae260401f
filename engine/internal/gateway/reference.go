package gateway

import (
	"slices"
	"time"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/internal/gateway/session"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/wire/meo"
)

var (
	rights     = [256]byte{market.Call: meo.Call, market.Put: meo.Put}
	increments = [256]byte{market.Penny: meo.PennyPenny, market.PennyNickel: meo.PennyNickel, market.NickelDime: meo.NickelDime}
	yesNo      = map[bool]byte{true: meo.Yes, false: meo.No}

	systemStatuses = [256]byte{
		event.SystemStart:       meo.SystemStart,
		event.OrdersOpen:        meo.SystemOrdersOpen,
		event.AssignmentsOpen:   meo.SystemAssignmentsOpen,
		event.AssignmentsClosed: meo.SystemAssignmentsClosed,
		event.OrdersClosed:      meo.SystemOrdersClosed,
		event.SystemEnd:         meo.SystemEnd,
	}
)

const lateClose = 15 * time.Minute

func (g *Gateway) listed(e *event.Listed) {
	if e.Product != market.Option || len(g.everyone) == 0 {
		return
	}
	s := &meo.SeriesUpdate{
		Time: g.clock(e.Time), ProductID: uint32(e.ID), Underlying: meo.NewSymbol(e.Underlying),
		Strike: wirePrice(e.Strike), CallPut: rights[e.PutCall],
		Restricted: yesNo[e.ClosingOnly], LongTerm: yesNo[e.LongTerm(g.session.Date)], Active: meo.Active,
		PostingIncrement: increments[e.Ticks], AcceptanceIncrement: increments[e.Ticks], OpeningMarket: meo.AnyMarket,
	}
	opens, closes := g.opens, g.closes
	if slices.Contains(g.session.Rules.LateClose, e.Underlying) {
		closes = closes.Add(lateClose)
	}
	meo.Pad(s.Security[:], e.Symbol) // an OSI symbol begins with its padded root
	meo.Pad(s.Expiration[:], e.Expiry.UTC().Format("20060102"))
	meo.Pad(s.OpeningTime[:], g.clock(opens).String())
	meo.Pad(s.ClosingTime[:], g.clock(closes).String())
	g.series[e.ID] = s
	g.sequence(g.everyone, s)
}

func (g *Gateway) status(e *event.Status) {
	switch {
	case e.Instrument != 0:
		g.seriesStatus(e)
	case e.Class != 0:
		g.classStatus(e)
	case systemStatuses[e.State] != 0:
		state := &meo.SystemState{Time: g.clock(e.Time), Session: session.ID, Status: systemStatuses[e.State]}
		meo.Pad(state.Version[:], meo.Version)
		g.sequence(g.everyone, state)
		switch e.State {
		case event.OrdersOpen:
			g.windowOpened, g.windowClosed = true, false
		case event.OrdersClosed, event.SystemEnd:
			g.windowClosed = true
			g.doneForDay(e.Time)
		}
	}
}

func (g *Gateway) seriesStatus(e *event.Status) {
	s := g.series[e.Instrument]
	if s == nil {
		return
	}
	switch e.State {
	case event.Inactive:
		s.Active = meo.Inactive
	case event.Active, event.Restricted:
		s.Active, s.Restricted = meo.Active, yesNo[e.State == event.Restricted]
	default:
		return
	}
	s.Time = g.clock(e.Time)
	g.sequence(g.everyone, s)
}

// classStatus tells of halts and coming openings. MEO has no word for the
// opening itself, so one that had no notice is announced as due at once.
func (g *Gateway) classStatus(e *event.Status) {
	c := &g.classes[e.Class]
	m := &meo.UnderlyingStatus{Time: g.clock(e.Time), Underlying: c.symbol, Status: meo.TradingWillOpen, Reason: meo.Automatic}
	if e.Manual {
		m.Reason = meo.Manual
	}
	if c.told == meo.TradingHalted {
		m.Status = meo.TradingWillResume
	}
	switch {
	case e.State == event.Halted:
		m.Status = meo.TradingHalted
	case e.State == event.PreOpen && e.Expected != 0:
		if m.Expected = g.clock(e.Expected); c.told == meo.TradingWillResume {
			m.Status = c.told
		}
	case e.State == event.Open && (c.told == 0 || c.told == meo.TradingHalted):
		m.Expected = m.Time
	default:
		return
	}
	c.told = m.Status
	g.sequence(g.everyone, m)
}
