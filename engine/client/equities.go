package client

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/nacre-markets/nacre/engine/wire/meoeq"
	"github.com/nacre-markets/nacre/engine/wire/sesm"
)

// EquitiesConn is a logged-in connection to all the engines of Pearl Equities.
type EquitiesConn struct {
	*link
	streams []stream // by engine
	lost    error
}

type stream struct {
	next    Position
	highest uint64 // at login
}

// DialEquities is Dial with a position for each of the port's engines, or with
// none for the start of them all. A position that an engine refuses is a
// *LoginError too, though ESesM would leave the line open.
func DialEquities(ctx context.Context, port Port, from ...Position) (*EquitiesConn, error) {
	if port.Engines < 1 || port.Engines > meoeq.MaxEngines || len(from) != 0 && len(from) != port.Engines {
		return nil, fmt.Errorf("a port must have 1 to %d engines, and a position for each or none: got %d and %d", meoeq.MaxEngines, port.Engines, len(from))
	}
	if len(from) == 0 {
		from = slices.Repeat([]Position{{Seq: 1}}, port.Engines)
	}
	login := sesm.ExtendedLogin{
		Version: sesm.ExtendedVersion, Username: port.Username, ComputerID: port.ComputerID, AppProtocol: cmp.Or(port.AppProtocol, meoeq.Version),
	}
	for _, p := range from {
		login.Engines = append(login.Engines, sesm.Position(p))
	}
	l, err := connect(ctx, port, login.AppProtocol)
	if err != nil {
		return nil, err
	}
	c := &EquitiesConn{link: l}
	if err := c.logIn(ctx, &login); err != nil {
		l.line.Close()
		return nil, fmt.Errorf("%s: %w", port.Addr, err)
	}
	go c.beat()
	return c, nil
}

func (c *EquitiesConn) logIn(ctx context.Context, l *sesm.ExtendedLogin) error {
	if err := c.write(l.Append(nil)); err != nil {
		return err
	}
	p, err := c.packet(ctx)
	if err != nil {
		return err
	}
	var response sesm.ExtendedLoginResponse
	if p.Type != sesm.TypeExtendedLoginResponse || response.Decode(p.Body) != nil || len(response.Engines) != len(l.Engines) {
		return fmt.Errorf("a packet of type %q does not answer the login; check that this is a MEO port of Pearl Equities", p.Type)
	}
	for i, e := range response.Engines {
		from := l.Engines[i]
		if e.Status != sesm.LoginAccepted && e.Status != sesm.LoginEngineUnavailable {
			return &LoginError{e, sesm.Login{
				Version: l.Version, Username: l.Username, ComputerID: l.ComputerID, AppProtocol: l.AppProtocol, Session: from.Session, Seq: from.Seq,
			}}
		}
		c.streams = append(c.streams, stream{Position{e.Session, cmp.Or(from.Seq, e.Highest+1)}, e.Highest})
	}
	return nil
}

// Send writes the requests together and does not wait for their responses.
func (c *EquitiesConn) Send(requests ...meoeq.Request) error {
	c.sending.Lock()
	defer c.sending.Unlock()
	c.out = c.out[:0]
	for _, r := range requests {
		c.out = sesm.End(r.Append(sesm.BeginUnsequenced(c.out)), len(c.out))
	}
	return c.write(c.out)
}

// Positions follow the last sequenced message that Receive returned from each engine.
func (c *EquitiesConn) Positions() (next []Position) {
	for _, s := range c.streams {
		next = append(next, s.next)
	}
	return next
}

// Replaying reports whether messages from before the login are still to be received.
func (c *EquitiesConn) Replaying() bool {
	return slices.ContainsFunc(c.streams, func(s stream) bool { return s.next.Seq <= s.highest })
}

// Receive is as that of Conn. The venue's day ends with a *GoodbyeError.
func (c *EquitiesConn) Receive(ctx context.Context) (meoeq.Message, error) {
	for c.lost == nil {
		m, err := c.receive(ctx)
		switch {
		case err == nil && m != nil:
			return m, nil
		case err == nil, errors.Is(err, meoeq.ErrUnknownType):
		case errors.Is(err, ctx.Err()):
			return nil, err
		default:
			c.lost = err
		}
	}
	return nil, c.lost
}

// receive returns no message for a packet that only moves a position.
func (c *EquitiesConn) receive(ctx context.Context) (meoeq.Message, error) {
	p, err := c.packet(ctx)
	if err != nil {
		return nil, err
	}
	var data sesm.ExtendedSequenced
	var update sesm.SessionUpdate
	known := func(engine uint8) bool { return engine >= 1 && int(engine) <= len(c.streams) }
	switch {
	case p.Type == sesm.TypeUnsequenced:
		return meoeq.DecodeVenue(p.Body)
	case p.Type == sesm.TypeSessionUpdate && update.Decode(p.Body) == nil && known(update.Engine):
		c.streams[update.Engine-1] = stream{next: Position{update.Session, 1}}
		return nil, nil
	case p.Type != sesm.TypeExtendedSequenced || data.Decode(p.Body) != nil || !known(data.Engine):
		return nil, fmt.Errorf("%w: one of type %q is not data from any of %d engines", sesm.ErrMalformed, p.Type, len(c.streams))
	}
	next := &c.streams[data.Engine-1].next
	if data.Seq != next.Seq {
		return nil, fmt.Errorf("engine %d sent sequence number %d when %d was due; log in again from there", data.Engine, data.Seq, next.Seq)
	}
	m, err := meoeq.DecodeVenue(data.Message)
	if err == nil || errors.Is(err, meoeq.ErrUnknownType) {
		next.Seq++
	}
	return m, err
}
