package record

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	drop "github.com/nacre-markets/nacre/drop/kafka"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/sim"
	"github.com/nacre-markets/nacre/ingest/lake"
	"github.com/nacre-markets/nacre/internal/monitor"
)

// DaysMax is the longest Run, about ten years.
const DaysMax = 2520

const outcomeFormat = 1

// outcome is committed with each simulated day, so that its run can go on from there.
type outcome struct {
	Format  int         `json:"format"`
	Input   string      `json:"input"`
	Summary sim.Summary `json:"summary"`
}

func outcomePath(day sim.Day) string {
	venue := market.PearlOptions
	if day.Equities {
		venue = market.PearlEquities
	}
	return filepath.Join("runs", day.Date.String()+"_"+venue+".json")
}

// Run is consecutive trading days, each of which starts from the close of the one before.
type Run struct {
	First sim.Day
	Days  int
	// Resume keeps the days of this run that the lake has, and plays the rest.
	Resume bool
	// Replace says whether a stream with some other Session.Input can go.
	Replace func(input string) bool
	// Via, if set, sends each day through Kafka.
	Via *drop.Options
	// Starting, if set, returns the Progress of a day that is about to be played.
	Starting func(date market.Date) func(fraction float64)
}

// Played is a day of a Run that is in the lake.
type Played struct {
	sim.Summary
	Date market.Date
	// Kept says that it was there already.
	Kept bool
}

// Began returns the first date of the latest run in the lake that differs from first only in its date, or zero.
func Began(ctx context.Context, l *lake.Lake, first sim.Day) (market.Date, error) {
	all, err := recorded(ctx, l)
	var began market.Date
	for _, s := range all {
		if s.Source != market.Simulated || s.Engine != 1 || s.Input != sim.RunOf(s.Input) {
			continue
		}
		first.Date = s.Date
		if input, err := first.Input(); err == nil && input == s.Input {
			began = max(began, s.Date)
		}
	}
	return began, err
}

// Play commits the days one by one, and hands each to done. It starts only if
// nothing that it may not replace lies on any of their dates.
func (r *Run) Play(ctx context.Context, l *lake.Lake, done func(Played)) error {
	if r.Days < 1 || r.Days > DaysMax {
		return fmt.Errorf("a run has from 1 to %d days, not %d", DaysMax, r.Days)
	}
	run, err := r.First.Input()
	if err != nil {
		return err
	}
	all, err := recorded(ctx, l)
	if err != nil {
		return err
	}
	own := func(input string) bool { return r.Resume && sim.RunOf(input) == run }
	day, held := r.First, make([][]lake.Stream, r.Days)
	for n := range held {
		if held[n], err = inTheWay(l, all, day, func(input string) bool { return own(input) || r.Replace(input) }); err != nil {
			return err
		}
		if _, err := market.ParseDate(day.Date.String()); err != nil {
			return fmt.Errorf("day %d of the run is too late: %w; start it earlier", n+1, err)
		}
		day = day.Next(nil)
	}
	notes := r.seams(all, run)

	day = r.First
	for n := range held {
		played, err := r.play(ctx, l, day, held[n])
		if err == nil && n == 0 {
			played.Notes, err = append(played.Notes, notes...), r.clear(ctx, l, held)
		}
		if err != nil {
			return err
		}
		done(played)
		day = day.Next(played.Close)
	}
	return nil
}

func (r *Run) play(ctx context.Context, l *lake.Lake, day sim.Day, held []lake.Stream) (played Played, err error) {
	input, err := day.Input()
	if err != nil {
		return played, err
	}
	played.Date = day.Date
	if r.Resume && !r.Replace(input) {
		if played.Summary, played.Kept, err = finished(l, day, input, held); played.Kept || err != nil {
			return played, err
		}
	}
	if r.Starting != nil {
		day.Progress = r.Starting(day.Date)
	}
	replace := func(other string) bool { return r.Resume && other == input || r.Replace(other) }
	if r.Via != nil {
		via := *r.Via
		via.Monitor = monitor.New(via.Monitor.Log) // each day's publisher and ingester register their metrics anew
		played.Summary, err = SimulateThroughKafka(ctx, l, day, replace, via)
	} else {
		played.Summary, err = Simulate(ctx, l, day, replace)
	}
	return played, err
}

// finished reports whether the lake has all of a day. One that went through Kafka can be there in part.
func finished(l *lake.Lake, day sim.Day, input string, held []lake.Stream) (sim.Summary, bool, error) {
	var o outcome
	path := filepath.Join(l.Dir(), outcomePath(day))
	data, err := os.ReadFile(path)
	if errors.Is(err, os.ErrNotExist) {
		return o.Summary, false, nil
	} else if err != nil {
		return o.Summary, false, err
	}
	if err = json.Unmarshal(data, &o); o.Format > outcomeFormat {
		return o.Summary, false, fmt.Errorf("%s has format %d, and this Nacre reads format %d: upgrade Nacre", path, o.Format, outcomeFormat)
	} else if err != nil || o.Summary.Close == nil {
		return o.Summary, false, fmt.Errorf("%s is damaged; remove it, and its day will be played again", path)
	}
	var events int64
	for _, s := range held {
		if s.Input == input {
			events += int64(s.Last)
		}
	}
	return o.Summary, o.Input == input && events == o.Summary.Events, nil
}

// clear drops at once all the later days that are to be replaced, so that an
// interruption leaves the start of this run, and not a mixture of two.
func (r *Run) clear(ctx context.Context, l *lake.Lake, held [][]lake.Stream) error {
	replaced := func(old []lake.Stream) bool { return len(old) > 0 && r.Replace(old[0].Input) }
	if !slices.ContainsFunc(held[1:], replaced) {
		return nil
	}
	txn, err := l.Begin()
	if err != nil {
		return err
	}
	defer txn.Close()
	day := r.First
	for _, old := range held[1:] {
		if day = day.Next(nil); replaced(old) {
			dropDay(txn, day, old)
		}
	}
	return txn.Commit(ctx)
}

// seams tells of another run's days just before and after this one's, unless both are single days.
func (r *Run) seams(all []lake.Stream, run string) (notes []string) {
	for _, n := range []int{-1, r.Days} {
		date := r.First.Date.AddTradingDays(n)
		if slices.ContainsFunc(all, func(s lake.Stream) bool {
			other := sim.RunOf(s.Input)
			return s.Date == date && s.Source == market.Simulated && (s.Venue == market.PearlEquities) == r.First.Equities &&
				other != run && (r.Days > 1 || other != s.Input)
		}) {
			notes = append(notes, fmt.Sprintf("%s in the lake belongs to another run, so prices do not carry over between it and this one.", date))
		}
	}
	return notes
}
