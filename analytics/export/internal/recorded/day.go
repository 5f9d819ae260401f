package recorded

import (
	"context"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/ingest/lake"
)

// Day is some streams of one date and venue.
type Day struct {
	Snapshot *lake.Snapshot
	Streams  []*lake.Stream
	// Omits tells the instruments to leave out, as if they had never been listed.
	Omits func(market.Instrument) bool
	// Progress is told how many of the streams' events have been read.
	Progress func(events uint64)

	// Amendments counts the busts and corrections of trades on the venue, once the day has played.
	Amendments int64
}

// Listener is given a Day. A stream is named by its index.
type Listener interface {
	Event(stream int, e event.Event) error
	// End follows a stream's last event. A served day that was stopped before its end is not finished.
	End(stream int, finished bool) error
}

// track is a stream being played.
type track struct {
	*reader
	head     event.Event
	omitted  map[market.InstrumentID]bool
	classes  map[string]bool // true if any of its instruments is kept
	finished bool
}

// Play gives the streams' events in order of time. Those of one stream and
// time come together, so a command's events are never parted.
func (d *Day) Play(ctx context.Context, to Listener) error {
	tracks := make([]track, len(d.Streams))
	for i, s := range d.Streams {
		r, err := open(ctx, d.Snapshot, s)
		if err != nil {
			return err
		}
		defer r.close()
		tracks[i] = track{r, r.next(), map[market.InstrumentID]bool{}, map[string]bool{}, s.Source != market.Served}
		if r.err != nil {
			return r.err
		}
	}
	for read := uint64(0); ; {
		i := earliest(tracks)
		if i < 0 {
			return nil
		}
		t := &tracks[i]
		for now := t.head.Header().Time; t.head != nil && t.head.Header().Time == now; t.head = t.next() {
			if read++; read%(1<<14) == 0 {
				d.Progress(read)
			}
			if !d.keeps(t, t.head) {
				continue
			}
			if err := to.Event(i, t.head); err != nil {
				return err
			}
		}
		if t.err == nil && t.head == nil {
			t.err = to.End(i, t.finished)
		}
		if t.err != nil {
			return t.err
		}
	}
}

func earliest(tracks []track) int {
	first := -1
	for i := range tracks {
		if e := tracks[i].head; e != nil && (first < 0 || e.Header().Time < tracks[first].head.Header().Time) {
			first = i
		}
	}
	return first
}

// keeps reports whether an event is wanted, and notes what it says of the day.
func (d *Day) keeps(t *track, e event.Event) bool {
	switch e := e.(type) {
	case *event.Accepted:
		return !t.omitted[e.Instrument]
	case *event.Canceled:
		return !t.omitted[e.Instrument]
	case *event.BBO:
		return !t.omitted[e.Instrument]
	case *event.Repriced:
		return !t.omitted[e.Instrument]
	case *event.Executed:
		if e.Action != event.Trade && e.Side == market.Buy && e.Liquidity != event.Routed && !t.omitted[e.Instrument] {
			d.Amendments++
		}
		return !t.omitted[e.Instrument]
	case *event.Listed:
		omit := d.Omits(e.Instrument)
		if t.classes[e.Underlying] = t.classes[e.Underlying] || !omit; omit {
			t.omitted[e.ID] = true
		}
		return !omit
	case *event.Status:
		t.finished = t.finished || e.State == event.SystemEnd
		if e.Class != 0 {
			if kept, listed := t.classes[t.stream.Underlyings[e.Class-1]]; listed && !kept {
				return false
			}
		}
		return !t.omitted[e.Instrument]
	}
	return true
}
