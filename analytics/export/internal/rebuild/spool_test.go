package rebuild

import (
	"math/rand/v2"
	"testing"

	"github.com/nacre-markets/nacre/analytics/export/internal/tape"
	"github.com/nacre-markets/nacre/engine/market"
)

// One key is busy enough to fill chunks, and the others together to overflow the spool's memory.
func TestSpoolSortsInBoundedMemory(t *testing.T) {
	const keys, events = 5000, 500_000
	instruments := []*tape.Instrument{{}}
	s, err := newSpool(t.Context(), t.TempDir(), keys, instruments)
	if err != nil {
		t.Fatal(err)
	}
	defer s.close()
	made := func(n int) tape.Event {
		return tape.Event{Kind: tape.Add, Instrument: instruments[0], Time: market.Time(n), Seq: uint64(n % 9), Order: 1<<63 + uint64(n), Price: market.Price(-n), Last: n%2 == 0}
	}
	r, want := rand.New(rand.NewPCG(1, 1)), make([][]int, keys)
	for n := range events {
		key := r.IntN(2) * r.IntN(keys)
		want[key] = append(want[key], n)
		if err := s.add(key, new(made(n))); err != nil {
			t.Fatal(err)
		}
		if n%10_000 == 0 {
			held := 0
			for _, k := range s.keys {
				held += cap(k.pending)
			}
			if held > pendingBytes {
				t.Fatalf("after %d events it holds %d bytes", n, held)
			}
		}
	}
	if err := s.flush(); err != nil {
		t.Fatal(err)
	}
	for key := range want {
		r := s.reader(key)
		for _, n := range want[key] {
			if !r.next() || r.event != made(n) {
				t.Fatalf("key %d: got %+v, want %+v; %v", key, r.event, made(n), s.err)
			}
		}
		if r.next() {
			t.Fatalf("key %d has too many events", key)
		}
	}
}
