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
	marks     *[markCount]mark // of its latest messages, by sequence number
	youth     int              // how many more messages it compares with every line's
	conflicts map[*line]int    // in a row; conflictsMax keeps two lines apart for good
}

type mark struct{ seq, sum uint32 }

// Paired lines that disagree this often in a row were paired by mistake. Fewer is damage.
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

// compare sets a data packet beside the other lines' of that number, and returns one of its own channel that differs.
func (r *reader) compare(l *line, p *packet) (rival *line) {
	if l.marks == nil {
		l.marks, l.conflicts = new([markCount]mark), map[*line]int{}
	}
	own, slot := mark{uint32(p.Seq), crc32.Checksum(p.Message, castagnoli)}, p.Seq%markCount
	others := l.channel.lines
	if r.young > 0 {
		others = r.lines
	}
	var twin *line
	mistaken := false
	for _, m := range others {
		if m.marks == nil || m.marks[slot].seq != own.seq || m.marks[slot] == (mark{}) || m.key.session != l.key.session {
			continue
		}
		conflicts := l.conflicts[m]
		switch same := m.marks[slot] == own; {
		case same && !telling(p.Message):
		case same && m.channel == l.channel:
			conflicts = 0
		case same:
			if twin == nil && !l.channel.apartFrom(m.channel) {
				twin = m
			}
		case m.channel != l.channel:
			conflicts = conflictsMax
		default:
			if rival = m; m != l {
				conflicts++
				mistaken = mistaken || conflicts >= conflictsMax
			}
		}
		if conflicts != l.conflicts[m] {
			l.conflicts[m], m.conflicts[l] = conflicts, conflicts
		}
	}
	l.marks[slot] = own
	r.setYoung(l, l.youth-1)
	if mistaken {
		r.part(l)
	}
	if twin != nil && !l.channel.apartFrom(twin.channel) {
		r.join(l.channel, twin.channel)
	}
	return rival
}

func (c *channel) apartFrom(d *channel) bool {
	return slices.ContainsFunc(c.lines, func(l *line) bool {
		return slices.ContainsFunc(d.lines, func(m *line) bool { return l.conflicts[m] >= conflictsMax })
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
func (r *reader) part(l *line) {
	old := l.channel
	old.lines = slices.DeleteFunc(old.lines, func(m *line) bool { return m == l })
	r.newChannel(l)
	if old.next > 0 {
		l.low = old.next
	}
}
