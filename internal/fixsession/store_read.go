package fixsession

import (
	"bytes"
	"errors"
	"fmt"
	"io"
)

// waiting reports whether any posted message has yet to be numbered.
func (s *store) waiting() bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.cursor <= s.lastPosted && s.err == nil
}

// unsent offers the queued messages to send, in order, until it declines one.
// cursor is for save. One goroutine at a time may call it.
func (s *store) unsent(records *scanner, send func(msgType, fields []byte, cursor int64) bool) (more bool, err error) {
	var from, to int64
	if err := s.locked(func() {
		s.write()
		from, to = s.cursor, s.size
	}); err != nil {
		return false, err
	}
	err = s.scan(records, from, to, func(kind byte, p []byte) bool {
		if kind == posted {
			msgType, fields, _ := bytes.Cut(p[positionSize:], []byte{soh})
			more = !send(msgType, fields, records.offset)
		}
		return !more
	})
	return more, err
}

// messages passes on those numbered first to last, until each returns an error.
func (s *store) messages(first, last int, each func([]byte) error) error {
	var from, to int64
	if err := s.locked(func() {
		if first >= 1 && first <= last && first < s.nextOut {
			s.write()
			from, to = s.index[(first-1)/indexEvery], s.size
		}
	}); err != nil || from == to {
		return err
	}
	var refusal error
	seq := (first - 1) / indexEvery * indexEvery
	err := s.scan(new(scanner), from, to, func(kind byte, p []byte) bool {
		if kind == sent {
			if seq++; seq >= first {
				refusal = each(p[8:])
			}
		}
		return seq < last && refusal == nil
	})
	return errors.Join(err, refusal)
}

func (s *store) scan(records *scanner, from, to int64, each func(kind byte, p []byte) bool) error {
	records.seek(s.file, from, to)
	for {
		kind, p, err := records.next()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return s.locked(func() { s.fail(fmt.Errorf("%s, offset %d: %w", s.file.Name(), records.offset, err)) })
		}
		if !each(kind, p) {
			return nil
		}
	}
}

func (s *store) next() (out, in int) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.nextOut, s.nextIn
}
