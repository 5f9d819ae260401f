package record

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"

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
	if err = putTruth(txn, summary.Truth); err != nil {
		return summary, err
	}
	return summary, txn.Commit(ctx)
}

func putTruth(txn *lake.Txn, truth *sim.Truth) error {
	if truth == nil {
		return nil
	}
	data, err := json.Marshal(truth)
	if err != nil {
		return err
	}
	return txn.Put(sim.TruthPath(truth.Date), append(data, '\n'))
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

// beginDay starts a transaction that drops what there is of a simulated day.
func beginDay(ctx context.Context, l *lake.Lake, day sim.Day, replace func(input string) bool) (*lake.Txn, error) {
	date := day.Date
	old, err := l.Streams(ctx)
	if err != nil {
		return nil, err
	}
	other := func(s market.Stream) bool { return !ofSimulatedDay(s, date) }
	old = slices.DeleteFunc(old, func(s lake.Stream) bool { return other(s.Stream) })
	// A day that went through Kafka can have journals that the lake has yet to see.
	for _, s := range slices.DeleteFunc(journal.List(l.Dir()), other) {
		if !slices.ContainsFunc(old, func(held lake.Stream) bool { return held.Stream == s }) {
			session, _ := journal.ReadSession(l.Dir(), s) // one that cannot be read has no Input, and still counts
			old = append(old, lake.Stream{Stream: s, Source: session.Source, Input: session.Input})
		}
	}
	// Stocks that were replayed, imported or served are no part of the day that is replaced.
	foreign := func(s lake.Stream) bool { return s.Venue == market.PearlEquities && s.Source != market.Simulated }
	if day.Abuse && slices.ContainsFunc(old, foreign) {
		return nil, fmt.Errorf("%s on %s holds data that was not simulated, and a day with abuse needs that venue; give another --date or --data", market.PearlEquities, date)
	}
	old = slices.DeleteFunc(old, foreign)
	if slices.ContainsFunc(old, func(s lake.Stream) bool { return !replace(s.Input) }) {
		return nil, fmt.Errorf("%s on %s is %w", market.PearlOptions, date, ErrExists)
	}
	if slices.ContainsFunc(old, func(s lake.Stream) bool { return s.Source == market.Served }) && live.Running(l.Dir()) {
		return nil, fmt.Errorf("%s is a served day, and `nacre serve` is using %s; stop it first", date, l.Dir())
	}
	txn, err := l.Begin()
	if err != nil {
		return nil, err
	}
	for _, s := range old {
		txn.Drop(s)
	}
	txn.Remove(sim.TruthPath(date))
	return txn, nil
}
