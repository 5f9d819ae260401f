package floortest

import (
	"bytes"
	"errors"
	"io"
	"net"
	"strings"
	"testing"
	"time"

	"github.com/nacre-markets/nacre/engine/wire/meo"
	"github.com/nacre-markets/nacre/engine/wire/sesm"
)

// Client is one connection, used by the test's goroutine.
type Client struct {
	net.Conn
	Reader *sesm.Reader
	// Sequenced is every sequenced packet's body so far.
	Sequenced [][]byte
	t         testing.TB
	heard     []meo.Message
	messages  uint32
}

// Dial connects to "USERNAME", or on another engine than the first to "USERNAME/2".
func (v *Venue) Dial(port string) *Client {
	v.t.Helper()
	if !strings.Contains(port, "/") {
		port += "/1"
	}
	conn, err := net.Dial("tcp", v.addrs[port])
	Must(v.t, err)
	v.t.Cleanup(func() { _ = conn.Close() })
	Must(v.t, conn.SetDeadline(time.Now().Add(patience)))
	return &Client{Conn: conn, Reader: sesm.NewReader(conn), t: v.t}
}

// Credentials returns a good login that asks for messages from seq.
func Credentials(port string, seq uint64) sesm.Login {
	username, _, _ := strings.Cut(port, "/")
	return sesm.Login{Version: "1.1", Username: username, ComputerID: "COMPUTER", AppProtocol: "MEO2.2", Seq: seq}
}

// Login connects and logs in, asking for messages from seq.
func (v *Venue) Login(port string, seq uint64) *Client {
	v.t.Helper()
	c := v.Dial(port)
	if r := c.Try(Credentials(port, seq)); r.Status != ' ' {
		v.t.Fatalf("%s was refused with %q", port, r.Status)
	}
	return c
}

// Try sends a login and returns the response.
func (c *Client) Try(l sesm.Login) (r sesm.LoginResponse) {
	c.t.Helper()
	c.Raw(l.Append(nil))
	Must(c.t, r.Decode(c.Expect('R')))
	return r
}

// Raw writes bytes.
func (c *Client) Raw(p []byte) {
	c.t.Helper()
	_, err := c.Write(p)
	Must(c.t, err)
}

// Frame puts each request in a packet.
func Frame(requests ...meo.Request) (b []byte) {
	for _, r := range requests {
		b = sesm.End(r.Append(sesm.BeginUnsequenced(b)), len(b))
	}
	return b
}

// Next returns the next packet that is not a heartbeat.
func (c *Client) Next() sesm.Packet {
	c.t.Helper()
	for {
		p, err := c.Reader.Next()
		Must(c.t, err)
		if p.Type == 'S' {
			c.Sequenced = append(c.Sequenced, bytes.Clone(p.Body))
		}
		if p.Type != '0' {
			return p
		}
	}
}

// Expect returns the body of the next packet, which must be of a type.
func (c *Client) Expect(kind byte) []byte {
	c.t.Helper()
	p := c.Next()
	if p.Type != kind {
		c.t.Fatalf("got packet %c %q, want %c", p.Type, p.Body, kind)
	}
	return p.Body
}

// Goodbye reads a Goodbye and the end of the stream, and checks its reason and some of its text.
func (c *Client) Goodbye(reason byte, text string) {
	c.t.Helper()
	if body := c.Expect('G'); body[0] != reason || !strings.Contains(string(body[1:]), text) {
		c.t.Errorf("got Goodbye %q, want reason %c and %q", body, reason, text)
	}
	c.Ended()
}

// Ended checks that the venue has closed the connection.
func (c *Client) Ended() {
	c.t.Helper()
	if p, err := c.Reader.Next(); !errors.Is(err, io.EOF) {
		c.t.Errorf("got packet %c %q and error %v, want the end of the stream", p.Type, p.Body, err)
	}
}

// Response reads up to the next response, keeping notifications for Heard.
func (c *Client) Response() meo.Message {
	c.t.Helper()
	for {
		p := c.Next()
		switch p.Type {
		case 'C':
			continue
		case 'S':
			p.Body = p.Body[8:]
		case 'U':
		default:
			c.t.Fatalf("got packet %c %q, want a message", p.Type, p.Body)
		}
		m, err := meo.DecodeVenue(p.Body)
		Must(c.t, err)
		switch meo.TypeOf(p.Body) {
		case "LR", "AA", "2R", "AR", "SR", "XR", "PR", "ST":
			return m
		}
		c.heard = append(c.heard, m)
	}
}

// Ask sends a request and returns its status: for a bulk message, one letter for each unit.
func (c *Client) Ask(r meo.Request) (status string) {
	c.t.Helper()
	c.Raw(Frame(r))
	response := c.Response()
	if bulk, ok := response.(*meo.BulkResponse); ok {
		for _, result := range bulk.Results {
			status += string(rune(result.Status))
		}
		return status
	}
	p := response.Append(nil)
	return string(p[len(p)-1:]) // every other response ends with it
}

// Bulk wraps units, with message ids that count from 1.
func (c *Client) Bulk(units ...meo.Unit) *meo.Bulk {
	c.messages++
	return &meo.Bulk{ClientMessageID: c.messages, SendTime: uint64(Now), Units: units}
}

// Submit is Ask for a bulk message.
func (c *Client) Submit(units ...meo.Unit) string {
	c.t.Helper()
	return c.Ask(c.Bulk(units...))
}

// Place submits units that must all be accepted.
func (c *Client) Place(units ...meo.Unit) {
	c.t.Helper()
	if got := c.Submit(units...); strings.Trim(got, " ") != "" {
		c.t.Fatalf("got statuses %q, want all accepted", got)
	}
}

// Heard returns the notifications sent since the last call. It knows that it
// has them all from the answer to a request that changes nothing.
func (c *Client) Heard() (heard []meo.Message) {
	c.t.Helper()
	c.Ask(&meo.SelfTradeRequest{})
	heard, c.heard = c.heard, nil
	return heard
}
