// Package record stages whole streams in a lake transaction, with no broker
// in between. Nothing shows until the commit, so a failed or interrupted run
// leaves nothing.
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
	out, rows := txn.Append(stream, 0), columnar.NewBuilder()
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

// Engines stages what trade does on the engines it launches. Each engine
// writes a journal, and a goroutine follows that journal into Parquet at its
// own pace. Trade works on one goroutine and returns once ctx is done.
func Engines(ctx context.Context, txn *lake.Txn, trade func(ctx context.Context, launch engine.Launcher) error) error {
	group, ctx := errgroup.WithContext(ctx)
	ctx, fail := context.WithCancelCause(ctx)
	defer fail(nil)

	var engines []*journaled
	launch := func(session market.Session, now market.Time, watch event.Sink) (engine.Applier, error) {
		out := txn.Append(session.Stream, 0)
		file, path, err := out.CreateJournal()
		if err != nil {
			return nil, err
		}
		e := &journaled{journal: journal.NewWriter(file), grown: make(chan struct{}, 1), fail: fail}
		e.engine, err = engine.New(session, now, func(happened event.Event) {
			e.journal.Event(happened)
			watch(happened)
		})
		if err != nil {
			return nil, err
		}
		engines = append(engines, e)
		group.Go(func() error { return follow(ctx, path, e.grown, out) })
		return e, nil
	}
	err := trade(ctx, launch)
	for _, e := range engines {
		if err == nil {
			err = e.journal.Seal()
			e.wake()
		}
	}
	if err != nil {
		fail(err)
	}
	if err = cmp.Or(group.Wait(), err); err != nil {
		return context.Cause(ctx) // the first failure, not the cancellations that followed it
	}
	return nil
}

// journaled is an engine that journals each command with its events.
type journaled struct {
	engine  *engine.Engine
	journal *journal.Writer
	grown   chan struct{}
	fail    context.CancelCauseFunc
}

func (e *journaled) Apply(now market.Time, command event.Command) {
	e.journal.Command(now, command)
	e.engine.Apply(now, command)
	if e.journal.Pending() < frameBytes {
		return
	}
	if err := e.journal.Commit(); err != nil {
		e.fail(err)
	}
	e.wake()
}

func (e *journaled) wake() {
	select {
	case e.grown <- struct{}{}:
	default:
	}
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
