package bench

import (
	"context"
	"crypto/rand"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/segmentio/kafka-go"
	"golang.org/x/sync/errgroup"

	drop "github.com/nacre-markets/nacre/drop/kafka"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/journal"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/sim"
	"github.com/nacre-markets/nacre/ingest/lake"
	"github.com/nacre-markets/nacre/ingest/record"
	"github.com/nacre-markets/nacre/internal/broker"
	"github.com/nacre-markets/nacre/internal/monitor"
)

// throughKafka runs the pipeline's day directly and then through a broker, on
// topics of its own that it deletes afterwards.
func throughKafka(ctx context.Context, o Options) (results []Result, err error) {
	o.Cluster.Prefix += "-bench-" + rand.Text()[:8]
	client, err := broker.New(o.Cluster, monitor.New(o.Log), nil)
	if err != nil {
		return nil, err
	}
	defer client.Close()
	var topics []broker.Topic
	defer func() { err = errors.Join(err, deleteTopics(client, topics)) }()
	for _, suffix := range []string{drop.EventsTopic, "executions", "cancels", "protections"} {
		topic, err := client.Topic(ctx, suffix)
		if err != nil {
			return nil, err
		}
		topics = append(topics, topic)
	}

	relay := func(skipJSON bool) simulator {
		return func(ctx context.Context, l *lake.Lake, day sim.Day) (sim.Summary, error) {
			return record.SimulateThroughKafka(ctx, l, day, nil, drop.Options{Cluster: o.Cluster, Monitor: monitor.New(o.Log), SkipJSON: skipJSON})
		}
	}
	// The paths take turns and each keeps its best, so that a slow spell on the machine favors none.
	var rates [3]float64
	for _, turn := range []int{0, 1, 0, 1, 0, 1, 2} {
		r, err := timeDay(ctx, o, []simulator{simulateDirectly, relay(true), relay(false)}[turn])
		if err != nil {
			return nil, err
		}
		rates[turn] = max(rates[turn], r.Rate)
	}
	for i, name := range []string{"kafka", "kafka_with_json"} {
		results = append(results, Result{Name: name, Rate: rates[i+1], Baseline: "direct path", BaselineRate: rates[0]})
	}
	latency, err := loneEvents(ctx, o, client, topics[0])
	return append(results, latency), err
}

func deleteTopics(client *broker.Client, topics []broker.Topic) error {
	if len(topics) == 0 {
		return nil
	}
	request := &kafka.DeleteTopicsRequest{}
	for _, t := range topics {
		request.Topics = append(request.Topics, t.Name)
	}
	return client.Retry(context.Background(), "deleting the benchmark's topics", func(ctx context.Context) error {
		_, err := client.DeleteTopics(ctx, request)
		return err
	})
}

const loneEventCount = 100

// loneEvents times single events, on an idle venue, from before the journal is
// synced until a consumer has them. The baseline sends a record straight to the broker.
func loneEvents(ctx context.Context, o Options, client *broker.Client, topic broker.Topic) (r Result, err error) {
	dir, err := os.MkdirTemp("", "nacre-bench-")
	if err != nil {
		return r, err
	}
	defer os.RemoveAll(dir)
	day, _ := benchDay(o) // it has been made before
	session := market.Session{Stream: market.Stream{Date: day.Date, Venue: market.PearlOptions, Engine: 1}, Underlyings: []string{"ACME"}}
	path := filepath.Join(dir, journal.Path(session.Stream))
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return r, err
	}
	file, err := os.Create(path)
	if err != nil {
		return r, err
	}
	defer file.Close()

	group, ctx := errgroup.WithContext(ctx)
	follow := make(chan struct{})
	group.Go(func() error {
		_, err := drop.Publish(ctx, dir, drop.Options{Cluster: o.Cluster, Monitor: monitor.New(o.Log), Follow: follow})
		return err
	})
	group.Go(func() error {
		defer close(follow)
		w, seq, partition := journal.NewWriter(file), uint64(0), drop.PartitionOf(session.Stream, topic.Partitions)
		through, err := roundTrips(ctx, client, topic, partition, func() error {
			if seq++; seq == 1 {
				w.Event(&event.Start{Head: event.Head{Seq: seq}, Session: session})
			} else {
				w.Event(&event.Underlying{Head: event.Head{Seq: seq}, Class: 1, Price: market.Dollar})
			}
			return w.Sync()
		})
		if err != nil {
			return err
		}
		bare, err := roundTrips(ctx, client, topic, partition, func() error {
			_, err := client.Send(ctx, topic, partition, []kafka.Message{{Value: []byte("bare")}})
			return err
		})
		if err != nil {
			return err
		}
		median := through[len(through)/2]
		r = Result{
			Name: "kafka_lone_event", Rate: 1 / median, Baseline: "bare produce and fetch", BaselineRate: 1 / bare[len(bare)/2],
			MedianMS: new(1000 * median), MaxMS: new(1000 * through[len(through)-1]),
		}
		return nil
	})
	err = group.Wait()
	return r, err
}

// roundTrips returns the sorted seconds from each send until a record can be
// fetched. The first is left out, as it includes connecting.
func roundTrips(ctx context.Context, client *broker.Client, topic broker.Topic, partition int, send func() error) (seconds []float64, err error) {
	_, offset, err := client.Span(ctx, topic, partition)
	for i := 0; i <= loneEventCount && err == nil; i++ {
		time.Sleep(time.Duration(5+i%7) * time.Millisecond) // out of step with the publisher's polling
		start := time.Now()
		var fetched broker.Fetched
		for err = send(); err == nil && len(fetched.Messages) == 0; offset = fetched.Next {
			err = client.Read(ctx, topic, partition, offset, time.Second, &fetched)
		}
		if i > 0 {
			seconds = append(seconds, time.Since(start).Seconds())
		}
	}
	slices.Sort(seconds)
	return seconds, err
}
