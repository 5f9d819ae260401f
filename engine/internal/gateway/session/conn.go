package session

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"sync/atomic"
	"time"

	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/wire/sesm"
	"github.com/nacre-markets/nacre/internal/door"
)

// conn is one TCP connection. Its goroutine reads, and takes a turn for all
// the requests that one read brought.
type conn struct {
	port     *Port
	limits   *Limits
	socket   net.Conn
	in       sesm.Inbound
	reader   *sesm.Reader
	out      *output
	loggedIn atomic.Bool
	left     chan struct{} // closed on giving up the port

	// These belong to the goroutine, or while it waits for a turn to whoever steps it.
	packet                      sesm.Packet
	readErr                     error
	messages, settings, chatter door.Meter
	rival                       *conn // who held the port at the first try to log in
	ended                       error // why, once the connection is over

	// These are used within turns.
	held    batch
	holding bool
	flushes bool // its goroutine writes once this turn is over
}

func newConn(p *Port, socket net.Conn) *conn {
	c := &conn{port: p, limits: &p.server.limits, socket: socket, in: sesm.Inbound{Socket: socket}, left: make(chan struct{})}
	c.reader, c.out = sesm.NewReader(&c.in), newOutput(socket, c.limits)
	return c
}

func (c *conn) run() {
	written := make(chan *time.Timer)
	go func() {
		c.out.run()
		if half, ok := c.socket.(interface{ CloseWrite() error }); ok {
			_ = half.CloseWrite()
		}
		written <- time.AfterFunc(c.limits.Linger, func() { _ = c.socket.Close() })
	}()

	c.serve()
	c.port.server.log.Info("connection closed", "port", c.port.terms.Username, "from", c.socket.RemoteAddr().String(), "why", c.ended)
	c.out.push(&batch{closing: true}, true)
	// Closing on unread requests would reset the connection, and lose the Goodbye.
	_ = c.socket.SetReadDeadline(time.Time{})
	_, _ = io.Copy(io.Discard, c.socket)
	(<-written).Stop()
	_ = c.socket.Close()
}

func (c *conn) serve() {
	_ = c.socket.SetReadDeadline(time.Now().Add(c.limits.Login))
	for c.ended == nil {
		if !c.read() {
			continue
		}
		stranger := !c.loggedIn.Load()
		err := c.take()
		if err == nil && c.rival != nil && c.ended == nil && !c.loggedIn.Load() {
			c.awaitRival()
			err = c.take()
		}
		if err != nil {
			c.ended = err
			return
		}
		// Logging can block, so it waits until the turn is over.
		if c.out.flush(); stranger && c.loggedIn.Load() {
			c.port.server.log.Info("logged in", "port", c.port.terms.Username, "from", c.socket.RemoteAddr().String())
		}
	}
}

func (c *conn) take() error {
	if c.port.terms.Priority && c.loggedIn.Load() {
		return c.port.server.turns.TakeFirst(c)
	}
	return c.port.server.turns.Take(c)
}

// read takes the next packet, and reports whether it needs a turn.
func (c *conn) read() bool {
	if c.packet, c.readErr = c.reader.Next(); c.readErr != nil {
		return true
	}
	if c.packet.Type != sesm.TypeTest && (c.packet.Type != sesm.TypeClientHeartbeat || !c.loggedIn.Load()) {
		return true
	}
	if c.chatter.Over(c.in.At, c.limits.Chatter, c.limits.Window) {
		c.readErr = flood{c.limits.Chatter, "heartbeats and test packets", c.limits.Window}
	}
	return c.readErr != nil
}

