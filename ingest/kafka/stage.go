package kafka

import (
	"context"
	"errors"
	"slices"

	"github.com/nacre-markets/nacre/drop/columnar"
	drop "github.com/nacre-markets/nacre/drop/kafka"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/ingest/lake"
)

// A publisher that dies leaves a batch unfinished, and one that runs beside
// another interleaves with it. This many of a stream's are remembered.
const unfinishedMax = 8

// stage puts one partition's pieces together and holds them for the next commit.
type stage struct {
	*ingester
	txn     *lake.Txn
	streams map[runKey]*progress
}

type runKey struct {
	market.Stream
	run string
}

// progress is one run of one stream: what the lake holds, and what is staged after it.
type progress struct {
	held       lake.Stream
	refusal    error // why its records are not taken
	last       uint64
	writer     *lake.Writer
	sealed     bool
	unfinished []*assembly
	gap        *Gap // to be noted at the next commit
}

// assembly is a batch whose pieces are arriving.
type assembly struct {
	pieces  []*drop.Piece
	missing int
	offset  int64 // of the first to arrive
	sample  *drop.Piece
}

func newStage(in *ingester) *stage {
	return &stage{ingester: in, streams: map[runKey]*progress{}}
}

func (s *stage) add(ctx context.Context, piece *drop.Piece, offset int64) (duplicate bool, err error) {
	p, err := s.progressOf(ctx, piece)
	switch {
	case err != nil:
		return false, err
	case p.refusal != nil:
		return false, p.refusal
	case piece.Last <= p.last:
		p.sealed = p.sealed || piece.Sealed
		return !piece.Sealed, nil
	case piece.First > p.last+1:
		p.noteGap(piece)
		return false, nil
	}
	pieces := p.assemble(piece, offset)
	if pieces == nil {
		return false, nil
	}
	// A publisher that starts again can cut its batches differently, so one can be partly old.
	batch := &columnar.Batch{Stream: piece.Stream, First: p.last + 1, Last: piece.Last}
	if p.last == 0 {
		batch.Session, p.held.Input = pieces[0].Session, pieces[0].Session.Input
		if p.refusal = s.open(ctx, pieces[0]); p.refusal != nil {
			p.unfinished = nil
			return false, p.refusal
		}
	}
	for _, piece := range pieces {
		if record := piece.After(p.last); record.Rows.NumRows() > 0 {
			batch.Records = append(batch.Records, record)
		}
	}
	if p.writer == nil {
		if err := s.begin(); err != nil {
			return false, err
		}
		p.writer = s.txn.Append(p.held)
	}
	p.last = batch.Last
	p.unfinished = slices.DeleteFunc(p.unfinished, func(a *assembly) bool { return a.sample.Last <= p.last })
	err = p.writer.Write(batch)
	for _, piece := range pieces {
		piece.Release()
	}
	return false, err
}

func (s *stage) begin() (err error) {
	if s.txn == nil {
		s.txn, err = s.lake.Begin()
	}
	return err
}

func (s *stage) progressOf(ctx context.Context, piece *drop.Piece) (*progress, error) {
	key := runKey{piece.Stream, piece.Run}
	if s.streams[key] == nil {
		held, _, err := s.admit(ctx, piece)
		if err != nil && !isRefusal(err) {
			return nil, err
		}
		s.streams[key] = &progress{held: held, last: held.Last, refusal: err}
	}
	return s.streams[key], nil
}

func isRefusal(err error) bool { return errors.Is(err, errOtherRun) || errors.Is(err, errSuperseded) }

// assemble returns a batch's pieces once they have all come.
func (p *progress) assemble(piece *drop.Piece, offset int64) []*drop.Piece {
	i := slices.IndexFunc(p.unfinished, func(a *assembly) bool {
		return a.sample.First == piece.First && a.sample.Last == piece.Last && a.sample.Count == piece.Count
	})
	if i < 0 {
		p.unfinished = append(p.unfinished[max(len(p.unfinished)+1-unfinishedMax, 0):],
			&assembly{pieces: make([]*drop.Piece, piece.Count), missing: piece.Count, offset: offset, sample: piece})
		i = len(p.unfinished) - 1
	}
	a := p.unfinished[i]
	if a.pieces[piece.Index] == nil {
		a.pieces[piece.Index] = piece
		a.missing--
	}
	if a.missing > 0 {
		return nil
	}
	return a.pieces
}

func (p *progress) noteGap(piece *drop.Piece) {
	// A batch that was still waiting for a piece is not going to get it.
	p.unfinished = nil
	if p.gap == nil || p.gap.To <= p.last {
		p.gap = &Gap{Stream: piece.Stream, Run: piece.Run, From: p.last + 1, To: piece.First - 1}
	}
	p.gap.Seen = max(p.gap.Seen, piece.Last)
}

// oldestPending returns the first offset that an unfinished batch needs, or else next.
func (s *stage) oldestPending(next int64) int64 {
	for _, p := range s.streams {
		for _, a := range p.unfinished {
			next = min(next, a.offset)
		}
	}
	return next
}

// reportUnfinished is for the end of the work. A publisher may be in the middle of the batch, or have died there.
func (s *stage) reportUnfinished() {
	for key, p := range s.streams {
		if len(p.unfinished) > 0 {
			s.Monitor.Log.Warn("a batch is not all on the topic yet; if no publisher is running, run `nacre publish`",
				"date", key.Date.String(), "venue", key.Venue, "engine", key.Engine, "first_seq", p.last+1)
		}
	}
}

func (s *stage) commit(ctx context.Context) error {
	if s.txn != nil {
		if err := s.txn.Commit(ctx); err != nil {
			return err
		}
		s.discard()
		s.committed.SetToCurrentTime()
	}
	for key, p := range s.streams {
		stream, grew := key.Stream, p.writer != nil
		s.tally(Summary{Events: int64(p.last - p.held.Last)})
		p.held.Last, p.writer = p.last, nil
		if err := s.updateGap(stream, p, grew); err != nil {
			return err
		}
		if grew || p.sealed {
			if _, err := s.lake.Compact(ctx, stream, p.sealed); err != nil {
				return err
			}
		}
		if p.sealed {
			s.Monitor.Log.Info("the lake has a whole day", "date", stream.Date.String(), "venue", stream.Venue, "engine", stream.Engine, "last_seq", p.last)
			delete(s.streams, key)
		}
	}
	return nil
}

func (s *stage) discard() {
	if s.txn != nil {
		s.txn.Close()
		s.txn = nil
	}
}
