package bench

import "testing"

func BenchmarkToM(b *testing.B) { benchmark(b, "tom") }

// The benchmark checks every message that its subscriber gets, so a small run tests the whole path.
func TestToM(t *testing.T) {
	results, err := Run(t.Context(), "tom", Options{Events: 20_000})
	if err != nil || len(results) != 2 || results[0].Name != "tom" || results[0].BaselineRate <= 0 {
		t.Errorf("got %+v, %v", results, err)
	}
}
