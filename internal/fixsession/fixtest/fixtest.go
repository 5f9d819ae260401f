// Package fixtest is a bare FIX 4.2 client for tests. It does only what it is told:
// no heartbeats, no resends. Messages are written with | for SOH.
package fixtest

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"net"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/nacre-markets/nacre/internal/fixsession"
)

// Client is one connection. Its methods fail the test.
type Client struct {
	net.Conn
	Sender, Target string
	Seq            int // of the next message to send

	t  testing.TB
	in *bufio.Reader
}

// Dial connects without logging on.
func Dial(t testing.TB, addr, sender, target string) *Client {
	t.Helper()
	conn, err := net.Dial("tcp", addr)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = conn.Close() })
	return &Client{Conn: conn, Sender: sender, Target: target, Seq: 1, t: t, in: bufio.NewReaderSize(conn, 64<<10)}
}

// Now is the time as FIX writes it.
func Now() string { return time.Now().UTC().Format("20060102-15:04:05.000") }

// Frame makes a message of fields that start with MsgType.
func Frame(fields string) []byte {
	return fixsession.Frame(nil, []byte(strings.ReplaceAll(strings.TrimSuffix(fields, "|")+"|", "|", "\x01")))
}

// Build adds the header to fields and uses up a number.
func (c *Client) Build(msgType, fields string) []byte {
	c.Seq++
	return Frame(fmt.Sprintf("35=%s|34=%d|49=%s|52=%s|56=%s|%s", msgType, c.Seq-1, c.Sender, Now(), c.Target, fields))
}

// Send sends the next message.
func (c *Client) Send(msgType, fields string) {
	c.t.Helper()
	c.SendRaw(c.Build(msgType, fields))
}

// SendRaw sends bytes as they are.
func (c *Client) SendRaw(p []byte) {
	c.t.Helper()
	if _, err := c.Write(p); err != nil {
		c.t.Fatal(err)
	}
}

// Logon logs on, with any further fields, and returns the answer.
func (c *Client) Logon(fields string) *fixsession.Message {
	c.t.Helper()
	c.Send("A", "98=0|108=30|"+fields)
	return c.Expect("35=A")
}

// Next returns the next message, or nil once the connection has ended.
func (c *Client) Next() *fixsession.Message {
	c.t.Helper()
	_ = c.SetReadDeadline(time.Now().Add(time.Minute))
	p, err := fixsession.Read(c.in, false)
	if lost := new(net.OpError); errors.Is(err, io.EOF) || errors.As(err, &lost) && !lost.Timeout() {
		return nil
	} else if err != nil {
		c.t.Fatal(err)
	}
	return fixsession.Parse(p)
}

// Expect returns the next message, which must pass Check.
func (c *Client) Expect(fields string) *fixsession.Message {
	c.t.Helper()
	m := c.Next()
	if m == nil {
		c.t.Fatalf("disconnected, want %s", fields)
	}
	Check(c.t, m, fields)
	return m
}

// Check requires that m has these fields. A tag with no value must be absent,
// and a value that ends in * is a prefix.
func Check(t testing.TB, m *fixsession.Message, fields string) {
	t.Helper()
	for field := range strings.SplitSeq(strings.TrimSuffix(fields, "|"), "|") {
		name, want, _ := strings.Cut(field, "=")
		tag, err := strconv.Atoi(name)
		prefix, open := strings.CutSuffix(want, "*")
		if got := m.Get(tag); err != nil || got != want && (!open || !strings.HasPrefix(got, prefix)) {
			t.Fatalf("want %s in %v", field, m)
		}
	}
}

// ExpectEnd checks that the connection ends with nothing more sent.
func (c *Client) ExpectEnd() {
	c.t.Helper()
	if m := c.Next(); m != nil {
		c.t.Fatalf("want a disconnect, got %v", m)
	}
}

// Sync returns what the venue sends before it answers a Test Request, which it
// does once it has answered all that came before.
func (c *Client) Sync() (messages []*fixsession.Message) {
	c.t.Helper()
	id := "sync" + strconv.Itoa(c.Seq)
	c.Send("1", "112="+id)
	for {
		switch m := c.Next(); {
		case m == nil:
			c.t.Fatalf("disconnected after %v", messages)
		case m.Get(112) == id:
			return messages
		default:
			messages = append(messages, m)
		}
	}
}
