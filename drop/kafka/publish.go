// Package kafka publishes a data directory's journals to Kafka:
//
//	PREFIX.events        every event, as Arrow IPC (see Piece), in order per engine
//	PREFIX.executions    one JSON record an event, keyed by MPID
//	PREFIX.cancels
//	PREFIX.protections
//
// Delivery is at least once: a record is repeated after a crash or a lost
// acknowledgement, and carries the identity to drop it by. An event is on disk
// in the journal before it is sent. Publishing reads the journal from its own
// position, so it never slows matching. docs/kafka.md describes the records.
package kafka

import (
	"context"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"golang.org/x/sync/errgroup"

	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/internal/broker"
	"github.com/nacre-markets/nacre/internal/monitor"
)

// Options say what to publish.
type Options struct {
	Cluster broker.Config
	Monitor *monitor.Monitor
	// Follow, while it is open, keeps publishing as the journals grow, through
	// any outage. Once it is closed, or if it is nil, Publish catches up and returns.
	Follow <-chan struct{}
	// Only, if set, picks the streams.
	Only func(market.Stream) bool
	// From, if set, publishes again from that event of each stream.
	From uint64
	// SkipJSON leaves out the three JSON topics.
	SkipJSON bool
}

// Published counts what went to one group of topics.
type Published struct {
	Topics          string
	Events, Records uint64
}

const (
	// A lone event waits half of this, on average, to be noticed.
	pollEvery = 4 * time.Millisecond
	listEvery = 100 * time.Millisecond
)

// Publish sends what the journals hold and Kafka has not acknowledged.
func Publish(ctx context.Context, dataDir string, o Options) ([]Published, error) {
	client, err := broker.New(o.Cluster, o.Monitor, o.Follow)
	if err != nil {
		return nil, err
	}
	defer client.Close()
	// The JSON topics have their own place in the journal, so they never hold up the events topic.
	lanes := []*lane{{name: "arrow", suffixes: []string{EventsTopic}}, {name: "json", suffixes: jsonTables}}
	if o.SkipJSON {
		lanes = lanes[:1]
	}
	events := o.Monitor.Counter("nacre_publish_events_total", "Journal events that Kafka has acknowledged.", "topics")
	records := o.Monitor.Counter("nacre_publish_records_total", "Records that Kafka has acknowledged.", "topics")
	group, ctx := errgroup.WithContext(ctx)
	for _, l := range lanes {
		l.Options, l.dataDir, l.client, l.log = o, dataDir, client, o.Monitor.Log.With("topics", l.name)
		l.eventsMetric, l.recordsMetric = events.WithLabelValues(l.name), records.WithLabelValues(l.name)
		o.Monitor.Metrics.NewGaugeFunc(prometheus.GaugeOpts{
			Name: "nacre_publish_lag_bytes", Help: "Journal bytes still to publish.", ConstLabels: prometheus.Labels{"topics": l.name},
		}, l.lag)
		group.Go(func() error { return l.run(ctx) })
	}
	err = group.Wait()
	var counts []Published
	for _, l := range lanes {
		counts = append(counts, Published{l.name, l.events.Load(), l.records.Load()})
	}
	return counts, err
}
