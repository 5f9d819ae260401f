// Package whatif compares ARM settings for one member. Package rerun plays each
// recorded day again under each setting; this one measures the outcomes in SQL,
// advises, and writes a page that names no other member.
//
// Every day is first re-run with the member's own settings. If that does not
// give the recorded executions and protections exactly, nothing is reported.
package whatif

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"runtime"
	"slices"
	"strings"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/nacre-markets/nacre/analytics/internal/page"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/rerun"
	"github.com/nacre-markets/nacre/ingest/lake"
	"github.com/nacre-markets/nacre/internal/tabular"
)

// Options say what to compare.
type Options struct {
	DataDir string // holds the journals
	MPID    string
	Grid    Grid
	// Horizon is how long after a fill it is marked.
	Horizon time.Duration
	// Holdout is how many of the latest days are kept out of the choice. Nil is a third, rounded up.
	Holdout *int
	// Reset, Requote, React and Release replace the delays of rerun.Habits, unless nil.
	Reset, Requote, React, Release *time.Duration
	// Progress, if set, is told now and then what fraction is done.
	Progress func(fraction float64)
}

// Study is the result of a comparison.
type Study struct {
	// Advice is the recommendation, and Model says what it rests on.
	Advice Advice
	Model  []string

	options  Options
	member   market.Member
	days     []*day
	changes  []rerun.Change // the first is the member's own
	settings page.Table     // by sample
	daily    page.Table
	recorded page.Table // the member's own settings
}

// Settings has a row for each setting in each sample of days.
func (s *Study) Settings() *tabular.Table { return s.settings.Table }

type day struct {
	*rerun.Day
	date     market.Date
	sample   string
	habits   rerun.Habits
	outcomes []*rerun.Outcome // by setting
}

// The samples of days.
const (
	all     = "all"
	choose  = "choose"
	holdout = "holdout"
)

// Run compares the settings on the snapshot's days, which must be of one venue.
func Run(ctx context.Context, snapshot *lake.Snapshot, o Options) (_ *Study, err error) {
	o.MPID, o.Grid.Underlying = strings.ToUpper(o.MPID), strings.ToUpper(o.Grid.Underlying)
	s := &Study{options: o}
	if s.changes, err = o.Grid.changes(); err != nil {
		return nil, err
	}
	if o.Horizon <= 0 || o.Horizon > time.Hour {
		return nil, fmt.Errorf("the horizon is %v; use more than zero and at most 1h", o.Horizon)
	}
	for _, delay := range o.delays() {
		if delay != nil && (*delay < 0 || *delay > 24*time.Hour) {
			return nil, fmt.Errorf("a delay cannot be %v; use 0s to 24h", *delay)
		}
	}
	defer func() {
		for _, d := range s.days {
			d.Close()
		}
	}()
	if err := s.open(snapshot.Streams); err != nil {
		return nil, err
	}
	if err := s.split(); err != nil {
		return nil, err
	}
	if err := s.play(ctx); err != nil {
		return nil, err
	}
	if err := s.measure(ctx, snapshot); err != nil {
		return nil, err
	}
	s.Advice, s.Model = s.advise(), s.model()
	return s, nil
}

func (o *Options) delays() [4]*time.Duration {
	return [4]*time.Duration{o.Reset, o.Requote, o.React, o.Release}
}

func delays(h *rerun.Habits) [4]*rerun.Delay {
	return [4]*rerun.Delay{&h.Reset, &h.Requote, &h.React, &h.Release}
}

// open finds everything that can be refused before any work is done.
func (s *Study) open(streams []lake.Stream) error {
	if len(streams) == 0 {
		return errors.New("there is no day to re-run")
	}
	byDate := map[market.Date][]market.Stream{}
	var dates []market.Date
	for _, stream := range streams {
		switch {
		case stream.Venue != streams[0].Venue:
			return fmt.Errorf("these days are on both %s and %s; choose one with --venue", streams[0].Venue, stream.Venue)
		case stream.Source == market.Imported:
			return fmt.Errorf("%s on %s was imported, so it has no journal of commands to re-run; choose a simulated or served day", stream.Venue, stream.Date)
		}
		dates, byDate[stream.Date] = append(dates, stream.Date), append(byDate[stream.Date], stream.Stream)
	}
	for _, date := range slices.Compact(dates) {
		opened, err := rerun.Open(s.options.DataDir, byDate[date], s.options.MPID)
		if errors.Is(err, fs.ErrNotExist) {
			return fmt.Errorf("a journal of %s is gone, and the lake alone cannot be re-run; restore it, or choose other days: %w", date, err)
		} else if err != nil {
			return err
		}
		s.days, s.member = append(s.days, &day{Day: opened, date: date, sample: all}), opened.Member()
		for _, c := range s.changes {
			if err := opened.Check(c); err != nil {
				return err
			}
		}
	}
	return nil
}

// split holds out the latest days, as a member that chose on the earlier ones would meet them.
func (s *Study) split() error {
	n := min((len(s.days)+2)/3, len(s.days)-1)
	if s.options.Holdout != nil {
		n = *s.options.Holdout
	}
	if n < 0 || n >= len(s.days) {
		return fmt.Errorf("%d of %d days cannot be held out; use 0 to %d, or give more days", n, len(s.days), len(s.days)-1)
	}
	for i := 0; n > 0 && i < len(s.days); i++ {
		if s.days[i].sample = choose; i >= len(s.days)-n {
			s.days[i].sample = holdout
		}
	}
	return nil
}

func (s *Study) play(ctx context.Context) error {
	var mu sync.Mutex
	var done float64
	progress := func(more float64) {
		mu.Lock()
		defer mu.Unlock()
		if done += more; s.options.Progress != nil {
			s.options.Progress(done / float64(len(s.days)*len(s.changes)))
		}
	}
	for _, d := range s.days {
		if err := s.playDay(ctx, d, progress); err != nil {
			return err
		}
	}
	return nil
}

func (s *Study) playDay(ctx context.Context, d *day, progress func(float64)) (err error) {
	if d.habits, err = d.Survey(ctx); err != nil {
		return err
	}
	for i, given := range s.options.delays() {
		if given != nil {
			*delays(&d.habits)[i] = rerun.Delay{Median: *given}
		}
	}
	d.outcomes = make([]*rerun.Outcome, len(s.changes))
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i, change := range s.changes {
		group.Go(func() (err error) {
			d.outcomes[i], err = d.Run(ctx, rerun.Options{Change: change, Habits: &d.habits, Horizon: s.options.Horizon, Progress: progress})
			if err != nil || i > 0 || d.outcomes[i].Departs == 0 {
				return err
			}
			return fmt.Errorf("with its own settings, %s departs from its record at %s New York time, so no what-if on it can be trusted; "+
				"use the version of Nacre that matched the day, or choose other days",
				d.date, time.Unix(0, int64(d.outcomes[i].Departs)).In(market.NewYork).Format("15:04:05.000000"))
		})
	}
	return group.Wait()
}
