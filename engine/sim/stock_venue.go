package sim

import (
	"fmt"
	"slices"

	"github.com/nacre-markets/nacre/engine"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/sim/internal/equities"
)

// Beside their options, the stocks get one event in so many.
const eventsPerStockEvent = 12

// openStocks launches Pearl Equities beside the options venue whose session is given.
func (w *world) openStocks(options *market.Session, launch engine.Launcher) error {
	events := w.Events
	if !w.Equities {
		events /= eventsPerStockEvent
	}
	w.stocks = w.newMarket(&w.schedule, events)
	_, closes := w.Date.Hours()
	for i, c := range w.classes {
		c.stock = &stock{Stock: w.stocks.Stocks[i], class: c}
		w.at(closes, func() { c.stock.follow(event.Closed) })
		if w.abuse != nil {
			c.stock.shares = c.stock.asSeries()
			c.budget -= events / int64(len(w.classes))
		}
	}
	launch = engine.Link(launch)
	for _, session := range w.stockSessions(options, 1) {
		session.Note = fmt.Sprintf("Simulated with seed %d. Members, prices, the other exchanges and the listing market are models.", w.Seed)
		started, err := launch(session, w.now, func(e event.Event) {
			if w.stocks.Observe(session.Engine, e); w.abuse != nil {
				w.abuse.observeStocks(e)
			}
		})
		if err != nil {
			return err
		}
		for _, list := range stockListings(w.stocks, &session) {
			started.Apply(w.now, &list)
		}
		w.stockEngines = append(w.stockEngines, started)
	}
	return nil
}

// withStocks adds Pearl Equities to the options' summary, or for a day of stocks puts it in their place.
func (w *world) withStocks(s Summary) Summary {
	switch m := w.stocks; {
	case w.Equities:
		return Summary{Events: m.Seen, Trades: m.Trades, Contracts: m.Shares, Series: len(m.Stocks), Close: s.Close}
	case m != nil:
		s.Events, s.StockTrades, s.Shares = s.Events+m.Seen, m.Trades, m.Shares
	}
	return s
}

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
			Rules: w.Config.EquityRules(),
		}
		s.Opens, s.Closes = w.Date.Hours()
		s.FeeSchedule, s.Fees = w.Config.VenueFeesOn(market.PearlEquities, w.Date)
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
