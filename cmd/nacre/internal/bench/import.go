package bench

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"reflect"

	"github.com/quickfixgo/quickfix"

	"github.com/nacre-markets/nacre/analytics"
	"github.com/nacre-markets/nacre/ingest"
	"github.com/nacre-markets/nacre/ingest/lake"
	"github.com/nacre-markets/nacre/internal/tabular"
	"github.com/nacre-markets/nacre/queries"
)

// imports times FIX logs from the file to the committed, synced lake.
func imports(ctx context.Context, o Options) (results []Result, err error) {
	for _, run := range []struct {
		name  string
		trade func(*logWriter)
	}{{"import", dropCopy}, {"import-session", orderSession}} {
		r, err := timeImport(ctx, o, run.trade)
		if err != nil {
			return nil, err
		}
		r.Name = run.name
		results = append(results, r)
	}
	return results, nil
}

func timeImport(ctx context.Context, o Options, trade func(*logWriter)) (Result, error) {
	dir, err := os.MkdirTemp("", "nacre-bench-")
	if err != nil {
		return Result{}, err
	}
	defer os.RemoveAll(dir)
	path := filepath.Join(dir, "fix.log")
	log, err := writeLog(path, o.Events, trade, ctx.Err)
	if err != nil {
		return Result{}, err
	}
	r := Result{Baseline: "QuickFIX/Go parse"}
	if r.BaselineRate, err = bareParse(log.sample, quickfix.NewMessage); err != nil {
		return r, err
	}
	reused := quickfix.NewMessage()
	reusing, err := bareParse(log.sample, func() *quickfix.Message { return reused })
	if err != nil {
		return r, err
	}
	r.Note = fmt.Sprintf("%d messages in %d MB; reusing one Message, which its sessions do not, QuickFIX/Go parses %.0f a second",
		log.messages, log.bytes/1e6, reusing)
	log.sample = nil

	l, err := lake.Open(filepath.Join(dir, "data"), queries.Views())
	if err != nil {
		return r, err
	}
	peak := watchMemory()
	seconds, allocs, err := measure(func() error {
		_, err := ingest.Import(ctx, l, []string{path}, ingest.Options{Progress: o.Progress})
		return err
	})
	if r.PeakMiB = peak(); err != nil {
		return r, err
	}
	r.Rate, r.Allocs = float64(log.messages)/seconds, new(allocs/float64(log.messages))
	return r, checkFills(ctx, l, log)
}

// bareParse returns QuickFIX/Go's best rate of three, over messages that are
// already framed and in memory, with no dictionary and no validation.
func bareParse(sample [][]byte, message func() *quickfix.Message) (best float64, err error) {
	for range 3 {
		seconds, _, err := measure(func() error {
			for _, raw := range sample {
				if err := quickfix.ParseMessage(message(), bytes.NewBuffer(raw)); err != nil {
					return err
				}
			}
			return nil
		})
		if err != nil {
			return 0, err
		}
		best = max(best, float64(len(sample))/seconds)
	}
	return best, nil
}

func checkFills(ctx context.Context, l *lake.Lake, want madeLog) error {
	snapshot, err := l.Snapshot(ctx)
	if err != nil {
		return err
	}
	defer snapshot.Close()
	db, err := analytics.Open(ctx, snapshot)
	if err != nil {
		return err
	}
	defer db.Close()
	var got tabular.Table
	if err := db.Query(ctx, "SELECT count(*), coalesce(sum(qty), 0) FROM fills", &got); err != nil {
		return err
	}
	if !reflect.DeepEqual(got.Rows[0], tabular.Cells(want.fills, want.contracts)) {
		return fmt.Errorf("the lake does not hold the log's %d fills and %d contracts", want.fills, want.contracts)
	}
	return nil
}
