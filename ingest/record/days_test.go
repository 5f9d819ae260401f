package record

import (
	"slices"
	"testing"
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
