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
//
// DialEquities does the same for Pearl Equities, with the structs of package meoeq.
package client

import (
	"cmp"
	"context"
	"fmt"

	"github.com/nacre-markets/nacre/engine/wire/meo"
	"github.com/nacre-markets/nacre/engine/wire/sesm"
)

// Position is a place in a port's sequenced messages. Position{Seq: 1} is the
// start of the current session, and the zero Position skips all that is past.
type Position struct {
	Session uint8
	Seq     uint64 // of the next message
}

// Conn is a logged-in connection.
type Conn struct {
	*link
	next     Position
	counting bool   // next.Seq is certain; after a login without replay it is an estimate
	highest  uint64 // at login
	lost     error
}

// Dial connects and logs in, asking for the sequenced messages from a position
// onward. A refusal is a *LoginError. The context bounds only the login.
func Dial(ctx context.Context, port Port, from Position) (*Conn, error) {
	login := sesm.Login{
		Version: sesm.Version, Username: port.Username, ComputerID: port.ComputerID,
		AppProtocol: cmp.Or(port.AppProtocol, meo.Version), Session: from.Session, Seq: from.Seq,
	}
	l, err := connect(ctx, port, login.AppProtocol)
	if err != nil {
		return nil, err
	}
	c := &Conn{link: l}
	if err := c.logIn(ctx, login); err != nil {
		l.line.Close()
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
