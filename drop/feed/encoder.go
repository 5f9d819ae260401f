package feed

import (
	"github.com/nacre-markets/nacre/drop/feed/internal/channel"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/wire/mach"
)

// Encoder makes one engine's day into one feed's datagrams. One goroutine owns it.
type Encoder struct {
	kind      kind
	channel   *channel.Channel
	publisher channel.Publisher
	now       market.Time
	started   bool
	ended     bool
}

// NewEncoder returns an encoder of one of a venue's feeds. It lends each
// datagram to send, with the time of the last message in it. A and B carry
// the same datagrams.
func NewEncoder(venue, name string, send func(at market.Time, datagram []byte)) (*Encoder, error) {
	k, err := kindOf(venue, name)
	if err != nil {
		return nil, err
	}
	c := channel.New(send)
	return &Encoder{kind: k, channel: c, publisher: k.publisher(c)}, nil
}

// Event takes the stream's next event, from its Start on. It is an event.Sink.
// Datagrams are sent as they fill.
func (e *Encoder) Event(ev event.Event) {
	e.now = ev.Header().Time
	if !e.started {
		e.started = true
		e.channel.Signal(e.now, mach.TypeStartOfSession)
	}
	e.publisher.Event(ev)
}

// Flush sends all that is waiting. Call it only between commands: at the end
// of a journal's frame, or before an event with a later time than the last.
func (e *Encoder) Flush() {
	e.publisher.Settle()
	e.channel.Flush()
}

// Heartbeat flushes, and sends a heartbeat if a session is under way. MACH
// wants one after each second in which nothing was sent.
func (e *Encoder) Heartbeat(at market.Time) {
	if e.started && !e.ended {
		e.Flush()
		e.channel.Signal(at, mach.TypeHeartbeat)
	}
}

// End follows the last event of a finished day. It flushes, and ends the system's hours and the session.
func (e *Encoder) End() {
	if e.started && !e.ended {
		e.ended = true
		e.Flush()
		e.publisher.End(e.now)
		e.channel.Signal(e.now, mach.TypeEndOfSession)
	}
}

// Seq returns the number of the latest message.
func (e *Encoder) Seq() uint64 { return e.channel.Seq() }

// refresh lends reply the answer to a request for last values, or returns false if the feed has no such kind.
func (e *Encoder) refresh(kind byte, reply func(message []byte)) bool {
	return e.channel.Refresh(e.publisher, e.kind.responseType, kind, reply)
}
