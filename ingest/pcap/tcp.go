package pcap

import (
	"container/list"
	"net/netip"
	"time"
)

type connectionKey struct {
	low, high netip.AddrPort
	// file is set when two files each open a connection between the same ends, as members' exports do.
	file int
}

// connection puts both directions of a TCP connection in order.
type connection struct {
	*reader
	key    connectionKey
	use    *list.Element
	halves [2]half
	conversation

	opening   *segment // its SYN
	closed    *segment // its first FIN or RST; neither keeps its payload
	frames    int64
	isStalled bool
}

// half is one direction of a connection.
type half struct {
	from, to netip.AddrPort
	other    *half
	started  bool
	next     uint32 // the first byte that has been neither delivered nor given up
	passed   int64  // how many have
	acked    uint32 // the most that the other side has acknowledged
	waiting  []*segment
	stream
}

// after compares sequence numbers, which wrap.
func after(a, b uint32) bool { return int32(a-b) > 0 }

func (r *reader) takeSegment(s *segment) {
	c := r.connectionOf(s)
	c.frames++
	h := &c.halves[0]
	if s.from != h.from {
		h = h.other
	}
	if s.flags&flagACK != 0 && h.other.started && after(s.ack, h.other.acked) {
		h.other.acked = s.ack
	}
	if s.flags&(flagFIN|flagRST) != 0 && c.closed == nil {
		c.closed = &segment{Place: s.Place}
	}
	if s.flags&flagSYN != 0 {
		s.seq++
		h.orient(s.flags&flagACK == 0)
	}
	if !h.started && (s.flags&flagSYN != 0 || s.size > 0) {
		h.started, h.next = true, r.earliest(s)
		h.acked = h.next
	}
	// A FIN takes its turn as data does, and so shows what was lost before it. An RST's payload is no data.
	if !c.stranger && h.started && s.flags&flagRST == 0 && (s.size > 0 || s.flags&flagFIN != 0) {
		c.hold(h, s)
	}
	for r.byUse.Len() > connectionsMax || r.partialBytes > partialBytesMax {
		idle := r.idlest()
		if idle.framing != "" && idle.closed == nil {
			r.reportf(s.Place, idle.flow, Limit, "%s: too many connections or unfinished messages at once, so this one is forgotten; filter the capture", &idle.halves[0])
		}
		idle.close()
	}
}

func (r *reader) idlest() *connection { return r.byUse.Back().Value.(*connection) }

// earliest finds where a direction starts when it has no SYN, in case its first segments are out of order.
func (r *reader) earliest(s *segment) uint32 {
	first := s.seq
	if s.flags&flagSYN != 0 {
		return first
	}
	for _, t := range r.queue[:min(len(r.queue), 256)] {
		if t.from != s.from || t.to != s.to || !t.tcp {
			continue
		}
		if t.flags&flagSYN != 0 {
			break
		}
		if t.size > 0 && after(first, t.seq) && s.seq-t.seq < 1<<20 {
			first = t.seq
		}
	}
	return first
}

func (r *reader) connectionOf(s *segment) *connection {
	key := connectionKey{s.from, s.to, s.file}
	if key.low.Compare(key.high) > 0 {
		key.low, key.high = key.high, key.low
	}
	c := r.connections[key]
	if c == nil {
		key.file = 0
		c = r.connections[key]
	}
	opens := s.flags&(flagSYN|flagACK) == flagSYN
	switch {
	case c == nil || !opens:
	case c.opening != nil && c.opening.file != s.file && s.arrived-c.opening.arrived < time.Minute:
		key.file, c = s.file, nil
	case c.opening == nil || c.opening.seq != s.seq || s.arrived-c.opening.arrived > 2*time.Minute || c.closed != nil && s.Time > c.closed.Time:
		c.close() // the ports are being used again
		c = nil
	}
	if c == nil {
		c = &connection{reader: r, key: key, conversation: conversation{flow: &Flow{TCP: true}}}
		c.halves = [2]half{{from: s.from, to: s.to, other: &c.halves[1]}, {from: s.to, to: s.from, other: &c.halves[0]}}
		if opens {
			c.opening = &segment{file: s.file, arrived: s.arrived, seq: s.seq}
		}
		r.connections[key], c.use = c, r.byUse.PushFront(c)
	}
	r.byUse.MoveToFront(c.use)
	return c
}

func (h *half) String() string { return h.from.String() + " > " + h.to.String() }

// close delivers what is left, and forgets the connection.
func (c *connection) close() {
	c.expire(true)
	for i := range c.halves {
		h := &c.halves[i]
		// A FIN takes a number too, and may be all that was missed.
		if unseen := h.acked - h.next; h.started && after(h.acked, h.next+1) && unseen < 1<<30 {
			c.lose(h, h.last, Lost, "%d bytes were acknowledged but not captured", unseen)
		}
		c.abandon(h, h.last, "the capture of the connection ends")
	}
	if c.framing == "" {
		c.counts.Other += c.frames
	}
	delete(c.connections, c.key)
	c.byUse.Remove(c.use)
}
