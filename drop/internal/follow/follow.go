// Package follow reads a live journal from its start, as fast as it is
// committed and never past what is durable. Each follower has its own position
// and file handle, so a slow one holds up neither the engine nor the others.
package follow

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"time"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/journal"
)

// Consumer takes a journal's events. Its functions are called on Run's
// goroutine, and all but Event may be nil. An error from one ends Run.
type Consumer struct {
	Event event.Sink
	// Flush is called when there is no more to read, and now and then in a long
	// backlog. It never comes between one command's events.
	Flush func() error
	// Ready follows the first Flush that leaves nothing unread. A server takes
	// logins from then on, since until then it knows less than its clients may.
	Ready func()
	// Tick is called about Every so often by the wall clock, after Ready and after a Flush.
	Tick  func() error
	Every time.Duration
}

const (
	flushBytes = 256 << 10
	// A busy engine commits every few microseconds. Resting between reads
	// spares it a wake-up for each, and a quiet journal is still read at once.
	rest = 250 * time.Microsecond
	// In a flood, followers that each commit wakes take turns with matching, as Go runs them
	// before it polls the network. Resting through several commits lets them work beside it.
	floodBytes, floodRest = 32 << 10, 2 * time.Millisecond
)

// Run returns when all that a stopped Source holds has been flushed, or when
// ctx is done. sealed says that the journal is a finished day.
func Run(ctx context.Context, source *journal.Source, c Consumer) (sealed bool, err error) {
	file, err := os.Open(source.Path)
	if err != nil {
		return false, err
	}
	defer file.Close()
	changed, cancel := source.Watch()
	defer cancel()
	f := follower{Consumer: c, window: window{file: file}}
	f.reader = journal.NewReader(&f.window, source.Path)

	var ticks <-chan time.Time
	if c.Tick != nil {
		ticker := time.NewTicker(c.Every)
		defer ticker.Stop()
		ticks = ticker.C
	}
	for ready := false; ; ready = true {
		var stopped bool
		from := f.window.limit
		f.window.limit, stopped = source.Durable()
		if err := f.catchUp(ctx); err != nil {
			return false, err
		}
		if !ready && c.Ready != nil {
			c.Ready()
		}
		if stopped || f.reader.Sealed() {
			return f.reader.Sealed(), nil
		}
		if ready && f.window.limit-from >= floodBytes {
			time.Sleep(floodRest)
		} else {
			time.Sleep(rest)
		}
		select {
		case <-ctx.Done():
			return false, ctx.Err()
		case <-changed:
		case <-ticks:
			if err := c.Tick(); err != nil {
				return false, err
			}
		}
	}
}

type follower struct {
	Consumer
	window window
	reader *journal.Reader
}

func (f *follower) catchUp(ctx context.Context) error {
	for flushed := f.reader.Offset(); flushed < f.window.limit; {
		switch err := f.reader.Next(f.Event); {
		case err == nil, f.reader.Sealed():
		case errors.Is(err, io.EOF):
			// What is durable has no torn tail.
			return fmt.Errorf("%s is damaged at offset %d: a committed frame is cut short or fails its checksum; restore it from a backup",
				f.window.file.Name(), f.reader.Offset())
		default:
			return err
		}
		if at := f.reader.Offset(); at == f.window.limit || at-flushed >= flushBytes {
			if flushed = at; f.Flush != nil {
				if err := f.Flush(); err != nil {
					return err
				}
			}
			if err := ctx.Err(); err != nil {
				return err
			}
		}
	}
	return nil
}
