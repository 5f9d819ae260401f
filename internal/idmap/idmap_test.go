package idmap

import (
	"maps"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestAgreesWithGosMap(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	keys := make([]uint64, 3000) // random, so that they collide, and with a zero
	for i := range keys[1:] {
		keys[i] = r.Uint64()
	}
	var fast Map[uint64, int]
	plain := map[uint64]int{}
	for i := range 200_000 {
		key := keys[r.IntN(len(keys))]
		got, found := fast.Get(key)
		if want, held := plain[key]; got != want || found != held {
			t.Fatalf("step %d: key %d has %d, %v; want %d, %v", i, key, got, found, want, held)
		}
		if r.IntN(3) == 0 {
			fast.Delete(key)
			delete(plain, key)
		} else {
			fast.Put(key, i)
			plain[key] = i
		}
	}
	if !slices.Equal(slices.Sorted(fast.Values), slices.Sorted(maps.Values(plain))) || fast.used != len(plain) {
		t.Errorf("holds %d values, want %d", fast.used, len(plain))
	}
}
