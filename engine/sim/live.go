package sim

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/nacre-markets/nacre/engine"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// Background says how much of a live market is simulated.
type Background int

// The backgrounds.
const (
	Full Background = iota // the other exchanges and the simulated members
	Away                   // away quotes and stock prices only
	None
)

const (
	// liveEvents stands in for Day.Events, which here decides only how many series makers quote.
	liveEvents = 2_000_000
	// Some stock moves, and some customer arrives, about this often.
	liveMoveGap, liveCustomerGap = 750 * time.Millisecond, time.Second
	// A client's trade can bring a member's next action forward, so the caller is asked back this often.
	livePoll = 250 * time.Millisecond
	// Time that the simulator falls further behind than this is skipped, not played in a rush.
	liveLagMax = time.Second
)

// Live is the background market of a venue that runs on someone else's clock.
// It never lists a series or sets a status, but follows those it observes.
// One goroutine at a time uses it. Engines are numbered from 1.
type Live struct {
	world      *world
	background Background
	sessions   []market.Session
	advancing  bool
	now        market.Time
}

// NewLive prepares a day. If the configuration has no ports, the sessions gain
// sample members for clients, which the simulator never plays. Day.Events may be zero.
func NewLive(day Day, b Background) (*Live, error) {
	served, ports, err := day.Config.Served()
	if err != nil {
		return nil, err
	}
	day.Config, day.Events = served, cmp.Or(day.Events, liveEvents)
	w, err := newWorld(day, true)
	if err != nil {
		return nil, err
	}
	l := &Live{world: w, background: b, sessions: w.sessions()}
	note := "Traded live by connected clients, with no other members and no away market."
	switch b {
	case Full:
		note = fmt.Sprintf("Traded live. Members without a port, stock prices and the other exchanges are simulated with seed %d.", day.Seed)
	case Away:
		note = fmt.Sprintf("Traded live by connected clients. Stock prices and the other exchanges are simulated with seed %d.", day.Seed)
	}
	if b != Full {
		clear(w.desks)
	}
	for i := range l.sessions {
		s := &l.sessions[i]
		s.Source, s.Note, s.Ports = market.Served, note, ports
	}
	return l, nil
}

// Sessions returns what each engine runs under, in order.
func (l *Live) Sessions() []market.Session { return slices.Clone(l.sessions) }

// Listings returns the series that an engine should list. Their ids are unique in the venue.
func (l *Live) Listings(engine int) (lists []event.List) {
	for _, s := range l.world.series {
		if s.class.venue == l.world.venues[engine-1] {
			lists = append(lists, event.List{ID: s.id, Instrument: s.listing.Instrument})
		}
	}
	return lists
}

// Observe takes every event of every engine, replayed ones included. It sends nothing.
func (l *Live) Observe(engine int, e event.Event) {
	w := l.world
	if l.background == None || engine > len(w.venues) {
		return
	}
	if w.started && !l.advancing {
		w.now = max(w.now, e.Header().Time)
	}
	w.observe(w.venues[engine-1], e)
}

// Start joins the market as the events so far have left it, and may send commands.
func (l *Live) Start(now market.Time, engines []engine.Applier) {
	if l.background == None {
		return
	}
	w := l.world
	for i, v := range w.venues {
		v.engine = stamped{&l.now, engines[i]}
	}
	w.now, l.now, l.advancing = now, now, true
	w.start()
	l.advancing = false
}

// Advance sends what is due, and says when to call again.
func (l *Live) Advance(now market.Time) (next market.Time) {
	w := l.world
	if !w.started {
		return now.Add(time.Hour)
	}
	w.now, l.now, l.advancing = max(w.now, now.Add(-liveLagMax)), now, true
	for w.runNext(now + 1) {
	}
	l.advancing = false
	next = now.Add(livePoll)
	next = w.pending.Due(next)
	return next
}

// stamped gives commands the venue's time. The simulator's own runs a little
// behind it, so that races of microseconds come out as in a simulated day.
type stamped struct {
	now    *market.Time
	engine engine.Applier
}

func (s stamped) Apply(_ market.Time, command event.Command) { s.engine.Apply(*s.now, command) }
