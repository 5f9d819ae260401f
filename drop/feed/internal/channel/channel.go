// Package channel is what all feeds do alike: it numbers messages, marks each
// new second, and packs the packets into datagrams. A feed is a Publisher,
// which says only what each event means. One goroutine owns both.
package channel

import (
	"time"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/wire/mach"
)

// Session numbers every day's session. A restart carries on from the journal, so there is never a second.
const Session = 1

// Publisher turns one stream's events into one feed's messages. Which
// messages, and in what order, must not depend on when Settle is called.
type Publisher interface {
	Event(event.Event)
	// Settle says that the latest command has no more events.
	Settle()
	// End publishes the end of the day, unless an event has.
	End(at market.Time)
	// Refresh gives the last values of one kind, or returns false if the feed has no such kind.
	Refresh(kind byte, r *Refresh) bool
}

// Channel is one sequence of messages.
type Channel struct {
	send     func(at market.Time, datagram []byte)
	datagram []byte
	seq      uint64

	latest   market.Time // of a message
	previous market.Time // of the message before it
	second   market.Time // the start of the second that System Time last gave
	timeSeq  uint64      // of that System Time
}

// New returns a channel that lends each datagram to send, with the time of its last message.
func New(send func(at market.Time, datagram []byte)) *Channel {
	return &Channel{send: send, datagram: make([]byte, 0, 2*mach.DatagramMax)}
}

// Seq returns the number of the latest message.
func (c *Channel) Seq() uint64 { return c.seq }

// Begin starts a message, to be encoded in place with its nanoseconds:
//
//	b, nanos := c.Begin(at)
//	c.End(Message{Nanos: nanos}.Append(b))
func (c *Channel) Begin(at market.Time) (b []byte, nanos uint32) {
	c.previous, c.latest = c.latest, max(c.latest, at)
	if time.Duration(c.latest-c.second) >= time.Second || c.seq == 0 {
		c.markSecond()
	}
	return c.header(), uint32(c.latest - c.second)
}

func (c *Channel) header() []byte { return mach.Begin(c.datagram, c.seq+1, mach.TypeData, Session) }

func (c *Channel) markSecond() {
	c.second = c.latest - c.latest%market.Time(time.Second)
	c.timeSeq = c.End(c.systemTime().Append(c.header()))
	c.previous = c.latest
}

func (c *Channel) systemTime() mach.SystemTime {
	seconds, _ := Split(c.second)
	return mach.SystemTime{Seconds: seconds}
}

// End publishes the message that Begin started, and returns its number.
func (c *Channel) End(b []byte) uint64 {
	start := len(c.datagram)
	if b = mach.End(b, start); len(b) > mach.DatagramMax {
		c.send(c.previous, b[:start])
		b = b[:copy(b, b[start:])]
	}
	c.datagram = b
	c.seq++
	return c.seq
}

// Flush sends what has not yet filled a datagram.
func (c *Channel) Flush() {
	if len(c.datagram) > 0 {
		c.send(c.latest, c.datagram)
		c.datagram = c.datagram[:0]
	}
}

// Signal sends a packet that has no message, alone in its datagram.
func (c *Channel) Signal(at market.Time, packetType byte) {
	c.Flush()
	c.send(at, mach.Packet{Seq: c.seq, Type: packetType, Session: Session}.Append(c.datagram))
}

// Split gives a time as the feeds write it.
func Split(t market.Time) (seconds, nanos uint32) {
	return uint32(t / market.Time(time.Second)), uint32(t % market.Time(time.Second))
}

// Clock gives a time of day in New York as the feeds write it.
func Clock(t market.Time) [8]byte {
	return [8]byte([]byte(time.Unix(0, int64(t)).In(market.NewYork).Format(time.TimeOnly)))
}
