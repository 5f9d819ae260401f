package sesmd

import (
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"slices"
	"time"

	"github.com/nacre-markets/nacre/engine/wire/sesm"
	"github.com/nacre-markets/nacre/internal/door"
)

var errStopping = errors.New("the venue is stopping")

// goodbye is a reason to disconnect that the client is told.
type goodbye struct {
	reason byte
	error
}

// conn is one TCP connection. Its goroutine writes, and after the login a second one reads.
type conn struct {
	*Server
	socket  net.Conn
	in      sesm.Inbound
	reader  *sesm.Reader
	chatter door.Meter
	out     []byte
	sent    time.Time
	notices chan notice
	left    chan struct{} // closed on giving up the seat

	// A client has one thing to say. Once spoke is closed, it is the request or the failure.
	spoke   chan struct{}
	request sesm.Packet
	failure error
}

// notice is an unsequenced message, and the sequenced one that it follows.
type notice struct {
	after   uint64
	message []byte
}

const noticesMax = 4096

func newConn(s *Server, socket net.Conn) *conn {
	c := &conn{Server: s, socket: socket, in: sesm.Inbound{Socket: socket}, left: make(chan struct{}), spoke: make(chan struct{})}
	c.reader = sesm.NewReader(&c.in)
	return c
}

func (c *conn) run() {
	defer c.lobby.Leave(c.socket)
	defer c.socket.Close()
	from, seated, why := c.login()
	if seated {
		c.log("logged in")
		go func() {
			defer close(c.spoke)
			c.request, c.failure = c.listen(true)
			c.request.Body = slices.Clone(c.request.Body)
		}()
		why = c.serve(from)
		c.unseat(c)
	} else {
		close(c.spoke)
	}
	c.log("connection closed", "why", why.Error())
	if g := (goodbye{}); errors.As(why, &g) {
		c.out = sesm.Goodbye{Reason: g.reason, Text: g.Error()}.Append(c.out)
	}
	defer time.AfterFunc(c.o.Limits.Linger, func() { _ = c.socket.Close() }).Stop()
	_ = c.socket.SetWriteDeadline(time.Time{})
	_, _ = c.socket.Write(c.out)
	if half, ok := c.socket.(interface{ CloseWrite() error }); ok {
		_ = half.CloseWrite()
	}
	// Closing on unread packets would reset the connection, and lose the last of ours.
	<-c.spoke
	_ = c.socket.SetReadDeadline(time.Time{})
	_, _ = io.Copy(io.Discard, c.socket)
}

// log keeps quiet about a recovery service, whose clients come and go with every gap.
func (c *conn) log(message string, args ...any) {
	write := c.o.Log.Info
	if c.o.Recovery {
		write = c.o.Log.Debug
	}
	write(message, append([]any{"from", c.socket.RemoteAddr().String()}, args...)...)
}

// listen returns the next packet that calls for an answer.
func (c *conn) listen(loggedIn bool) (sesm.Packet, error) {
	limits := &c.o.Limits
	for {
		p, err := c.reader.Next()
		switch {
		case errors.Is(err, sesm.ErrMalformed):
			return p, goodbye{sesm.ReasonBadPacket, err}
		case errors.Is(err, os.ErrDeadlineExceeded) && loggedIn:
			return p, goodbye{sesm.ReasonApplication, fmt.Errorf("nothing received for %v: send a heartbeat after %v of silence", limits.Silence, limits.Heartbeat)}
		case errors.Is(err, os.ErrDeadlineExceeded):
			return p, goodbye{sesm.ReasonLoginTimeout, fmt.Errorf("no login within %v", limits.Login)}
		case err != nil:
			return p, err
		case p.Type == sesm.TypeLogout:
			return p, errors.New("it logged out")
		case p.Type != sesm.TypeTest && (p.Type != sesm.TypeClientHeartbeat || !loggedIn):
			return p, nil
		case c.chatter.Over(c.in.At, limits.Chatter, time.Second):
			return p, goodbye{sesm.ReasonApplication, fmt.Errorf("more than %d heartbeats and test packets in %v", limits.Chatter, time.Second)}
		}
	}
}

// span is the messages that a login asks to have replayed. It is empty if first is above last.
type span struct{ first, last uint64 }

func (c *conn) login() (replay span, seated bool, err error) {
	_ = c.socket.SetReadDeadline(time.Now().Add(c.o.Limits.Login))
	p, err := c.listen(false)
	if err != nil {
		return replay, false, err
	}
	l, response, err := c.judge(p)
	if err != nil {
		return replay, false, goodbye{sesm.ReasonBadPacket, err}
	}
	switch {
	case response.Status != sesm.LoginAccepted:
	case c.o.Recovery && l.Seq != 0:
		response.Status = sesm.LoginBadSequence
	case c.takeSeat():
		c.in.Silence, seated = c.o.Limits.Silence, true
	case c.o.Recovery:
		return replay, false, goodbye{sesm.ReasonApplication, fmt.Errorf("the service has %d clients, which is its limit; try again", c.o.Limits.Clients)}
	default:
		response.Status = sesm.LoginAlreadyLoggedIn
	}
	if c.o.Extended {
		c.out = sesm.ExtendedLoginResponse{Engines: []sesm.LoginResponse{response}}.Append(c.out)
	} else {
		c.out = response.Append(c.out)
	}
	if !seated {
		return replay, false, fmt.Errorf("its login was refused with status %q", response.Status)
	}
	if l.Seq == 0 {
		l.Seq = response.Highest + 1
	}
	return span{l.Seq, response.Highest}, true, nil
}

// judge reads a login of either kind, and returns where it asks to start.
func (c *conn) judge(p sesm.Packet) (from sesm.Position, response sesm.LoginResponse, err error) {
	if !c.o.Extended {
		l, err := p.Login()
		return sesm.Position{Seq: l.Seq}, c.o.Answer(&l, Session, c.o.Spool.Highest()), err
	}
	l, err := p.ExtendedLogin()
	if len(l.Engines) > 0 {
		from = l.Engines[0]
	}
	return from, c.o.AnswerExtended(&l, Session, c.o.Spool.Highest()).Engines[0], err
}

func (c *conn) takeSeat() bool {
	if !c.o.Recovery {
		c.notices = make(chan notice, noticesMax)
	}
	rival := c.seat(c)
	if rival != nil {
		select {
		case <-rival.left:
		case <-time.After(door.RivalWait):
		}
		rival = c.seat(c)
	}
	return rival == nil
}
