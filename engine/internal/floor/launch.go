package floor

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"time"

	"github.com/nacre-markets/nacre/engine"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/internal/gateway"
	"github.com/nacre-markets/nacre/engine/journal"
	"github.com/nacre-markets/nacre/engine/market"
)

// journaled is an engine whose commands and events reach its journal and its
// gateway, the same whether they are live or replayed.
type journaled struct {
	number  int
	file    *os.File
	resumed bool
	absence *time.Timer // runs out on members that have not returned after a restart
	core    *engine.Engine
	journal *journal.Writer
	source  journal.Source
	gateway *gateway.Gateway
	taps    []Tap
	watch   event.Sink
}

func (j *journaled) Apply(now market.Time, command event.Command) {
	j.journal.Command(now, command)
	j.gateway.Command(command)
	for _, t := range j.taps {
		t.Command(command)
	}
	j.core.Apply(now, command)
}

func (j *journaled) event(e event.Event) {
	j.journal.Event(e)
	j.gateway.Event(e)
	for _, t := range j.taps {
		t.Event(e)
	}
	j.watch(e)
}

// purgeAbsent includes the Taps that have ports on the Floor's own session server.
func (j *journaled) purgeAbsent(now market.Time) {
	j.gateway.PurgeAbsent(now)
	for _, t := range j.taps {
		if t, ok := t.(interface{ PurgeAbsent(market.Time) }); ok {
			t.PurgeAbsent(now)
		}
	}
}

// Launch starts an engine on a journal file opened O_RDWR|O_APPEND. If the
// file has frames, Launch replays their commands under the session stored
// there, which rebuilds the engine and its ports' sequenced messages, and
// watch sees those events too. Engines are linked as by engine.Link.
func (f *Floor) Launch(session market.Session, file *os.File, watch event.Sink) (engine.Applier, error) {
	j := &journaled{number: session.Engine, file: file}
	stream := session.Stream
	err := journal.NewReader(file, file.Name()).Next(func(e event.Event) {
		if start, ok := e.(*event.Start); ok {
			session, j.resumed = start.Session, true
		}
	})
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	if session.Stream != stream {
		return nil, fmt.Errorf("%s is the journal of %s engine %d on %s: move it to its own place",
			file.Name(), session.Venue, session.Engine, session.Date)
	}
	if watch == nil {
		watch = func(event.Event) {}
	}

	if err := f.enter(); err != nil {
		return nil, err
	}
	f.next = j
	linked, err := f.launch(session, f.options.Now(), watch)
	if err == nil {
		j.gateway.Open(linked)
		for _, t := range j.taps {
			t.Open(linked)
		}
		f.engines = append(f.engines, j)
		if j.resumed {
			// Do fails only once the Floor has stopped, which is reported elsewhere.
			j.absence = time.AfterFunc(f.options.Limits.Return, func() { _ = f.Do(j.purgeAbsent) })
		}
	} else {
		// What a failed replay left unreleased may be in no journal.
		f.spanning = nil
	}
	return linked, errors.Join(err, f.leave())
}

// start is the engine.Launcher of f.next.
func (f *Floor) start(session market.Session, now market.Time, watch event.Sink) (_ engine.Applier, err error) {
	j := f.next
	j.watch = watch
	if j.gateway, err = gateway.New(&session, f.server); err != nil {
		return nil, err
	}
	for _, g := range f.spanning {
		tap, err := g.Join(&session)
		if err != nil {
			return nil, err
		}
		j.taps = append(j.taps, tap)
	}
	reader := journal.NewReader(j.file, j.file.Name())
	if j.resumed {
		if err := j.replay(reader, session, f.releaseSpanning); err != nil {
			return nil, err
		}
	}
	j.source.Path, j.source.Session, j.source.Resumed = j.file.Name(), session, reader.LastSeq()
	j.source.Advance(reader.Offset()) // Resume syncs it
	if j.journal, err = reader.Resume(j.file); err == nil && !j.resumed {
		j.core, err = engine.New(session, now, j.event)
	}
	return j, err
}

// replay applies a journal's commands. What the engine then does and what the
// journal says it did are each encoded afresh, and compared frame by frame.
func (j *journaled) replay(reader *journal.Reader, session market.Session, agreed func()) error {
	var got, want scratch
	var refused error
	recorded := journal.NewWriter(&want)
	j.journal = journal.NewWriter(&got)
	reader.OnCommand = func(now market.Time, command event.Command) {
		if recorded.Command(now, command); j.core != nil {
			j.Apply(now, command)
		}
	}
	sink := func(e event.Event) {
		if recorded.Event(e); e.Header().Seq == 1 {
			j.core, refused = engine.New(session, e.Header().Time, j.event)
		}
	}
	for {
		first := reader.LastSeq() + 1
		if err := reader.Next(sink); errors.Is(err, io.EOF) {
			return nil
		} else if err := errors.Join(err, refused, recorded.Commit(), j.journal.Commit()); err != nil {
			return err
		}
		if !bytes.Equal(got.Bytes(), want.Bytes()) {
			return fmt.Errorf("%s cannot be resumed: its commands now give other events than it holds, between events %d and %d; "+
				"finish the day with the version of Nacre that began it, or use another data directory", j.file.Name(), first, reader.LastSeq())
		}
		agreed()
		got.Reset()
		want.Reset()
	}
}

// scratch is a journal.File in memory.
type scratch struct{ bytes.Buffer }

func (*scratch) Sync() error { return nil }
