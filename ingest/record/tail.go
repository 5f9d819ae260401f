package record

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"

	"github.com/nacre-markets/nacre/drop/columnar"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/journal"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/ingest/lake"
)

// tail reads a growing journal from where the lake has got to. After an error
// it is of no more use, and a new one starts from the lake again.
type tail struct {
	held lake.Stream
	file *os.File
	in   *journal.Reader
	rows *columnar.Builder
}

func openTail(ctx context.Context, l *lake.Lake, s market.Stream) (*tail, error) {
	held, _, err := l.Day(ctx, s)
	if err != nil {
		return nil, err
	}
	file, err := os.Open(filepath.Join(l.Dir(), journal.Path(s)))
	if err != nil {
		return nil, err
	}
	return &tail{held, file, journal.NewReader(file, file.Name()), columnar.NewBuilder()}, nil
}

// stage adds what the journal holds now to the transaction that begin returns.
func (t *tail) stage(ctx context.Context, begin func() (*lake.Txn, error)) error {
	// Without a bound, a busy venue would never let the lake commit.
	info, err := t.file.Stat()
	if err != nil {
		return err
	}
	var out *lake.Writer
	var failed error
	flush := func() {
		if out == nil {
			var txn *lake.Txn
			if txn, failed = begin(); failed != nil {
				return
			}
			out = txn.Append(t.held)
		}
		failed = out.Write(t.rows.Flush())
		runtime.Gosched() // matching has first call on the processor
	}
	take := func(e event.Event) {
		if failed != nil {
			return
		}
		if start, ok := e.(*event.Start); ok {
			if t.held.Last > 0 && t.held.Input != start.Input {
				failed = fmt.Errorf("the lake holds another recording of the day than %s", t.file.Name())
			}
			t.held.Input = start.Input
		}
		t.rows.Add(e)
		switch seq := e.Header().Seq; {
		case seq == t.held.Last, seq < t.held.Last && seq%batchEvents == 0:
			t.rows.Discard()
		case t.rows.Len() >= batchEvents && seq > t.held.Last:
			flush()
		}
	}
	for err == nil && t.in.Offset() < info.Size() {
		err = t.in.Next(take)
		err = cmp.Or(failed, ctx.Err(), err)
	}
	switch last := t.in.LastSeq(); {
	case err != nil && !errors.Is(err, io.EOF):
		return err
	case last < t.held.Last:
		return fmt.Errorf("%s ends at event %d, but the lake at %d; restore the journal from a backup", t.file.Name(), last, t.held.Last)
	case last == t.held.Last:
		return nil
	case t.rows.Len() > 0:
		flush()
	}
	t.held.Last = t.in.LastSeq()
	// What a power cut could still take from the journal must not reach the lake.
	if err := t.file.Sync(); err != nil && runtime.GOOS != "windows" { // where a reader may not
		return err
	}
	return failed
}
