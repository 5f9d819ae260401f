package record

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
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
	if old, err = displaced(old, day); err != nil {
		return nil, err
	}
	if i := slices.IndexFunc(old, func(s lake.Stream) bool { return !replace(s.Input) }); i >= 0 {
		return nil, fmt.Errorf("%s on %s is %w", old[i].Venue, date, ErrExists)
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
	if !day.Equities {
		txn.Remove(sim.TruthPath(date))
	}
	return txn, nil
}

// displaced picks, from the streams of a date, those that a day would replace. The
// stocks of a day with abuse share its options' Input, and come and go with them.
func displaced(held []lake.Stream, day sim.Day) (old []lake.Stream, err error) {
	for _, s := range held {
		withOptions := slices.ContainsFunc(held, func(o lake.Stream) bool { return o.Venue == market.PearlOptions && o.Input == s.Input })
		switch {
		case s.Venue == market.PearlOptions && day.Equities:
		case s.Venue == market.PearlOptions:
			old = append(old, s)
		case s.Source != market.Simulated && (day.Abuse || day.Equities):
			return nil, fmt.Errorf("%s on %s holds data that was not simulated, and this day needs that venue; give another --date or --data", s.Venue, s.Date)
		case withOptions && day.Equities:
			return nil, fmt.Errorf("%s on %s is part of a day simulated with --abuse; give another --date or --data", s.Venue, s.Date)
		case s.Source == market.Simulated && (withOptions || day.Abuse || day.Equities):
			old = append(old, s)
		}
	}
	// A refusal names the first, and the options say more than their stocks.
	slices.SortStableFunc(old, func(a, b lake.Stream) int { return strings.Compare(b.Venue, a.Venue) })
	return old, nil
}
