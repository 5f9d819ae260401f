package record

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	drop "github.com/nacre-markets/nacre/drop/kafka"
	"github.com/nacre-markets/nacre/engine/journal"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/sim"
	"github.com/nacre-markets/nacre/ingest/kafka"
	"github.com/nacre-markets/nacre/ingest/lake"
	"github.com/nacre-markets/nacre/internal/broker"
)

// SimulateThroughKafka is Simulate with a broker between the journals and the
// lake. It sets the Follow, Only and From of via. The day is journaled in full
// even if the broker is down, and can be published later.
func SimulateThroughKafka(ctx context.Context, l *lake.Lake, day sim.Day, replace func(input string) bool, via drop.Options) (summary sim.Summary, err error) {
	// A mistake in the settings is better found before the day is played.
	if err := broker.Check(via.Cluster); err != nil {
		return summary, err
	}
	txn, err := beginDay(ctx, l, day, replace)
	if err != nil {
		return summary, err
	}
	claims := []*lake.Txn{txn}
	defer func() {
		for _, txn := range claims {
			txn.Close()
		}
	}()

	var relaying sync.WaitGroup
	var relayErr error
	traded := make(chan struct{})
	relayCtx, stop := context.WithCancel(ctx)
	defer stop()
	// Each journal takes its place while still empty, and the first also drops the old day.
	err = journals(ctx, play(day, &summary), func(s *market.Session, _ <-chan struct{}) (journal.File, error) {
		txn := claims[len(claims)-1]
		file, _, err := txn.CreateJournal(s.Stream)
		if err = cmp.Or(err, txn.Commit(ctx)); err != nil {
			return nil, err
		}
		if len(claims) == 1 {
			via.Follow, via.From = traded, 1
			via.Only = func(other market.Stream) bool {
				return ofSimulatedDay(other, s.Date) && (day.Abuse || other.Venue == s.Venue)
			}
			relaying.Go(func() { relayErr = relay(relayCtx, l, s.Input, via) })
		}
		if txn, err = l.Begin(); err == nil {
			claims = append(claims, txn)
		}
		return file, err
	})
	if last := claims[len(claims)-1]; err == nil {
		if err = putOutcome(last, day, summary); err == nil {
			err = last.Commit(ctx)
		}
	}
	if close(traded); err != nil {
		stop()
		relaying.Wait()
		return summary, err
	}
	if relaying.Wait(); relayErr != nil {
		return summary, fmt.Errorf("%w\nThe day is safe in its journals; `nacre publish` and then `nacre ingest` will bring it to the lake", relayErr)
	}
	return summary, nil
}

// relay publishes one run and ingests it again, until via.Follow closes and both have caught up.
func relay(ctx context.Context, l *lake.Lake, input string, via drop.Options) error {
	published := make(chan struct{})
	run, err := kafka.Expect(ctx, l, input, kafka.Options{Cluster: via.Cluster, Monitor: via.Monitor, Follow: via.Follow, CommitEvery: 2 * time.Second})
	if err != nil {
		return err
	}
	group, ctx := errgroup.WithContext(ctx)
	group.Go(func() error {
		_, err := drop.Publish(ctx, l.Dir(), via)
		if err == nil {
			close(published)
		}
		return err
	})
	group.Go(func() error {
		summary, err := run.Ingest(ctx, published)
		if err == nil && len(summary.Problems) > 0 {
			err = errors.New(strings.Join(summary.Problems, "\n"))
		}
		return err
	})
	return group.Wait()
}
