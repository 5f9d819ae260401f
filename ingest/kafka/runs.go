package kafka

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	drop "github.com/nacre-markets/nacre/drop/kafka"
	"github.com/nacre-markets/nacre/engine/journal"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/ingest/lake"
)

// A day can be recorded more than once, and a topic then holds several runs of
// it. The lake keeps the one it has, unless the user names another.

var (
	errOtherRun = errors.New("another run of that day")
	// errSuperseded is for a run that the user has chosen another over.
	errSuperseded = errors.New("superseded")
)

// rivals returns the streams of a day that a run of one stream cannot stand beside.
func rivals(s market.Stream, run string, day []lake.Stream) []lake.Stream {
	incoming := lake.Stream{Stream: s}
	return slices.DeleteFunc(slices.Clone(day), func(held lake.Stream) bool {
		return drop.RunOf(held.Input) == run || !held.Rivals(&incoming)
	})
}

// admit says whether a run may be written. It returns what the lake holds of
// it, and what must be dropped first.
func (s *stage) admit(ctx context.Context, piece *drop.Piece) (held lake.Stream, displaced []lake.Stream, err error) {
	held, day, err := s.lake.Day(ctx, piece.Stream)
	if err != nil {
		return held, nil, err
	}
	if displaced = rivals(piece.Stream, piece.Run, day); piece.Session != nil {
		incoming := lake.Stream{Stream: piece.Stream, Source: piece.Session.Source, Input: piece.Session.Input}
		displaced = slices.DeleteFunc(day, func(held lake.Stream) bool { return !held.Rivals(&incoming) })
	}
	what := fmt.Sprintf("run %s of %s %s", piece.Run, piece.Date, piece.Venue)
	// The journal is the truth, so no record from a broker displaces one.
	for _, local := range append(slices.Clone(displaced), lake.Stream{Stream: piece.Stream}) {
		if session, err := journal.ReadSession(s.lake.Dir(), local.Stream); err == nil && drop.RunOf(session.Input) != piece.Run {
			return held, nil, fmt.Errorf("it is from %s, and this data directory has the journal of %w; ingest into another --data", what, errOtherRun)
		}
	}
	switch {
	case len(displaced) == 0:
		return held, nil, nil
	case piece.Run == s.Replace:
		return lake.Stream{Stream: piece.Stream}, displaced, nil
	case drop.RunOf(displaced[0].Input) == s.Replace:
		return held, nil, errSuperseded
	}
	return held, nil, fmt.Errorf("it is from %s, and the lake has %w; `nacre ingest --from-start --replace %s` takes this one instead", what, errOtherRun, piece.Run)
}

// open makes way for a stream's first batch. It commits first, so that it
// decides on all that has been read.
func (s *stage) open(ctx context.Context, first *drop.Piece) error {
	if err := s.commit(ctx); err != nil {
		return err
	}
	_, displaced, err := s.admit(ctx, first)
	if err == nil {
		err = s.begin()
	}
	if err != nil {
		return err
	}
	for _, old := range displaced {
		s.txn.Drop(old)
	}
	// The day's other runs are looked at afresh, and a batch that one left unfinished no longer holds the offset back.
	maps.DeleteFunc(s.streams, func(key runKey, p *progress) bool {
		return key.run != first.Run && (key.Stream == first.Stream || key.Date == first.Date && key.Venue == first.Venue && len(displaced) > 0 && p.writer == nil)
	})
	if len(displaced) == 0 {
		return nil
	}
	return s.commit(ctx)
}
