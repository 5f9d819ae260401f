// Package rebuild makes the public tape from the lake. It merges each stream's
// tables by sequence and follows the book, so its memory is that of the open
// orders. It reads no column that names a member. Events that must come in
// another order than the lake's go through a temporary file.
package rebuild

import (
	"cmp"
	"container/heap"
	"context"
	"slices"

	"github.com/nacre-markets/nacre/analytics/export/internal/tape"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/ingest/lake"
)

// Source is the streams of one date and venue.
type Source struct {
	Snapshot *lake.Snapshot
	Streams  []*lake.Stream
	Scratch  string // a folder for temporary files
	// Progress is told how many of the streams' events have been read.
	Progress func(events uint64)
}

// Counts are of the events that a reader of the tape should know about.
type Counts struct{ Inferred, Amendments int64 }

// Player is a tape.Player. Its Counts are good once it has played.
type Player struct {
	Counts
	Source
	ctx         context.Context
	instruments []*tape.Instrument
	bySymbol    map[string]*tape.Instrument
}

// Day returns the tape of some of a source's instruments.
func Day(ctx context.Context, from Source, chosen []market.Instrument) (*tape.Day, *Player) {
	p := &Player{Source: from, ctx: ctx, bySymbol: map[string]*tape.Instrument{}}
	for i, in := range chosen {
		p.instruments = append(p.instruments, &tape.Instrument{Instrument: in, Index: i})
		p.bySymbol[in.Symbol] = p.instruments[i]
	}
	// One stock's day can be imported in several files, in any order.
	p.Streams = slices.Clone(from.Streams)
	slices.SortStableFunc(p.Streams, func(a, b *lake.Stream) int { return cmp.Compare(a.Opens, b.Opens) })
	first := p.Streams[0]
	day := &tape.Day{Date: first.Date, Venue: first.Venue, Opens: first.Opens, Instruments: p.instruments, Player: p}
	for _, s := range p.Streams {
		day.Closes = max(day.Closes, s.Closes)
	}
	return day, p
}

// read gives the streams' events, one stream after another.
func (p *Player) read(visit func(stream int, e *tape.Event) error) error {
	p.Counts = Counts{}
	var before uint64
	out := &feed{seen: make([]bool, len(p.instruments))}
	imports := &imported{feed: out, books: map[*tape.Instrument]*importedBook{}}
	for i, s := range p.Streams {
		out.visit = func(e *tape.Event) error {
			if e.Inferred {
				p.Inferred++
			} else if e.Kind == tape.Bust || e.Kind == tape.Correct {
				p.Amendments++
			}
			return visit(i, e)
		}
		var f follower = imports
		switch stated, err := statesDisplay(p.Snapshot, s); {
		case err != nil:
			return err
		case s.Source == market.Imported:
		case stated:
			f = &stocks{feed: out, lit: map[uint64]*lit{}}
		default:
			f = newMatched(out, len(p.instruments))
		}
		if err := p.follow(s, f, out, func(seq uint64) { p.Progress(before + seq) }); err != nil {
			return err
		}
		before += s.Last
	}
	return nil
}

// Play implements tape.Player.
func (p *Player) Play(visit func(*tape.Event) error) error {
	if len(p.Streams) == 1 {
		return p.read(func(_ int, e *tape.Event) error { return visit(e) })
	}
	s, err := newSpool(p.ctx, p.Scratch, len(p.Streams), p.instruments)
	if err != nil {
		return err
	}
	defer s.close()
	if err := cmp.Or(p.read(s.add), s.flush()); err != nil {
		return err
	}
	var heads byTime
	for i := range p.Streams {
		if r := s.reader(i); r.next() {
			heads = append(heads, r)
		}
	}
	for heap.Init(&heads); len(heads) > 0 && s.err == nil; {
		if err := visit(&heads[0].event); err != nil {
			return err
		}
		if heads[0].next() {
			heap.Fix(&heads, 0)
		} else {
			heap.Pop(&heads)
		}
	}
	return s.err
}

// Each implements tape.Player.
func (p *Player) Each(visit func(*tape.Instrument, tape.Events) error) error {
	s, err := newSpool(p.ctx, p.Scratch, len(p.instruments), p.instruments)
	if err != nil {
		return err
	}
	defer s.close()
	active := make([]bool, len(p.instruments))
	err = p.read(func(_ int, e *tape.Event) error {
		if e.Instrument == nil {
			return nil
		}
		if e.Kind != tape.Status {
			active[e.Instrument.Index] = true
		}
		return s.add(e.Instrument.Index, e)
	})
	err = cmp.Or(err, s.flush())
	for i := 0; i < len(active) && err == nil; i++ {
		if !active[i] {
			continue
		}
		err = visit(p.instruments[i], func(visit func(*tape.Event) error) error {
			for r := s.reader(i); r.next(); {
				if err := visit(&r.event); err != nil {
					return err
				}
			}
			return s.err
		})
	}
	return err
}

// byTime is a heap of streams. Ties go to the earlier stream, so that a run is never split.
type byTime []*reader

func (h byTime) Len() int      { return len(h) }
func (h byTime) Swap(i, j int) { h[i], h[j] = h[j], h[i] }
func (h *byTime) Push(r any)   { *h = append(*h, r.(*reader)) }

func (h byTime) Less(i, j int) bool {
	return cmp.Or(cmp.Compare(h[i].event.Time, h[j].event.Time), h[i].key-h[j].key) < 0
}

func (h *byTime) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}
