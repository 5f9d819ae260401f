package session_test

import (
	"encoding/binary"
	"testing"
	"time"

	"github.com/nacre-markets/nacre/engine/event"
	. "github.com/nacre-markets/nacre/engine/internal/floor/floortest"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/wire/sesm"
)

// An open venue has sent the default ARM setting, statuses S and P, four series and two openings.
const morning = 9

func TestEveryLoginStatus(t *testing.T) {
	v := New(t).Open(t)
	v.Login("BETA", 0)
	for _, c := range []struct {
		port string
		edit func(*sesm.Login)
		want sesm.LoginResponse
	}{
		{"ALPHA", func(l *sesm.Login) { l.Version = "1.0" }, sesm.LoginResponse{Status: 'I'}},
		{"ALPHA", func(l *sesm.Login) { l.Username = "BETA" }, sesm.LoginResponse{Status: 'X'}},
		{"ALPHA", func(l *sesm.Login) { l.ComputerID = "OTHER" }, sesm.LoginResponse{Status: 'X'}},
		{"ALPHA", func(l *sesm.Login) { l.AppProtocol = "MEO2.1" }, sesm.LoginResponse{Status: 'A', Session: 1, Highest: morning}},
		{"ALPHA", func(l *sesm.Login) { l.Session = 2 }, sesm.LoginResponse{Status: 'S', Session: 1, Highest: morning}},
		{"ALPHA", func(l *sesm.Login) { l.Seq = morning + 2 }, sesm.LoginResponse{Status: 'N', Session: 1, Highest: morning}},
		{"BETA", func(*sesm.Login) {}, sesm.LoginResponse{Status: 'L', Session: 1, Highest: morning}},
		{"ALPHA", func(l *sesm.Login) { l.Username, l.ComputerID, l.Session = "alpha", "Computer", 1 }, sesm.LoginResponse{Status: ' ', Session: 1, Highest: morning}},
	} {
		client, login := v.Dial(c.port), Credentials(c.port, 0)
		c.edit(&login)
		if got := client.Try(login); got != c.want {
			t.Errorf("%+v got %+v, want %+v", login, got, c.want)
		}
		if c.want.Status != ' ' {
			client.Ended()
		}
	}
}

func TestOnlyALoginComesFirst(t *testing.T) {
	v := New(t).Open(t)
	for _, first := range []string{"\x01\x001", "\x03\x00Uxq", "\x03\x00L1.", "\x00\x00", "GET / HTTP/1.1\r\n\r\n"} {
		c := v.Dial("ALPHA")
		c.Raw([]byte(first))
		c.Goodbye('B', "")
	}
}

func TestPacketsMaySplitAnywhere(t *testing.T) {
	c := New(t).Open(t).Dial("ALPHA")
	stream := Credentials("ALPHA", 0).Append([]byte("\x03\x00Thi"))
	for _, b := range append(append(stream, "\x01\x001"...), Frame(Reset("ALPA", "IBM", 'A', 0))...) {
		c.Raw([]byte{b})
	}
	c.Expect('R')
	c.Response()
}

// relieve sends every port n sequenced messages of 36 bytes.
func relieve(t *testing.T, v *Venue, n int) {
	t.Helper()
	Must(t, v.Do(func(now market.Time) {
		for range n {
			v.Engines[0].Apply(now, &event.SetRelief{Class: IBM, Multiplier: 2_000_000})
		}
	}))
}

func expectRange(t *testing.T, c *Client, first, last uint64) {
	t.Helper()
	for want := first; want <= last; want++ {
		if got := binary.LittleEndian.Uint64(c.Expect('S')); got != want {
			t.Fatalf("got sequence number %d, want %d", got, want)
		}
		c.Sequenced = nil
	}
}

func TestReplayThenLive(t *testing.T) {
	v := New(t).Open(t)
	relieve(t, v, 3000)
	highest := uint64(morning + 3000)
	for _, from := range []uint64{1, 2, 900, 901, 902, 903, 904, 905, 906, 2500, highest} {
		c := v.Login("ALPHA", from)
		relieve(t, v, 1)
		expectRange(t, c, from, highest)
		c.Expect('C')
		highest++
		expectRange(t, c, highest, highest)
		_ = c.Close() // the next login comes at once, and is not taken for a second one
	}
	for _, from := range []uint64{highest + 1, 0} {
		c := v.Login("ALPHA", from)
		relieve(t, v, 1)
		highest++
		expectRange(t, c, highest, highest)
		_ = c.Close()
	}
}

func TestRetransmission(t *testing.T) {
	v := New(t).Open(t)
	relieve(t, v, 3000)
	for _, r := range []sesm.Retransmit{{First: 3, Last: 3}, {First: 5, Last: 2000}, {First: 2990, Last: 1<<64 - 1}} {
		c := v.Login("ALPHA", 0)
		c.Raw(r.Append(nil))
		expectRange(t, c, r.First, min(r.Last, morning+3000))
		c.Goodbye('A', "complete")
	}
	for _, r := range []sesm.Retransmit{{First: 0, Last: 3}, {First: 5, Last: 4}, {First: 4000, Last: 5000}} {
		c := v.Login("ALPHA", 0)
		c.Raw(r.Append(nil))
		c.Goodbye('B', "cannot retransmit")
	}
}

func TestHeartbeats(t *testing.T) {
	s := New(t)
	s.Options.Limits.Heartbeat = 5 * time.Millisecond
	c := s.Open(t).Login("ALPHA", 0)
	for range 3 {
		if p, err := c.Reader.Next(); err != nil || p.Type != '0' || len(p.Body) != 0 {
			t.Fatalf("got %+v and %v, want a heartbeat", p, err)
		}
	}
}
