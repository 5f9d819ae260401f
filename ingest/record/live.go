package record

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"time"

	drop "github.com/nacre-markets/nacre/drop/kafka"
	"github.com/nacre-markets/nacre/engine/journal"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/ingest/lake"
	"github.com/nacre-markets/nacre/internal/monitor"
)

// An event waits about this long to become queryable.
const commitEvery = 2 * time.Second

// Live keeps the lake up with the journals of a day that is being served, from
// wherever the lake had got to. It reads from its own position, and tries again
// after a failure. Once follow is closed it catches up and returns.
//
// It also completes the served day before, which a crash can have left behind.
func Live(ctx context.Context, l *lake.Lake, date market.Date, m *monitor.Monitor, follow <-chan struct{}) error {
	today, before := servedStreams(l, date)
	earlier := make(chan error, 1)
	go func() { earlier <- (&follower{lake: l, streams: before}).run(ctx, m, nil) }()
	return errors.Join((&follower{lake: l, streams: today}).run(ctx, m, follow), <-earlier)
}

// LiveThroughKafka is Live with a broker between the day's journals and the
// lake. It sets the Only and From of via.
func LiveThroughKafka(ctx context.Context, l *lake.Lake, date market.Date, via drop.Options) error {
	today, before := servedStreams(l, date)
	behind := (&follower{lake: l, streams: before}).run(ctx, via.Monitor, nil)
	var session market.Session
	via.Only, via.From = func(s market.Stream) bool { return slices.Contains(today, s) }, math.MaxUint64
	for _, s := range today {
		held, _, err := l.Day(ctx, s)
		if err != nil {
			return err
		}
		if session, err = journal.ReadSession(l.Dir(), s); err != nil {
			return err
		}
		// The relay reads only what is published from now on.
		via.From = min(via.From, held.Last+1)
	}
	return errors.Join(behind, relay(ctx, l, session.Input, via))
}

// servedStreams returns those with journals on a date, and on the latest served day before it.
func servedStreams(l *lake.Lake, date market.Date) (today, before []market.Stream) {
	for _, s := range slices.Backward(journal.List(l.Dir())) {
		if s.Date > date || len(before) > 0 && s.Date != before[0].Date {
			continue
		}
		switch session, err := journal.ReadSession(l.Dir(), s); {
		case err != nil || session.Source != market.Served:
		case s.Date == date:
			today = append(today, s)
		default:
			before = append(before, s)
		}
	}
	return today, before
}

// follower commits a venue's engines together.
type follower struct {
	lake    *lake.Lake
	streams []market.Stream
	tails   []*tail
}

func (f *follower) run(ctx context.Context, m *monitor.Monitor, follow <-chan struct{}) error {
	defer f.close()
	task := m.Track("filling the lake")
	defer task.Done()
	for follow != nil {
		if err := f.commit(ctx, false); err != nil {
			task.Failed(err)
		} else {
			task.Recovered()
		}
		select {
		case <-ctx.Done():
			return context.Cause(ctx)
		case <-follow:
			follow = nil
		case <-time.After(commitEvery):
		}
	}
	err := f.commit(ctx, true)
	if errors.Is(err, lake.ErrConflict) { // `nacre ingest` has been adding to the same day
		err = f.commit(ctx, true)
	}
	return err
}

// commit brings the lake up to the journals, and merges its small files. Last says that no commit follows soon.
func (f *follower) commit(ctx context.Context, last bool) (err error) {
	var txn *lake.Txn
	begin := func() (_ *lake.Txn, err error) {
		if txn == nil {
			txn, err = f.lake.Begin()
		}
		return txn, err
	}
	defer func() {
		if txn != nil {
			txn.Close()
		}
		if err != nil {
			f.close()
		}
	}()
	for i, s := range f.streams {
		if i == len(f.tails) {
			t, err := openTail(ctx, f.lake, s)
			if err != nil {
				return err
			}
			f.tails = append(f.tails, t)
		}
		if err := f.tails[i].stage(ctx, begin); err != nil {
			return err
		}
	}
	if txn != nil {
		if err := txn.Commit(ctx); err != nil {
			return err
		}
	}
	for _, s := range f.streams {
		if txn != nil || last {
			_, failed := f.lake.Compact(ctx, s, last)
			err = cmp.Or(err, failed)
		}
	}
	return err
}

func (f *follower) close() {
	for _, t := range f.tails {
		_ = t.file.Close() // it was only read
	}
	f.tails = nil
}
