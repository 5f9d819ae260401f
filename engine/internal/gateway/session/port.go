package session

import (
	"net"
	"slices"
	"sync"
	"time"

	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/wire/sesm"
	"github.com/nacre-markets/nacre/internal/door"
)

// App is the application protocol of one port. It is called within a turn.
type App interface {
	// Request handles one message, which is lent. An error disconnects the
	// client, with its text in the Goodbye.
	Request(now market.Time, message []byte) error
	// Setting reports whether a message is one. Each is echoed in sequenced
	// messages that are kept all day, so they have a lower limit.
	Setting(message []byte) bool
	// Disconnected follows the end of a logged-in connection.
	Disconnected(now market.Time)
}

// Terms say who may log in to a port.
type Terms struct {
	sesm.Account
	Priority bool // its requests overtake those of other ports
	Extended bool // it speaks ESesM, with a stream for each call of AddEngine
}

// Port is one client's stream of sequenced messages, which outlives its connections.
type Port struct {
	server   *Server
	terms    Terms
	app      App
	streams  []store
	client   *conn     // logged in
	settings int       // received on any connection
	paused   time.Time // until when logins are refused

	// Accepting does not wait for a turn.
	lobby     door.Lobby
	mu        sync.Mutex
	listeners []net.Listener
	conns     []*conn
	stopped   bool
}

// NewPort adds a port.
func (s *Server) NewPort(terms Terms, app App) *Port {
	p := &Port{server: s, terms: terms, app: app}
	if !terms.Extended {
		p.streams = make([]store, 1)
	}
	s.ports = append(s.ports, p)
	return p
}

// AddEngine gives an ESesM port its next stream. Call it before Serve.
func (p *Port) AddEngine() { p.streams = append(p.streams, store{engine: uint8(len(p.streams) + 1)}) }

// Connected reports whether a client is logged in.
func (p *Port) Connected() bool { return p.client != nil }

// Send sends an unsequenced message, which is lost if nobody is logged in.
func (p *Port) Send(message []byte) {
	if c := p.client; c != nil {
		held := c.hold()
		held.live = sesm.End(append(sesm.BeginUnsequenced(held.live), message...), len(held.live))
	}
}

// Sequence numbers a message, keeps it for replay and sends it.
func (p *Port) Sequence(message []byte) { p.SequenceFrom(1, message) }

// SequenceFrom is Sequence in the stream of an engine, the first being 1.
func (p *Port) SequenceFrom(engine int, message []byte) {
	packet := p.streams[engine-1].add(message)
	if c := p.client; c != nil {
		held := c.hold()
		held.live = append(held.live, packet...)
	}
}

// Serve accepts connections in the background, until the Server stops and closes the listener.
func (p *Port) Serve(l net.Listener) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.listeners = append(p.listeners, l)
	p.server.running.Go(func() { door.Accept(l, p.server.log.With("port", p.terms.Username), p.admit) })
}

func (p *Port) admit(socket net.Conn) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.stopped {
		_ = socket.Close()
		return
	}
	p.lobby.Enter(socket, p.server.limits.Strangers)
	c := newConn(p, socket)
	p.conns = append(p.conns, c)
	p.server.running.Go(func() {
		c.run()
		p.lobby.Leave(socket)
		p.mu.Lock()
		defer p.mu.Unlock()
		p.conns = slices.DeleteFunc(p.conns, func(other *conn) bool { return other == c })
	})
}

func (p *Port) stop(farewell []byte) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.stopped = true
	for _, l := range p.listeners {
		_ = l.Close()
	}
	for _, c := range p.conns {
		if c.out.opened() {
			c.out.push(&batch{last: net.Buffers{farewell}, closing: true}, true)
			// A client that takes its backlog slowly must not hold up the venue's stop.
			time.AfterFunc(p.server.limits.Stall, func() { _ = c.socket.Close() })
		} else {
			_ = c.socket.Close()
		}
	}
	p.client = nil
}
