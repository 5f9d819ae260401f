package bench

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"reflect"

	"github.com/nacre-markets/nacre/analytics"
	"github.com/nacre-markets/nacre/engine/config"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/sim"
	"github.com/nacre-markets/nacre/ingest/lake"
	"github.com/nacre-markets/nacre/ingest/record"
	"github.com/nacre-markets/nacre/internal/tabular"
	"github.com/nacre-markets/nacre/queries"
)

// benchDay is the same in every run.
func benchDay(o Options) (sim.Day, error) {
	defaults, err := config.Load("")
	if err != nil {
		return sim.Day{}, err
	}
	date, err := market.ParseDate("2026-03-16")
	return sim.Day{Config: defaults, Date: date, Seed: 1, Events: o.Events, Progress: o.Progress}, err
}

// pipeline times a simulated day from its first command until DuckDB has
// answered from the committed, synced lake.
func pipeline(ctx context.Context, o Options) ([]Result, error) {
	day, err := benchDay(o)
	if err != nil {
		return nil, err
	}
	dir, err := os.MkdirTemp("", "nacre-bench-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir)
	l, err := lake.Open(dir, queries.Views())
	if err != nil {
		return nil, err
	}
	var summary sim.Summary
	var bytes int64
	seconds, allocs, err := measure(func() (err error) {
		if summary, err = record.Simulate(ctx, l, day, nil); err != nil {
			return err
		}
		bytes, err = checkLake(ctx, l, summary)
		return err
	})
	if err != nil {
		return nil, err
	}
	events := float64(summary.Events)
	r := Result{
		Name: "pipeline", Rate: events / seconds, Baseline: "bare Parquet writer",
		Allocs: new(allocs / events), PeakMiB: peakMiB(), BytesPerEvent: new(float64(bytes) / events),
	}
	r.BaselineRate, err = bareParquet(filepath.Join(dir, "bare"))
	return []Result{r}, err
}

// checkLake compares the lake with what the simulator saw, and returns its size.
func checkLake(ctx context.Context, l *lake.Lake, want sim.Summary) (bytes int64, err error) {
	snapshot, err := l.Snapshot(ctx)
	if err != nil {
		return 0, err
	}
	defer snapshot.Close()
	db, err := analytics.Open(ctx, snapshot)
	if err != nil {
		return 0, err
	}
	defer db.Close()
	var got tabular.Table
	err = db.Query(ctx, `SELECT (SELECT sum(qty) FROM executions WHERE liquidity = 'taker'), count(*) FROM (
		SELECT 1 FROM sessions UNION ALL SELECT 1 FROM instruments UNION ALL SELECT 1 FROM orders UNION ALL SELECT 1 FROM rejects
		UNION ALL SELECT 1 FROM executions UNION ALL SELECT 1 FROM cancels UNION ALL SELECT 1 FROM protections
		UNION ALL SELECT 1 FROM settings UNION ALL SELECT 1 FROM bbo UNION ALL SELECT 1 FROM status UNION ALL SELECT 1 FROM underlying_prices)`, &got)
	if err != nil {
		return 0, err
	}
	if !reflect.DeepEqual(got.Rows[0], tabular.Cells(want.Contracts, want.Events)) {
		return 0, fmt.Errorf("the lake does not hold the %d events and %d contracts that were simulated", want.Events, want.Contracts)
	}
	for _, stream := range snapshot.Streams {
		for _, part := range stream.Parts {
			for _, file := range part.Files {
				bytes += file.Bytes
			}
		}
	}
	return bytes, nil
}
