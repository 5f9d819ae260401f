package record

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/nacre-markets/nacre/engine/journal"
	"github.com/nacre-markets/nacre/engine/market"
)

// Through Kafka, a day's outcome can be on disk before the lake has all of its streams.
func TestARunPlaysAgainADayThatTheLakeHasInPart(t *testing.T) {
	l, day := setUp(t)
	day.Events = 10_000
	run := Run{First: day, Days: 3, Resume: true, Replace: func(string) bool { return false }}
	play := func() (kept []bool) {
		if err := run.Play(t.Context(), l, func(p Played) { kept = append(kept, p.Kept) }); err != nil {
			t.Fatal(err)
		}
		return kept
	}
	play()
	streams, err := l.Streams(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	txn, err := l.Begin()
	if err != nil {
		t.Fatal(err)
	}
	defer txn.Close()
	txn.Drop(streams[3]) // the second day's second engine
	if err := txn.Commit(t.Context()); err != nil {
		t.Fatal(err)
	}
	if kept := play(); !slices.Equal(kept, []bool{true, false, true}) {
		t.Errorf("kept %v", kept)
	}
}

// A day that goes through Kafka puts its journals in place while they are still empty.
func TestARunReplacesAnEmptyJournalButNotADamagedOne(t *testing.T) {
	for content, want := range map[string]error{"": nil, "this is no journal, and may be anything": ErrExists} {
		l, day := setUp(t)
		day.Events = 10_000
		path := filepath.Join(l.Dir(), journal.Path(market.Stream{Date: day.Date, Venue: market.PearlOptions, Engine: 1}))
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o777), os.WriteFile(path, []byte(content), 0o666)); err != nil {
			t.Fatal(err)
		}
		run := Run{First: day, Days: 2, Resume: true, Replace: func(string) bool { return false }}
		if err := run.Play(t.Context(), l, func(Played) {}); !errors.Is(err, want) {
			t.Errorf("with a journal of %q: got %v, want %v", content, err, want)
		}
	}
}
