// Package record runs a source of events and keeps what it yields. With no
// broker in between, a whole run is one lake transaction, so one that fails or
// is interrupted leaves nothing. A served day, and one that goes through
// Kafka, is kept as it goes.
package record

import (
	"cmp"
	"context"
	"errors"
	"io"
	"os"

	"golang.org/x/sync/errgroup"

	"github.com/nacre-markets/nacre/drop/columnar"
	"github.com/nacre-markets/nacre/engine"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/journal"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/ingest/lake"
)

// Both are small enough to stay in a core's cache.
const (
	frameBytes  = 64 << 10
	batchEvents = 8 << 10
)

// Events stages a stream that happened elsewhere, and so has no journal.
// Produce emits it from Start on, and Events numbers it.
func Events(txn *lake.Txn, stream market.Stream, produce func(emit event.Sink) error) error {
	out, rows := txn.Create(stream), columnar.NewBuilder()
	var seq uint64
	var failed error
	err := produce(func(e event.Event) {
		if failed != nil {
			return
		}
		seq++
		e.Header().Seq = seq
		if rows.Add(e); rows.Len() >= batchEvents {
			failed = out.Write(rows.Flush())
		}
	})
	if err = cmp.Or(err, failed); err != nil {
		return err
	}
	return cmp.Or(out.Write(rows.Flush()), out.Flush())
}

// Trade sends commands to the engines it launches. It works on one goroutine
// and returns once ctx is done.
type Trade func(ctx context.Context, launch engine.Launcher) error

// Engines stages what trade does. Each engine writes a journal, and a
// goroutine follows that journal into Parquet at its own pace.
func Engines(ctx context.Context, txn *lake.Txn, trade Trade) error {
	group, ctx := errgroup.WithContext(ctx)
	group.Go(func() error {
		return journals(ctx, trade, func(session *market.Session, grown <-chan struct{}) (journal.File, error) {
			file, path, err := txn.CreateJournal(session.Stream)
			if err == nil {
				out := txn.Create(session.Stream)
				group.Go(func() error { return follow(ctx, path, grown, out) })
			}
			return file, err
		})
	})
	return group.Wait()
}

func follow(ctx context.Context, path string, grown <-chan struct{}, out *lake.Writer) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	in, rows := journal.NewReader(file, path), columnar.NewBuilder()
	for ctx.Err() == nil {
		switch err := in.Next(rows.Add); {
		case in.Sealed():
			return cmp.Or(out.Write(rows.Flush()), out.Flush())
		case errors.Is(err, io.EOF):
			select {
			case <-grown:
			case <-ctx.Done():
			}
		case err != nil:
			return err
		case rows.Len() >= batchEvents:
			if err := out.Write(rows.Flush()); err != nil {
				return err
			}
		}
	}
	return ctx.Err()
}
