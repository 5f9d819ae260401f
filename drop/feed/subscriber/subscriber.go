// Package subscriber receives a market data feed of `nacre serve`. It merges
// the A and B lines, fetches what both have lost from the recovery service,
// and so delivers every message once and in order.
//
// It starts from the day's first message however late it is, unless Join
// starts it from the last values. Its memory is bounded: when the caller falls
// behind, datagrams are dropped and then fetched like any others that were
// lost. One goroutine owns a Subscriber.
package subscriber

import (
	"context"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"net"
	"time"

	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/wire/mach"
)

var (
	// ErrSilent says that neither line has had a heartbeat for three seconds.
	ErrSilent = errors.New("the feed has been silent for 3 s: check that the venue is running and sends to these addresses")
	// ErrNewSession says that the venue has begun another day without this one's end being seen.
	ErrNewSession = errors.New("the feed has started a new session: subscribe again")
)

const (
	silenceMax = 3 * time.Second
	// How long a gap on one line waits for the other line to fill it.
	patience = 5 * time.Millisecond
)

// Message is one message of the feed.
type Message struct {
	Seq   uint64
	Time  market.Time // its nanoseconds, added to the latest System Time
	Bytes []byte      // valid until the next call
}

// Stats count how the messages have come.
type Stats struct {
	Live      uint64 // by A or B
	Recovered uint64 // from the recovery service
	Gaps      uint64 // requests to that service
	Malformed uint64 // datagrams that were cut short
}

// Subscriber follows one session of one channel.
type Subscriber struct {
	channel Channel
	lines   []*line
	lead    *line // the line that gave the latest message
	filling *request
	next    uint64
	session uint8
	second  market.Time
	stats   Stats
}

// New subscribes through sockets that the caller has opened: one line, or both. Close closes them.
func New(c Channel, a net.PacketConn, b ...net.PacketConn) *Subscriber {
	s := &Subscriber{channel: c, next: 1}
	wake := make(chan struct{}, 1)
	for _, conn := range append([]net.PacketConn{a}, b...) {
		s.lines = append(s.lines, newLine(conn, wake))
	}
	s.lead = s.lines[0]
	return s
}

// Stats returns the counts so far.
func (s *Subscriber) Stats() Stats { return s.stats }

// Close releases the sockets.
func (s *Subscriber) Close() (err error) {
	s.stopFilling()
	for _, l := range s.lines {
		err = errors.Join(err, l.close())
	}
	return err
}

// Next returns the next message, or io.EOF once the session has ended. After
// ErrSilent or a failure to recover, as while the venue restarts, it can be
// called again and loses nothing.
func (s *Subscriber) Next(ctx context.Context) (Message, error) {
	for {
		if s.filling != nil {
			if m, ok, err := s.fill(ctx); ok || err != nil {
				return m, err
			}
		}
		if p := &s.lead.head; s.lead.holding && p.Seq == s.next && p.Type == mach.TypeData && p.Session == s.session {
			m := s.deliver(p.Message)
			s.stats.Live++
			s.lead.step(&s.stats)
			return m, nil
		}
		if err := s.await(ctx); err != nil {
			return Message{}, err
		}
	}
}

func (s *Subscriber) deliver(message []byte) Message {
	s.next++
	return s.stamp(s.next-1, message)
}

// Every message of every feed has its time in the four bytes after its type.
func (s *Subscriber) stamp(seq uint64, message []byte) Message {
	m := Message{Seq: seq, Time: s.second, Bytes: message}
	if len(message) >= 5 {
		if n := market.Time(binary.LittleEndian.Uint32(message[1:5])); message[0] == mach.TypeSystemTime {
			s.second = n * market.Time(time.Second)
			m.Time = s.second
		} else {
			m.Time += n
		}
	}
	return m
}

// await returns once the lead line holds the next message, or a gap is being filled.
func (s *Subscriber) await(ctx context.Context) error {
	var impatient <-chan time.Time
	for waited := false; ; {
		if err := ctx.Err(); err != nil {
			return err
		}
		first, ahead, err := s.survey()
		switch {
		case err != nil || first == s.next:
			return err
		case ahead == len(s.lines) || ahead > 0 && waited:
			return s.startFilling(ctx, first-1)
		case ahead > 0 && impatient == nil:
			impatient = time.After(patience)
		}
		select {
		case <-s.lead.wake:
		case <-impatient:
			waited = true
		case <-time.After(silenceMax):
			return ErrSilent
		case <-ctx.Done():
		}
	}
}

// survey moves every line past what has been delivered. It returns the first
// message that no line is known to have lost, and how many lines hold a packet.
func (s *Subscriber) survey() (first uint64, ahead int, err error) {
	first = math.MaxUint64
	for _, l := range s.lines {
		reached, err := s.catchUp(l)
		if err != nil {
			return 0, 0, err
		}
		if reached == 0 {
			continue
		}
		if ahead++; reached < first {
			first, s.lead = reached, l
		}
	}
	return first, ahead, nil
}

// catchUp returns the first number that a line can still deliver, or zero if it has nothing to say.
func (s *Subscriber) catchUp(l *line) (uint64, error) {
	for p := &l.head; l.holding || l.take(&s.stats); l.step(&s.stats) {
		if p.Session == 0 {
			continue
		}
		if s.session == 0 {
			s.session = p.Session
		}
		l.begun = l.begun || p.Type == mach.TypeData || p.Type == mach.TypeHeartbeat
		switch {
		case p.Session != s.session, p.Type == mach.TypeStartOfSession && l.begun:
			return 0, ErrNewSession
		case p.Type == mach.TypeData:
			if p.Seq >= s.next {
				return p.Seq, nil
			}
			// Most of the slower line's datagrams cannot hold enough packets to reach anything new.
			if s.next-p.Seq > 1+uint64(len(l.rest)/mach.HeaderSize) {
				l.rest = nil
			}
		case p.Type != mach.TypeHeartbeat && p.Type != mach.TypeEndOfSession:
		case p.Seq >= s.next:
			return p.Seq + 1, nil
		case p.Type == mach.TypeEndOfSession:
			return 0, io.EOF
		}
	}
	return 0, l.err
}
