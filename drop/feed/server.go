package feed

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"sync"
	"time"

	"github.com/nacre-markets/nacre/drop/internal/follow"
	"github.com/nacre-markets/nacre/drop/internal/sesmd"
	"github.com/nacre-markets/nacre/drop/internal/spool"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/journal"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/wire/mach"
	"github.com/nacre-markets/nacre/engine/wire/sesm"
)

// Options describe one channel: one feed of one engine.
type Options struct {
	Name string // one of Names
	// A and B are where the two copies go: an IPv4 host or multicast group, and a port.
	A, B string
	// Interface and TTL are for multicast. No Interface is the system's choice, and a TTL of 0 stays on this machine.
	Interface string
	TTL       int
	// Recovery holds the listeners of the gap fill and refresh service, which takes any username.
	Recovery []net.Listener
	// Dir is where the day's messages are kept for gap fills, in a scratch file.
	Dir string
	Log *slog.Logger
}

const (
	heartbeatInterval = time.Second
	// After End of Session, subscribers have this long to ask for the last of their gaps.
	lastCall = 2 * time.Second
)

// Server publishes one channel for one day.
type Server struct {
	o        Options
	source   *journal.Source
	lines    []*line
	sender   *sender
	spool    *spool.Spool
	recovery *sesmd.Server
	// An earlier run has sent what it journaled, or subscribers have a gap. Either way it is not sent again.
	replaying bool
	sent      time.Time

	// mu is held from a batch's first event to its flush, so a refresh never sees part of a command.
	mu      sync.Mutex
	locked  bool
	encoder *Encoder
}

// NewServer opens a channel's sockets, which Run closes. It sends nothing yet.
func NewServer(source *journal.Source, o Options) (s *Server, err error) {
	o.Log = cmp.Or(o.Log, slog.New(slog.DiscardHandler)).With("feed", o.Name, "engine", source.Session.Engine)
	s = &Server{o: o, source: source, spool: spool.New(o.Dir), replaying: source.Resumed > 0}
	if s.encoder, err = NewEncoder(source.Session.Venue, o.Name, s.keep); err != nil {
		return nil, err
	}
	for _, address := range [...]string{o.A, o.B} {
		l, err := openLine(address, &o)
		if err != nil {
			return nil, errors.Join(err, s.release())
		}
		s.lines = append(s.lines, l)
	}
	s.recovery = sesmd.New(sesmd.Options{
		Account: sesm.Account{Anyone: true, Protocols: []string{s.encoder.kind.version}},
		Spool:   s.spool, Recovery: true, Extended: source.Session.Venue == market.PearlEquities, Request: s.refresh, Log: o.Log,
	})
	return s, nil
}

// Run follows the journal until its Source stops or ctx is done, and then
// closes the listeners. Only a finished day gets End of Session: after any
// other stop, the next run carries on with the same numbers.
func (s *Server) Run(ctx context.Context) error {
	s.sender = newSender(s.lines, s.o.Log)
	sealed, err := follow.Run(ctx, s.source, follow.Consumer{
		Event: s.event, Flush: s.flush, Ready: s.ready, Tick: s.beat, Every: heartbeatInterval / 10,
	})
	if sealed {
		err = s.end(ctx)
	}
	s.unlock()
	s.sender.close()
	s.recovery.Close(sealed)
	for _, l := range s.o.Recovery {
		_ = l.Close() // they were never served if the journal could not be read
	}
	return errors.Join(err, s.release())
}

// end repeats End of Session at doubling intervals. No heartbeat follows it, so
// a subscriber that lost the day's last datagrams would otherwise never know.
func (s *Server) end(ctx context.Context) error {
	s.lock()
	s.encoder.End()
	for wait := lastCall / 256; ; wait *= 2 {
		if err := s.flush(); err != nil {
			return err
		}
		select {
		case <-time.After(wait):
		case <-ctx.Done():
			return nil
		}
		if wait >= lastCall/2 {
			return nil
		}
		s.lock()
		s.encoder.channel.Signal(s.encoder.now, mach.TypeEndOfSession)
	}
}

func (s *Server) release() error {
	err := s.spool.Close()
	for _, l := range s.lines {
		err = errors.Join(err, l.conn.Close())
	}
	return err
}

func (s *Server) lock() {
	if !s.locked {
		s.mu.Lock()
		s.locked = true
	}
}

func (s *Server) unlock() {
	if s.locked {
		s.locked = false
		s.mu.Unlock()
	}
}

func (s *Server) event(e event.Event) {
	s.lock()
	s.encoder.Event(e)
	if s.replaying && e.Header().Seq == s.source.Resumed {
		s.encoder.Flush()
		s.replaying = false
	}
}

func (s *Server) keep(_ market.Time, datagram []byte) {
	if !s.replaying {
		s.sender.filling.add(datagram)
	}
	for p := new(mach.Packet); len(datagram) > 0; {
		if datagram, _ = p.Cut(datagram); p.Type == mach.TypeData {
			s.spool.Append(p.Message)
		}
	}
}

func (s *Server) flush() error {
	s.lock()
	s.encoder.Flush()
	err := s.spool.Flush()
	s.unlock()
	// A datagram leaves only once whoever misses it can ask for it.
	if err == nil && s.sender.post() {
		s.sent = time.Now()
	}
	return err
}

func (s *Server) ready() {
	for _, l := range s.o.Recovery {
		s.recovery.Serve(l)
	}
}

func (s *Server) beat() error {
	if time.Since(s.sent) <= heartbeatInterval {
		return nil
	}
	s.lock()
	s.encoder.Heartbeat(s.encoder.now)
	return s.flush()
}

func (s *Server) refresh(message []byte, reply func([]byte)) error {
	var request mach.RefreshRequest
	if err := request.Decode(message); err != nil {
		return err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if !s.encoder.refresh(request.Kind, reply) {
		return fmt.Errorf("%s has no refresh of type %q", s.encoder.kind.version, request.Kind)
	}
	return nil
}
