// Package session is the venue's side of SesM 1.1 and ESesM 1.0, for any application
// protocol: logins, heartbeats, sequenced messages and their replay, and the
// limits that keep one client from harming another.
//
// A Server and its Ports have no lock of their own. They are used within a
// turn, which Turns gives to one goroutine at a time. Messages sent in a turn
// are held until Release, so that its owner can journal their cause first.
// Nothing in a turn waits for the network.
package session

import (
	"log/slog"
	"sync"
	"time"

	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/wire/sesm"
)

// ID numbers the SesM session. A recovery loses nothing, so it never changes.
const ID = 1

// Limits bound what a client may do.
type Limits struct {
	Login     time.Duration // to log in
	Heartbeat time.Duration // of the venue's silence before it sends one
	Silence   time.Duration // of a client's before its link is dead
	Stall     time.Duration // that a socket may accept nothing of what is waiting for it
	Linger    time.Duration // for a client to take its last packets
	// Backlog is the bytes that may wait for a client for longer than Grace.
	// At half of it, the client's requests are no longer read.
	Backlog int
	Grace   time.Duration
	// Strangers is how many connections a port keeps that are not logged in.
	Strangers int
	// Within each Window a client may send so many Messages, or on a priority
	// port Urgent ones, so many Settings among them, and so many heartbeats and
	// test packets.
	Window                              time.Duration
	Messages, Urgent, Settings, Chatter int
	// Pause is how long a priority port refuses logins after it is misused.
	Pause time.Duration
	// DailySettings bounds a port's settings until the venue stops, since each is kept for replay.
	DailySettings int
	// Return is how long members have to log in again after a restart.
	Return time.Duration
}

// DefaultLimits are those that docs/meo.md states.
var DefaultLimits = Limits{
	Login: sesm.LoginTimeout, Heartbeat: sesm.HeartbeatInterval, Silence: sesm.SilenceMax,
	Stall: 3 * time.Second, Linger: time.Second,
	Backlog: 16 << 20, Grace: time.Second,
	Strangers: 16,
	Window:    time.Second, Messages: 2_000_000, Urgent: 1_000, Settings: 10_000, Chatter: 1_000,
	Pause: 2 * time.Second, DailySettings: 500_000, Return: 30 * time.Second,
}

// Work is what a connection does in a turn.
type Work interface {
	// Step handles one request, and reports whether another is waiting.
	Step(now market.Time) (more bool)
}

// Turns runs Work to its end, alone, and returns after the next Release. An
// error means that the Server has been stopped.
type Turns interface {
	Take(Work) error
	// TakeFirst puts the work ahead of others', even of a turn under way.
	TakeFirst(Work) error
}

// Server holds the ports that share one Turns.
type Server struct {
	turns   Turns
	limits  Limits
	log     *slog.Logger
	ports   []*Port
	holding []*conn // those with something for Release
	running sync.WaitGroup
}

// NewServer returns a Server with no ports.
func NewServer(turns Turns, limits Limits, log *slog.Logger) *Server {
	return &Server{turns: turns, limits: limits, log: log}
}

// Release lets out everything sent since the last Release.
func (s *Server) Release() {
	for _, c := range s.holding {
		c.out.push(&c.held, !c.flushes)
		c.holding, c.flushes = false, false
	}
	clear(s.holding)
	s.holding = s.holding[:0]
}

// Stop drops what has not been released, and says Goodbye to every client.
// Applications are not told of these disconnects.
func (s *Server) Stop(why string) {
	s.stop(why, false)
}

// End is Stop with End of Session in place of Goodbye, where the protocol has it.
func (s *Server) End() { s.stop("the session has ended", true) }

func (s *Server) stop(why string, ended bool) {
	s.holding = nil
	for _, p := range s.ports {
		if ended && !p.terms.Extended {
			p.stop(sesm.Packet{Type: sesm.TypeEndOfSession}.Append(nil))
		} else {
			p.stop(sesm.Goodbye{Reason: sesm.ReasonApplication, Text: why}.Append(nil))
		}
	}
}

// Wait returns, after Stop or End, once every connection has closed. Call it outside a turn.
func (s *Server) Wait() { s.running.Wait() }
