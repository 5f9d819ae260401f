package kafka

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"time"

	"github.com/nacre-markets/nacre/drop/columnar"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/journal"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/internal/disk"
)

// cursor is how much of a stream the broker has acknowledged. Losing one only
// causes records to be sent again, so it is saved now and then, and not synced.
type cursor struct {
	Format int    `json:"format"`
	Run    string `json:"run"`
	Last   uint64 `json:"last_seq"`
	Sealed bool   `json:"sealed"`
}

const saveEvery = 200 * time.Millisecond

// feed publishes one journal through one outlet.
type feed struct {
	lane   *lane
	stream market.Stream
	outlet outlet

	path     string
	identity os.FileInfo
	file     *os.File // nil once the day is all published
	reader   *journal.Reader
	rows     *columnar.Builder
	durable  int64 // bytes of the journal known to be on disk
	failed   error

	cursor, saved cursor
	savedAt       time.Time
}

func (f *feed) cursorPath() string {
	return filepath.Join(f.lane.cursors, fmt.Sprintf("%s_%s_%02d.json", f.stream.Date, f.stream.Venue, f.stream.Engine))
}

// open starts on a journal, or returns io.EOF if there is nothing in it yet.
func (f *feed) open() (err error) {
	if f.file, err = os.Open(f.path); err != nil {
		return err
	}
	var run string
	if f.identity, err = f.file.Stat(); err == nil {
		err = journal.NewReader(f.file, f.path).Next(func(e event.Event) {
			if start, ok := e.(*event.Start); ok {
				run = RunOf(start.Input)
			}
		})
	}
	if err != nil {
		f.close()
		return err
	}
	text, _ := os.ReadFile(f.cursorPath())
	if json.Unmarshal(text, &f.saved) != nil || f.saved.Format != format || f.saved.Run != run {
		f.saved = cursor{Format: format, Run: run}
	}
	if f.cursor = f.saved; f.lane.From > 0 {
		// Starting past the cursor would leave a hole.
		f.cursor.Last, f.cursor.Sealed = min(f.lane.From-1, f.cursor.Last), false
	}
	f.reader, f.rows = journal.NewReader(f.file, f.path), columnar.NewBuilder()
	return nil
}

func (f *feed) close() {
	if f.file != nil {
		_ = f.file.Close() // it was only read
	}
	f.file, f.reader, f.rows = nil, nil, nil
}

// replaced reports whether the journal's name now belongs to another file, or to none.
func (f *feed) replaced() bool {
	now, err := os.Stat(f.path)
	return err != nil || !os.SameFile(now, f.identity) || f.file == nil && !now.ModTime().Equal(f.identity.ModTime())
}

// take gathers an event, unless the broker has it already.
func (f *feed) take(e event.Event) {
	seq := e.Header().Seq
	if f.outlet.wants(e) || seq == f.cursor.Last {
		f.rows.Add(e)
	}
	switch {
	case seq == f.cursor.Last, seq < f.cursor.Last && seq%1024 == 0:
		f.rows.Discard()
	case seq > f.cursor.Last && f.rows.Len() >= 2*f.outlet.capacity() && f.failed == nil:
		// One command, such as the close, can yield millions of events.
		f.failed = f.outlet.add(f.rows.Flush(), f.cursor.Run)
	}
}

// catchUp publishes all that the journal holds now.
func (f *feed) catchUp(ctx context.Context) error {
	if f.file == nil && !f.cursor.Sealed {
		if err := f.open(); errors.Is(err, io.EOF) || errors.Is(err, os.ErrNotExist) {
			return nil
		} else if err != nil {
			return err
		}
	}
	if f.file == nil {
		return nil
	}
	return f.drain(ctx)
}

func (f *feed) drain(ctx context.Context) error {
	for !f.cursor.Sealed {
		err := f.reader.Next(f.take)
		atEnd := errors.Is(err, io.EOF)
		if err = cmp.Or(f.failed, ctx.Err(), err); err != nil && !errors.Is(err, io.EOF) {
			return err
		}
		last := f.reader.LastSeq()
		if last > f.cursor.Last && (atEnd || last-f.cursor.Last >= uint64(f.outlet.capacity())) {
			if err := f.publish(ctx, last); err != nil {
				return err
			}
		}
		if f.reader.LastSeq() <= f.cursor.Last {
			f.lane.published.Store(f.stream, f.reader.Offset())
		}
		if f.reader.Sealed() {
			if _, err := f.outlet.send(ctx, f.stream, f.cursor.Run, last+1, last); err != nil {
				return err
			}
			f.cursor.Sealed = true
			f.lane.log.Info("published a whole day", "date", f.stream.Date.String(), "venue", f.stream.Venue, "engine", f.stream.Engine, "last_seq", last)
		}
		if time.Since(f.savedAt) >= saveEvery {
			f.save()
		}
		if atEnd {
			break
		}
	}
	if f.cursor.Sealed {
		f.save()
		f.lane.published.Store(f.stream, int64(math.MaxInt64))
		f.identity, _ = f.file.Stat() // nil only makes it look replaced
		f.close()
	}
	return nil
}

func (f *feed) publish(ctx context.Context, last uint64) error {
	// What a power cut could still take from the journal must not get out.
	if f.reader.Offset() > f.durable {
		info, err := f.file.Stat()
		if err != nil {
			return err
		}
		if err := f.file.Sync(); err != nil && runtime.GOOS != "windows" { // where a reader may not
			return err
		}
		f.durable = info.Size()
	}
	if err := f.outlet.add(f.rows.Flush(), f.cursor.Run); err != nil {
		return err
	}
	records, err := f.outlet.send(ctx, f.stream, f.cursor.Run, f.cursor.Last+1, last)
	if err != nil {
		return err
	}
	f.lane.count(last-f.cursor.Last, records)
	f.cursor.Last = last
	return nil
}

func (f *feed) save() {
	if f.savedAt = time.Now(); f.cursor == f.saved {
		return
	}
	err := os.MkdirAll(f.lane.cursors, 0o777)
	if err == nil {
		err = disk.Replace(f.cursorPath(), func(w io.Writer) error { return json.NewEncoder(w).Encode(f.cursor) })
	}
	if f.saved = f.cursor; err != nil {
		f.lane.unsaved.Do(func() {
			f.lane.log.Warn("cannot note what has been published, so a restart will repeat it", "error", err.Error())
		})
	}
}
