package client

import (
	"context"
	"errors"
	"fmt"

	"github.com/nacre-markets/nacre/engine/wire/meo"
	"github.com/nacre-markets/nacre/engine/wire/sesm"
)

// Position follows the last sequenced message that Receive returned.
func (c *Conn) Position() Position { return c.next }

// Replaying reports whether messages from before the login are still to be received.
func (c *Conn) Replaying() bool { return c.next.Seq <= c.highest }

// Receive waits for the venue's next message, and passes over types it does not
// know. If the context ends first, the connection can still be used. Any other
// error is final: a *GoodbyeError, ErrEndOfSession, or a broken or silent line.
func (c *Conn) Receive(ctx context.Context) (meo.Message, error) {
	for c.lost == nil {
		m, err := c.receive(ctx)
		switch {
		case err == nil:
			return m, nil
		case errors.Is(err, ctx.Err()):
			return nil, err
		case !errors.Is(err, meo.ErrUnknownType):
			c.lost = err
		}
	}
	return nil, c.lost
}

// Await receives until a message of type M comes, and discards those before it:
//
//	response, err := client.Await[*meo.BulkResponse](ctx, conn)
//
// Executions can precede the response to their order, so use Receive where they matter.
func Await[M meo.Message](ctx context.Context, c *Conn) (M, error) {
	for {
		m, err := c.Receive(ctx)
		if wanted, ok := m.(M); ok || err != nil {
			return wanted, err
		}
	}
}

func (c *Conn) receive(ctx context.Context) (meo.Message, error) {
	p, err := c.packet(ctx)
	if err != nil {
		return nil, err
	}
	if p.Type == sesm.TypeUnsequenced {
		return meo.DecodeVenue(p.Body)
	}
	if p.Type != sesm.TypeSequenced {
		return nil, fmt.Errorf("%w: a venue does not send type %q during a session", sesm.ErrMalformed, p.Type)
	}
	var s sesm.Sequenced
	if err := s.Decode(p.Body); err != nil {
		return nil, err
	}
	if c.counting && s.Seq != c.next.Seq {
		return nil, fmt.Errorf("the venue sent sequence number %d when %d was due; log in again from there", s.Seq, c.next.Seq)
	}
	m, err := meo.DecodeVenue(s.Message)
	if err == nil || errors.Is(err, meo.ErrUnknownType) {
		c.next.Seq, c.counting = s.Seq+1, true
	}
	return m, err
}
