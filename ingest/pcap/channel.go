package pcap

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/nacre-markets/nacre/engine/wire/mach"
)

// channel delivers the packets of its lines once each, in sequence.
type channel struct {
	*reader
	flow  *Flow
	lines []*line

	next      uint64 // 0 until the first packet
	first     uint64 // what next was then
	held      []heldPacket
	isStalled bool
	gaps      []span
	control   heldPacket // the latest that was not data
	feedClock
}

type heldPacket struct {
	*packet
	in *segment
}

type span struct{ first, last uint64 }

var controlNames = [...]string{mach.TypeHeartbeat: "heartbeat", mach.TypeStartOfSession: "start_of_session", mach.TypeEndOfSession: "end_of_session"}

func (r *reader) newChannel(l *line) {
	l.channel = &channel{reader: r, flow: &Flow{Protocol: MACH}, lines: []*line{l}}
	r.setYoung(l, markCount)
}

// takeDatagram also takes a frame that is only a problem.
func (r *reader) takeDatagram(s *segment) {
	for i := range s.packets {
		p := &s.packets[i]
		p.line.channel.take(heldPacket{p, s})
		s.problem.Flow = p.line.channel.flow
	}
	if s.problem.Kind != "" {
		s.problem.Place = s.Place
		r.report(s.problem)
	}
}

// order puts a heartbeat between the data packet that it repeats and the next.
func (p *packet) order() uint64 {
	if p.Type == mach.TypeData {
		return 2*p.position() + 1
	}
	return 2 * p.position()
}

// cost includes a share of the datagram, which a held packet keeps in memory.
func (p heldPacket) cost() int {
	return 2*packetOverhead + len(p.Message) + p.in.cost()/len(p.in.packets)
}

func (c *channel) take(p heldPacket) {
	if c.next == 0 {
		c.start(p.line)
	}
	if p.rival != nil && p.rival.channel == c {
		c.reportf(p.in.Place, c.flow, Conflict, "%s: message %d differs from an earlier copy, which is the one kept", p.in.to, p.Seq)
	}
	if p.position() <= c.next {
		c.pass(p)
		c.release()
		return
	}
	at, found := slices.BinarySearchFunc(c.held, p.order(), func(q heldPacket, order uint64) int { return cmp.Compare(q.order(), order) })
	if found && p.Type == mach.TypeData {
		c.counts.Duplicates++
		return
	}
	for at < len(c.held) && c.held[at].order() == p.order() {
		at++
	}
	c.held, c.heldBytes = slices.Insert(c.held, at, p), c.heldBytes+p.cost()
	for len(c.held) > heldMax {
		c.skip()
	}
	if !c.isStalled {
		c.isStalled, c.stalled = true, append(c.stalled, c)
	}
}

func (c *channel) start(first *line) {
	c.next = first.low
	for _, l := range c.lines {
		c.next = min(c.next, l.low)
	}
	c.next = max(c.next, 1)
	c.first, c.flow.Whole = c.next, c.next == 1 && first.key.session != 0
	if c.next > 1 { // not missing, but not duplicates either if they come
		c.gaps = []span{{1, c.next - 1}}
	}
}

func (c *channel) release() {
	for len(c.held) > 0 && c.held[0].position() <= c.next {
		c.pass(c.pop())
	}
}

func (c *channel) pop() heldPacket {
	p := c.held[0]
	c.held[0] = heldPacket{}
	c.held, c.heldBytes = c.held[1:], c.heldBytes-p.cost()
	return p
}

func (c *channel) expire(all bool) bool {
	for len(c.held) > 0 && (all || c.now-c.held[0].in.arrived > reorderWait) {
		c.skip()
	}
	c.isStalled = len(c.held) > 0
	return c.isStalled
}

// skip gives up the hole before the first held packet.
func (c *channel) skip() {
	p := c.held[0]
	if p.position() > p.line.latest+markCount { // to follow it would make all the rest late
		c.pop()
		c.reportf(p.in.Place, c.flow, Malformed, "%s: a packet is left out, as its number %d is far beyond those that follow it", p.in.to, p.Seq)
		return
	}
	gap := span{c.next, p.position() - 1}
	where := []string{p.in.to.String()}
	for _, l := range c.lines {
		where = append(where, l.key.to.String())
	}
	slices.Sort(where)
	p.line.describe(c.flow)
	c.reportGap(p.in.Place, c.flow, strings.Join(slices.Compact(where), " and "), gap.first, gap.last)
	c.gaps = append(c.gaps[max(len(c.gaps)+1-gapsMax, 0):], gap)
	c.next, c.feedClock = p.position(), feedClock{}
	c.release()
}

// fill takes a number out of the gaps, and reports whether it was in one.
func (c *channel) fill(seq uint64) bool {
	i, _ := slices.BinarySearchFunc(c.gaps, seq, func(g span, seq uint64) int { return cmp.Compare(g.last, seq) })
	if i == len(c.gaps) || c.gaps[i].first > seq {
		return false
	}
	left := slices.DeleteFunc([]span{{c.gaps[i].first, seq - 1}, {seq + 1, c.gaps[i].last}}, func(g span) bool { return g.first > g.last })
	c.gaps = slices.Replace(c.gaps, i, i+1, left...)
	c.gaps = c.gaps[max(len(c.gaps)-gapsMax, 0):]
	if seq >= c.first {
		c.counts.Missing--
	}
	return true
}

// repeats reports a heartbeat or a session's start or end that is overtaken, or is a copy.
func (c *channel) repeats(p heldPacket) bool {
	last := c.control
	switch {
	case p.position() < c.next:
		return true
	case last.packet == nil || last.Type != p.Type || last.Seq != p.Seq:
		return false
	case last.line == p.line: // a line does repeat itself, though not as fast as a mirror port does
		return p.in.arrived-last.in.arrived < time.Millisecond
	}
	return p.Type != mach.TypeHeartbeat || p.in.arrived-last.in.arrived < time.Second/2
}

// pass takes a packet whose turn has come or gone.
func (c *channel) pass(p heldPacket) {
	data := p.Type == mach.TypeData
	late := data && p.Seq < c.next && p.Seq > 0
	if late && !c.fill(p.Seq) || !data && c.repeats(p) {
		c.counts.Duplicates++
		return
	}
	p.line.describe(c.flow)
	m := Message{Place: p.in.Place, Flow: c.flow, From: p.in.from, To: p.in.to, Direction: FromVenue, Seq: p.Seq, Number: p.Session, Late: late}
	if !data {
		m.Session, m.Name = true, controlNames[p.Type]
		c.control = p
	} else {
		m.Raw, c.next = p.Message, max(c.next, p.Seq+1)
		if protocol := c.decode(&p.line.detector, &m); protocol != nil && !late {
			c.stamp(protocol, &m)
		}
	}
	c.deliver(&m)
}
