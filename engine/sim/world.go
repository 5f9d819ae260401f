package sim

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/nacre-markets/nacre/engine"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/sim/internal/equities"
)

// lateClose is how much longer some underlyings trade.
const lateClose = 15 * time.Minute

// world is a day in progress.
type world struct {
	Day
	schedule
	input         string
	recipe        market.Recipe
	rand          *rand.Rand
	rules         market.Rules
	opens, closes market.Time      // of the last class to close
	venues        []*venue         // by engine less one
	stocks        *equities.Market // nil on a day without one
	ticker        *ticker          // nil unless a live stock market follows
	stockEngines  []engine.Applier
	classes       []*class
	series        []*series // by instrument id less one
	desks         []*desk   // by member id less one; nil for one that is not played
	reviews       reviews
	summary       Summary
	notices       int64         // of RPM, among the summary's events
	abuse         *abuse        // nil on a day without
	makerLag      time.Duration // added to their latency by quote stuffing

	// A live day keeps a steady pace, and leaves halts and busts to a real operator.
	live bool
	// Until it has started, the world only takes note of events.
	started bool
}

// venue is one matching engine and the classes dealt to it.
type venue struct {
	engine  engine.Applier
	classes []*class // by class id less one
}

func (d *Day) check() error {
	if d.Events < eventsMin || d.Events > eventsMax {
		return fmt.Errorf("a day has from %d to %d events, not %d", eventsMin, eventsMax, d.Events)
	}
	if !d.Date.Trades() {
		return fmt.Errorf("the market is closed on %s, a %s; the trading day before it is %s",
			d.Date, d.Date.UTC().Weekday(), d.Date.LastTradingDay())
	}
	return nil
}

func newWorld(day Day, live bool) (*world, error) {
	if err := day.check(); err != nil {
		return nil, err
	}
	if day.Listings == nil {
		day.Listings = Listings(day.Config, day.first())
	}
	input, err := day.Input()
	if err != nil {
		return nil, err
	}
	w := &world{Day: day, input: input, live: live, rules: day.Config.Rules(), rand: rand.New(rand.NewPCG(day.Seed, uint64(day.Date)))}
	if w.recipe, err = day.recipe(); err != nil {
		return nil, err
	}
	w.opens, w.closes = day.Date.Hours()
	if err := w.makeClasses(); err != nil {
		return nil, err
	}
	for range min(w.Config.Venue.Engines, len(w.classes)) {
		w.venues = append(w.venues, new(venue))
	}
	regular := w.closes
	for i, c := range w.classes {
		v := w.venues[i%len(w.venues)]
		v.classes = append(v.classes, c)
		c.venue, c.id, c.closes = v, market.ClassID(len(v.classes)), regular
		if slices.Contains(w.rules.LateClose, c.symbol) {
			c.closes = regular.Add(lateClose)
			w.closes = c.closes
		}
	}
	if day.Abuse && !live {
		w.abuse = &abuse{world: w, tickets: map[ticketKey]*ticket{}, stockTickets: map[ticketKey]*ticket{}, crowd: crowd{w}}
		w.abuse.addFirms()
	}
	if w.makeMembers(); w.abuse != nil {
		w.abuse.seat()
	}
	return w, nil
}

// sessions returns what each engine runs under, but for its source and note.
func (w *world) sessions() []market.Session {
	session := market.Session{Input: w.input, Recipe: w.recipe, Opens: w.opens, Closes: w.closes, Rules: w.rules}
	session.FeeSchedule, session.Fees = w.Config.FeesOn(w.Date)
	for _, m := range w.Config.Members {
		session.Members = append(session.Members, m.Member)
	}
	sessions := make([]market.Session, len(w.venues))
	for n, v := range w.venues {
		sessions[n] = session
		sessions[n].Stream = market.Stream{Date: w.Date, Venue: market.PearlOptions, Engine: n + 1}
		for _, c := range v.classes {
			sessions[n].Underlyings = append(sessions[n].Underlyings, c.symbol)
		}
	}
	return sessions
}

// start sets the stocks moving and the members working, in whatever state the classes are.
func (w *world) start() {
	w.started = true
	for _, c := range w.classes {
		c.start()
	}
	for d := range w.playing {
		d.start()
	}
}

// playing yields the members that the simulator plays.
func (w *world) playing(yield func(*desk) bool) {
	for _, d := range w.desks {
		if d != nil && !yield(d) {
			return
		}
	}
}
