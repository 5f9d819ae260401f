// Package recorded reads a stream back from the lake as the events that were
// journaled, so that whatever is made from a journal can be made without one.
// It merges the stream's tables by sequence, with one page of each column in
// memory, and refuses a stream that has a gap.
//
// The events lack only what the lake does not keep: a Session's fees, its ports'
// settings and its rules but for LateClose; the client id on a Canceled; and the
// sizes in an Executed's quotes. One goroutine owns a Reader.
package recorded

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/ingest/lake"
)

// Reader gives one stream's events.
type Reader struct {
	ctx    context.Context
	stream *lake.Stream
	start  *event.Start
	tables []*table // those with a row in hand
	lent   *table   // whose row Next gave last
	seq    uint64
	err    error
}

// Open returns a Reader of one of a snapshot's streams. The snapshot must have
// the first engine of that day, which reports the venue's members.
func Open(ctx context.Context, snapshot *lake.Snapshot, s *lake.Stream) (*Reader, error) {
	ref, err := readReference(snapshot, s)
	if err != nil {
		return nil, err
	}
	r := &Reader{ctx: ctx, stream: s, start: &ref.Start}
	for _, t := range ref.tables() {
		r.tables = append(r.tables, t)
		r.err = cmp.Or(r.err, t.open(snapshot, s))
		r.advance(t)
	}
	if r.err != nil {
		r.Close()
		return nil, r.err
	}
	return r, nil
}

// Next lends the next event until it is called again. It returns nil at the end, or if there is an Err.
func (r *Reader) Next() event.Event {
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

func (r *Reader) advance(t *table) {
	if !t.next() {
		r.err = cmp.Or(r.err, t.Err())
		t.Close()
		r.tables = slices.DeleteFunc(r.tables, func(other *table) bool { return other == t })
	}
}

// Err returns what stopped Next short of the end.
func (r *Reader) Err() error { return r.err }

// Close lets go of the files.
func (r *Reader) Close() {
	for _, t := range r.tables {
		t.Close()
	}
}

// Play gives the events of some streams in order of time, each with its stream's
// index. Ties go to the earlier stream, so that a command's events are never parted.
func Play(ctx context.Context, snapshot *lake.Snapshot, streams []*lake.Stream, visit func(stream int, e event.Event) error) error {
	readers, heads := make([]*Reader, len(streams)), make([]event.Event, len(streams))
	for i, s := range streams {
		r, err := Open(ctx, snapshot, s)
		if err != nil {
			return err
		}
		defer r.Close()
		if readers[i], heads[i] = r, r.Next(); r.err != nil {
			return r.err
		}
	}
	for {
		first := -1
		for i, e := range heads {
			if e != nil && (first < 0 || e.Header().Time < heads[first].Header().Time) {
				first = i
			}
		}
		if first < 0 {
			return nil
		}
		for r, now := readers[first], heads[first].Header().Time; heads[first] != nil && heads[first].Header().Time == now; {
			if err := visit(first, heads[first]); err != nil {
				return err
			}
			if heads[first] = r.Next(); r.err != nil {
				return r.err
			}
		}
	}
}
