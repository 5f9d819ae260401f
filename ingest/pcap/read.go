package pcap

import (
	"bytes"
	"container/list"
	"context"
	"errors"
	"fmt"
	"io"
	"net/netip"
	"slices"
	"time"

	"github.com/nacre-markets/nacre/engine/market"
)

// reader is the state of one Read.
type reader struct {
	Options
	forced *protocol
	counts Counts
	err    error // a callback's first
	flows  int

	// The clock is capture time that never runs back. Frames arrive at clock, and are decoded at now.
	latest     market.Time
	clock, now time.Duration
	queue      []*segment
	queueBytes int

	stalled   []staller
	checked   time.Duration
	heldBytes int

	connections  map[connectionKey]*connection
	byUse        list.List // of connections, the idlest last
	partialBytes int
	accounts     map[[2]string]int

	lines       []*line
	lineByKey   map[lineKey]*line
	destination map[netip.AddrPort]*line
	young       int // lines that are looking for their pair
}

// staller is a flow with messages behind a hole.
type staller interface {
	// expire gives up the holes that have waited long enough, or all, and reports whether any is left.
	expire(all bool) bool
}

// Read decodes the files as one capture. A connection may run on from one
// file into the next, and a feed's lines may be in a file each.
func Read(ctx context.Context, options Options, files ...File) (Counts, error) {
	r := &reader{Options: options, connections: map[connectionKey]*connection{}, accounts: map[[2]string]int{},
		lineByKey: map[lineKey]*line{}, destination: map[netip.AddrPort]*line{}}
	var err error
	if r.forced, err = protocolNamed(options.Protocol); err != nil {
		return Counts{}, err
	}
	if len(files) > FilesMax {
		return Counts{}, fmt.Errorf("%d captures are more than the limit of %d at once; join them with mergecap", len(files), FilesMax)
	}
	// What came before a damaged frame is still delivered.
	if err = r.merge(ctx, files); ctx.Err() == nil {
		r.finish()
	}
	if r.err != nil {
		err = r.err
	}
	return r.counts, err
}

func (r *reader) merge(ctx context.Context, files []File) error {
	var open []*frameFile
	advance := func(i int) error {
		err := open[i].advance()
		if errors.Is(err, errCutShort) {
			r.enqueue(&segment{Place: open[i].Place, problem: Problem{Kind: CutShort, Text: err.Error()}})
		} else if !errors.Is(err, io.EOF) {
			return err
		}
		open = slices.Delete(open, i, i+1)
		return nil
	}
	for i, file := range files {
		f, err := openFile(file, i+1)
		if err != nil {
			return err
		}
		open = append(open, f)
		if err := advance(len(open) - 1); err != nil {
			return err
		}
	}
	for len(open) > 0 && r.err == nil {
		first := 0
		for i, f := range open {
			if f.before(open[first]) {
				first = i
			}
		}
		r.arrive(open[first])
		if err := errors.Join(ctx.Err(), advance(first)); err != nil {
			return err
		}
	}
	return nil
}

func (r *reader) arrive(f *frameFile) {
	r.counts.Frames++
	// A small step back is two interfaces' jitter. A large one is a clock being set.
	if step := time.Duration(f.Time - r.latest); step > 0 || step < -10*time.Second {
		r.clock, r.latest = r.clock+min(max(step, 0), time.Hour), f.Time
	}
	s := &segment{Place: f.Place, file: f.index}
	switch err := s.parse(f.link, f.data); {
	case errors.Is(err, errOther):
		r.counts.Other++
		return
	case errors.Is(err, errHeaders):
		*s = segment{Place: f.Place, problem: Problem{Kind: Truncated, Text: err.Error()}}
	case err != nil:
		*s = segment{Place: f.Place, problem: Problem{Kind: Unread, Text: err.Error()}}
	default:
		s.payload = bytes.Clone(s.payload)
		if !s.tcp && !r.survey(s) {
			r.counts.Other++
			return
		}
	}
	r.enqueue(s)
}

func (r *reader) enqueue(s *segment) {
	s.arrived = r.clock
	r.queue, r.queueBytes = append(r.queue, s), r.queueBytes+s.cost()
	for len(r.queue) > 0 && (r.clock-r.queue[0].arrived > lookahead || r.queueBytes > lookaheadBytes) {
		r.decodeNext()
	}
}

func (r *reader) decodeNext() {
	s := r.queue[0]
	r.queue[0] = nil
	r.queue, r.queueBytes, r.now = r.queue[1:], r.queueBytes-s.cost(), s.arrived
	if s.tcp {
		r.takeSegment(s)
	} else {
		r.takeDatagram(s)
	}
	if full := r.heldBytes > heldBytesMax; full || r.now-r.checked >= reorderWait/8 {
		r.expire(full)
	}
}

func (r *reader) expire(all bool) {
	r.checked = r.now
	r.stalled = slices.DeleteFunc(r.stalled, func(s staller) bool { return !s.expire(all) })
}

func (r *reader) finish() {
	for len(r.queue) > 0 && r.err == nil {
		r.decodeNext()
	}
	r.expire(true)
	for r.byUse.Len() > 0 {
		r.idlest().close()
	}
}

func (r *reader) newFlow(flow *Flow) {
	if flow.ID == 0 {
		r.flows++
		flow.ID = r.flows
	}
}

func (r *reader) deliver(m *Message) {
	r.newFlow(m.Flow)
	r.counts.Messages++
	if m.Name == unknown {
		r.counts.Unknown++
	}
	if r.err == nil && r.Message != nil {
		r.err = r.Message(m)
	}
}

func (r *reader) report(p Problem) {
	if p.Flow != nil {
		r.newFlow(p.Flow)
	}
	r.counts.Problems++
	if r.err == nil && r.Problem != nil {
		r.err = r.Problem(p)
	}
}

func (r *reader) reportf(at Place, flow *Flow, kind Kind, format string, args ...any) {
	r.report(Problem{Place: at, Flow: flow, Kind: kind, Text: fmt.Sprintf(format, args...)})
}

func (r *reader) reportGap(at Place, flow *Flow, where string, first, last uint64) {
	text := fmt.Sprintf("%s: messages %d to %d are missing", where, first, last)
	if first == last {
		text = fmt.Sprintf("%s: message %d is missing", where, first)
	}
	r.counts.Missing += int64(min(last-first, 1<<40) + 1) // a damaged number must not overflow the sum
	r.report(Problem{Place: at, Flow: flow, Kind: Gap, Text: text, First: first, Last: last})
}
