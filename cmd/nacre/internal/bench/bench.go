// Package bench measures Nacre against a baseline in the same run, so that
// the ratio means something on any machine. Each benchmark checks its own
// output, and fails rather than report the speed of wrong work.
package bench

import (
	"cmp"
	"context"
	"log/slog"
	"runtime"
	"slices"
	"time"

	"github.com/nacre-markets/nacre/internal/broker"
)

// Options size a benchmark.
type Options struct {
	Events   int64
	Progress func(fraction float64)
	Cluster  broker.Config
	Log      *slog.Logger
}

// Result is one measurement. Rates are a second, and nil means not measured.
type Result struct {
	Name, Baseline                 string
	Note                           string // what the reader of the figures should know
	Rate, BaselineRate             float64
	Allocs, PeakMiB, BytesPerEvent *float64
	MedianMS, MaxMS                *float64
	// These are of a round trip, in microseconds.
	MedianUS, P99US, BaselineMedianUS, BaselineP99US *float64
}

// The pipeline comes first because it reports the process's peak memory.
var benchmarks = []struct {
	name   string
	events int64 // unless Options say
	run    func(context.Context, Options) ([]Result, error)
}{
	{"pipeline", 5e6, pipeline}, {"book", 5e6, books}, {"meo", 5e6, overMEO},
	{"meo-equities", 1e6, overEquitiesMEO},
	{"fix", 5e6, overFIX},
	{"ctd", 3e6, overCTD},
	{"tom", 5e6, topOfMarket},
	{"import", 3e6, imports},
	{"report", 10e6, againstScan(honest, reports)}, {"surveil", 10e6, againstScan(withAbuse, surveillance)},
	{"export", 5e6, againstScan(honest, exports)}, {"kafka", 5e6, throughKafka},
}

// Names lists the benchmarks in the order to run them.
func Names() (names []string) {
	for _, b := range benchmarks {
		names = append(names, b.name)
	}
	return names
}

// Run runs one of Names.
func Run(ctx context.Context, name string, o Options) ([]Result, error) {
	b := benchmarks[slices.Index(Names(), name)]
	o.Events = cmp.Or(o.Events, b.events)
	return b.run(ctx, o)
}

// measure returns the seconds that work takes and the allocations it makes.
func measure(work func() error) (seconds, allocs float64, err error) {
	var before, after runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&before)
	start := time.Now()
	err = work()
	seconds = time.Since(start).Seconds()
	runtime.ReadMemStats(&after)
	return seconds, float64(after.Mallocs - before.Mallocs), err
}
