package client

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"sync"
	"time"

	"github.com/nacre-markets/nacre/engine/wire/sesm"
)

const (
	heartbeatInterval = time.Second
	// SesM gives a line three silent seconds. The rest is for a venue that shares a busy machine.
	patience = 5 * time.Second
)

// link is what SesM and ESesM connections share: framing, heartbeats and farewells.
type link struct {
	line   net.Conn
	closed chan struct{}
	once   sync.Once
	in     *sesm.Reader

	sending  sync.Mutex
	out      []byte
	lastSent time.Time
	unsent   error
}

func connect(ctx context.Context, port Port, protocol string) (*link, error) {
	if len(port.Username) > 5 || len(port.ComputerID) > 8 || len(protocol) > 8 {
		return nil, fmt.Errorf("username %q, computer id %q and protocol %q must fit in 5, 8 and 8 characters",
			port.Username, port.ComputerID, protocol)
	}
	line, err := (&net.Dialer{Timeout: patience}).DialContext(ctx, "tcp", port.Addr)
	if err != nil {
		return nil, fmt.Errorf("cannot reach the venue; check that it is running: %w", err)
	}
	return &link{line: line, closed: make(chan struct{}), in: sesm.NewReader(line)}, nil
}

// write fails for good once it has failed, since half a packet may have gone out.
func (c *link) write(packets []byte) error {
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

func (c *link) beat() {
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
func (c *link) Close() error {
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

// packet passes over the packets that say nothing, and makes errors of those that end the connection.
func (c *link) packet(ctx context.Context) (sesm.Packet, error) {
	for {
		p, err := c.read(ctx)
		if err != nil {
			return p, err
		}
		switch p.Type {
		case sesm.TypeServerHeartbeat, sesm.TypeTest, sesm.TypeSyncComplete, sesm.TypeExtendedSyncComplete:
		case sesm.TypeEndOfSession:
			return p, ErrEndOfSession
		case sesm.TypeGoodbye:
			var goodbye GoodbyeError
			if err := goodbye.Decode(p.Body); err != nil {
				return p, err
			}
			return p, &goodbye
		default:
			return p, nil
		}
	}
}

func (c *link) read(ctx context.Context) (sesm.Packet, error) {
	if err := ctx.Err(); err != nil {
		return sesm.Packet{}, err
	}
	if c.in.Ready() {
		return c.in.Next()
	}
	_ = c.line.SetReadDeadline(time.Now().Add(patience)) // on a closed line the read fails too
	interrupted := make(chan struct{})
	stop := context.AfterFunc(ctx, func() {
		_ = c.line.SetReadDeadline(time.Unix(1, 0))
		close(interrupted)
	})
	p, err := c.in.Next()
	if !stop() {
		<-interrupted // so that it cannot cut short a later read
	}
	switch timedOut := errors.Is(err, os.ErrDeadlineExceeded); {
	case timedOut && ctx.Err() != nil:
		return p, ctx.Err()
	case timedOut:
		return p, fmt.Errorf("the venue has sent no packet, not even a heartbeat, for %v: %w", patience, err)
	case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF):
		return p, fmt.Errorf("the venue disconnected without a goodbye: %w", err)
	}
	return p, err
}
