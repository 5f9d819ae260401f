package bench

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"

	"github.com/nacre-markets/nacre/drop/feed"
	"github.com/nacre-markets/nacre/engine"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/journal"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/sim"
	"github.com/nacre-markets/nacre/engine/wire/mach"
)

// recording is a journal, and the ToM that it makes.
type recording struct {
	name      string
	file      *os.File
	writer    *journal.Writer
	source    *journal.Source
	events    uint64
	encoder   *feed.Encoder
	datagrams [][]byte
	sum       digest
}

func newRecording(dir, name string) (r *recording, err error) {
	r = &recording{name: name}
	if r.encoder, err = feed.NewEncoder(market.PearlOptions, feed.ToM, r.keep); err != nil {
		return nil, err
	}
	if r.file, err = os.Create(filepath.Join(dir, name+".journal")); err != nil {
		return nil, err
	}
	r.writer = journal.NewWriter(r.file)
	r.source = &journal.Source{Path: r.file.Name(), Session: market.Session{Stream: market.Stream{Venue: market.PearlOptions, Engine: 1}}}
	return r, nil
}

func (r *recording) keep(_ market.Time, datagram []byte) {
	r.datagrams = append(r.datagrams, slices.Clone(datagram))
	for p := new(mach.Packet); len(datagram) > 0; {
		if datagram, _ = p.Cut(datagram); p.Type == mach.TypeData {
			r.sum.add(p.Message)
		}
	}
}

// add gives an event the recording's own next number while it is being written.
func (r *recording) add(e event.Event) {
	head := e.Header()
	seq := head.Seq
	r.events++
	head.Seq = r.events
	r.writer.Event(e)
	r.encoder.Event(e)
	head.Seq = seq
}

func (r *recording) seal() error {
	r.encoder.End()
	err := r.writer.Seal()
	r.source.Advance(r.writer.Offset())
	return err
}

// recorder journals an engine's whole day, and apart from that only what
// changes ToM's quotes and trades. The second is the feed at its busiest,
// when every event is a message.
type recorder struct {
	engine.Applier
	quotes, whole *recording
	tops          map[market.InstrumentID]market.Quote
}

const frameBytes = 64 << 10

func (r *recorder) Apply(now market.Time, command event.Command) {
	r.whole.writer.Command(now, command)
	r.Applier.Apply(now, command)
	for _, w := range [...]*journal.Writer{r.quotes.writer, r.whole.writer} {
		if w.Pending() > frameBytes {
			_ = w.Commit() // Seal reports a failure again
		}
	}
}

func (r *recorder) event(e event.Event) {
	r.whole.add(e)
	switch e := e.(type) {
	case *event.Start, *event.Listed, *event.Status, *event.Executed:
		r.quotes.add(e)
	case *event.BBO:
		if r.tops[e.Instrument] != e.Venue {
			r.tops[e.Instrument] = e.Venue
			r.quotes.add(e)
		}
	}
}

func recordForToM(ctx context.Context, o Options, dir string) (quotes, whole *recording, err error) {
	day, err := benchDay(o)
	if err != nil {
		return nil, nil, err
	}
	day.Config.Venue.Engines = 1
	if quotes, err = newRecording(dir, "tom"); err != nil {
		return nil, nil, err
	}
	defer quotes.file.Close()
	if whole, err = newRecording(dir, "tom_whole_journal"); err != nil {
		return nil, nil, err
	}
	defer whole.file.Close()
	r := &recorder{quotes: quotes, whole: whole, tops: map[market.InstrumentID]market.Quote{}}
	_, err = sim.Run(ctx, day, func(s market.Session, now market.Time, watch event.Sink) (_ engine.Applier, err error) {
		r.Applier, err = engine.Launch(s, now, func(e event.Event) {
			r.event(e)
			watch(e)
		})
		return r, err
	})
	return quotes, whole, errors.Join(err, quotes.seal(), whole.seal())
}
