// Package rerun plays a journaled day through the real engines again, with one
// member's ARM setting changed.
//
// A journal mixes inputs with consequences. Orders, cancels, mass cancels,
// disconnects, halts and the away market are inputs, and are sent as recorded.
// Firm-level ARM² and RPM purges are consequences, and linked engines work them
// out afresh. Resets, releases, silences and re-quotes were answers to recorded
// triggers: they stand where the trigger fires again, and are otherwise
// modeled from Habits, for every member alike. Nobody changes a price or an
// order for any other reason. docs/whatif.md gives the model in full.
//
// The empty Change takes the same path as any other, so Outcome.Departs tests
// the model against the record. Runs of one Day may go side by side. Each
// streams the journals, and keeps only open orders and the member's fills.
package rerun

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/nacre-markets/nacre/engine/journal"
	"github.com/nacre-markets/nacre/engine/market"
)

// Day is one venue's journals for a date, as far as they went when opened.
type Day struct {
	files    []*os.File
	sizes    []int64
	sessions []market.Session
	member   market.MemberID

	// Survey learns the rest.
	habits  []Habits // by member id
	amended map[uint64]bool
	steps   int64
}

// Open opens the journals of all a day's engines, to study one MPID.
func Open(dataDir string, streams []market.Stream, mpid string) (_ *Day, err error) {
	d := new(Day)
	defer func() {
		if err != nil {
			d.Close()
		}
	}()
	for _, s := range streams {
		file, err := os.Open(filepath.Join(dataDir, journal.Path(s)))
		if err != nil {
			return nil, err
		}
		d.files = append(d.files, file)
		info, err := file.Stat()
		if err != nil {
			return nil, err
		}
		session, err := journal.ReadSession(dataDir, s)
		if errors.Is(err, io.EOF) {
			return nil, fmt.Errorf("%s is empty; restore it from a backup", file.Name())
		} else if err != nil {
			return nil, err
		}
		d.sizes, d.sessions = append(d.sizes, info.Size()), append(d.sessions, session)
	}
	s := d.Session()
	if s.Venue != market.PearlOptions {
		return nil, fmt.Errorf("%s has no ARM; choose a day on %s", s.Venue, market.PearlOptions)
	}
	d.member = market.MemberID(1 + slices.IndexFunc(s.Members, func(m market.Member) bool { return m.MPID == mpid }))
	if d.member == 0 {
		return nil, fmt.Errorf("there is no MPID %q on %s; `nacre query \"FROM members\"` lists them", mpid, s.Date)
	}
	return d, nil
}

// Close closes the journals.
func (d *Day) Close() {
	for _, file := range d.files {
		_ = file.Close() // it was only read
	}
}

// Session is what the day's first engine ran under.
func (d *Day) Session() *market.Session { return &d.sessions[0] }

// Member is the MPID under study.
func (d *Day) Member() market.Member { return d.Session().Members[d.member-1] }

// Options say how to run and measure.
type Options struct {
	Change Change
	// Habits replace the member's own.
	Habits *Habits
	// Horizon is how long after a fill its Later midpoint is taken.
	Horizon time.Duration
	// Progress, if set, is told now and then what further fraction is done.
	Progress func(fraction float64)
}

// Run plays the day. Survey must have been called.
func (d *Day) Run(ctx context.Context, o Options) (*Outcome, error) {
	if err := d.Check(o.Change); err != nil {
		return nil, err
	}
	r := newRun(d, o)
	var steps int64
	err := d.merge(ctx, func(s *step) error {
		if steps++; steps%progressSteps == 0 && o.Progress != nil {
			o.Progress(progressSteps / float64(d.steps))
		}
		return r.play(s)
	})
	if err != nil {
		return nil, err
	}
	return r.finish(), nil
}

const progressSteps = 1 << 14
