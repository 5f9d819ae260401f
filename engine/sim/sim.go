// Package sim plays a seeded trading day on Pearl Options and Pearl Equities: stocks
// that drift and jump, the other exchanges, market makers, brokers and sweepers.
//
// Members reach the engine only through commands. They learn of price moves,
// and of their own fills and purges, after their own latency, so a maker is
// swept and its ARM trips only when it loses a race. The same Day gives the
// same commands on any machine of one architecture; between architectures,
// floating point can differ. Run works on the caller's goroutine, and Live
// plays the same market as the background of a live venue.
package sim

import (
	"context"
	"fmt"
	"time"

	"github.com/nacre-markets/nacre/engine"
	"github.com/nacre-markets/nacre/engine/config"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/listings"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/sim/stocks"
)

// Limits of Day.Events.
const (
	eventsMin = 1_000
	eventsMax = 1_000_000_000
)

// Day says what to simulate.
type Day struct {
	Config *config.Config
	// Listings are the series to list. With none, they are made up from Config.
	Listings *listings.Listings
	Date     market.Date
	Seed     uint64
	// Events is about how many the day yields. Listing and first quoting a
	// series takes two, whatever the target.
	Events int64
	// Label starts the session's Input, for a caller that wants to know its own days again.
	Label string
	// Abuse adds firms that manipulate the market, and others that only seem to. Live ignores it.
	Abuse bool `json:",omitempty"`
	// WithStocks adds a smaller day on Pearl Equities to the options', as Abuse does.
	WithStocks bool `json:",omitempty"`
	// Equities plays the stocks on Pearl Equities instead of their options, at the prices that
	// those would follow. Stock, if set, is then the only one, takes a path of its own, and with
	// no Events is as busy as its model.
	Equities bool          `json:",omitempty"`
	Stock    *stocks.Model `json:",omitempty"`
	// Regime is the kind of market, and RegimeDay the day of the run, from 1, on
	// which one that is a single event happens. Zero is the first. Live takes neither.
	Regime    Regime `json:",omitempty"`
	RegimeDay int    `json:",omitempty"`
	// Previous is nil on the first day of a run, and Next sets it for the others.
	Previous *Close `json:",omitempty"`
	// Progress, if set, is told now and then what fraction is done.
	Progress func(fraction float64) `json:"-"`
}

// HasStocks reports whether the day has events on Pearl Equities.
func (d Day) HasStocks() bool { return d.Equities || d.WithStocks || d.Abuse }

// Summary is what a day came to.
type Summary struct {
	// Trades and Contracts count what stands on this venue: neither busts nor routed fills.
	// On Pearl Equities, Contracts are shares and Series are stocks.
	Events, Trades, Contracts, ARMTriggers int64
	// StockTrades and Shares count the same on Pearl Equities, for a day on both venues.
	StockTrades, Shares int64 `json:",omitempty"`
	// Series were listed, and market makers quoted Quoted of them.
	Series, Quoted int
	// Notes tell the user what was assumed or passed over.
	Notes []string
	// Truth is nil without Day.Abuse.
	Truth *Truth `json:"-"`
	// Close is what the next day starts from.
	Close *Close
}

// Run plays the day on engines started with launch.
func Run(ctx context.Context, day Day, launch engine.Launcher) (Summary, error) {
	if day.Equities && day.Stock != nil {
		return runFitted(ctx, day, launch)
	}
	w, err := newWorld(day, false)
	if err != nil {
		return Summary{}, err
	}
	w.now = w.opens.Add(-2 * time.Hour)
	options := launch
	if day.Equities {
		options = engine.Launch // their day decides the stocks' path, so it is played but not kept
	}
	session, err := w.launchEngines(engine.Link(options))
	if err == nil && day.HasStocks() {
		err = w.openStocks(session, launch)
	}
	if err != nil {
		return Summary{}, err
	}
	for _, s := range w.series {
		s.class.send(&event.List{ID: s.id, Instrument: s.listing.Instrument})
	}
	w.now = w.opens.Add(-preOpenTime)
	for _, c := range w.classes {
		c.planDay()
	}
	w.start()
	if w.stocks != nil {
		w.stocks.Start(w.stockEngines)
	}
	if w.abuse != nil {
		w.abuse.start()
		defer w.abuse.stop()
	}

	for step := 0; w.runNext(w.closes); step++ {
		if step%1024 != 0 {
			continue
		}
		if ctx.Err() != nil {
			return Summary{}, context.Cause(ctx)
		}
		if day.Progress != nil {
			day.Progress(w.clock())
		}
	}
	w.now, w.summary.Close = w.closes, w.newClose(w.input)
	for _, c := range w.classes {
		w.summary.Close.Underlyings[c.symbol] = c.opened.closedAt(c.spot, c.volatility)
		if c.close(); c.stock != nil {
			c.stock.follow(event.Closed)
		}
	}
	if w.abuse != nil {
		w.summary.Truth = w.abuse.truth()
	}
	return w.withStocks(w.summary), nil
}

// launchEngines starts the options venue, and returns the session of its first engine.
func (w *world) launchEngines(launch engine.Launcher) (*market.Session, error) {
	sessions := w.sessions()
	var err error
	for i, v := range w.venues {
		sessions[i].Source = market.Simulated
		sessions[i].Note = fmt.Sprintf("Simulated with seed %d. Members, prices and the other exchanges are models, "+
			"and quotes change far less often than on a real venue.", w.Seed)
		if v.engine, err = launch(sessions[i], w.now, func(e event.Event) { w.observe(v, e) }); err != nil {
			return nil, err
		}
	}
	return &sessions[0], nil
}
