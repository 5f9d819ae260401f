package lake

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/apache/arrow-go/v18/arrow"

	"github.com/nacre-markets/nacre/drop/columnar"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/internal/disk/crashdisk"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func open(t *testing.T, dir string) *Lake {
	t.Helper()
	l, err := Open(dir, "")
	check(t, err)
	return l
}

func stream(engine int) market.Stream {
	return market.Stream{Date: 20_000, Venue: "test", Engine: engine}
}

// stage adds the events after+1 to last of a stream whose prices all equal mark.
func stage(txn *Txn, engine int, after, last uint64, mark market.Price) error {
	rows := columnar.NewBuilder()
	rows.Add(&event.Start{Head: event.Head{Seq: 1}, Session: market.Session{Stream: stream(engine), Input: mark.String()}})
	for seq := uint64(2); seq <= last; seq++ {
		if seq == after+1 {
			rows.Flush()
		}
		rows.Add(&event.Underlying{Head: event.Head{Seq: seq}, Price: mark})
	}
	return txn.Append(Stream{Stream: stream(engine), Last: after, Input: mark.String()}).Write(rows.Flush())
}

func commit(l *Lake, change func(*Txn) error) error {
	txn, err := l.Begin()
	if err != nil {
		return err
	}
	defer txn.Close()
	if err := change(txn); err != nil {
		return err
	}
	return txn.Commit(context.Background())
}

// contents reads every file, and describes each stream as engine:last@mark.
func contents(t *testing.T, l *Lake) string {
	t.Helper()
	s, err := l.Snapshot(t.Context())
	check(t, err)
	defer s.Close()
	var found []string
	for _, stream := range s.Streams {
		var prices []int64
		check(t, s.Scan(t.Context(), &stream, func(table string, rows arrow.RecordBatch) error {
			if table == "underlying_prices" {
				prices, _ = columnar.AppendValues(prices, rows.Column(4))
			}
			return nil
		}))
		found = append(found, fmt.Sprintf("%d:%d@%v", stream.Engine, len(prices)+1, slices.Compact(prices)))
	}
	if strays, err := s.Strays(t.Context()); err != nil || len(strays) > 0 {
		t.Errorf("stray files %v, %v", strays, err)
	}
	return strings.Join(found, " ")
}

func TestAnAbandonedTransactionLeavesNothing(t *testing.T) {
	parent := t.TempDir()
	err := commit(open(t, filepath.Join(parent, "new", "data")), func(txn *Txn) error {
		return errors.Join(stage(txn, 1, 0, 10, 1), errors.New("bad input"))
	})
	if left, _ := os.ReadDir(parent); err == nil || len(left) > 0 {
		t.Errorf("%v left %v", err, left)
	}
}

func TestACrashAtAnyStepLeavesTheOldDayOrTheNew(t *testing.T) {
	const before, after = "1:5@[1] 2:5@[1]", "1:5@[2] 2:7@[2]" // engine 1's files keep their names
	outcomes := map[string]int{}
	for step, crashed := 0, true; crashed; step++ {
		for seed := range uint64(4) {
			l := open(t, t.TempDir())
			l.fs = crashdisk.New(1e9, 0) // which spares the real disk's syncs
			check(t, commit(l, func(txn *Txn) error { return errors.Join(stage(txn, 1, 0, 5, 1), stage(txn, 2, 0, 5, 1)) }))
			old, err := l.Streams(t.Context())
			check(t, err)

			fs := crashdisk.New(step, seed)
			l.fs = fs
			err = commit(l, func(txn *Txn) error {
				txn.Drop(old[0])
				txn.Drop(old[1])
				return errors.Join(stage(txn, 1, 0, 5, 2), stage(txn, 2, 0, 7, 2))
			})
			if crashed = fs.Crashed(); seed > 0 { // seed 0 is a killed process, which loses nothing
				fs.CutPower()
			}
			if twice, _ := filepath.Glob(l.path("lake/sessions/*/*/engine-02*")); len(twice) > 1 {
				t.Fatalf("step %d, seed %d: a glob sees rows twice: %v", step, seed, twice)
			}
			l.fs = crashdisk.New(1e9, 0)
			got := contents(t, l)
			if outcomes[got]++; got != after && (got != before || err == nil) {
				t.Fatalf("step %d, seed %d: after %v the lake holds %s", step, seed, err, got)
			}
		}
	}
	if outcomes[before] < 10 || outcomes[after] < 10 {
		t.Errorf("the crashes fell too much on one side of the commit: %v", outcomes)
	}
}

func TestOfWritersRacingForAStreamOneWins(t *testing.T) {
	dir := t.TempDir()
	errs := make([]error, 8)
	var group sync.WaitGroup
	for i := range errs {
		group.Go(func() {
			errs[i] = commit(open(t, dir), func(txn *Txn) error { return stage(txn, 1+i%2, 0, 5, market.Price(1+i)) })
		})
	}
	group.Wait()
	want := make([]string, 2)
	for i, err := range errs {
		if err == nil {
			want[i%2] += fmt.Sprintf("%d:5@[%d]", 1+i%2, 1+i)
		} else if !errors.Is(err, ErrConflict) {
			t.Error(err)
		}
	}
	if got := contents(t, open(t, dir)); got != strings.Join(want, " ") {
		t.Errorf("the lake holds %s, and the winners wrote %v", got, want)
	}
}

func TestAStreamGrowsOnlyFromItsEnd(t *testing.T) {
	l := open(t, t.TempDir())
	check(t, commit(l, func(txn *Txn) error { return stage(txn, 1, 0, 5, 1) }))
	check(t, commit(l, func(txn *Txn) error { return stage(txn, 1, 5, 9, 1) }))
	for _, after := range []uint64{0, 5, 12} {
		if err := commit(l, func(txn *Txn) error { return stage(txn, 1, after, 20, 1) }); !errors.Is(err, ErrConflict) {
			t.Errorf("after %d: %v", after, err)
		}
	}
	if got := contents(t, l); got != "1:9@[1]" {
		t.Errorf("got %s", got)
	}
}

func TestFilesOutliveASnapshot(t *testing.T) {
	l := open(t, t.TempDir())
	check(t, commit(l, func(txn *Txn) error { return stage(txn, 1, 0, 5, 1) }))
	s, err := l.Snapshot(t.Context())
	check(t, err)
	check(t, commit(l, func(txn *Txn) error { return stage(txn, 2, 0, 5, 1) })) // adding need not wait

	txn, err := l.Begin()
	check(t, err)
	defer txn.Close()
	txn.Drop(s.Streams[0])
	ctx, cancel := context.WithTimeout(t.Context(), 30*time.Millisecond)
	defer cancel()
	if err := txn.Commit(ctx); !errors.Is(err, context.DeadlineExceeded) {
		t.Fatalf("dropping under a snapshot gave %v", err)
	}
	check(t, errors.Join(s.Close(), txn.Commit(t.Context())))
	if got := contents(t, l); got != "2:5@[1]" {
		t.Errorf("got %s", got)
	}
}

func TestANewerLakeIsRefused(t *testing.T) {
	l := open(t, t.TempDir())
	check(t, commit(l, func(txn *Txn) error { return stage(txn, 1, 0, 5, 1) }))
	check(t, os.WriteFile(l.path(manifestPath(stream(1))), []byte(`{"format": 2, "streams": "elsewhere"}`), 0o666))
	if _, err := l.Snapshot(t.Context()); err == nil || !strings.Contains(err.Error(), "upgrade Nacre") {
		t.Errorf("got %v", err)
	}
}
