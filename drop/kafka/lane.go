package kafka

import (
	"cmp"
	"context"
	"errors"
	"log/slog"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/segmentio/kafka-go"
	"golang.org/x/sync/errgroup"

	"github.com/nacre-markets/nacre/engine/journal"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/internal/broker"
)

// lane publishes every journal to one group of topics.
type lane struct {
	Options
	name     string
	suffixes []string
	dataDir  string
	client   *broker.Client
	log      *slog.Logger
	topics   []broker.Topic
	cursors  string // the folder

	events, records             atomic.Uint64
	eventsMetric, recordsMetric prometheus.Counter
	published                   sync.Map // market.Stream to a journal offset
	unsaved                     sync.Once
}

func (l *lane) streams() []market.Stream {
	return slices.DeleteFunc(journal.List(l.dataDir), func(s market.Stream) bool { return l.Only != nil && !l.Only(s) })
}

func (l *lane) count(events uint64, records int) {
	l.events.Add(events)
	l.records.Add(uint64(records))
	l.eventsMetric.Add(float64(events))
	l.recordsMetric.Add(float64(records))
}

func (l *lane) lag() (bytes float64) {
	for _, s := range l.streams() {
		offset, _ := l.published.LoadOrStore(s, int64(0))
		if info, err := os.Stat(filepath.Join(l.dataDir, journal.Path(s))); err == nil {
			bytes += float64(max(info.Size()-offset.(int64), 0))
		}
	}
	return bytes
}

func (l *lane) run(ctx context.Context) error {
	for {
		err := l.openTopics(ctx)
		if err == nil {
			err = l.followEngines(ctx)
		}
		if !errors.Is(err, broker.ErrTopicGone) {
			return err
		}
		l.log.Warn("a topic has been deleted, and is being made again")
	}
}

func (l *lane) openTopics(ctx context.Context) error {
	l.topics = nil
	created, empty := false, true
	for _, suffix := range l.suffixes {
		topic, err := l.client.Topic(ctx, suffix)
		for p, end := 0, int64(0); p < topic.Partitions && empty && err == nil; p++ {
			_, end, err = l.client.Span(ctx, topic, p)
			empty = end == 0
		}
		if err != nil {
			return err
		}
		l.topics, created = append(l.topics, topic), created || topic.Created
	}
	// Another cluster or prefix has been sent nothing yet, and nor has a topic that was made again.
	l.cursors = filepath.Join(l.dataDir, "kafka", "published", l.Cluster.Prefix+"_"+l.name+"_"+RunOf(l.topics[0].Cluster))
	if created || empty {
		return os.RemoveAll(l.cursors)
	}
	return nil
}

// followEngines gives each engine a goroutine, which takes its days in order.
func (l *lane) followEngines(ctx context.Context) error {
	group, work := errgroup.WithContext(ctx)
	started := map[market.Stream]bool{}
	for following := true; following && work.Err() == nil; {
		following = l.client.Following()
		for _, engine := range l.streams() {
			if engine.Date = 0; !started[engine] {
				started[engine] = true
				group.Go(func() error { return l.follow(work, engine) })
			}
		}
		if following {
			l.wait(work, listEvery)
		}
	}
	return cmp.Or(group.Wait(), context.Cause(ctx))
}

func (l *lane) wait(ctx context.Context, d time.Duration) {
	select {
	case <-time.After(d):
	case <-l.Follow:
	case <-ctx.Done():
	}
}

func (l *lane) follow(ctx context.Context, engine market.Stream) error {
	var feeds []*feed // by date
	defer func() {
		for _, f := range feeds {
			f.save()
			f.close()
		}
	}()
	var listed time.Time
	for {
		following := l.client.Following()
		if !following || time.Since(listed) >= listEvery {
			feeds, listed = l.refresh(feeds, engine), time.Now()
		}
		for _, f := range feeds {
			if err := f.catchUp(ctx); err != nil {
				return err
			}
		}
		if !following || ctx.Err() != nil {
			return context.Cause(ctx)
		}
		l.wait(ctx, pollEvery)
	}
}

// refresh returns a feed for each of an engine's journals, keeping those whose file is unchanged.
func (l *lane) refresh(old []*feed, engine market.Stream) (feeds []*feed) {
	kept := map[market.Stream]*feed{}
	for _, f := range old {
		if f.replaced() {
			f.close()
		} else {
			kept[f.stream] = f
		}
	}
	for _, s := range l.streams() {
		if s.Venue != engine.Venue || s.Engine != engine.Engine {
			continue
		}
		if kept[s] == nil {
			kept[s] = &feed{lane: l, stream: s, path: filepath.Join(l.dataDir, journal.Path(s)), outlet: l.newOutlet()}
		}
		feeds = append(feeds, kept[s])
	}
	return feeds
}

func (l *lane) newOutlet() outlet {
	if l.suffixes[0] == EventsTopic {
		return &arrowOutlet{client: l.client, topic: l.topics[0]}
	}
	return &jsonOutlet{client: l.client, topics: l.topics, pending: make([][]kafka.Message, len(l.topics))}
}
