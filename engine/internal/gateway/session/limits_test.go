package session_test

import (
	"bytes"
	"log/slog"
	"net"
	"strings"
	"sync"
	"testing"
	"time"

	. "github.com/nacre-markets/nacre/engine/internal/floor/floortest"
	"github.com/nacre-markets/nacre/engine/wire/meo"
)

func TestALoginMustComeInTime(t *testing.T) {
	s := New(t)
	s.Options.Limits.Login = 20 * time.Millisecond
	c := s.Open(t).Dial("ALPHA")
	c.Raw(Credentials("ALPHA", 0).Append(nil)[:20])
	c.Goodbye('L', "no login")
}

func TestASilentClientIsDropped(t *testing.T) {
	s := New(t)
	s.Options.Limits.Silence = 20 * time.Millisecond
	v := s.Open(t)
	v.Login("ALPHA", 0).Goodbye('A', "nothing received")
}

func TestIdleConnectionsCannotKeepTheClientOut(t *testing.T) {
	s := New(t)
	s.Options.Limits.Strangers = 2
	v := s.Open(t)
	first, second := v.Dial("ALPHA"), v.Dial("ALPHA")
	client := v.Login("ALPHA", 0)
	first.Ended()
	v.Dial("ALPHA")
	v.Dial("ALPHA")
	second.Ended()
	client.Place(Order("ALPA", 1, 'B', 1, 90))
}

func TestFloods(t *testing.T) {
	s := New(t)
	limits := &s.Options.Limits
	limits.Window, limits.Chatter, limits.Messages, limits.Settings = time.Hour, 10, 5, 1
	v := s.Open(t)
	c := v.Login("ALPHA", 0)
	c.Raw(bytes.Repeat([]byte("\x01\x001"), 10))
	c.Heard()
	c.Raw([]byte("\x01\x00T"))
	c.Goodbye('A', "more than 10 heartbeats")

	c = v.Login("ALPHA", 0)
	c.Raw(bytes.Repeat(Frame(&meo.SelfTradeRequest{}), 5000))
	for range 5 {
		c.Response()
	}
	c.Goodbye('A', "more than 5 messages")

	c = v.Login("ALPHA", 0)
	c.Ask(ARM("ALPA", "", 100))
	c.Raw(Frame(ARM("ALPA", "", 200)))
	c.Goodbye('A', "more than 1 settings")
}

// logbook keeps what the venue logs.
type logbook struct {
	sync.Mutex
	text strings.Builder
}

func (l *logbook) Write(p []byte) (int, error) {
	l.Lock()
	defer l.Unlock()
	return l.text.Write(p)
}

func (l *logbook) has(text string) bool {
	l.Lock()
	defer l.Unlock()
	return strings.Contains(l.text.String(), text)
}

func TestAClientThatStopsReadingIsDropped(t *testing.T) {
	for why, limit := range map[string]func(*Setup){
		"bytes behind": func(s *Setup) { s.Options.Limits.Backlog, s.Options.Limits.Grace = 64<<10, time.Millisecond },
		"read nothing": func(s *Setup) { s.Options.Limits.Backlog, s.Options.Limits.Stall = 1<<30, 20*time.Millisecond },
	} {
		s, log := New(t, Port("ALPHA", "DEAF")), new(logbook)
		s.Options.Log, s.Ports[0].Orders = slog.New(slog.NewTextHandler(log, nil)), "never"
		limit(s)
		v := s.Open(t)
		Must(t, v.Login("DEAF", 0).Conn.(*net.TCPConn).SetReadBuffer(4096))
		c := v.Login("ALPHA", 0)
		var quotes []meo.Unit
		for range 25 {
			quotes = append(quotes, Order("ALPA", 1, 'B', 1, 90, Auto))
		}
		Await(t, "the log to say "+why, func() bool {
			for range 100 {
				c.Place(quotes...)
			}
			return log.has(why)
		})
		v.AwaitDisconnect("DEAF")
		c.Place(quotes...)
	}
}

func TestAClientThatSendsFasterThanItReadsIsSlowed(t *testing.T) {
	s := New(t)
	s.Options.Limits.Backlog, s.Options.Limits.Stall = 512<<10, time.Minute
	c := s.Open(t).Login("ALPHA", 0)
	const orders = 100_000
	packets := bytes.Repeat(Frame(c.Bulk(Order("ALPA", 1, 'B', 1, 90, Auto))), orders)
	go func() { _, _ = c.Write(packets) }()
	time.Sleep(200 * time.Millisecond)
	for range orders {
		c.Expect('U') // the order's copy
		c.Expect('U')
	}
}

func TestALongReplayIsNoBacklog(t *testing.T) {
	s := New(t)
	s.Ports = s.Ports[:1]
	s.Options.Limits.Backlog, s.Options.Limits.Grace, s.Options.Limits.Stall = 4096, 0, time.Minute
	v := s.Open(t)
	const n = 250_000 // more than a socket's buffers hold
	relieve(t, v, n)
	c := v.Login("ALPHA", 1)
	relieve(t, v, 1)
	relieve(t, v, 1)
	expectRange(t, c, 1, morning+n)
	c.Expect('C')
	expectRange(t, c, morning+n+1, morning+n+2)
}

func TestSettingsAreLimitedAcrossConnections(t *testing.T) {
	s := New(t)
	s.Options.Limits.DailySettings = 1
	v := s.Open(t)
	c := v.Login("ALPHA", 0)
	c.Ask(ARM("ALPA", "IBM", 100))
	Must(t, c.Close())
	v.AwaitDisconnect("ALPHA")
	c = v.Login("ALPHA", 0)
	c.Raw(Frame(ARM("ALPA", "IBM", 100)))
	c.Goodbye('A', "more than 1 settings")
}
