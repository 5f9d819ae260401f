package bench

import (
	"testing"

	"github.com/nacre-markets/nacre/ingest/lake"
	"github.com/nacre-markets/nacre/queries"
)

func BenchmarkImport(b *testing.B) { benchmark(b, "import") }

func TestImport(t *testing.T) {
	results, err := Run(t.Context(), "import", Options{Events: 500, Progress: func(float64) {}})
	if err != nil || len(results) != 2 || results[0].Name != "import" || results[0].Rate <= 0 || results[0].BaselineRate <= 0 {
		t.Errorf("got %+v, %v", results, err)
	}
}

func TestImportFailsRatherThanTimeWrongWork(t *testing.T) {
	empty, err := lake.Open(t.TempDir(), queries.Views())
	if err != nil {
		t.Fatal(err)
	}
	for fills, right := range map[int64]bool{0: true, 1: false} {
		if err := checkFills(t.Context(), empty, madeLog{fills: fills, contracts: fills}); (err == nil) != right {
			t.Errorf("with %d fills: %v", fills, err)
		}
	}
}
