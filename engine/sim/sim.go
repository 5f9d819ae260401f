// Package sim plays a seeded trading day on Pearl Options: stocks that drift
// and jump, the other exchanges, market makers, brokers and sweepers.
//
// Members reach the engine only through commands. They learn of price moves,
// and of their own fills and purges, after their own latency, so a maker is
// swept and its ARM trips only when it loses a race. The same Day gives the
// same commands on any machine of one architecture; between architectures,
// floating point can differ. Run works on the caller's goroutine.
package sim

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"time"

	"github.com/nacre-markets/nacre/engine"
	"github.com/nacre-markets/nacre/engine/config"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/listings"
	"github.com/nacre-markets/nacre/engine/market"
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
	// Progress, if set, is told now and then what fraction is done.
	Progress func(fraction float64) `json:"-"`
}

// Summary is what a day came to.
type Summary struct {
	Events, Trades, Contracts, ARMTriggers int64
	// Series were listed, and market makers quoted Quoted of them.
	Series, Quoted int
	// Notes tell the user what was assumed or passed over.
	Notes []string
}

// world is a day in progress.
type world struct {
	Day
	schedule
	rand          *rand.Rand
	opens, closes market.Time
	classes       []*class
	series        []*series // by instrument id less one
	members       []member  // by id less one; nil for one that stays idle
	summary       Summary
}

// member is told of the events that concern it as they happen, and is trusted
// not to act on one until its latency has passed.
type member interface {
	start()
	moved(c *class, change float64, sudden bool)
	notify(c *class, e event.Event)
}

// Run plays the day on engines started with launch.
func Run(ctx context.Context, day Day, launch engine.Launcher) (Summary, error) {
	if day.Events < eventsMin || day.Events > eventsMax {
		return Summary{}, fmt.Errorf("a day has from %d to %d events, not %d", eventsMin, eventsMax, day.Events)
	}
	if !day.Date.Trades() {
		return Summary{}, fmt.Errorf("the market is closed on %s, a %s; the trading day before it is %s",
			day.Date, day.Date.UTC().Weekday(), day.Date.LastTradingDay())
	}
	if day.Listings == nil {
		day.Listings = Listings(day.Config, day.Date)
	}
	w := &world{Day: day, rand: rand.New(rand.NewPCG(day.Seed, uint64(day.Date)))}
	w.opens, w.closes = day.Date.Hours()
	w.now = w.opens.Add(-2 * time.Hour)
	if err := w.makeClasses(); err != nil {
		return Summary{}, err
	}
	if err := w.launchEngines(launch); err != nil {
		return Summary{}, err
	}
	for _, c := range w.classes {
		c.start()
	}
	w.startMembers()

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
	w.now = w.closes
	for _, c := range w.classes {
		c.send(&event.SetStatus{Class: c.id, State: event.Closed})
	}
	return w.summary, nil
}

func (w *world) launchEngines(launch engine.Launcher) error {
	day := w.Day
	day.Config = new(*w.Config)
	day.Config.Listings = "" // where a file lay is no part of what it said
	input := sha256.New()
	if err := json.NewEncoder(input).Encode(day); err != nil {
		return err
	}
	session := market.Session{
		Source: market.Simulated, Input: fmt.Sprintf("%s%x", w.Label, input.Sum(nil)[:16]),
		Note: fmt.Sprintf("Simulated with seed %d. Members, prices and the other exchanges are models, "+
			"and quotes change far less often than on a real venue.", w.Seed),
		Opens: w.opens, Closes: w.closes, Rules: w.Config.Rules(),
	}
	session.FeeSchedule, session.Fees = w.Config.FeesOn(w.Date)
	for _, m := range w.Config.Members {
		session.Members = append(session.Members, m.Member)
	}
	engines := min(w.Config.Venue.Engines, len(w.classes))
	for n := range engines {
		var classes []*class
		session.Stream, session.Underlyings = market.Stream{Date: w.Date, Venue: market.PearlOptions, Engine: n + 1}, nil
		for i := n; i < len(w.classes); i += engines {
			classes = append(classes, w.classes[i])
			session.Underlyings = append(session.Underlyings, w.classes[i].symbol)
		}
		started, err := launch(session, w.now, func(e event.Event) { w.observe(classes, e) })
		if err != nil {
			return err
		}
		for i, c := range classes {
			c.engine, c.id = started, market.ClassID(i+1)
		}
	}
	return nil
}

func (w *world) startMembers() {
	var brokerShares float64
	for _, m := range w.Config.Members {
		brokerShares += cmp.Or(m.Broker, new(config.Broker)).Share
	}
	w.members = make([]member, len(w.Config.Members))
	for i, m := range w.Config.Members {
		switch id := market.MemberID(i + 1); {
		case m.Maker != nil:
			w.members[i] = &maker{Maker: m.Maker, world: w, id: id}
		case m.Broker != nil:
			w.members[i] = newBroker(w, id, m.Broker, m.Broker.Share/brokerShares)
		case m.Sweeper != nil:
			w.members[i] = &sweeper{Sweeper: m.Sweeper, world: w, id: id}
		default:
			continue
		}
		w.members[i].start()
	}
}

// observe keeps the public market data, and passes each private event to its owner alone.
func (w *world) observe(classes []*class, e event.Event) {
	w.summary.Events++
	switch e := e.(type) {
	case *event.BBO:
		w.series[e.Instrument-1].top = e.Top
	case *event.Canceled:
		if e.Reason != event.ByReplace && e.Cause == 0 {
			w.members[e.Member-1].notify(w.series[e.Instrument-1].class, e)
		}
	case *event.Executed:
		if e.Liquidity == event.Taker {
			w.summary.Trades++
			w.summary.Contracts += int64(e.Qty)
		}
		w.members[e.Member-1].notify(w.series[e.Instrument-1].class, e)
	case *event.Protection:
		if e.Kind == event.KindARM && e.Action == event.Trigger {
			w.summary.ARMTriggers++
		}
		w.members[e.Member-1].notify(classes[e.Class-1], e)
	}
}
