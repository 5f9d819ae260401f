// Package client trades on a Pearl Options MEO port, such as those of
// `nacre serve`. It logs in, keeps the line alive and counts sequenced
// messages; requests and replies are the structs of package meo.
//
//	conn, err := client.Dial(ctx, port, client.Position{Seq: 1})
//	err = conn.Send(&meo.Bulk{ClientMessageID: 1, SendTime: now, Units: orders})
//	m, err := conn.Receive(ctx) // a *meo.BulkResponse, a *meo.Execution, ...
//
// After a failure, Dial again with the old connection's Position to miss and
// repeat no sequenced message. Any goroutine may call Send and Close; the other
// methods belong to one. Keep receiving: a venue drops a client that falls far
// behind.
package client

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"sync"
	"time"

	"github.com/nacre-markets/nacre/engine/wire/meo"
	"github.com/nacre-markets/nacre/engine/wire/sesm"
)

const (
	heartbeatInterval = time.Second
	// SesM gives a line three silent seconds. The rest is for a venue that shares a busy machine.
	patience = 5 * time.Second
)

// Position is a place in a port's sequenced messages. Position{Seq: 1} is the
// start of the current session, and the zero Position skips all that is past.
type Position struct {
	Session uint8
	Seq     uint64 // of the next message
}

// Conn is a logged-in connection.
type Conn struct {
	line   net.Conn
	closed chan struct{}
	once   sync.Once

	in       *sesm.Reader
	next     Position
	counting bool   // next.Seq is certain; after a login without replay it is an estimate
	highest  uint64 // at login
	lost     error

	sending  sync.Mutex
	out      []byte
	lastSent time.Time
	unsent   error
}

// Dial connects and logs in, asking for the sequenced messages from a position
// onward. A refusal is a *LoginError. The context bounds only the login.
func Dial(ctx context.Context, port Port, from Position) (*Conn, error) {
	login := sesm.Login{
		Version: sesm.Version, Username: port.Username, ComputerID: port.ComputerID,
		AppProtocol: cmp.Or(port.AppProtocol, meo.Version), Session: from.Session, Seq: from.Seq,
	}
	if len(login.Username) > 5 || len(login.ComputerID) > 8 || len(login.AppProtocol) > 8 {
		return nil, fmt.Errorf("username %q, computer id %q and protocol %q must fit in 5, 8 and 8 characters",
			login.Username, login.ComputerID, login.AppProtocol)
	}
	line, err := (&net.Dialer{Timeout: patience}).DialContext(ctx, "tcp", port.Addr)
	if err != nil {
		return nil, fmt.Errorf("cannot reach the venue; check that it is running: %w", err)
	}
	c := &Conn{line: line, closed: make(chan struct{}), in: sesm.NewReader(line)}
	if err := c.logIn(ctx, login); err != nil {
		line.Close()
		return nil, fmt.Errorf("%s: %w", port.Addr, err)
	}
	go c.beat()
	return c, nil
}

func (c *Conn) logIn(ctx context.Context, login sesm.Login) error {
	if err := c.write(login.Append(nil)); err != nil {
		return err
	}
	p, err := c.packet(ctx)
	if err != nil {
		return err
	}
	if p.Type != sesm.TypeLoginResponse {
		return fmt.Errorf("the answer to the login is a packet of type %q; check that this is a MEO port", p.Type)
	}
	var response sesm.LoginResponse
	if err := response.Decode(p.Body); err != nil {
		return err
	}
	if response.Status != sesm.LoginAccepted {
		return &LoginError{response, login}
	}
	c.next = Position{response.Session, cmp.Or(login.Seq, response.Highest+1)}
	c.counting, c.highest = login.Seq != 0, response.Highest
	return nil
}

// Send writes the requests together and does not wait for their responses.
// If it fails because the venue hung up, Receive has the venue's reason.
func (c *Conn) Send(requests ...meo.Request) error {
	c.sending.Lock()
	defer c.sending.Unlock()
	c.out = c.out[:0]
	for _, r := range requests {
		if bulk, ok := r.(*meo.Bulk); ok && (len(bulk.Units) == 0 || len(bulk.Units) > meo.MaxUnits) {
			return fmt.Errorf("nothing was sent: bulk message %d has %d units, and must have 1 to %d",
				bulk.ClientMessageID, len(bulk.Units), meo.MaxUnits)
		}
		c.out = sesm.End(r.Append(sesm.BeginUnsequenced(c.out)), len(c.out))
	}
	return c.write(c.out)
}

// write fails for good once it has failed, since half a packet may have gone out.
func (c *Conn) write(packets []byte) error {
	if c.unsent != nil {
		return c.unsent
	}
	c.lastSent = time.Now()
	err := c.line.SetWriteDeadline(c.lastSent.Add(patience))
	if err == nil {
		_, err = c.line.Write(packets)
	}
	if err != nil {
		c.unsent = fmt.Errorf("cannot send to the venue: %w", err)
	}
	return c.unsent
}

func (c *Conn) beat() {
	timer := time.NewTimer(heartbeatInterval)
	defer timer.Stop()
	for {
		select {
		case <-c.closed:
			return
		case <-timer.C:
		}
		var err error
		c.sending.Lock()
		if time.Since(c.lastSent) >= heartbeatInterval {
			err = c.write(sesm.Packet{Type: sesm.TypeClientHeartbeat}.Append(c.out[:0]))
		}
		timer.Reset(heartbeatInterval - time.Since(c.lastSent))
		c.sending.Unlock()
		if err != nil {
			return
		}
	}
}

// Close logs out and disconnects, which may cancel the firm's orders. It ends
// a Send or Receive in progress, and may be called again.
func (c *Conn) Close() error {
	c.once.Do(func() {
		close(c.closed)
		// The logout is a courtesy, not worth waiting behind a stuck Send for.
		if c.sending.TryLock() {
			_ = c.write(sesm.Logout{Reason: sesm.ReasonGraceful}.Append(nil))
			c.sending.Unlock()
		}
	})
	if err := c.line.Close(); !errors.Is(err, net.ErrClosed) {
		return err
	}
	return nil
}
