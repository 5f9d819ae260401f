package live

import (
	"bytes"
	"cmp"
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/nacre-markets/nacre/engine/journal"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/sim"
)

// plan is the day that a Venue is about to run.
type plan struct {
	date       market.Date
	hours      hours
	resumed    bool
	sessions   []market.Session
	simulator  simulator
	world      *sim.Live // of the leading venue
	background sim.Background
	// earlier is the latest served day before it, if that has anything left to hand over.
	earlier *past
	carried carryOver
	left    []*leftovers // by engine, of a resumed day
}

func nextTradingDay(d market.Date) market.Date {
	for d++; !d.Trades(); d++ {
	}
	return d
}

// recorded returns the source of each day of a venue that the data directory holds.
func recorded(o *Options, venue string) (map[market.Date]string, error) {
	sources := map[market.Date]string{}
	for _, date := range map[string][]market.Date{market.PearlOptions: o.Recorded, market.PearlEquities: o.RecordedEquities}[venue] {
		sources[date] = "recorded"
	}
	for _, s := range journal.List(o.Dir) {
		if s.Venue != venue || s.Engine != 1 {
			continue
		}
		if session, err := journal.ReadSession(o.Dir, s); err == nil {
			sources[s.Date] = session.Source
		} else if !errors.Is(err, io.EOF) { // a journal with nothing in it holds no day
			return nil, err
		}
	}
	return sources, nil
}

// servedBefore reads the latest served day before a date. It returns nil if there is none.
func (v *Venue) servedBefore(ctx context.Context, sources map[market.Date]string, date market.Date) (*past, error) {
	var latest market.Date
	for d, source := range sources {
		if source == market.Served && d < date {
			latest = max(latest, d)
		}
	}
	if latest == 0 {
		return nil, nil
	}
	return v.readPast(ctx, latest)
}

// chooseDay returns the day to serve, and the latest served day that is not after it.
func (v *Venue) chooseDay(ctx context.Context, o *Options, sources map[market.Date]string) (market.Date, *past, error) {
	wall := v.clock.wall().In(market.NewYork)
	today := market.DateOf(wall.Add(-(9*time.Hour + 30*time.Minute)))
	wanted := today.LastTradingDay()
	if o.Listings != nil {
		wanted = sim.LiveDate(o.Listings, today)
	}
	if wanted = cmp.Or(o.Date, wanted); !wanted.Trades() {
		return 0, nil, fmt.Errorf("the market is closed on %s, a %s; the next trading day is %s", wanted, wanted.UTC().Weekday(), nextTradingDay(wanted))
	}
	free := wanted
	for sources[free] != "" {
		free = nextTradingDay(free)
	}
	before := free
	if o.Date != 0 {
		before = o.Date + 1
	}
	last, err := v.servedBefore(ctx, sources, before)
	if err != nil {
		return 0, nil, err
	}
	date := free
	if last != nil && last.date >= wanted && last.sealed == 0 {
		// Nobody can trade after the close, so that day is resumed only for one who seems to want it.
		h := hoursOf(last.date)
		if last.latest < h.closes || o.Date != 0 || o.At != 0 || market.DateOf(wall) == last.date && wall.UnixNano() < int64(h.end) {
			date = last.date
		}
	}
	why := "is a " + sources[wanted] + " day"
	if sources[wanted] == market.Served {
		why = "has been served to its close"
	}
	switch {
	case date == wanted:
	case o.Date != 0:
		return 0, nil, fmt.Errorf("%s %s in %s, and is not overwritten; give --date %s, or another --data", wanted, why, v.dir, free)
	case sources[wanted] == market.Served:
		v.note("%s has been served already, so the trading day is %s", wanted, date)
	default:
		v.note("%s %s in %s, so the trading day is %s", wanted, why, v.dir, date)
	}
	return date, last, nil
}

// makePlan picks the day and sets the clock. It changes nothing on disk.
func (v *Venue) makePlan(ctx context.Context, o *Options) (*plan, error) {
	sources, err := recorded(o, v.name)
	if err != nil {
		return nil, err
	}
	date, last, err := v.chooseDay(ctx, o, sources)
	if err != nil {
		return nil, err
	}
	p := &plan{date: date, hours: hoursOf(date), background: o.Background, earlier: last, resumed: last != nil && last.date == date}
	if v.clock.start, err = startTime(p, o.At, v.clock.wall()); err != nil {
		return nil, err
	}
	if p.world, err = sim.NewLive(sim.Day{Config: o.Config, Listings: o.Listings, Date: date, Seed: o.Seed}, o.Background); err != nil {
		return nil, err
	}
	if p.simulator = p.world; p.resumed {
		v.clock.start = max(v.clock.start, last.latest)
		v.note("resuming %s from its journals, at %s", date, clockTime(v.clock.start))
	}
	if v.clock.end = p.hours.end; o.Background == sim.None {
		p.hours.openBy(v.clock.start)
	}
	// The same settings never give the same day twice, so each has its own identity.
	p.sessions = p.world.Sessions()
	input := "served:" + strings.ToLower(rand.Text())
	for i := range p.sessions {
		p.sessions[i].Input, p.sessions[i].Opens = input, p.hours.opens
	}
	if !p.resumed {
		return p, nil
	}
	if err := v.adopt(p, last); err != nil {
		return nil, err
	}
	if p.earlier, p.left = nil, last.left; last.ordersOpened < len(p.sessions) {
		p.earlier, err = v.servedBefore(ctx, sources, date)
	}
	return p, err
}

func startTime(p *plan, at time.Duration, wall time.Time) (market.Time, error) {
	now := market.Time(wall.UnixNano())
	switch {
	case at < 0 || at != 0 && p.date.At(at) >= p.hours.end:
		return 0, fmt.Errorf("the session of %s ends at %s; give an earlier --at", p.date, clockTime(p.hours.end))
	case at != 0:
		return p.date.At(at), nil
	case p.hours.opens <= now && now < p.hours.closes:
		return now, nil
	}
	return p.hours.opens.Add(-time.Minute), nil
}

// adopt puts the sessions that a day began with in the place of those that the options give.
func (v *Venue) adopt(p *plan, begun *past) error {
	changed := false
	for i := range p.sessions {
		p.sessions[i].Input = begun.sessions[0].Input
	}
	for i, old := range begun.sessions {
		// The simulator names members and series by number, so those must be as they were.
		if i >= len(p.sessions) || !slices.Equal(old.Members, p.sessions[i].Members) ||
			!slices.Equal(old.Underlyings, p.sessions[i].Underlyings) || !begun.lists(p.simulator.Listings(old.Engine), i) {
			return fmt.Errorf("%s was begun in %s with other members or listings; give the same --config and --listings to resume it, "+
				"or --date %s to close it and begin the next day", p.date, v.dir, nextTradingDay(p.date))
		}
		changed = changed || !sameJSON(old.Rules, p.sessions[i].Rules) || !sameJSON(old.Ports, p.sessions[i].Ports)
		p.sessions[i] = old
	}
	if changed {
		v.note("%s on %s keeps the rules and ports that it began with; the configuration's apply from the next day", v.name, p.date)
	}
	return nil
}

// sameJSON compares values as a journal stores them.
func sameJSON(a, b any) bool {
	left, _ := json.Marshal(a) // both are plain data
	right, _ := json.Marshal(b)
	return bytes.Equal(left, right)
}
