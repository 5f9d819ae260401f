// Package equities plays the members of Pearl Equities, the other exchanges and
// the listing market, around prices that its caller decides. Package sim gives
// it those of the options' underlyings; see docs/stocks.md.
//
// Members reach the engines only through commands, and know their orders only
// from events. A Market draws from its own random source, so it changes nothing
// in a simulation that runs beside it. One goroutine at a time uses it.
package equities

import (
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/nacre-markets/nacre/engine"
	"github.com/nacre-markets/nacre/engine/config"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// Clock is the simulation's time.
type Clock interface {
	Now() market.Time
	At(t market.Time, do func())
}

// Setup says what to play.
type Setup struct {
	Clock Clock
	Date  market.Date
	Seed  uint64
	// Members are played if a session has their MPID and gives it no port.
	Members []config.Member
	// Events is about how many the day yields. With zero the market keeps a
	// steady pace, for a live venue.
	Events int64
}

// Market is a day in progress.
type Market struct {
	Setup
	// Stocks are in the order of Add.
	Stocks []*Stock
	// Seen counts events, and Trades and Shares what has traded on this venue.
	Seen, Trades, Shares int64

	cast
	rand          *rand.Rand
	opens, closes market.Time
	engines       []engine.Applier                   // nil until Start
	away          [market.EnginesMax + 1]*awayVenues // by engine
	listed        map[place]*Stock
	orders        map[orderKey]*order // that can still trade
	lent          bool                // the command in progress is the caller's
}

// place is where a stock is listed.
type place struct {
	engine int
	id     market.InstrumentID
}

// New returns a market with no stocks.
func New(setup Setup) *Market {
	m := &Market{
		Setup: setup, rand: rand.New(rand.NewPCG(^setup.Seed, uint64(setup.Date))),
		listed: map[place]*Stock{}, orders: map[orderKey]*order{},
	}
	m.opens, m.closes = setup.Date.Hours()
	return m
}

// Start joins the market as the events so far have left it, and may send commands.
func (m *Market) Start(engines []engine.Applier) {
	m.engines = engines
	for i := range engines {
		m.awaitAnswers(i + 1) // a recovery can find shares away
	}
	for _, s := range m.Stocks {
		if s.engine != 0 {
			s.start()
		}
	}
}

// Observe takes every event of an engine, numbered from 1. It sends nothing.
func (m *Market) Observe(engine int, e event.Event) {
	m.Seen++
	if m.away[engine] == nil {
		m.away[engine] = new(awayVenues)
	}
	m.away[engine].Observe(e)
	m.awaitAnswers(engine)
	switch e := e.(type) {
	case *event.Start:
		m.seat(&e.Session)
		for _, s := range m.Stocks {
			if i := slices.Index(e.Underlyings, s.Symbol); i >= 0 {
				s.engine, s.class, s.lot = engine, market.ClassID(i+1), uint32(e.Rules.Equities.Stock(s.Symbol).Lot)
			}
		}
	case *event.Listed:
		if i := slices.IndexFunc(m.Stocks, func(s *Stock) bool { return s.Symbol == e.Symbol && s.engine == engine }); i >= 0 {
			m.Stocks[i].ID, m.listed[place{engine, e.ID}] = e.ID, m.Stocks[i]
		}
	case *event.Status:
		for _, s := range m.Stocks {
			if s.engine == engine && s.class == e.Class && e.State < event.SystemStart {
				s.changed(e.State)
			}
		}
	case *event.BBO:
		if s := m.listed[place{engine, e.Instrument}]; s != nil {
			s.Top = e.Top
		}
	case *event.Accepted:
		if s := m.listed[place{engine, e.Instrument}]; s != nil {
			s.accepted(e)
		}
	case *event.Canceled:
		m.reduce(orderKey{e.Member, e.ClientID}, e.Qty, false)
	case *event.Executed:
		m.executed(e)
	case *event.Conditioned:
		if s := m.listed[place{engine, e.Instrument}]; s != nil {
			s.Conditions = e.Conditions
		}
	}
}

func (m *Market) executed(e *event.Executed) {
	if e.Action != event.Trade {
		return
	}
	if e.Side == market.Buy && e.Liquidity != event.Routed {
		m.Trades, m.Shares = m.Trades+1, m.Shares+int64(e.Qty)
	}
	m.reduce(orderKey{e.Member, e.ClientID}, e.Qty, true)
}

func (m *Market) live() bool { return m.Events == 0 }

func (m *Market) after(d time.Duration, do func()) { m.Clock.At(m.Clock.Now().Add(d), do) }

func (m *Market) chance(p float64) bool { return m.rand.Float64() < p }

func (m *Market) anySide() market.Side { return market.Buy + market.Side(m.rand.IntN(2)) }

// jitter varies a delay, to at most three times itself.
func (m *Market) jitter(d time.Duration) time.Duration {
	return time.Duration(float64(d) * min(math.Exp(0.4*m.rand.NormFloat64()), 3))
}

func oneOf[T any](m *Market, list ...T) T { return list[m.rand.IntN(len(list))] }
