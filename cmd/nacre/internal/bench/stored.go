package bench

import (
	"context"
	"fmt"
	"os"
	"runtime/debug"
	"strings"
	"time"

	"github.com/nacre-markets/nacre/analytics"
	"github.com/nacre-markets/nacre/drop/columnar"
	"github.com/nacre-markets/nacre/engine/sim"
	"github.com/nacre-markets/nacre/ingest/lake"
	"github.com/nacre-markets/nacre/internal/tabular"
	"github.com/nacre-markets/nacre/queries"
)

// stored is a simulated day in a temporary data directory.
type stored struct {
	sim.Day
	summary  sim.Summary
	dir      string
	snapshot *lake.Snapshot
}

// The kinds of day to store.
const honest, withAbuse = false, true

// againstScan makes a benchmark of work on a stored day, with a scan of that day as its baseline.
func againstScan(abuse bool, work func(context.Context, Options, stored) ([]Result, error)) func(context.Context, Options) ([]Result, error) {
	return func(ctx context.Context, o Options) (_ []Result, err error) {
		var day stored
		if day.Day, err = benchDay(o); err != nil {
			return nil, err
		}
		day.Abuse = abuse
		if day.dir, err = os.MkdirTemp("", "nacre-bench-"); err != nil {
			return nil, err
		}
		defer os.RemoveAll(day.dir)
		l, err := lake.Open(day.dir, queries.Views())
		if err != nil {
			return nil, err
		}
		if day.summary, err = simulateDirectly(ctx, l, day.Day); err != nil {
			return nil, err
		}
		if day.snapshot, err = l.Snapshot(ctx); err != nil {
			return nil, err
		}
		defer day.snapshot.Close()

		results, err := work(ctx, o, day)
		if err != nil {
			return nil, err
		}
		seconds, err := scan(ctx, day.snapshot)
		for i := range results {
			results[i].Baseline, results[i].BaselineRate = "DuckDB scan of all columns", float64(day.summary.Events)/seconds
		}
		return results, err
	}
}

// time gives the rate and peak memory of something done to the whole day.
func (day stored) time(name string, do func() error) (Result, error) {
	peak := watchMemory()
	seconds, _, err := measure(do)
	return Result{Name: name, Rate: float64(day.summary.Events) / seconds, PeakMiB: peak()}, err
}

// scan times DuckDB decoding every stored value once. A count, a minimum or a
// maximum could be answered from the files' statistics, so it hashes them.
func scan(ctx context.Context, snapshot *lake.Snapshot) (seconds float64, err error) {
	db, err := analytics.Open(ctx, snapshot)
	if err != nil {
		return 0, err
	}
	defer db.Close()
	var tables []string
	for _, table := range columnar.Tables() {
		tables = append(tables, "SELECT bit_xor(hash(*COLUMNS(* EXCLUDE (date, venue)))) FROM "+table.Name)
	}
	seconds, _, err = measure(func() error { return db.Query(ctx, strings.Join(tables, " UNION ALL "), new(tabular.Table)) })
	return seconds, err
}

// watchMemory samples the process's resident memory until peak is called,
// because the system's own peak would be that of whatever ran before. Only Linux tells it.
func watchMemory() (peak func() *float64) {
	debug.FreeOSMemory()
	stop, result := make(chan struct{}), make(chan *float64)
	go func() {
		var most *float64
		for tick := time.Tick(10 * time.Millisecond); ; {
			var size, resident float64
			statm, _ := os.ReadFile("/proc/self/statm")
			if _, err := fmt.Sscan(string(statm), &size, &resident); err == nil {
				if mib := resident * float64(os.Getpagesize()) / (1 << 20); most == nil || mib > *most {
					most = &mib
				}
			}
			select {
			case <-tick:
			case <-stop:
				result <- most
				return
			}
		}
	}()
	return func() *float64 {
		close(stop)
		return <-result
	}
}
