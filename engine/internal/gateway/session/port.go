package session

import (
	"errors"
	"net"
	"slices"
	"sync"
	"time"

	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/wire/sesm"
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
	Username, ComputerID string
	Protocols            []string // the names of the application protocol
	Priority             bool     // its requests overtake those of other ports
}

// Port is one client's stream of sequenced messages, which outlives its connections.
type Port struct {
	server   *Server
	terms    Terms
	app      App
	store    store
	client   *conn     // logged in
	settings int       // received on any connection
	paused   time.Time // until when logins are refused

	// Accepting does not wait for a turn.
	mu        sync.Mutex
	listeners []net.Listener
	conns     []*conn // oldest first
	stopped   bool
}

// NewPort adds a port.
func (s *Server) NewPort(terms Terms, app App) *Port {
	p := &Port{server: s, terms: terms, app: app}
	s.ports = append(s.ports, p)
	return p
}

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
func (p *Port) Sequence(message []byte) {
	packet := p.store.add(message)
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
	p.server.running.Go(func() {
		for {
			socket, err := l.Accept()
			if errors.Is(err, net.ErrClosed) {
				return
			} else if err != nil {
				// Running out of descriptors passes once connections close.
				p.server.log.Warn("cannot accept a connection", "port", p.terms.Username, "error", err)
				time.Sleep(100 * time.Millisecond)
				continue
			}
			p.admit(socket)
		}
	})
}

// admit makes room by closing the oldest stranger, so that idle connections
// cannot keep the port's own client out.
func (p *Port) admit(socket net.Conn) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.stopped {
		_ = socket.Close()
		return
	}
	stranger := func(c *conn) bool { return !c.loggedIn.Load() }
	strangers := 0
	for _, c := range p.conns {
		if stranger(c) {
			strangers++
		}
	}
	if strangers >= p.server.limits.Strangers {
		i := slices.IndexFunc(p.conns, stranger)
		_ = p.conns[i].socket.Close()
		p.conns = slices.Delete(p.conns, i, i+1)
	}
	c := newConn(p, socket)
	p.conns = append(p.conns, c)
	p.server.running.Go(func() {
		c.run()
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
