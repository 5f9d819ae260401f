// Package spool keeps a day's messages, numbered from 1, for any number of
// readers to replay from anywhere. The latest block is in memory and the rest
// in a scratch file, so a reader that is hours behind costs no memory.
//
// A Spool is rebuilt from the journal by each run. Its file is never synced and
// has no name where the system allows, so a killed process leaves nothing behind.
//
// One goroutine calls Append and Flush, and waits for no reader. The other
// methods are safe for concurrent use.
package spool

import (
	"encoding/binary"
	"errors"
	"fmt"
	"os"
	"sync"
)

const (
	blockSize = 64 << 10
	// MessageMax is the longest message. Each is stored after a two-byte length.
	MessageMax = 32 << 10
)

// Spool is one sequence of messages.
type Spool struct {
	dir string

	// These belong to the writer.
	filled   int // bytes of tail
	appended uint64
	err      error

	// Readers see tail[:shown], and the writer fills it beyond that without the lock.
	mu      sync.Mutex
	file    *os.File
	blocks  []block // the last is the tail
	tail    []byte
	shown   int
	highest uint64
	changed chan struct{}
}

// block is a run of whole messages.
type block struct {
	first  uint64
	offset int64
}

// New returns an empty Spool. Its file is made in dir once it is needed.
func New(dir string) *Spool {
	return &Spool{dir: dir, blocks: []block{{first: 1}}, tail: make([]byte, blockSize)}
}

// Append copies a message and returns its number. Readers may not see it until
// Flush, which also reports any failure to store it.
func (s *Spool) Append(message []byte) uint64 {
	switch {
	case s.err != nil:
	case len(message) > MessageMax:
		s.err = fmt.Errorf("a message of %d bytes is over the limit of %d", len(message), MessageMax)
	case s.filled+2+len(message) > blockSize:
		s.err = s.spill()
	}
	if s.err == nil {
		binary.LittleEndian.PutUint16(s.tail[s.filled:], uint16(len(message)))
		s.filled += 2 + copy(s.tail[s.filled+2:], message)
	}
	s.appended++
	return s.appended
}

func (s *Spool) spill() (err error) {
	file := s.file
	if file == nil {
		if file, err = scratch(s.dir); err != nil {
			return err
		}
	}
	_, err = file.Write(s.tail[:s.filled])
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.file = file; err != nil {
		return err
	}
	s.blocks = append(s.blocks, block{s.appended + 1, s.blocks[len(s.blocks)-1].offset + int64(s.filled)})
	s.filled = 0
	s.show()
	return nil
}

func scratch(dir string) (*os.File, error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, err
	}
	file, err := os.CreateTemp(dir, ".spool")
	if err == nil {
		_ = os.Remove(file.Name()) // where an open file cannot be removed, Close does it
	}
	return file, err
}

// Flush shows readers all that has been appended. After a failure it shows no more.
func (s *Spool) Flush() error {
	if s.err != nil {
		return fmt.Errorf("cannot keep messages for replay: %w", s.err)
	}
	if s.appended > s.highest {
		s.mu.Lock()
		defer s.mu.Unlock()
		s.show()
	}
	return nil
}

func (s *Spool) show() {
	s.shown, s.highest = s.filled, s.appended
	if s.changed != nil {
		close(s.changed)
		s.changed = nil
	}
}

// Highest returns the number of the last message that readers can see.
func (s *Spool) Highest() uint64 {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.highest
}

// Close frees the file, once the writer and the readers have finished.
func (s *Spool) Close() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.file == nil {
		return nil
	}
	err := s.file.Close()
	if removed := os.Remove(s.file.Name()); !errors.Is(removed, os.ErrNotExist) {
		err = errors.Join(err, removed)
	}
	return err
}
