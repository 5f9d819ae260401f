// Package kafka fills a lake from the events topic, exactly once.
//
// The lake's own sequence numbers decide what is new, so records can arrive
// any number of times, and offsets are committed only after the lake is. Any
// number of processes can share a lake as one consumer group.
//
// Nothing is passed over in silence. A foreign or damaged record is copied to
// kafka/set-aside in the data directory. A stream with a gap stops growing,
// and the gap is kept in kafka/gaps until it has been filled.
package kafka

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"golang.org/x/sync/errgroup"

	drop "github.com/nacre-markets/nacre/drop/kafka"
	"github.com/nacre-markets/nacre/ingest/lake"
	"github.com/nacre-markets/nacre/internal/broker"
	"github.com/nacre-markets/nacre/internal/monitor"
)

// Options say how to ingest.
type Options struct {
	Cluster broker.Config
	Monitor *monitor.Monitor
	// Follow, while it is open, keeps reading through any outage. Once it is
	// closed, or if it is nil, the work ends at what the topic then holds.
	Follow <-chan struct{}
	// CommitEvery is the longest that an event waits to become queryable.
	CommitEvery time.Duration

	// Group defaults to one that is the lake's own.
	Group string
	// SessionTimeout is how long a dead member keeps its partitions.
	SessionTimeout time.Duration
	// FromStart first reads the whole topic again, alone, whatever the group has committed.
	FromStart bool
	// Replace names a run that may take the place of the lake's run of its day.
	Replace string
}

// Summary counts what a call did.
type Summary struct {
	Records, Events, Duplicates, SetAside int64
	// Problems are what the user must look into: gaps, and records lost or set aside.
	Problems []string
}

// ingester is what the partitions' workers share.
type ingester struct {
	Options
	lake   *lake.Lake
	client *broker.Client
	topic  broker.Topic
	only   string // if set, the one run to read, passing over all else

	records, events, duplicates, setAside prometheus.Counter
	lag                                   *prometheus.GaugeVec
	committed                             prometheus.Gauge

	mu      sync.Mutex
	summary Summary
	told    sync.Map // of what has been reported
}

func connect(ctx context.Context, l *lake.Lake, o Options) (*ingester, error) {
	client, err := broker.New(o.Cluster, o.Monitor, o.Follow)
	if err != nil {
		return nil, err
	}
	counter := func(name, help string) prometheus.Counter {
		return o.Monitor.Counter("nacre_ingest_"+name+"_total", help).WithLabelValues()
	}
	in := &ingester{
		Options: o, lake: l, client: client,
		records:    counter("records", "Records read and dealt with."),
		events:     counter("events", "Events committed to the lake."),
		duplicates: counter("duplicates", "Records that the lake had already."),
		setAside:   counter("set_aside", "Foreign or damaged records."),
		lag:        o.Monitor.Gauge("nacre_ingest_lag_records", "Records on the topic beyond those committed.", "partition"),
		committed:  o.Monitor.Gauge("nacre_ingest_last_commit_seconds", "When the lake last grew, as a Unix time.").WithLabelValues(),
	}
	o.Monitor.Metrics.NewGaugeFunc(prometheus.GaugeOpts{Name: "nacre_ingest_gaps", Help: "Streams that are waiting for a gap to be filled."},
		func() float64 { return float64(len(Gaps(l))) })
	if in.topic, err = client.Topic(ctx, drop.EventsTopic); err != nil {
		client.Close()
		return nil, err
	}
	return in, nil
}

// Ingest reads the events topic as a member of a consumer group. When ctx
// ends it commits what it has, and returns the cause.
func Ingest(ctx context.Context, l *lake.Lake, o Options) (Summary, error) {
	in, err := connect(ctx, l, o)
	if err != nil {
		return Summary{}, err
	}
	defer in.client.Close()
	if in.Group == "" {
		id, err := l.ID(ctx)
		if err != nil {
			return Summary{}, err
		}
		in.Group = in.Cluster.Prefix + "-lake-" + id
	}
	if in.FromStart {
		err = in.readAlone(ctx, slices.Repeat([]int64{-1}, in.topic.Partitions), true)
	}
	if err == nil {
		err = in.consume(ctx)
	}
	return in.finish(), err
}

// Run is a reading of one run of events, by the process that is about to publish it.
type Run struct {
	in     *ingester
	starts []int64
}

// Expect notes where the topic ends now. The Run reads from there, in no
// group, and passes over the records of every session with another Input.
func Expect(ctx context.Context, l *lake.Lake, input string, o Options) (*Run, error) {
	in, err := connect(ctx, l, o)
	if err != nil {
		return nil, err
	}
	in.only = drop.RunOf(input)
	r := &Run{in, make([]int64, in.topic.Partitions)}
	for p := range r.starts {
		if _, r.starts[p], err = in.client.Span(ctx, in.topic, p); err != nil {
			in.client.Close()
			return nil, err
		}
	}
	return r, nil
}

// Ingest reads the run into the lake, up to what the topic holds once published is closed.
func (r *Run) Ingest(ctx context.Context, published <-chan struct{}) (Summary, error) {
	r.in.client.Follow(published)
	defer r.in.client.Close()
	err := r.in.readAlone(ctx, r.starts, false)
	return r.in.finish(), err
}

// readAlone reads every partition from the given offsets, in no group.
func (in *ingester) readAlone(ctx context.Context, starts []int64, oneShot bool) error {
	group, work := errgroup.WithContext(ctx)
	for partition, start := range starts {
		w := in.newWorker(partition, start)
		w.oneShot, w.noted = oneShot, max(start, in.notedOffset(partition))
		group.Go(func() error { return w.run(work) })
	}
	return cmp.Or(group.Wait(), context.Cause(ctx))
}

func (in *ingester) tally(add Summary) {
	in.records.Add(float64(add.Records))
	in.events.Add(float64(add.Events))
	in.duplicates.Add(float64(add.Duplicates))
	in.setAside.Add(float64(add.SetAside))
	in.mu.Lock()
	defer in.mu.Unlock()
	s := &in.summary
	s.Records, s.Events, s.Duplicates, s.SetAside = s.Records+add.Records, s.Events+add.Events, s.Duplicates+add.Duplicates, s.SetAside+add.SetAside
	s.Problems = append(s.Problems, add.Problems[:min(len(add.Problems), max(problemsMax-len(s.Problems), 0))]...)
}

// A topic full of foreign records should not make an error as long.
const problemsMax = 10

func (in *ingester) finish() Summary {
	in.mu.Lock()
	defer in.mu.Unlock()
	s := in.summary
	if s.SetAside > 0 {
		s.Problems = append(s.Problems, fmt.Sprintf("records set aside in %s: %d", setAsideDir(in.lake), s.SetAside))
	}
	for _, g := range Gaps(in.lake) {
		if in.only == "" || g.Run == in.only {
			s.Problems = append(s.Problems, g.String())
		}
	}
	return s
}
