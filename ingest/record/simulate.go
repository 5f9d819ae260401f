package record

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/nacre-markets/nacre/engine"
	"github.com/nacre-markets/nacre/engine/journal"
	"github.com/nacre-markets/nacre/engine/live"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/sim"
	"github.com/nacre-markets/nacre/ingest/lake"
)

// ErrExists means that the data directory already holds the day.
var ErrExists = errors.New("already in the lake")

// Simulate plays a day and commits it. If the day is there already, the new one
// takes its place only when replace agrees to each stream's Session.Input.
func Simulate(ctx context.Context, l *lake.Lake, day sim.Day, replace func(input string) bool) (summary sim.Summary, err error) {
	txn, err := beginDay(ctx, l, day, replace)
	if err != nil {
		return summary, err
	}
	defer txn.Close()
	if err = Engines(ctx, txn, play(day, &summary)); err != nil {
		return summary, err
	}
	if err = putOutcome(txn, day, summary); err != nil {
		return summary, err
	}
	return summary, txn.Commit(ctx)
}

// putOutcome stages what a day leaves beside its streams.
func putOutcome(txn *lake.Txn, day sim.Day, summary sim.Summary) error {
	input, err := day.Input()
	if err == nil && summary.Truth != nil {
		err = putJSON(txn, sim.TruthPath(day.Date), summary.Truth)
	}
	if err != nil {
		return err
	}
	return putJSON(txn, outcomePath(day), outcome{outcomeFormat, input, summary})
}

func putJSON(txn *lake.Txn, path string, value any) error {
	data, err := json.Marshal(value)
	if err != nil {
		return err
	}
	return txn.Put(path, append(data, '\n'))
}

func play(day sim.Day, summary *sim.Summary) Trade {
	return func(ctx context.Context, launch engine.Launcher) (err error) {
		*summary, err = sim.Run(ctx, day, launch)
		return err
	}
}

// ofSimulatedDay reports whether a stream is on a venue that the simulator can play that day.
func ofSimulatedDay(s market.Stream, date market.Date) bool {
	return s.Date == date && (s.Venue == market.PearlOptions || s.Venue == market.PearlEquities)
}

// unstarted stands for the source of a journal whose writer was killed before its first frame. It holds nothing to lose.
const unstarted = "unstarted"

// recorded returns the lake's streams, and with no events those that have only
// a journal, as a day that went through Kafka can.
func recorded(ctx context.Context, l *lake.Lake) ([]lake.Stream, error) {
	all, err := l.Streams(ctx)
	if err != nil {
		return nil, err
	}
	held := map[market.Stream]bool{}
	for _, s := range all {
		held[s.Stream] = true
	}
	for _, s := range journal.List(l.Dir()) {
		if !held[s] {
			session, err := journal.ReadSession(l.Dir(), s) // one that cannot be read has no Input, and still counts
			if errors.Is(err, io.EOF) {
				session.Source = unstarted
			}
			all = append(all, lake.Stream{Stream: s, Source: session.Source, Input: session.Input})
		}
	}
	return all, nil
}

// inTheWay returns the streams that a day would replace, if replace agrees to each.
func inTheWay(l *lake.Lake, all []lake.Stream, day sim.Day, replace func(input string) bool) ([]lake.Stream, error) {
	old, err := displaced(slices.DeleteFunc(slices.Clone(all), func(s lake.Stream) bool { return !ofSimulatedDay(s.Stream, day.Date) }), day)
	if err != nil {
		return nil, err
	}
	if i := slices.IndexFunc(old, func(s lake.Stream) bool { return s.Source != unstarted && !replace(s.Input) }); i >= 0 {
		return nil, fmt.Errorf("%s on %s is %w", old[i].Venue, day.Date, ErrExists)
	}
	if slices.ContainsFunc(old, func(s lake.Stream) bool { return s.Source == market.Served || s.Source == unstarted }) && live.Running(l.Dir()) {
		return nil, fmt.Errorf("%s is a served day, and `nacre serve` is using %s; stop it first", day.Date, l.Dir())
	}
	return old, nil
}

// beginDay starts a transaction that drops what there is of a simulated day.
func beginDay(ctx context.Context, l *lake.Lake, day sim.Day, replace func(input string) bool) (*lake.Txn, error) {
	all, err := recorded(ctx, l)
	if err != nil {
		return nil, err
	}
	old, err := inTheWay(l, all, day, replace)
	if err != nil {
		return nil, err
	}
	txn, err := l.Begin()
	if err == nil {
		dropDay(txn, day, old)
	}
	return txn, err
}

func dropDay(txn *lake.Txn, day sim.Day, old []lake.Stream) {
	for _, s := range old {
		txn.Drop(s)
	}
	if !day.Equities {
		txn.Remove(sim.TruthPath(day.Date))
	}
	txn.Remove(outcomePath(day))
}

// displaced picks, from the streams of a date, those that a day would replace. The
// stocks of a day on both venues share its options' Input, and come and go with them.
func displaced(held []lake.Stream, day sim.Day) (old []lake.Stream, err error) {
	for _, s := range held {
		withOptions := slices.ContainsFunc(held, func(o lake.Stream) bool { return o.Venue == market.PearlOptions && o.Input == s.Input })
		switch {
		case s.Venue == market.PearlOptions && day.Equities:
		case s.Venue == market.PearlOptions:
			old = append(old, s)
		case s.Source != market.Simulated && day.HasStocks():
			return nil, fmt.Errorf("%s on %s holds data that was not simulated, and this day needs that venue; give another --date or --data", s.Venue, s.Date)
		case withOptions && day.Equities:
			return nil, fmt.Errorf("%s on %s is part of a demo, or of a day simulated with --abuse; give another --date or --data", s.Venue, s.Date)
		case s.Source == market.Simulated && (withOptions || day.HasStocks()):
			old = append(old, s)
		}
	}
	// A refusal names the first, and the options say more than their stocks.
	slices.SortStableFunc(old, func(a, b lake.Stream) int { return strings.Compare(b.Venue, a.Venue) })
	return old, nil
}
