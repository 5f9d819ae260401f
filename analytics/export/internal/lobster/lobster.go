// Package lobster writes the tape as LOBSTER's files: for each instrument and
// day a message file, and an orderbook file with the book after each message.
// The names hold the hours and the depth, so the events are played once to
// find those and again to write.
package lobster

import (
	"errors"
	"fmt"
	"time"

	"github.com/nacre-markets/nacre/analytics/export/internal/job"
	"github.com/nacre-markets/nacre/analytics/export/internal/tape"
	"github.com/nacre-markets/nacre/engine/market"
)

// Write writes a day's pairs.
func Write(j *job.Job) error {
	// Not midnight itself, which the clocks' change can put an hour out.
	midnight := j.Date.At(12 * time.Hour).Add(-12 * time.Hour)
	return j.Each(func(in *tape.Instrument, events tape.Events) (err error) {
		s := survey{first: j.Opens, last: j.Closes}
		if err := events(s.event); err != nil || !s.active {
			return err
		}
		p := &pair{midnight: midnight, depth: j.Depth}
		if p.depth == job.FullDepth {
			p.depth = max(s.depth, 1)
		}
		start, end := time.Duration(s.first-midnight), time.Duration(s.last-midnight)
		switch {
		case p.depth > job.DepthMax:
			return fmt.Errorf("%s reaches %d levels on %s; give a --depth up to %d", in.Symbol, p.depth, j.Date, job.DepthMax)
		case start < 0 || end > 24*time.Hour:
			return fmt.Errorf("%s has events outside %s, which LOBSTER's times cannot say; export another format", in.Symbol, j.Date)
		}
		name := func(kind string) string {
			name := fmt.Sprintf("%s_%s_%d_%d_%s_%d.csv", in.Name(), j.Date, start.Milliseconds(), (end + time.Millisecond - 1).Milliseconds(), kind, p.depth)
			if j.SharedSymbols {
				return j.Venue + "/" + name
			}
			return name
		}
		if p.messages, err = j.Out.Create(name("message")); err != nil {
			return err
		}
		if p.books, err = j.Out.Create(name("orderbook")); err != nil {
			return err
		}
		if err := events(p.event); err != nil {
			return err
		}
		return errors.Join(p.messages.Finish(p.rows), p.books.Finish(p.rows))
	})
}

// survey finds what an instrument's file names must say.
type survey struct {
	book        tape.Book
	active      bool // it has more than other exchanges' quotes
	depth       int
	first, last market.Time
}

func (s *survey) event(e *tape.Event) error {
	if s.book.Apply(e); e.Kind.ChangesBook() || e.Kind.Trades() {
		s.active, s.depth = true, max(s.depth, s.book.Depth(e.Side))
		s.first, s.last = min(s.first, e.Time), max(s.last, e.Time)
	}
	return nil
}
