package rerun

import (
	"cmp"
	"context"
	"errors"
	"io"
	"iter"
	"reflect"
	"slices"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/journal"
	"github.com/nacre-markets/nacre/engine/market"
)

// step is a recorded command with what it caused. An engine's first has no command.
type step struct {
	engine  int // index in Day.sessions
	time    market.Time
	command event.Command
	events  []event.Event
	// Journals share no sequence, but each holds every firm-wide purge. These
	// place a step among other engines' steps of the same instant.
	purgesBefore, turn int

	// A reader only lends, so the commonest records are copied here.
	enter    event.Enter
	away     event.SetAway
	accepted []event.Accepted
	canceled []event.Canceled
	tops     []event.BBO
}

// The turns within an instant.
const (
	ordinary = iota
	lastBeforePurge
	causeOfPurge
	thePurge
)

// firmWide returns a command that linked engines sent one another, or nil.
func firmWide(c event.Command) *event.Purge {
	if p, ok := c.(*event.Purge); ok && automatic(p.Kind) {
		return p
	}
	return nil
}

// automatic reports whether a kind of purge follows from trading, and so can differ in a re-run.
func automatic(kind event.ProtectionKind) bool {
	return kind == event.KindARM || kind == event.KindARM2Class || kind == event.KindARM2Firm || kind == event.KindRPM
}

func (s *step) begin(now market.Time, c event.Command) {
	if s.turn == thePurge {
		s.purgesBefore++
	}
	s.time, s.turn = max(s.time, now), ordinary
	s.events, s.accepted, s.canceled, s.tops = s.events[:0], s.accepted[:0], s.canceled[:0], s.tops[:0]
	switch c := c.(type) {
	case *event.Enter:
		s.enter, s.command = *c, &s.enter
	case *event.SetAway:
		s.away, s.command = *c, &s.away
	default:
		if s.command = clone(c); firmWide(c) != nil {
			s.turn = thePurge
		}
	}
}

func (s *step) add(e event.Event) {
	switch lent := e.(type) {
	case *event.Accepted:
		e = keep(&s.accepted, lent)
	case *event.Canceled:
		e = keep(&s.canceled, lent)
	case *event.BBO:
		e = keep(&s.tops, lent)
	case *event.Start:
		s.time = lent.Time
		return
	default:
		e = clone(e)
	}
	s.events = append(s.events, e)
}

func keep[T any](store *[]T, lent *T) *T {
	*store = append(*store, *lent)
	return &(*store)[len(*store)-1]
}

func clone[T any](pointer T) T {
	lent := reflect.ValueOf(pointer).Elem()
	own := reflect.New(lent.Type())
	own.Elem().Set(lent)
	return own.Interface().(T)
}

// couldCause reports whether the step holds something that a firm-wide purge counts.
func (s *step) couldCause(p *event.Purge) bool {
	return slices.ContainsFunc(s.events, func(e event.Event) bool {
		switch e := e.(type) {
		case *event.Protection:
			return p.Kind == event.KindARM2Firm && e.Kind == event.KindARM && e.Action == event.Trigger
		case *event.Accepted:
			return p.Measure == event.OrdersEntered
		case *event.Executed:
			return p.Measure == event.ContractsTraded
		}
		return false
	})
}

// read yields one engine's steps, each valid until the next.
func (d *Day) read(engine int, failed *error) iter.Seq[*step] {
	return func(yield func(*step) bool) {
		s, wanted := &step{engine: engine}, true
		reader := journal.NewReader(io.NewSectionReader(d.files[engine], 0, d.sizes[engine]), d.files[engine].Name())
		reader.OnCommand = func(now market.Time, c event.Command) {
			if _, ok := c.(*event.ReportRisk); ok {
				return // the re-run makes its own, and this one would part a purge from its cause
			}
			if p := firmWide(c); p != nil && s.turn == ordinary {
				if s.turn = lastBeforePurge; s.couldCause(p) {
					s.turn = causeOfPurge
				}
			}
			wanted = wanted && yield(s)
			s.begin(now, c)
		}
		for wanted {
			if err := reader.Next(s.add); errors.Is(err, io.EOF) {
				_ = wanted && yield(s)
				return
			} else if err != nil {
				*failed = err
				return
			}
		}
	}
}

// merge visits every engine's steps in order of time, after each engine's first.
func (d *Day) merge(ctx context.Context, visit func(*step) error) (failed error) {
	var heads []*step
	advance := make([]func() (*step, bool), len(d.files))
	for i := range d.files {
		next, stop := iter.Pull(d.read(i, &failed))
		defer stop()
		if first, ok := next(); ok {
			if err := visit(first); err != nil {
				return err
			}
		}
		if s, ok := next(); ok {
			heads = append(heads, s)
		}
		advance[i] = next
	}
	for n := 0; len(heads) > 0 && failed == nil; n++ {
		if n%progressSteps == 0 && ctx.Err() != nil {
			return context.Cause(ctx)
		}
		s := slices.MinFunc(heads, func(a, b *step) int {
			return cmp.Or(cmp.Compare(a.time, b.time), a.purgesBefore-b.purgesBefore, a.turn-b.turn)
		})
		if err := visit(s); err != nil {
			return err
		}
		if _, more := advance[s.engine](); !more {
			heads = slices.DeleteFunc(heads, func(head *step) bool { return head == s })
		}
	}
	return failed
}
