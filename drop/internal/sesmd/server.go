// Package sesmd serves a spool over SesM, to clients that only listen.
//
// A drop port has one client at a time. It is sent the messages from the number
// that its login names, and then each new one. A recovery service has many
// clients, each of which logs in with number 0, makes one request, and is
// answered and disconnected. Both take retransmission requests.
//
// Every connection reads the spool at its own pace, so a slow client delays
// nobody and is not dropped for being behind. A Server is safe for concurrent use.
package sesmd

import (
	"cmp"
	"log/slog"
	"net"
	"slices"
	"sync"
	"time"

	"github.com/nacre-markets/nacre/drop/internal/spool"
	"github.com/nacre-markets/nacre/engine/wire/sesm"
	"github.com/nacre-markets/nacre/internal/door"
)

// Session numbers the SesM session. A restart renumbers nothing, so it never changes.
const Session = 1

// Options describe a Server.
type Options struct {
	sesm.Account
	Spool *spool.Spool
	// Recovery makes it a feed's recovery service rather than a drop port.
	Recovery bool
	// Extended makes a recovery service speak ESesM, as one engine.
	Extended bool
	// Request answers a client's unsequenced message, with unsequenced ones that reply
	// copies. reply does not wait for the client, so Request may hold a lock. Goodbye follows,
	// with the error if there is one. It is called on the connection's goroutine, and may be nil.
	Request func(message []byte, reply func(message []byte)) error
	Limits  Limits // by default DefaultLimits
	Log     *slog.Logger
}

// Limits bound what a client may do.
type Limits struct {
	Login     time.Duration // to log in
	Heartbeat time.Duration // of the venue's silence before it sends one
	Silence   time.Duration // of a client's before its link is dead
	// Stall is how long a client may read none of an answer, and how long it has to catch up at Close.
	Stall  time.Duration
	Linger time.Duration // for a client to take its last packets
	// Strangers is how many connections may be waiting to log in, and Clients how many a recovery service serves.
	Strangers, Clients int
	Chatter            int // heartbeats and test packets a second
}

// DefaultLimits are the protocol's where it has any.
var DefaultLimits = Limits{
	Login: sesm.LoginTimeout, Heartbeat: sesm.HeartbeatInterval, Silence: sesm.SilenceMax,
	Stall: 3 * time.Second, Linger: time.Second, Strangers: 16, Clients: 32, Chatter: 1_000,
}

// MIAX's retransmission services give a client less time than its ports do.
const recoveryLogin = 2 * time.Second

// Server is one drop port or recovery service.
type Server struct {
	o       Options
	lobby   door.Lobby
	running sync.WaitGroup
	closing chan struct{} // closed once farewell is set

	mu        sync.Mutex
	listeners []net.Listener
	clients   []*conn // logged in
	farewell  []byte
}

// New returns a Server that is not yet listening.
func New(o Options) *Server {
	o.Limits, o.Log = cmp.Or(o.Limits, DefaultLimits), cmp.Or(o.Log, slog.New(slog.DiscardHandler))
	if o.Recovery {
		o.Limits.Login = min(o.Limits.Login, recoveryLogin)
	}
	return &Server{o: o, closing: make(chan struct{})}
}

// Serve accepts connections in the background until Close, which closes the listener.
// Call it once the spool has caught up with the journal, or a client that was
// served before a restart may be told that its sequence number is too high.
func (s *Server) Serve(l net.Listener) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.farewell != nil {
		_ = l.Close()
		return
	}
	s.listeners = append(s.listeners, l)
	s.running.Go(func() { door.Accept(l, s.o.Log, s.admit) })
}

func (s *Server) admit(socket net.Conn) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.farewell != nil {
		_ = socket.Close()
		return
	}
	s.lobby.Enter(socket, s.o.Limits.Strangers)
	s.running.Go(newConn(s, socket).run)
}

// seat logs a connection in, or returns a client that is in its way.
func (s *Server) seat(c *conn) (rival *conn) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if len(s.clients) > 0 && (!s.o.Recovery || len(s.clients) >= s.o.Limits.Clients) {
		return s.clients[0]
	}
	s.lobby.Leave(c.socket)
	s.clients = append(s.clients, c)
	return nil
}

func (s *Server) unseat(c *conn) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.clients = slices.DeleteFunc(s.clients, func(other *conn) bool { return other == c })
	close(c.left)
}

// Connected reports whether a client is logged in.
func (s *Server) Connected() bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return len(s.clients) > 0
}

// Send copies an unsequenced message for a drop port's client, to follow all that the
// spool has flushed. It is lost if nobody is logged in, or if thousands are waiting.
func (s *Server) Send(message []byte) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, c := range s.clients {
		select {
		case c.notices <- notice{s.o.Spool.Highest(), slices.Clone(message)}:
		default:
		}
	}
}

// Close sends clients the rest of the spool, and then End of Session if the day
// has ended, or else Goodbye. It returns once they have gone, and leaves the spool open.
func (s *Server) Close(ended bool) {
	s.mu.Lock()
	if s.farewell == nil {
		s.farewell = sesm.Goodbye{Reason: sesm.ReasonApplication, Text: errStopping.Error()}.Append(nil)
		if ended && !s.o.Extended {
			s.farewell = sesm.Packet{Type: sesm.TypeEndOfSession}.Append(nil)
		}
		close(s.closing)
	}
	for _, l := range s.listeners {
		_ = l.Close()
	}
	s.lobby.Clear()
	for _, c := range s.clients {
		// A client that takes its backlog slowly must not hold up the venue's stop.
		defer time.AfterFunc(s.o.Limits.Stall, func() { _ = c.socket.Close() }).Stop()
	}
	s.mu.Unlock()
	s.running.Wait()
}
