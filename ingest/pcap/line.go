package pcap

import (
	"fmt"
	"net/netip"
	"slices"
	"time"

	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/wire/mach"
)

// A publisher's port can change from one datagram to the next, so it is no part of a line's key.
type lineKey struct {
	from    netip.Addr
	to      netip.AddrPort
	session uint8
}

// line is one copy of one session of a channel. It is surveyed as frames
// arrive, which is a lookahead before its channel sees them.
type line struct {
	key     lineKey
	channel *channel
	detector
	pairing
	low, high uint64 // the first number that it leads one to expect, and the highest of its data
	latest    uint64 // the position of its last packet to arrive
	heard     time.Duration
	heardAt   market.Time
}

// packet is a MACH packet and the line it came on.
type packet struct {
	mach.Packet
	line  *line
	rival *line // gave its number to other bytes
}

// position is where a packet stands among the data: any other comes before the next data packet.
func (p *packet) position() uint64 {
	switch p.Type {
	case mach.TypeData:
		return p.Seq
	case mach.TypeStartOfSession:
		return 1
	}
	return p.Seq + 1
}

func plausible(p *mach.Packet) bool {
	return p.Seq < seqMax && p.Type <= mach.TypeData && (p.Type == mach.TypeData) == (len(p.Message) > 0)
}

// survey cuts a datagram into its packets, and reports whether it is MACH's.
func (r *reader) survey(s *segment) bool {
	rest, truncated := s.payload, len(s.payload) < s.size
	for len(rest) > 0 {
		var p mach.Packet
		next, err := p.Cut(rest)
		if err != nil || !plausible(&p) {
			break
		}
		s.packets, rest = append(s.packets, packet{Packet: p}), next
	}
	switch {
	case truncated:
		s.problem = Problem{Kind: Truncated, Text: fmt.Sprintf("%s > %s: the snap length cut off %d bytes; capture with tcpdump -s 0", s.from, s.to, s.size-len(s.payload))}
	case len(rest) > 0 && r.destination[s.to] != nil:
		s.problem = Problem{Kind: Malformed, Text: fmt.Sprintf("%s > %s: the datagram's last %d bytes are no MACH packet", s.from, s.to, len(rest))}
	case len(rest) > 0 || len(s.packets) == 0:
		return false
	}
	for i := range s.packets {
		p := &s.packets[i]
		if p.line = r.lineOf(s, p); p.line == nil {
			s.packets, s.problem = s.packets[:i], Problem{Kind: Limit, Text: fmt.Sprintf("%s: more than %d feed lines at once; filter the capture", s.to, linesMax)}
			break
		}
		l := p.line
		l.low, l.latest, l.heard, l.heardAt = min(l.low, p.position()), p.position(), r.clock, s.Time
		if p.Type == mach.TypeData {
			l.high = max(l.high, p.Seq)
			l.observe(p.Message)
			p.rival = r.compare(l, p)
		}
	}
	return true
}

func (r *reader) lineOf(s *segment, p *packet) *line {
	key := lineKey{s.from.Addr(), s.to, p.Session}
	if l := r.lineByKey[key]; l != nil && !r.restarts(l, s, p) {
		return l
	}
	r.lines = slices.DeleteFunc(r.lines, r.forget)
	if len(r.lines) >= linesMax {
		return nil
	}
	l := &line{key: key, detector: newDetector(MACH, r.forced), low: p.position()}
	r.newChannel(l)
	r.lines, r.lineByKey[key], r.destination[s.to] = append(r.lines, l), l, l
	return l
}

// restarts reports a new session under the old one's number, as every day's first is 1.
func (r *reader) restarts(l *line, s *segment, p *packet) bool {
	if p.Type == mach.TypeStartOfSession {
		return l.high > 0
	}
	day := func(t market.Time) market.Date { return market.DateOf(time.Unix(0, int64(t)).In(market.NewYork)) }
	return r.clock-l.heard > time.Minute && (p.position() <= l.high || day(s.Time) != day(l.heardAt))
}

// forget drops a line that has been succeeded, or that is silent while room is short.
func (r *reader) forget(l *line) bool {
	current := r.lineByKey[l.key] == l
	if r.clock-l.heard <= time.Minute || current && len(r.lines) < linesMax {
		return false
	}
	if current {
		delete(r.lineByKey, l.key)
	}
	if r.destination[l.key.to] == l {
		delete(r.destination, l.key.to)
	}
	r.setYoung(l, 0)
	for _, m := range r.lines {
		delete(m.conflicts, l)
	}
	l.channel.lines = slices.DeleteFunc(l.channel.lines, func(m *line) bool { return m == l })
	l.pairing = pairing{}
	return true
}
