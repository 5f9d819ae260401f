package bench

import (
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/nacre-markets/nacre/analytics"
	"github.com/nacre-markets/nacre/analytics/report"
	"github.com/nacre-markets/nacre/drop/columnar"
	"github.com/nacre-markets/nacre/engine/sim"
	"github.com/nacre-markets/nacre/ingest/lake"
	"github.com/nacre-markets/nacre/internal/tabular"
	"github.com/nacre-markets/nacre/queries"
)

// reports times all members' reports of a day, in every format and with nothing cached.
func reports(ctx context.Context, o Options) ([]Result, error) {
	day, err := benchDay(o)
	if err != nil {
		return nil, err
	}
	dir, err := os.MkdirTemp("", "nacre-bench-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir)
	snapshot, summary, err := simulateInto(ctx, dir, day)
	if err != nil {
		return nil, err
	}
	defer snapshot.Close()

	var pages []report.Page
	peak := watchMemory()
	seconds, _, err := measure(func() (err error) {
		pages, err = report.Write(ctx, snapshot, report.Options{Kinds: []report.Kind{report.Member}, Dir: filepath.Join(dir, "reports"), Progress: o.Progress})
		return err
	})
	r := Result{Name: "report", Baseline: scanBaseline, Rate: float64(summary.Events) / seconds, PeakMiB: peak()}
	if err != nil {
		return nil, err
	}
	if err := checkReports(pages, len(day.Config.Members), summary.Contracts); err != nil {
		return nil, err
	}
	seconds, err = scan(ctx, snapshot)
	r.BaselineRate = float64(summary.Events) / seconds
	return []Result{r}, err
}

// simulateInto fills an empty data directory with a day.
func simulateInto(ctx context.Context, dir string, day sim.Day) (_ *lake.Snapshot, summary sim.Summary, _ error) {
	l, err := lake.Open(dir, queries.Views())
	if err != nil {
		return nil, summary, err
	}
	if summary, err = simulateDirectly(ctx, l, day); err != nil {
		return nil, summary, err
	}
	snapshot, err := l.Snapshot(ctx)
	return snapshot, summary, err
}

const scanBaseline = "DuckDB scan of all columns"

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

// checkReports wants a report for each MPID, and both sides of every contract in the summaries and in the lists of trades.
func checkReports(pages []report.Page, mpids int, contracts int64) error {
	var summed, listed int64
	for _, p := range pages {
		if p.MPID == "" {
			continue
		}
		volume, badSummary := sumColumn(filepath.Join(filepath.Dir(p.Path), "summary.csv"), "volume")
		routed, _ := sumColumn(filepath.Join(filepath.Dir(p.Path), "summary.csv"), "routed_volume")
		qty, badList := sumColumn(filepath.Join(filepath.Dir(p.Path), "trades.csv"), "qty")
		if err := errors.Join(badSummary, badList); err != nil {
			return err
		}
		mpids, summed, listed = mpids-1, summed+volume, listed+qty-routed
	}
	if mpids != 0 || summed != 2*contracts || listed != 2*contracts {
		return fmt.Errorf("the reports lack %d MPIDs, or do not show both sides of %d contracts: they sum to %d and list %d", mpids, contracts, summed, listed)
	}
	return nil
}

func sumColumn(path, column string) (sum int64, err error) {
	file, err := os.Open(path)
	if err != nil {
		return 0, err
	}
	defer file.Close()
	in := csv.NewReader(file)
	record, err := in.Read()
	at := slices.Index(record, column)
	if at < 0 {
		return 0, errors.Join(err, fmt.Errorf("%s has no %s", path, column))
	}
	for record, err = in.Read(); err == nil; record, err = in.Read() {
		n, err := strconv.ParseInt(record[at], 10, 64)
		if err != nil {
			return 0, err
		}
		sum += n
	}
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return sum, err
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
