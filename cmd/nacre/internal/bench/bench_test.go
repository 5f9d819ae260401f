package bench

import (
	"path/filepath"
	"testing"
)

func BenchmarkPipeline(b *testing.B) { benchmark(b, "pipeline") }
func BenchmarkBook(b *testing.B)     { benchmark(b, "book") }

func benchmark(b *testing.B, name string) {
	for b.Loop() {
		results, err := Run(b.Context(), name, Options{Events: 5_000_000, Progress: func(float64) {}})
		if err != nil {
			b.Fatal(err)
		}
		b.ReportMetric(results[0].Rate, "rate")
		b.ReportMetric(results[0].Rate/results[0].BaselineRate, "ratio")
	}
}

func BenchmarkBareParquet(b *testing.B) {
	for b.Loop() {
		rate, err := bareParquet(filepath.Join(b.TempDir(), "bare"))
		if err != nil {
			b.Fatal(err)
		}
		b.ReportMetric(rate, "rate")
	}
}
