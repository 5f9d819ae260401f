package rebuild

import (
	"bufio"
	"cmp"
	"context"
	"encoding/binary"
	"os"
	"slices"

	"github.com/nacre-markets/nacre/analytics/export/internal/tape"
)

const (
	chunkBytes   = 32 << 10
	pendingBytes = 4 << 20 // for all keys together
	linkBytes    = 12
)

// spool sorts events by a key through one temporary file. A key's events lie in
// chunks, and each chunk starts with a link to the one before, so that no
// index grows in memory. Its first error sticks.
type spool struct {
	ctx         context.Context
	file        *os.File
	out         *bufio.Writer
	size        int64
	keys        []spooled
	pending     int
	instruments []*tape.Instrument
	err         error
}

type link struct {
	offset int64
	size   uint32 // zero for none
}

type spooled struct {
	last    link
	pending []byte
	coder
}

func newSpool(ctx context.Context, dir string, keys int, instruments []*tape.Instrument) (*spool, error) {
	file, err := os.CreateTemp(dir, "spool-")
	if err != nil {
		return nil, err
	}
	return &spool{ctx: ctx, file: file, out: bufio.NewWriterSize(file, 1<<18), keys: make([]spooled, keys), instruments: instruments}, nil
}

func (s *spool) close() {
	// The folder goes too, and that failure is reported.
	_, _ = s.file.Close(), os.Remove(s.file.Name())
}

func (s *spool) add(key int, e *tape.Event) error {
	k := &s.keys[key]
	held := cap(k.pending)
	k.pending = k.encode(k.pending, e)
	if s.pending += cap(k.pending) - held; s.pending > pendingBytes {
		return s.flush()
	}
	if len(k.pending) >= chunkBytes {
		s.writeChunk(k)
	}
	return s.err
}

func (s *spool) writeChunk(k *spooled) {
	if len(k.pending) == 0 {
		return
	}
	head := binary.LittleEndian.AppendUint64(s.out.AvailableBuffer(), uint64(k.last.offset))
	_, _ = s.out.Write(binary.LittleEndian.AppendUint32(head, k.last.size)) // the next Write repeats its error
	_, err := s.out.Write(k.pending)
	k.last = link{s.size, uint32(len(k.pending))}
	s.size, s.err = s.size+linkBytes+int64(len(k.pending)), cmp.Or(s.err, err)
	k.pending = k.pending[:0]
}

func (s *spool) flush() error {
	for i := range s.keys {
		s.writeChunk(&s.keys[i])
		s.keys[i].pending = nil
	}
	s.pending, s.err = 0, cmp.Or(s.err, s.out.Flush())
	return s.err
}

// reader gives one key's events from a flushed spool.
type reader struct {
	*spool
	key          int
	chunks       []link // the next is last
	buffer, rest []byte
	coder
	event tape.Event
}

func (s *spool) reader(key int) *reader {
	r := &reader{spool: s, key: key}
	var head [linkBytes]byte
	for at := s.keys[key].last; at.size > 0 && s.err == nil; {
		r.chunks = append(r.chunks, at)
		_, s.err = s.file.ReadAt(head[:], at.offset)
		at = link{int64(binary.LittleEndian.Uint64(head[:])), binary.LittleEndian.Uint32(head[8:])}
	}
	return r
}

func (r *reader) next() bool {
	if len(r.rest) == 0 {
		if r.err = cmp.Or(r.err, r.ctx.Err()); len(r.chunks) == 0 || r.err != nil {
			return false
		}
		at := r.chunks[len(r.chunks)-1]
		r.chunks, r.buffer = r.chunks[:len(r.chunks)-1], slices.Grow(r.buffer[:0], int(at.size))[:at.size]
		if _, r.err = r.file.ReadAt(r.buffer, at.offset+linkBytes); r.err != nil {
			return false
		}
		r.rest = r.buffer
	}
	r.rest = r.decode(r.rest, &r.event, r.instruments)
	return true
}
