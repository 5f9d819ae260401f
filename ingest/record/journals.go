package record

import (
	"context"

	"github.com/nacre-markets/nacre/engine"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/journal"
	"github.com/nacre-markets/nacre/engine/market"
)

// journals runs trade on engines that journal to the files that create makes,
// and seals those if all goes well. Grown is signaled after each commit.
func journals(ctx context.Context, trade Trade, create func(s *market.Session, grown <-chan struct{}) (journal.File, error)) error {
	ctx, fail := context.WithCancelCause(ctx)
	defer fail(nil)
	var engines []*journaled
	err := trade(ctx, func(session market.Session, now market.Time, watch event.Sink) (engine.Applier, error) {
		e := &journaled{grown: make(chan struct{}, 1), fail: fail}
		file, err := create(&session, e.grown)
		if err != nil {
			return nil, err
		}
		e.journal, engines = journal.NewWriter(file), append(engines, e)
		e.engine, err = engine.New(session, now, func(happened event.Event) {
			e.journal.Event(happened)
			watch(happened)
		})
		return e, err
	})
	if err != nil && ctx.Err() != nil {
		return context.Cause(ctx) // the failure, not the cancellation that followed it
	}
	for i := 0; i < len(engines) && err == nil; i++ {
		err = engines[i].journal.Seal()
		engines[i].wake()
	}
	return err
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
