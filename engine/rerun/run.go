package rerun

import (
	"slices"
	"sort"
	"time"

	"github.com/nacre-markets/nacre/engine"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// run is one playing of a day.
type run struct {
	Options
	meter
	day    *Day
	habits []Habits // by member id
	launch engine.Launcher
	venues []*venue
	now    market.Time
	timers []timer // by time
}

type timer struct {
	at market.Time
	do func()
}

// venue is one engine, with what is known of it in the record and in the re-run.
type venue struct {
	*run
	index    int
	session  *market.Session
	engine   engine.Applier
	series   []*series // by instrument id
	classes  []class   // by class id
	settings map[market.ClassID]market.ARMSetting
	twins    map[tradeSide]event.Executed
	moving   *order // that the model is sending
	spare    *order

	// The rest is by world. A zero time means lifted.
	holds     [2]map[holdKey]market.Time
	sides     [2]map[sideKey]market.Time
	execs     [2][]event.Executed // of this step
	unmatched [2][]any            // executions and protections that the other world has yet to show
}

type class struct {
	accounts []account // by member id
	silent   []*account
	outage   int // 1 plus the index of the member's open Outage
}

func newRun(d *Day, o Options) *run {
	r := &run{Options: o, day: d, habits: slices.Clone(d.habits), launch: engine.Link(engine.Launch)}
	if r.fillOf = map[tradeSide]int{}; o.Habits != nil {
		r.habits[d.member] = *o.Habits
	}
	return r
}

func (r *run) start(index int) (err error) {
	v := &venue{
		run: r, index: index, session: &r.day.sessions[index],
		settings: map[market.ClassID]market.ARMSetting{}, twins: map[tradeSide]event.Executed{},
		holds: [2]map[holdKey]market.Time{{}, {}}, sides: [2]map[sideKey]market.Time{{}, {}},
	}
	v.classes = make([]class, len(v.session.Underlyings)+1)
	for i := range v.classes {
		v.classes[i].accounts = make([]account, len(r.habits))
	}
	r.venues = append(r.venues, v)
	if v.engine, err = r.launch(*v.session, r.now, func(e event.Event) { v.observe(replayed, e) }); err == nil {
		v.configure(0)
	}
	return err
}

func (r *run) after(delay time.Duration, do func()) {
	at := r.now.Add(delay)
	r.timers = slices.Insert(r.timers, sort.Search(len(r.timers), func(i int) bool { return r.timers[i].at > at }), timer{at, do})
}

func (v *venue) send(c event.Command) { v.engine.Apply(v.now, c) }

func (r *run) play(s *step) error {
	// The record has its say at an instant before the model does.
	for len(r.timers) > 0 && r.timers[0].at < s.time {
		t := r.timers[0]
		r.now, r.timers = t.at, r.timers[1:]
		t.do()
	}
	r.markBefore(s.time)
	if r.now = s.time; s.command == nil {
		return r.start(s.engine)
	}
	v := r.venues[s.engine]
	v.execs[recorded], v.execs[replayed] = v.execs[recorded][:0], v.execs[replayed][:0]
	stands := v.stands(s.command)
	for _, e := range s.events {
		v.recall(e)
		v.observe(recorded, e)
	}
	switch c := s.command.(type) {
	case *event.Amend:
		v.amend(*c)
	case *event.SetAway:
		v.noteAway(c)
	}
	if stands {
		v.send(s.command)
	}
	v.pair()
	// Only now, so that a fill sees the market as it was before it.
	for i := range s.tops {
		v.series[s.tops[i].Instrument].national = s.tops[i].National
	}
	return nil
}

// recall takes from a recorded event what the re-run's engine is not to decide.
func (v *venue) recall(e event.Event) {
	switch e := e.(type) {
	case *event.Listed:
		v.series = append(v.series, make([]*series, max(int(e.ID)+1-len(v.series), 0))...)
		v.series[e.ID] = &series{Instrument: e.Instrument, class: market.ClassID(1 + slices.Index(v.session.Underlyings, e.Underlying))}
	case *event.Setting:
		if e.Kind == event.KindARM && e.Member == v.day.member {
			v.noteSetting(e)
		}
	case *event.Accepted:
		if a := v.accountFor(e.Member, e.Instrument); a.silent && purgeable(&e.Terms) {
			v.resume(a)
		}
	}
}

func (v *venue) noteAway(c *event.SetAway) {
	if int(c.Instrument) >= len(v.series) || v.series[c.Instrument] == nil {
		return
	}
	s := v.series[c.Instrument]
	s.away, s.quotedAway = c.Quote, s.quotedAway || c.BidQty > 0 || c.AskQty > 0
	for _, a := range v.classes[s.class].silent {
		v.followLater(a)
	}
}

// observe sends nothing, because an engine may be in mid-command.
func (v *venue) observe(world int, e event.Event) {
	if v.track(world, e); world == replayed {
		v.measure(e)
	}
	switch e := e.(type) {
	case *event.Executed:
		x := *e
		v.execs[world], x.Seq = append(v.execs[world], x), 0
		x.Transaction, x.Uncrossed = 0, false // older journals lack them
		v.compare(world, x)
	case *event.Protection:
		v.answer(world, e)
		p := *e
		p.Seq, p.Since = 0, 0
		v.compare(world, p)
	}
}

// compare pairs off the two worlds' events, of every member, until two differ.
func (v *venue) compare(world int, e any) {
	switch other := &v.unmatched[1-world]; {
	case v.Departs != 0:
	case len(*other) == 0:
		v.unmatched[world] = append(v.unmatched[world], e)
	case (*other)[0] == e:
		*other = (*other)[1:]
	default:
		v.Departs = timeOf((*other)[0])
	}
}

func timeOf(e any) market.Time {
	if x, ok := e.(event.Executed); ok {
		return x.Time
	}
	return e.(event.Protection).Time
}
