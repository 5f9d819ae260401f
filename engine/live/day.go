package live

import (
	"log/slog"
	"slices"

	"github.com/nacre-markets/nacre/engine"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/internal/away"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/sim"
)

// day is the venue's engines as one market. It is used only under the floor's lock.
type day struct {
	date       market.Date
	hours      hours
	log        *slog.Logger
	desks      []*desk
	background simulator // nil for none
	carried    *carryOver

	classes  []*class // by engine
	byName   map[string]*class
	byID     map[market.InstrumentID]*series
	bySymbol map[string]*series
	lastID   market.InstrumentID

	// The day has been played up to at. The other two are when the schedule
	// and the background market next have something to do.
	at, scheduleDue, backgroundDue market.Time
	pulseDue                       market.Time // RPM's next reading
}

func newDay(p *plan, log *slog.Logger) *day {
	d := &day{
		date: p.date, hours: p.hours, log: log, carried: &p.carried,
		byName: map[string]*class{}, byID: map[market.InstrumentID]*series{}, bySymbol: map[string]*series{},
	}
	if p.background != sim.None {
		d.background = p.simulator
	}
	for _, session := range p.sessions {
		k := &desk{Session: session, day: d}
		if session.Venue == market.PearlEquities && d.background == nil {
			k.away = new(away.Venues)
		}
		if p.simulator != nil {
			k.listings = p.simulator.Listings(session.Engine)
		}
		for i, symbol := range session.Underlyings {
			c := &class{Status: event.Status{Class: market.ClassID(i + 1)}, desk: k, symbol: symbol, closes: p.hours.closes}
			if slices.Contains(session.Rules.LateClose, symbol) {
				c.closes = p.hours.lateClose
			}
			k.classes, d.classes, d.byName[symbol] = append(k.classes, c), append(d.classes, c), c
		}
		d.desks = append(d.desks, k)
	}
	return d
}

func (d *day) listed(k *desk, e *event.Listed) {
	c := k.classes[slices.Index(k.Underlyings, e.Underlying)]
	s := &series{List: event.List{ID: e.ID, Instrument: e.Instrument}, class: c, state: event.Active}
	if e.ClosingOnly {
		s.state = event.Restricted
	}
	c.series, d.byID[e.ID], d.bySymbol[compact(e.Symbol)], d.lastID = append(c.series, s), s, s, max(d.lastID, e.ID)
}

// list adds a series under the next product id.
func (d *day) list(now market.Time, in market.Instrument) event.RejectReason {
	return d.byName[in.Underlying].desk.send(now, &event.List{ID: d.lastID + 1, Instrument: in})
}

// begin does at once whatever the day has missed, and starts the background market.
func (d *day) begin(now market.Time) {
	var engines []engine.Applier
	var fresh []*desk
	for _, k := range d.desks {
		engines = append(engines, k.Applier)
		if len(k.passed) > 0 {
			continue
		}
		// An engine that has not had SystemStart would take orders at any hour.
		k.send(now, &event.SetStatus{State: event.SystemStart})
		for i := range k.listings {
			k.send(now, &k.listings[i])
		}
		fresh = append(fresh, k)
	}
	for _, k := range fresh {
		d.carried.restore(now, k)
	}
	d.at, d.scheduleDue, d.backgroundDue = now, d.schedule(now), never
	if d.background != nil {
		d.background.Start(now, engines)
		d.backgroundDue = now
	}
}

// step does the next thing that is due by now, at its own time, so that a fast
// clock skips nothing. It returns when the thing after that is due.
func (d *day) step(now market.Time) market.Time {
	if d.at = max(d.at, min(now, d.scheduleDue, d.backgroundDue)); d.at >= d.scheduleDue {
		d.scheduleDue = d.schedule(d.at)
	}
	if d.background != nil {
		d.backgroundDue = d.background.Advance(d.at)
	}
	return min(d.scheduleDue, d.backgroundDue, d.answerRoutes(d.at))
}

func (d *day) ended() bool {
	return !slices.ContainsFunc(d.desks, func(k *desk) bool { return !slices.Contains(k.passed, event.SystemEnd) })
}
