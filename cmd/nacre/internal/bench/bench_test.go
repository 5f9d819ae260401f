package bench

import (
	"log/slog"
	"testing"
	"time"

	"github.com/nacre-markets/nacre/internal/broker"
	"github.com/nacre-markets/nacre/internal/testenv"
)

func BenchmarkPipeline(b *testing.B) { benchmark(b, "pipeline") }
func BenchmarkBook(b *testing.B)     { benchmark(b, "book") }
func BenchmarkMEO(b *testing.B)      { benchmark(b, "meo") }

func BenchmarkKafka(b *testing.B) { benchmark(b, "kafka", testenv.Kafka(b)) }

func benchmark(b *testing.B, name string, brokers ...string) {
	cluster := broker.Config{Brokers: brokers, Prefix: "nacre", Partitions: 6, Replication: 1, Patience: 20 * time.Second}
	for b.Loop() {
		results, err := Run(b.Context(), name, Options{Events: 5_000_000, Progress: func(float64) {}, Cluster: cluster, Log: slog.Default()})
		if err != nil {
			b.Fatal(err)
		}
		b.ReportMetric(results[0].Rate, "rate")
		b.ReportMetric(results[0].Rate/results[0].BaselineRate, "ratio")
	}
}
