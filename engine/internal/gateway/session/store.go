package session

import (
	"encoding/binary"
	"net"
	"sort"

	"github.com/nacre-markets/nacre/engine/wire/sesm"
)

const (
	chunkSize = 32 << 10
	headerMax = 12
)

// store keeps a port's sequenced packets as they are sent. Bytes never move
// or change once added, so a replay is written straight from them.
type store struct {
	chunks  []chunk
	highest uint64
	engine  uint8 // zero under SesM
}

type chunk struct {
	first   uint64
	packets []byte
}

// add numbers a message and returns its packet.
func (s *store) add(message []byte) []byte {
	s.highest++
	size := headerMax + len(message)
	if n := len(s.chunks); n == 0 || len(s.chunks[n-1].packets)+size > chunkSize {
		s.chunks = append(s.chunks, chunk{s.highest, make([]byte, 0, max(size, chunkSize))})
	}
	c := &s.chunks[len(s.chunks)-1]
	start := len(c.packets)
	if s.engine == 0 {
		c.packets = sesm.Sequenced{Seq: s.highest, Message: message}.Append(c.packets)
	} else {
		c.packets = sesm.ExtendedSequenced{Seq: s.highest, Engine: s.engine, Message: message}.Append(c.packets)
	}
	return c.packets[start:]
}

// between returns the packets from first to last, where 1 ≤ first ≤ last ≤ highest.
func (s *store) between(first, last uint64) (packets net.Buffers) {
	from := sort.Search(len(s.chunks), func(i int) bool { return s.chunks[i].first > first }) - 1
	to := sort.Search(len(s.chunks), func(i int) bool { return s.chunks[i].first > last }) - 1
	for _, c := range s.chunks[from : to+1] {
		packets = append(packets, c.packets)
	}
	packets[to-from] = packets[to-from][:s.chunks[to].offset(last+1)]
	packets[0] = packets[0][s.chunks[from].offset(first):]
	return packets
}

func (c chunk) offset(seq uint64) (at int) {
	for range seq - c.first {
		at += 2 + int(binary.LittleEndian.Uint16(c.packets[at:]))
	}
	return at
}
