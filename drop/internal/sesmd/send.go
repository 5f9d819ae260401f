package sesmd

import (
	"errors"
	"fmt"
	"math"
	"os"
	"time"

	"github.com/nacre-markets/nacre/drop/internal/spool"
	"github.com/nacre-markets/nacre/engine/wire/sesm"
)

// serve writes to a client that has logged in, and returns why the connection ends.
func (c *conn) serve(replay span) error {
	var cursor *spool.Cursor
	if !c.o.Recovery {
		cursor = c.o.Spool.From(replay.first)
	}
	if replay.first <= replay.last {
		if err := c.send(cursor, replay.last); err != nil {
			return err
		}
		c.out = sesm.Packet{Type: sesm.TypeSyncComplete}.Append(c.out)
	}
	beat := time.NewTimer(c.o.Limits.Heartbeat)
	defer beat.Stop()
	for err := c.flush(); ; err = c.flush() {
		if err != nil {
			return err
		}
		var more <-chan struct{}
		if cursor != nil {
			more = cursor.More()
		}
		select {
		case <-more:
			err = c.read(cursor, math.MaxUint64)
		case n := <-c.notices:
			err = c.send(cursor, n.after)
			c.unsequenced(n.message)
		case <-beat.C:
			left := c.o.Limits.Heartbeat - time.Since(c.sent)
			if left <= 0 {
				c.out, left = sesm.Packet{Type: sesm.TypeServerHeartbeat}.Append(c.out), c.o.Limits.Heartbeat
			}
			beat.Reset(left)
		case <-c.spoke:
			return c.answer()
		case <-c.closing:
			return c.finish(cursor)
		}
		if err != nil {
			return err
		}
	}
}

func (c *conn) finish(cursor *spool.Cursor) error {
	if cursor != nil {
		if err := c.send(cursor, c.o.Spool.Highest()); err != nil {
			return err
		}
	}
	c.out = append(c.out, c.farewell...)
	return errStopping
}

// answer does what the client asked, after which SesM disconnects it.
func (c *conn) answer() error {
	switch p := c.request; {
	case c.failure != nil:
		return c.failure
	case p.Type == sesm.TypeRetransmit && !c.o.Extended, p.Type == sesm.TypeExtendedRetransmit && c.o.Extended:
		r, err := p.Retransmit(c.o.Spool.Highest())
		if err != nil {
			return goodbye{sesm.ReasonBadPacket, err}
		} else if err := c.send(c.o.Spool.From(r.First), r.Last); err != nil {
			return err
		}
		return goodbye{sesm.ReasonApplication, errors.New("the retransmission is complete")}
	case p.Type == sesm.TypeUnsequenced && c.o.Request != nil:
		if err := c.o.Request(p.Body, c.unsequenced); err != nil {
			return goodbye{sesm.ReasonBadPacket, err}
		} else if err := c.flush(); err != nil {
			return err
		}
		return goodbye{sesm.ReasonApplication, errors.New("the request is complete")}
	default:
		return goodbye{sesm.ReasonBadPacket, fmt.Errorf("a client of this port cannot send a packet of type %q", p.Type)}
	}
}

func (c *conn) sequenced(seq uint64, message []byte) {
	if c.o.Extended {
		c.out = sesm.ExtendedSequenced{Seq: seq, Engine: 1, Message: message}.Append(c.out)
	} else {
		c.out = sesm.Sequenced{Seq: seq, Message: message}.Append(c.out)
	}
}

func (c *conn) unsequenced(message []byte) {
	c.out = sesm.Packet{Type: sesm.TypeUnsequenced, Body: message}.Append(c.out)
}

func (c *conn) read(cursor *spool.Cursor, last uint64) error {
	if err := cursor.Read(last, c.sequenced); err != nil {
		c.o.Log.Error("a replay has failed", "error", err.Error())
		return goodbye{sesm.ReasonApplication, errors.New("the venue cannot read its stored messages")}
	}
	return nil
}

// send writes up to a message that the spool already shows.
func (c *conn) send(cursor *spool.Cursor, last uint64) error {
	for cursor.Next() <= last {
		if err := c.read(cursor, last); err != nil {
			return err
		}
		if err := c.flush(); err != nil {
			return err
		}
	}
	return nil
}

// flush writes c.out. It waits for as long as the client's heartbeats go on. One who has made
// a request sends none, and has to keep reading instead. What is not written stays in c.out.
func (c *conn) flush() error {
	rest := c.out
	defer func() { c.out = c.out[:copy(c.out, rest)] }()
	for progress := time.Now(); len(rest) > 0; {
		_ = c.socket.SetWriteDeadline(time.Now().Add(min(c.o.Limits.Stall/8, c.o.Limits.Linger/8)))
		n, err := c.socket.Write(rest)
		if rest, c.sent = rest[n:], time.Now(); n > 0 {
			progress = c.sent
		}
		if err != nil && !errors.Is(err, os.ErrDeadlineExceeded) {
			return err
		}
		select {
		case <-c.spoke:
			if c.failure != nil && len(rest) > 0 {
				return c.failure
			} else if time.Since(progress) > c.o.Limits.Stall {
				return fmt.Errorf("it has read nothing for %v", c.o.Limits.Stall)
			}
		default:
		}
	}
	return nil
}
