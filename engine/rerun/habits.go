package rerun

import (
	"context"
	"slices"
	"time"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// Delay is the median of some recorded delays, or a default if Seen is zero.
type Delay struct {
	Median time.Duration
	Seen   int
}

// Habits are how quickly a member, and the operator, answer a trigger.
type Habits struct {
	Reset   Delay // from an ARM trigger to its reset, where no hold came between
	Requote Delay // from that reset to the next resting order
	React   Delay // from an ARM trigger to the first order that came too late for it
	Release Delay // from any member's ARM² or RPM hold to the operator's release
}

// For a day that shows no such delay.
const (
	defaultReset   = time.Second
	defaultRequote = 10 * time.Millisecond
	defaultReact   = time.Millisecond
	defaultRelease = 3 * time.Minute
)

func median(seen []time.Duration, otherwise time.Duration) Delay {
	if len(seen) == 0 {
		return Delay{Median: otherwise}
	}
	slices.Sort(seen)
	return Delay{(seen[(len(seen)-1)/2] + seen[len(seen)/2]) / 2, len(seen)}
}

// Survey reads the day once, for every member's habits and the trades that were
// amended. It returns the habits of the member under study.
func (d *Day) Survey(ctx context.Context) (Habits, error) {
	s := survey{
		delays:   make([]struct{ reset, requote, react []time.Duration }, len(d.Session().Members)+1),
		episodes: map[place]*episode{}, holds: map[holdKey]market.Time{}, classes: map[[2]int]market.ClassID{},
	}
	d.amended, d.steps, d.habits = map[uint64]bool{}, 0, nil
	err := d.merge(ctx, func(at *step) error {
		d.steps++
		if c, ok := at.command.(*event.Amend); ok {
			d.amended[c.Fill.Trade] = true
		}
		for _, e := range at.events {
			s.observe(at.engine, d.sessions[at.engine].Underlyings, e)
		}
		return nil
	})
	release := median(s.releases, defaultRelease)
	for _, m := range s.delays {
		d.habits = append(d.habits, Habits{median(m.reset, defaultReset), median(m.requote, defaultRequote), median(m.react, defaultReact), release})
	}
	return d.habits[d.member], err
}

// place is a member in one of an engine's classes, or with none on the whole engine.
type place struct {
	engine int
	member market.MemberID
	class  market.ClassID
}

type episode struct {
	tripped, reset market.Time
	refused, held  bool
}

type survey struct {
	delays   []struct{ reset, requote, react []time.Duration } // by member id
	releases []time.Duration
	episodes map[place]*episode
	holds    map[holdKey]market.Time
	classes  map[[2]int]market.ClassID // by engine and instrument
}

func (s *survey) observe(engine int, underlyings []string, e event.Event) {
	switch e := e.(type) {
	case *event.Listed:
		s.classes[[2]int{engine, int(e.ID)}] = market.ClassID(1 + slices.Index(underlyings, e.Underlying))
	case *event.Rejected:
		// The rest of the bulk message that tripped ARM says nothing of a reaction.
		if p := s.episodes[place{engine, e.Member, e.Class}]; p != nil && e.Reason == event.ARMBlock && !p.refused && e.Time > p.tripped {
			p.refused = true
			s.delays[e.Member].react = append(s.delays[e.Member].react, time.Duration(e.Time-p.tripped))
		}
	case *event.Accepted:
		if len(s.episodes) == 0 || !purgeable(&e.Terms) {
			return
		}
		at := place{engine, e.Member, s.classes[[2]int{engine, int(e.Instrument)}]}
		if p := s.episodes[at]; p != nil && p.reset != 0 {
			s.delays[e.Member].requote = append(s.delays[e.Member].requote, time.Duration(e.Time-p.reset))
		}
		delete(s.episodes, at)
	case *event.Protection:
		s.protected(place{engine, e.Member, e.Class}, e)
	}
}

func (s *survey) protected(at place, e *event.Protection) {
	key, p := holdKey{at, e.Kind, e.FIX}, s.episodes[at]
	switch {
	case isHold(e) && e.Action == event.Trigger:
		s.holds[key] = e.Time
		for other, p := range s.episodes {
			p.held = p.held || other == at || other == place{at.engine, at.member, other.class} && at.class == 0 && !e.FIX
		}
	case isHold(e):
		// A firm-wide hold is on every engine, and counts once.
		if at.class != 0 || at.engine == 0 {
			s.releases = append(s.releases, time.Duration(e.Time-s.holds[key]))
		}
	case !isBlock(e):
	case e.Kind == event.KindARM && e.Action == event.Trigger:
		s.episodes[at] = &episode{tripped: e.Time}
	case e.Kind == event.KindARM && p != nil:
		if p.reset = e.Time; !p.held {
			s.delays[e.Member].reset = append(s.delays[e.Member].reset, time.Duration(e.Time-p.tripped))
		}
	default:
		delete(s.episodes, at) // another purge took over
	}
}
