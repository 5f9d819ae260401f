package bench

import (
	"context"
	"fmt"
	"os"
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

type simulator func(context.Context, *lake.Lake, sim.Day) (sim.Summary, error)

func simulateDirectly(ctx context.Context, l *lake.Lake, day sim.Day) (sim.Summary, error) {
	return record.Simulate(ctx, l, day, nil)
}

func pipeline(ctx context.Context, o Options) ([]Result, error) {
	r, err := timeDay(ctx, o, simulateDirectly)
	if err != nil {
		return nil, err
	}
	r.Name, r.Baseline, r.PeakMiB = "pipeline", "bare Parquet writer", peakMiB()
	r.BaselineRate, err = bareParquet()
	return []Result{r}, err
}

// timeDay times a simulated day from its first command until DuckDB has
// answered from the committed, synced lake.
func timeDay(ctx context.Context, o Options, simulate simulator) (Result, error) {
	day, err := benchDay(o)
	if err != nil {
		return Result{}, err
	}
	dir, err := os.MkdirTemp("", "nacre-bench-")
	if err != nil {
		return Result{}, err
	}
	defer os.RemoveAll(dir)
	l, err := lake.Open(dir, queries.Views())
	if err != nil {
		return Result{}, err
	}
	var summary sim.Summary
	var bytes int64
	seconds, allocs, err := measure(func() (err error) {
		if summary, err = simulate(ctx, l, day); err != nil {
			return err
		}
		bytes, err = checkLake(ctx, l, summary)
		return err
	})
	events := float64(summary.Events)
	return Result{Rate: events / seconds, Allocs: new(allocs / events), BytesPerEvent: new(float64(bytes) / events)}, err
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
	err = db.Query(ctx, `SELECT (SELECT sum(qty) FROM trades), count(*) FROM (
		SELECT 1 FROM sessions UNION ALL SELECT 1 FROM instruments UNION ALL SELECT 1 FROM orders UNION ALL SELECT 1 FROM rejects
		UNION ALL SELECT 1 FROM executions UNION ALL SELECT 1 FROM cancels UNION ALL SELECT 1 FROM protections UNION ALL SELECT 1 FROM reprices
		UNION ALL SELECT 1 FROM settings UNION ALL SELECT 1 FROM bbo UNION ALL SELECT 1 FROM status UNION ALL SELECT 1 FROM underlying_prices
		UNION ALL SELECT 1 FROM risk_notices)`, &got)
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
