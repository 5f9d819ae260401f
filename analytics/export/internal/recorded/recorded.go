// Package recorded reads a stream back from the lake as the events that were
// journaled, so that whatever is made from a journal can be made without one.
// It merges the stream's tables by sequence, with one page of each column in
// memory, and refuses a stream that has a gap.
//
// The events lack only what the lake does not keep: a Session's fees, its ports'
// settings and its rules but for LateClose and its own stocks' terms; the client id on a Canceled; and the
// sizes in an Executed's quotes. One goroutine owns a Day.
package recorded

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/ingest/lake"
)

// reader gives one stream's events.
type reader struct {
	ctx    context.Context
	stream *lake.Stream
	start  *event.Start
	tables []*table // those with a row in hand
	lent   *table   // whose row next gave last
	seq    uint64
	err    error
}

// open returns a reader of one of a snapshot's streams. The snapshot must have
// the first engine of that day, which reports the venue's members.
func open(ctx context.Context, snapshot *lake.Snapshot, s *lake.Stream) (*reader, error) {
	ref, err := readReference(snapshot, s)
	if err != nil {
		return nil, err
	}
	r := &reader{ctx: ctx, stream: s, start: &ref.Start}
	for _, t := range ref.tables() {
		r.tables = append(r.tables, t)
		r.err = cmp.Or(r.err, t.open(snapshot, s))
		r.advance(t)
	}
	if r.err != nil {
		r.close()
		return nil, r.err
	}
	return r, nil
}

// next lends the next event until it is called again. It returns nil at the end, or once there is an err.
func (r *reader) next() event.Event {
	if r.lent != nil {
		r.advance(r.lent)
		r.lent = nil
	}
	if r.seq%(1<<14) == 0 {
		r.err = cmp.Or(r.err, r.ctx.Err())
	}
	if r.err != nil || r.seq == r.stream.Last {
		return nil
	}
	if r.seq++; r.seq == 1 {
		return r.start
	}
	for _, t := range r.tables {
		if t.head.Seq == r.seq {
			r.lent = t
			return t.event
		}
	}
	r.err = fmt.Errorf("event %d of engine %d is not in the lake; `nacre verify` tells what is damaged", r.seq, r.stream.Engine)
	return nil
}

func (r *reader) advance(t *table) {
	if !t.next() {
		r.err = cmp.Or(r.err, t.Err())
		t.Close()
		r.tables = slices.DeleteFunc(r.tables, func(other *table) bool { return other == t })
	}
}

func (r *reader) close() {
	for _, t := range r.tables {
		t.Close()
	}
}