// Step implements Work.
func (c *conn) Step(now market.Time) bool {
	if !c.port.terms.Priority {
		c.hold()
		c.flushes = true
	}
	switch {
	case c.readErr != nil:
		c.broken(now)
	case c.packet.Type == sesm.TypeLogout:
		c.end(now, errors.New("it logged out"))
	case c.port.client != c:
		// What follows waits for a turn of the port's own kind.
		c.login(now)
		return false
	case c.packet.Type == sesm.TypeUnsequenced:
		c.request(now)
	case c.packet.Type == sesm.TypeRetransmit && !c.port.terms.Extended:
		c.retransmit(now)
	case c.packet.Type == sesm.TypeExtendedRetransmit && c.port.terms.Extended:
		c.goodbye(now, sesm.ReasonBadPacket, errors.New("a retransmission request names no engine: log in again with the sequence numbers wanted"))
	default:
		c.goodbye(now, sesm.ReasonBadPacket, fmt.Errorf("a client that is logged in cannot send a packet of type %q", c.packet.Type))
	}
	for c.ended == nil && c.reader.Ready() {
		if c.read() {
			return true
		}
	}
	return false
}

type flood struct {
	limit  int
	of     string
	window time.Duration
}

func (f flood) Error() string { return fmt.Sprintf("more than %d %s in %v", f.limit, f.of, f.window) }

func (c *conn) request(now market.Time) {
	limit := c.limits.Messages
	if c.port.terms.Priority {
		limit = c.limits.Urgent
	}
	setting := c.port.app.Setting(c.packet.Body)
	if setting {
		c.port.settings++
	}
	if c.messages.Over(c.in.At, limit, c.limits.Window) {
		c.goodbye(now, sesm.ReasonApplication, flood{limit, "messages", c.limits.Window})
	} else if setting && c.port.settings > c.limits.DailySettings {
		c.goodbye(now, sesm.ReasonApplication, flood{c.limits.DailySettings, "settings", 24 * time.Hour})
	} else if setting && c.settings.Over(c.in.At, c.limits.Settings, c.limits.Window) {
		c.goodbye(now, sesm.ReasonApplication, flood{c.limits.Settings, "settings", c.limits.Window})
	} else if err := c.port.app.Request(now, c.packet.Body); err != nil {
		c.goodbye(now, sesm.ReasonBadPacket, err)
	}
	if c.ended != nil && c.port.terms.Priority {
		c.port.paused = time.Now().Add(c.limits.Pause)
	}
}

// retransmit sends a range and then, as SesM has it, disconnects.
func (c *conn) retransmit(now market.Time) {
	store := &c.port.streams[0]
	if r, err := c.packet.Retransmit(store.highest); err != nil {
		c.goodbye(now, sesm.ReasonBadPacket, err)
	} else {
		c.hold().last = store.between(r.First, r.Last)
		c.goodbye(now, sesm.ReasonApplication, errors.New("the retransmission is complete"))
	}
}

func (c *conn) broken(now market.Time) {
	switch err := c.readErr; {
	case errors.Is(err, sesm.ErrMalformed):
		c.goodbye(now, sesm.ReasonBadPacket, err)
	case errors.As(err, new(flood)):
		c.goodbye(now, sesm.ReasonApplication, err)
	case !errors.Is(err, os.ErrDeadlineExceeded):
		c.end(now, cmp.Or(c.out.failure(), err))
	case c.port.client == c:
		c.goodbye(now, sesm.ReasonApplication, fmt.Errorf("nothing received for %v: send a heartbeat after %v of silence", c.limits.Silence, c.limits.Heartbeat))
	default:
		c.goodbye(now, sesm.ReasonLoginTimeout, fmt.Errorf("no login within %v", c.limits.Login))
	}
}

func (c *conn) goodbye(now market.Time, reason byte, why error) {
	held := c.hold()
	held.last = append(held.last, sesm.Goodbye{Reason: reason, Text: why.Error()}.Append(nil))
	c.end(now, why)
}

func (c *conn) end(now market.Time, why error) {
	c.ended, c.hold().closing = why, true
	if p := c.port; p.client == c {
		p.client = nil
		c.loggedIn.Store(false)
		p.lobby.Enter(c.socket, c.limits.Strangers) // while it takes its last packets
		close(c.left)
		p.app.Disconnected(now)
	}
}

// hold returns what the next Release lets out.
func (c *conn) hold() *batch {
	if !c.holding {
		c.holding = true
		c.port.server.holding = append(c.port.server.holding, c)
	}
	return &c.held
}
