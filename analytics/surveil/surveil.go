// Package surveil runs surveillance patterns over the lake and keeps the
// alerts that they raise, with what analysts decided about them.
//
// A pattern is an SQL file that returns episodes. It sees one date, with all its
// venues, in a database that can read that date's lake files and no others.
// Episodes of one firm that lie close together form an alert. A pattern that
// fails, or that needs what the data lacks, is reported and the others still run.
//
// Any number of processes can run patterns and record dispositions in one data directory.
package surveil

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/nacre-markets/nacre/analytics/internal/daily"
	"github.com/nacre-markets/nacre/analytics/internal/duck"
	"github.com/nacre-markets/nacre/drop/columnar"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/ingest/lake"
)

// DefaultMemory is what a run stays within unless Options say otherwise.
const DefaultMemory = 4 << 30

// Options say what to run.
type Options struct {
	Patterns []*Pattern
	Broken   []error // from Load, so that a Store can mark those patterns' earlier alerts
	Memory   int64   // in bytes, for the whole process
	Progress func(fraction float64)
}

// Day is what the patterns found on one date.
type Day struct {
	Date    market.Date
	Alerts  []*Alert   // highest score first
	Ran     []*Pattern // those that ran to the end, on at least one venue
	Skipped []Skip
	Members []market.Member // only their MPIDs and firms
	Failed  []error         // one for each pattern that broke
	// A Store fills these with earlier alerts that have a disposition: those
	// that are no longer raised, and those whose pattern was not run this time.
	Lapsed, Unchecked []*Alert

	broken []string // the patterns that failed or could not be read
}

// Dates splits a snapshot into one for each date. They share its hold on the files.
func Dates(snapshot *lake.Snapshot) (dates []*lake.Snapshot) {
	for rest := snapshot.Streams; len(rest) > 0; {
		one, n := *snapshot, 1
		for n < len(rest) && rest[n].Date == rest[0].Date {
			n++
		}
		one.Streams, rest = rest[:n], rest[n:]
		dates = append(dates, &one)
	}
	return dates
}

// Run runs patterns over a snapshot of one date. It stores nothing.
func Run(ctx context.Context, date *lake.Snapshot, o Options) (*Day, error) {
	if len(Dates(date)) != 1 {
		return nil, errors.New("patterns run on exactly one date at a time")
	}
	if o.Memory = cmp.Or(o.Memory, DefaultMemory); o.Progress == nil {
		o.Progress = func(float64) {}
	}
	day := &Day{Date: date.Streams[0].Date}
	err := day.run(ctx, date, o)
	if errors.As(err, new(stepError)) && ctx.Err() == nil {
		// A shared step broke. Running each pattern alone shows which of them depend on it.
		day, err = &Day{Date: day.Date}, nil
		for _, p := range o.Patterns {
			alone := day.run(ctx, date, Options{Patterns: []*Pattern{p}, Memory: o.Memory, Progress: o.Progress})
			if alone != nil {
				day.fail(p, alone)
			}
		}
	}
	if err = cmp.Or(ctx.Err(), err); err != nil {
		return nil, err
	}
	for _, err := range o.Broken {
		if unread := (unreadError{}); errors.As(err, &unread) {
			day.broken = append(day.broken, unread.pattern)
		}
	}
	Rank(day.Alerts)
	return day, nil
}

type stepError struct{ error }

func (d *Day) fail(p *Pattern, err error) {
	d.broken = append(d.broken, p.Name)
	d.Failed = append(d.Failed, fmt.Errorf("%s failed on %s: %w", p.Source, d.Date, err))
}

func (d *Day) run(ctx context.Context, date *lake.Snapshot, o Options) (err error) {
	db, err := daily.OpenTables(ctx, date, o.Memory)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, db.Close()) }()
	if err := seal(ctx, db, date); err != nil {
		return err
	}
	held, err := survey(ctx, db, date)
	if err != nil {
		return err
	}
	if d.Members, err = members(ctx, db); err != nil {
		return err
	}
	var patterns []*Pattern
	steps := daily.Request{Memory: o.Memory, Progress: func(fraction float64) { o.Progress(fraction / 2) }}
	for _, p := range o.Patterns {
		skips, runs := held.admit(p)
		if d.Skipped = append(d.Skipped, skips...); runs {
			patterns, steps.Queries = append(patterns, p), append(steps.Queries, p.query())
		}
	}
	if err := daily.Define(ctx, db, date, steps); err != nil {
		return stepError{err}
	}

	episodes, failures := make([][]Episode, len(patterns)), make([]error, len(patterns))
	finished := make(chan struct{}, len(patterns))
	go func() {
		var group errgroup.Group
		group.SetLimit(daily.Workers(date, o.Memory))
		for i, p := range patterns {
			group.Go(func() error {
				episodes[i], failures[i] = p.episodes(ctx, db)
				finished <- struct{}{}
				return nil
			})
		}
	}()
	for i := range patterns {
		<-finished
		o.Progress(0.5 + float64(i+1)/float64(2*len(patterns)))
	}
	for i, p := range patterns {
		if errors.Is(failures[i], duck.ErrMemory) { // it may fit with the memory to itself
			episodes[i], failures[i] = p.episodes(ctx, db)
		}
		if failures[i] != nil {
			d.fail(p, failures[i])
			continue
		}
		judged := slices.DeleteFunc(episodes[i], func(e Episode) bool {
			return slices.ContainsFunc(d.Skipped, func(s Skip) bool { return s.Pattern == p.Name && s.Venue == e.Venue })
		})
		d.Ran, d.Alerts = append(d.Ran, p), append(d.Alerts, merge(d.Date, p, judged)...)
	}
	return nil
}

// seal keeps the patterns from every file but the date's own, and so from a simulated day's truth.
func seal(ctx context.Context, db *duck.DB, date *lake.Snapshot) error {
	var folders []string
	for _, table := range columnar.Tables() {
		folders = append(folders, filepath.Join(date.Lake().Dir(), "lake", table.Name, "date="+date.Streams[0].Date.String()))
	}
	return db.Seal(ctx, folders)
}
