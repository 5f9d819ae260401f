package fixsession

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"sync"
)

const (
	bufferBytes = 64 << 10
	indexEvery  = 1024 // messages between the offsets that are kept in memory
)

// position is the nth message that came from a journal's seq.
type position struct {
	seq uint64
	nth uint32
}

const positionSize = 16

func (p position) after(q position) bool { return p.seq > q.seq || p.seq == q.seq && p.nth > q.nth }

func (p position) encode(engine int) (b [positionSize]byte) {
	le.PutUint32(b[:], uint32(engine))
	le.PutUint64(b[4:], p.seq)
	le.PutUint32(b[12:], p.nth)
	return b
}

// store is a session's state, kept as a log so that any prefix of it is a state
// the session was in. Its first error is final.
type store struct {
	file   *os.File
	failed func(error)

	mu              sync.Mutex
	err             error
	size            int64  // of the file
	buf             []byte // records that follow it
	stored, offered map[int]position
	cursor          int64   // no record before it waits to be sent
	lastPosted      int64   // nor any after it
	index           []int64 // the offsets of messages 1, 1+indexEvery, ...
	nextOut, nextIn int
	held            int // the first message that the application has not journaled, or zero
	recordedIn      int // nextIn as the file has it
}

func openStore(path string, sync bool, failed func(error)) (*store, error) {
	f, err := openFile(path, sync)
	if err != nil {
		return nil, err
	}
	s := &store{
		file: f, failed: failed, stored: map[int]position{}, offered: map[int]position{},
		cursor: int64(len(firstLine)), nextOut: 1, nextIn: 1,
	}
	if err := s.load(); err != nil {
		return nil, errors.Join(err, f.Close())
	}
	return s, nil
}

func (s *store) load() error {
	info, err := s.file.Stat()
	if err != nil {
		return err
	}
	var records scanner
	records.seek(s.file, s.cursor, info.Size())
	for {
		s.size = records.offset
		kind, p, err := records.next()
		switch {
		case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF), errors.Is(err, errDamaged) && records.torn(s.file, info.Size()):
			s.recordedIn = s.nextIn
			return s.file.Truncate(s.size)
		case err != nil:
			return fmt.Errorf("%s, offset %d: %w; move the file away, and have the client log on with ResetSeqNumFlag (141=Y)", s.file.Name(), s.size, err)
		}
		s.apply(s.size, kind, p)
	}
}

// apply changes the state as the record at an offset says.
func (s *store) apply(offset int64, kind byte, p []byte) {
	switch kind {
	case posted, rewound:
		if engine := int(le.Uint32(p)); engine != 0 {
			s.stored[engine] = position{le.Uint64(p[4:]), le.Uint32(p[12:])}
		}
		if kind == posted {
			s.lastPosted = offset
		}
	case sent:
		if (s.nextOut-1)%indexEvery == 0 {
			s.index = append(s.index, offset)
		}
		s.nextOut++
		s.cursor = int64(le.Uint64(p))
	case received:
		s.nextIn = int(le.Uint64(p))
	case reset:
		s.nextOut, s.nextIn, s.recordedIn, s.index = 1, 1, 1, nil
	}
}

func (s *store) add(kind byte, parts ...[]byte) {
	if s.err != nil {
		return
	}
	start := len(s.buf)
	s.buf = appendRecord(s.buf, kind, parts...)
	s.apply(s.size+int64(start), kind, s.buf[start+headSize+1:])
	if len(s.buf) >= bufferBytes {
		s.write()
	}
}

// write hands the system what is buffered, and how far the client's messages are journaled.
func (s *store) write() {
	if next := cmp.Or(s.held, s.nextIn); next != s.recordedIn {
		s.buf = appendRecord(s.buf, received, le.AppendUint64(nil, uint64(next)))
		s.recordedIn = next
	}
	if len(s.buf) > 0 && s.err == nil {
		_, err := s.file.WriteAt(s.buf, s.size)
		s.fail(err)
		s.size += int64(len(s.buf))
	}
	s.buf = s.buf[:0]
}

func (s *store) fail(err error) {
	if err != nil && s.err == nil {
		s.err = fmt.Errorf("FIX session: %w", err)
		s.failed(s.err)
	}
}

// locked runs do and returns the store's error.
func (s *store) locked(do func()) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	do()
	return s.err
}

func (s *store) post(from Origin, msgType string, fields []byte) {
	s.mu.Lock()
	defer s.mu.Unlock()
	at := position{from.Seq, 1}
	if from.Engine != 0 {
		if last := s.offered[from.Engine]; last.seq == from.Seq {
			at.nth = last.nth + 1
		}
		s.offered[from.Engine] = at
		if !at.after(s.stored[from.Engine]) {
			return
		}
	}
	flag := "\x01"
	if from.Replayed {
		flag = "\x0197=Y\x01"
	}
	place := at.encode(from.Engine)
	s.add(posted, place[:], []byte(msgType), []byte(flag), fields)
}

func (s *store) rewind(engine int, seq uint64) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.stored[engine].seq > seq && s.offered[engine].seq <= seq {
		place := position{seq, math.MaxUint32}.encode(engine)
		s.add(rewound, place[:])
	}
}

// save gives a message the next number. cursor is the end of the posted record that it came from, or zero.
func (s *store) save(message []byte, cursor int64) error {
	return s.locked(func() {
		var p [8]byte
		le.PutUint64(p[:], uint64(max(cursor, s.cursor)))
		s.add(sent, p[:], message)
	})
}

// hold keeps the client's messages from seq on from counting as received. Zero holds none.
func (s *store) hold(seq int) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.held = seq
}

// forgetHeld makes the session expect the held messages again.
func (s *store) forgetHeld() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.nextIn, s.held = cmp.Or(s.held, s.nextIn), 0
}

// flush makes everything so far survive a killed process, and with sync a power cut.
func (s *store) flush(sync bool) error {
	if err := s.locked(s.write); err != nil || !sync {
		return err
	}
	err := s.file.Sync() // with no lock, so that Post never waits for it
	return s.locked(func() { s.fail(err) })
}

func (s *store) close(sync bool) error {
	err := s.flush(sync)
	_ = s.locked(func() { s.err = os.ErrClosed })
	return errors.Join(err, s.file.Close())
}
