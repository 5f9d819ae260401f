package pcap

import (
	"hash/crc32"
	"slices"

	"github.com/nacre-markets/nacre/engine/wire/mach"
	"github.com/nacre-markets/nacre/engine/wire/optfeed"
)

// pairing finds a line's twin. Nothing in a datagram names its channel, so two
// lines are one channel if they give one number to the same message and have never disagreed.
type pairing struct {
	marks *[markCount]mark // of its latest messages, by sequence number
	youth int              // how many more messages it compares with every line's
	apart map[*line]bool
}

type mark struct{ seq, sum uint32 }

// Lines that disagree this often in a row were paired by mistake. Fewer is damage.
const conflictsMax = 3

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// telling is false for the messages that different channels may well have in common.
func telling(message []byte) bool {
	return message[0] != mach.TypeSystemTime && message[0] != optfeed.TypeSystemState
}

func (r *reader) setYoung(l *line, youth int) {
	if l.youth > 0 {
		r.young--
	}
	if l.youth = youth; youth > 0 {
		r.young++
	}
}

// compare sets a data packet beside the other lines' of that number, and reports whether its own channel's agree.
func (r *reader) compare(l *line, p *packet) (agree bool) {
	if l.marks == nil {
		l.marks, l.apart = new([markCount]mark), map[*line]bool{}
	}
	own, slot := mark{uint32(p.Seq), crc32.Checksum(p.Message, castagnoli)}, p.Seq%markCount
	others := l.channel.lines
	if r.young > 0 {
		others = r.lines
	}
	agree = true
	var twin, rival *line
	for _, m := range others {
		if m.marks == nil || m.marks[slot].seq != own.seq || m.marks[slot] == (mark{}) || m.key.session != l.key.session {
			continue
		}
		switch same := m.marks[slot] == own; {
		case m.channel == l.channel && same:
			l.channel.conflicts = 0
		case m.channel == l.channel:
			agree, rival = false, m
		case !same:
			l.apart[m], m.apart[l] = true, true
		case twin == nil && telling(p.Message) && !l.channel.apartFrom(m.channel):
			twin = m
		}
	}
	l.marks[slot] = own
	r.setYoung(l, l.youth-1)
	if !agree && rival != l {
		if l.channel.conflicts++; l.channel.conflicts >= conflictsMax {
			r.part(l, rival)
			return true
		}
	}
	if twin != nil && agree && !l.channel.apartFrom(twin.channel) {
		r.join(l.channel, twin.channel)
	}
	return agree
}

func (c *channel) apartFrom(d *channel) bool {
	return slices.ContainsFunc(c.lines, func(l *line) bool {
		return slices.ContainsFunc(d.lines, func(m *line) bool { return l.apart[m] })
	})
}

// join moves the lines of one channel to the other, keeping whichever has got further.
func (r *reader) join(from, to *channel) {
	if from.next > to.next {
		from, to = to, from
	}
	for _, l := range from.lines {
		l.channel, to.lines = to, append(to.lines, l)
	}
	for _, l := range to.lines {
		r.setYoung(l, 0)
	}
	from.lines = nil
	from.expire(true)
}

// part undoes a pairing, as of two feeds that were first seen while both listed the same series.
func (r *reader) part(l, rival *line) {
	old := l.channel
	old.lines, old.conflicts = slices.DeleteFunc(old.lines, func(m *line) bool { return m == l }), 0
	l.apart[rival], rival.apart[l] = true, true
	r.newChannel(l)
	if old.next > 0 {
		l.low = old.next
	}
}
