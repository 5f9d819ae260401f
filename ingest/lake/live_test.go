package lake

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"testing"

	"github.com/apache/arrow-go/v18/arrow"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/journal"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/ingest/internal/parquetfile"
	"github.com/nacre-markets/nacre/internal/disk/crashdisk"
)

const liveRounds, roundEvents = 3, 4

// acknowledged is the last event that each store has promised to keep.
type acknowledged struct{ journal, lake uint64 }

// liveDay journals a few events at a time, commits each few to the lake, and compacts at the end.
func liveDay(t *testing.T, l *Lake) (acked acknowledged, err error) {
	claim, err := l.Begin()
	if err != nil {
		return acked, err
	}
	defer claim.Close()
	file, _, err := claim.CreateJournal(stream(1))
	if err != nil {
		return acked, err
	}
	if err := claim.Commit(t.Context()); err != nil {
		return acked, err
	}
	w := journal.NewWriter(file)
	for last := uint64(roundEvents); last <= liveRounds*roundEvents; last += roundEvents {
		for seq := last - roundEvents + 1; seq <= last; seq++ {
			w.Event(&event.Underlying{Head: event.Head{Seq: seq}, Price: market.Price(seq)})
			if err := w.Commit(); err != nil {
				return acked, err
			}
		}
		if err := w.Sync(); err != nil {
			return acked, err
		}
		acked.journal = last
		if err := commit(l, func(txn *Txn) error { return stage(txn, 1, acked.lake, last, 1) }); err != nil {
			return acked, err
		}
		acked.lake = last
	}
	if err := w.Seal(); err != nil {
		return acked, err
	}
	merged, err := l.Compact(t.Context(), stream(1), true)
	if err == nil && !merged {
		t.Fatal("nothing was compacted")
	}
	return acked, err
}

func journaled(t *testing.T, l *Lake) uint64 {
	file, err := os.Open(l.path(journal.Path(stream(1))))
	if errors.Is(err, os.ErrNotExist) {
		return 0
	}
	check(t, err)
	defer file.Close()
	r := journal.NewReader(file, "journal")
	for err == nil {
		err = r.Next(func(e event.Event) {
			if e := e.(*event.Underlying); uint64(e.Price) != e.Seq {
				t.Errorf("event %d came back as %+v", e.Seq, e)
			}
		})
	}
	if !errors.Is(err, io.EOF) {
		t.Fatal(err)
	}
	return r.LastSeq()
}

func TestAPowerCutAtAnyStepOfALiveDayKeepsWhatWasAcknowledged(t *testing.T) {
	step := 0
	for crashed := true; crashed; step++ {
		for seed := range uint64(3) {
			l, fs := open(t, t.TempDir()), crashdisk.New(step, seed)
			l.fs = fs
			acked, err := liveDay(t, l)
			if crashed = fs.Crashed(); crashed != (err != nil) {
				t.Fatalf("step %d: crashed is %v, with the error %v", step, crashed, err)
			}
			fs.CutPower()
			if rows := globbed(t, l); rows > liveRounds*roundEvents-1 {
				t.Fatalf("step %d, seed %d: a glob sees %d rows", step, seed, rows)
			}

			l.fs = crashdisk.New(1e9, 0)
			held, _, err := l.Day(t.Context(), stream(1))
			check(t, err)
			if inJournal := journaled(t, l); inJournal < acked.journal || held.Last < acked.lake || held.Last > inJournal {
				t.Fatalf("step %d, seed %d: acknowledged %+v, but the journal has %d and the lake %d", step, seed, acked, inJournal, held.Last)
			}
			// The lake goes on from wherever it stands.
			check(t, commit(l, func(txn *Txn) error { return stage(txn, 1, held.Last, 20, 1) }))
			if got := contents(t, l); got != "1:20@[1]" {
				t.Fatalf("step %d, seed %d: the lake holds %s", step, seed, got)
			}
		}
	}
	if step < 100 {
		t.Errorf("the day had only %d steps", step)
	}
	t.Logf("crashed at each of %d steps", step-1)
}

// globbed counts the rows that a reader with no manifest sees. Each file must be whole.
func globbed(t *testing.T, l *Lake) (rows int64) {
	paths, _ := filepath.Glob(l.path("lake/underlying_prices/*/*/*.parquet"))
	for _, path := range paths {
		check(t, parquetfile.Read(t.Context(), path, func(record arrow.RecordBatch) error {
			rows += record.NumRows()
			return nil
		}))
	}
	return rows
}

func TestCompactionRewritesEachRowOnlyAFewTimes(t *testing.T) {
	var parts []Part
	var last, rewritten uint64
	most := 0
	for range 10_000 { // a day of commits
		parts = append(parts, Part{First: last + 1, Last: last + 5000})
		last += 5000
		if merged := mergeable(parts, false); merged != nil {
			whole := Part{First: merged[0].First, Last: last}
			parts, rewritten = append(parts[:len(parts)-len(merged)], whole), rewritten+whole.events()
		}
		most = max(most, len(parts))
	}
	if rewritten > 10*last || most > 40 {
		t.Errorf("each row was rewritten %d times, and there were up to %d parts", rewritten/last, most)
	}
}
