package spool

import (
	"encoding/binary"
	"fmt"
	"sort"
)

// Cursor is one reader's place in a Spool. One goroutine owns it.
type Cursor struct {
	spool *Spool
	want  uint64
	// Until the first read, seq and offset are those of the block that holds want.
	seq    uint64
	offset int64
	buf    []byte
}

// From returns a Cursor at a number from 1 to Highest()+1.
func (s *Spool) From(seq uint64) *Cursor {
	s.mu.Lock()
	defer s.mu.Unlock()
	seq = max(seq, 1)
	b := s.blocks[sort.Search(len(s.blocks), func(i int) bool { return s.blocks[i].first > seq })-1]
	return &Cursor{spool: s, want: seq, seq: b.first, offset: b.offset, buf: make([]byte, blockSize)}
}

// Next returns the number of the message that Read will give next.
func (c *Cursor) Next() uint64 { return c.want }

// Read lends up to a block of messages to take, and none numbered above last. It does not wait for any.
func (c *Cursor) Read(last uint64, take func(seq uint64, message []byte)) error {
	p, err := c.fetch()
	for len(p) > 0 && c.seq <= last {
		end := 2 + int(binary.LittleEndian.Uint16(p))
		if c.seq == c.want {
			take(c.seq, p[2:end:end])
			c.want++
		}
		c.seq, c.offset, p = c.seq+1, c.offset+int64(end), p[end:]
	}
	return err
}

// fetch returns the rest of the block that the Cursor is in.
func (c *Cursor) fetch() ([]byte, error) {
	s := c.spool
	s.mu.Lock()
	after := sort.Search(len(s.blocks), func(i int) bool { return s.blocks[i].offset > c.offset })
	if after == len(s.blocks) {
		defer s.mu.Unlock()
		return c.buf[:copy(c.buf, s.tail[c.offset-s.blocks[after-1].offset:s.shown])], nil
	}
	file, p := s.file, c.buf[:s.blocks[after].offset-c.offset]
	s.mu.Unlock()
	if _, err := file.ReadAt(p, c.offset); err != nil {
		return nil, fmt.Errorf("cannot read message %d back: %w", c.want, err)
	}
	return p, nil
}

var now = func() chan struct{} {
	c := make(chan struct{})
	close(c)
	return c
}()

// More returns a channel that is closed once there is something to Read.
func (c *Cursor) More() <-chan struct{} {
	s := c.spool
	s.mu.Lock()
	defer s.mu.Unlock()
	if c.want <= s.highest {
		return now
	}
	if s.changed == nil {
		s.changed = make(chan struct{})
	}
	return s.changed
}
