package record

import (
	"context"
	"errors"
	"fmt"

	"github.com/nacre-markets/nacre/engine"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/sim"
	"github.com/nacre-markets/nacre/ingest/lake"
)

// ErrExists means that the lake already holds the day.
var ErrExists = errors.New("already in the lake")

// Simulate plays a day and commits it. If the lake has that day, the new one
// takes its place only when replace agrees for every stream.
func Simulate(ctx context.Context, l *lake.Lake, day sim.Day, replace func(lake.Stream) bool) (summary sim.Summary, err error) {
	streams, err := l.Streams(ctx)
	if err != nil {
		return summary, err
	}
	txn, err := l.Begin()
	if err != nil {
		return summary, err
	}
	defer txn.Close()
	for _, s := range streams {
		if s.Date != day.Date || s.Venue != market.PearlOptions {
			continue
		}
		if !replace(s) {
			return summary, fmt.Errorf("%s on %s is %w", s.Venue, s.Date, ErrExists)
		}
		txn.Drop(s)
	}
	err = Engines(ctx, txn, func(ctx context.Context, launch engine.Launcher) (err error) {
		summary, err = sim.Run(ctx, day, launch)
		return err
	})
	if err != nil {
		return summary, err
	}
	return summary, txn.Commit(ctx)
}
