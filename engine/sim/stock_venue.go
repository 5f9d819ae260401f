package sim

import (
	"slices"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/sim/internal/equities"
)

// newMarket returns the market in the options' underlyings, with a stock for each class in order.
func (w *world) newMarket(clock *schedule, events int64) *equities.Market {
	m := equities.New(equities.Setup{Clock: clock, Date: w.Date, Seed: w.Seed, Members: w.Config.Members, Events: events})
	for _, c := range w.classes {
		prior := c.spot
		if w.Previous != nil {
			prior = w.Previous.Underlyings[c.symbol].Price
		}
		m.Add(c.symbol, prior, c.spot, c.volatility)
	}
	return m
}

// stockSessions deals the stocks among at most so many engines, which have the options venue's members under the same ids.
func (w *world) stockSessions(options *market.Session, engines int) []market.Session {
	sessions := make([]market.Session, max(min(engines, len(w.classes)), 1))
	for n := range sessions {
		s := &sessions[n]
		*s = market.Session{
			Stream: market.Stream{Date: w.Date, Venue: market.PearlEquities, Engine: n + 1},
			Source: options.Source, Note: options.Note, Input: options.Input, Recipe: options.Recipe, Members: options.Members,
			Rules: market.Rules{PriceMax: 1_000_000 * market.Dollar},
		}
		s.Opens, s.Closes = w.Date.Hours()
		for i := n; i < len(w.classes); i += len(sessions) {
			s.Underlyings = append(s.Underlyings, w.classes[i].symbol)
		}
	}
	return sessions
}

func stockListings(m *equities.Market, session *market.Session) (lists []event.List) {
	for i, s := range m.Stocks {
		if slices.Contains(session.Underlyings, s.Symbol) {
			lists = append(lists, event.List{ID: market.InstrumentID(i + 1), Instrument: market.Share(s.Symbol)})
		}
	}
	return lists
}
