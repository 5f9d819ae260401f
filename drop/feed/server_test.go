package feed

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"maps"
	"math/rand/v2"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/nacre-markets/nacre/drop/feed/subscriber"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/journal"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/wire/mach"
	"github.com/nacre-markets/nacre/engine/wire/sesm"
)

// served is a venue with a journal, and a Server of one feed that follows it.
type served struct {
	*venue
	name     string
	random   *rand.Rand
	journal  *journal.Writer
	source   *journal.Source
	lastSeq  uint64
	a, b     net.PacketConn
	recovery string
	stop     func()
}

func newServed(t *testing.T, name string) *served {
	t.Parallel()
	file := must(os.Create(filepath.Join(t.TempDir(), "journal")))
	s := &served{name: name, random: rand.New(rand.NewPCG(1, 8)), journal: journal.NewWriter(file), recovery: "127.0.0.1:0"}
	s.source = &journal.Source{Path: file.Name(), Session: market.Session{Stream: market.Stream{Venue: market.PearlOptions}}}
	s.a, s.b = must(net.ListenPacket("udp4", "127.0.0.1:0")), must(net.ListenPacket("udp4", "127.0.0.1:0"))
	s.venue = newVenue(t, name, s.journal.Event, func(e event.Event) { s.lastSeq = e.Header().Seq })
	s.trade(0)
	s.start()
	t.Cleanup(func() {
		s.stop()
		_, _, _ = file.Close(), s.a.Close(), s.b.Close()
	})
	return s
}

func (s *served) start() {
	l := must(net.Listen("tcp", s.recovery))
	s.recovery = l.Addr().String()
	server := must(NewServer(s.source, Options{
		Name: s.name, A: s.a.LocalAddr().String(), B: s.b.LocalAddr().String(), Recovery: []net.Listener{l}, Dir: s.t.TempDir(),
	}))
	ctx, cancel := context.WithCancel(context.Background())
	done := make(chan error)
	go func() { done <- server.Run(ctx) }()
	s.stop = sync.OnceFunc(func() {
		cancel()
		if err := <-done; err != nil && !errors.Is(err, context.Canceled) {
			s.t.Error(err)
		}
	})
}

func (s *served) trade(commands int) {
	for range commands {
		s.now += market.Time(s.random.IntN(1e7))
		s.do(randomCommand(s.random))
	}
	s.commit(s.journal.Commit)
	s.feed.Flush()
}

func (s *served) finish() {
	s.commit(s.journal.Seal)
	s.feed.End()
}

func (s *served) commit(write func() error) {
	if err := write(); err != nil {
		s.t.Fatal(err)
	}
	s.source.Advance(s.journal.Offset())
}

func (s *served) subscribe(a net.PacketConn, b ...net.PacketConn) *subscriber.Subscriber {
	sub := subscriber.New(subscriber.Channel{Feed: s.name, Recovery: s.recovery, AppProtocol: strings.ToUpper(s.name) + "1.2"}, a, b...)
	s.t.Cleanup(func() { _ = sub.Close() })
	return sub
}

// receive checks that a subscriber gets, from a number on, all that the test's own encoder has made.
func (s *served) receive(sub *subscriber.Subscriber, from int) (next int) {
	s.t.Helper()
	for i, want := range s.feed.messages[from-1:] {
		if m, err := sub.Next(s.t.Context()); err != nil || m.Seq != uint64(from+i) || !bytes.Equal(m.Bytes, want) {
			s.t.Fatalf("message %d is %+v, %v; want %s", from+i, m, err, describe(want))
		}
	}
	return len(s.feed.messages) + 1
}

// faulty passes each datagram through a function, which may drop it by returning nil.
type faulty struct {
	net.PacketConn
	fault func(datagram []byte) []byte
}

func (f faulty) ReadFrom(p []byte) (int, net.Addr, error) {
	for {
		n, from, err := f.PacketConn.ReadFrom(p)
		if err != nil {
			return n, from, err
		}
		if passed := f.fault(p[:n]); passed != nil {
			return len(passed), from, nil
		}
	}
}

func TestASubscriberGetsEveryMessageOnce(t *testing.T) {
	// Each fault is given the datagram's place in the feed.
	whole := func(_ int, p []byte) []byte { return p }
	lose := func(lost func(i int) bool) func(int, []byte) []byte {
		return func(i int, p []byte) []byte {
			if lost(i) && p[10] == mach.TypeData {
				return nil
			}
			return p
		}
	}
	// late passes nothing until End of Session has been lost on both lines.
	var ends atomic.Int32
	late := func(_ int, p []byte) []byte {
		if p[10] == mach.TypeEndOfSession && ends.Add(1) > 2 {
			return p
		}
		return nil
	}
	third := lose(func(i int) bool { return i%3 == 0 })
	for name, c := range map[string]struct {
		a, b     func(int, []byte) []byte
		recovers bool
	}{
		"when B fills A's gaps":    {third, whole, false},
		"when both lose the same":  {third, third, true},
		"when B is dead":           {third, func(int, []byte) []byte { return nil }, true},
		"when the end is lost too": {late, late, true},
		"when A is cut short":      {func(_ int, p []byte) []byte { return p[:len(p)-1] }, whole, false},
	} {
		t.Run(name, func(t *testing.T) {
			s := newServed(t, PLF)
			counted := func(conn net.PacketConn, fault func(int, []byte) []byte) net.PacketConn {
				i := 0
				return faulty{conn, func(p []byte) []byte { i++; return fault(i, p) }}
			}
			sub := s.subscribe(counted(s.a, c.a), counted(s.b, c.b))
			s.trade(2000)
			s.finish()
			s.receive(sub, 1)
			if _, err := sub.Next(t.Context()); !errors.Is(err, io.EOF) {
				t.Errorf("after the last message: %v", err)
			}
			if got := sub.Stats(); got.Live+got.Recovered != s.feed.Seq() || c.recovers && got.Recovered == 0 {
				t.Errorf("%+v of %d messages", got, s.feed.Seq())
			}
		})
	}
}

func TestARestartSendsNothingTwiceAndAHeartbeatShowsTheGap(t *testing.T) {
	s := newServed(t, ToM)
	var mu sync.Mutex
	var firsts []uint64 // of each datagram of data
	sub := s.subscribe(faulty{s.a, func(datagram []byte) []byte {
		mu.Lock()
		defer mu.Unlock()
		if p := new(mach.Packet); must(p.Cut(datagram)) != nil && p.Type == mach.TypeData {
			firsts = append(firsts, p.Seq)
		}
		return datagram
	}})
	s.trade(200)
	next := s.receive(sub, 1)
	s.stop()
	s.trade(200) // journaled, and never sent
	s.source.Resumed = s.lastSeq
	s.start()
	missed := uint64(len(s.feed.messages) + 1 - next)
	next = s.receive(sub, next)
	s.trade(200)
	s.receive(sub, next)
	mu.Lock()
	defer mu.Unlock()
	if got := sub.Stats(); got.Recovered != missed || missed == 0 || !slices.IsSorted(firsts) {
		t.Errorf("%+v after missing %d; datagrams begin at %v", got, missed, firsts)
	}
}

func TestALateSubscriberJoinsFromTheLastValues(t *testing.T) {
	for _, name := range Names(market.PearlOptions) {
		t.Run(name, func(t *testing.T) {
			s := newServed(t, name)
			s.trade(1000)
			s.receive(s.subscribe(s.b), 1)
			late, got, want := s.subscribe(s.a), newScreen(), newScreen()
			s.trade(20) // races with the refresh
			values := must(late.Join(t.Context()))
			s.trade(5)
			s.finish()
			for _, m := range values {
				got.apply(m.Bytes)
			}
			m, err := late.Next(t.Context())
			for ; err == nil; m, err = late.Next(t.Context()) {
				if got.apply(m.Bytes); m.Time < s.now.Add(-time.Second) || m.Time > s.now {
					t.Errorf("%s is at %d, and the day ends at %d", describe(m.Bytes), m.Time, s.now)
				}
			}
			for _, p := range s.feed.messages {
				want.apply(p)
			}
			if !errors.Is(err, io.EOF) || !maps.Equal(got.quotes, want.quotes) || !maps.Equal(got.orders, want.orders) || len(got.quotes)+len(got.orders) == 0 {
				t.Errorf("%v\n got %v\nwant %v", err, got, want)
			}
			if !slices.ContainsFunc(values, func(m subscriber.Message) bool { return describe(m.Bytes) == put }) {
				t.Error("the series are not among the last values")
			}
		})
	}
}

func TestTheRecoveryServiceAnswersOneRequestAndHangsUp(t *testing.T) {
	s := newServed(t, ToM)
	s.receive(s.subscribe(s.a), 1)
	unsequenced := func(body string) []byte { return sesm.Packet{Type: 'U', Body: []byte(body)}.Append(nil) }
	for _, c := range []struct {
		protocol string
		request  []byte
		want     string
	}{
		{"TOM1.2", sesm.Retransmit{First: 3, Last: 99}.Append(nil), "R' ' S3:" + call + " S4:" + put + " GA"},
		{"TOM1.2", unsequenced("RS"), "R' ' UR UR UE GA"},
		{"TOM1.2", unsequenced("RO"), "R' ' GB"},
		{"TOM1.2", unsequenced("R"), "R' ' GB"},
		{"PLF1.2", nil, "R'A'"},
	} {
		conn := must(net.Dial("tcp", s.recovery))
		must(conn.Write(append(sesm.Login{Version: "1.1", Username: "ANY", AppProtocol: c.protocol}.Append(nil), c.request...)))
		var got []string
		r := sesm.NewReader(conn)
		for p, err := r.Next(); err == nil; p, err = r.Next() {
			switch p.Type {
			case 'R':
				got = append(got, fmt.Sprintf("R%q", p.Body[0]))
			case 'S':
				got = append(got, fmt.Sprintf("S%d:%s", p.Body[0], describe(p.Body[8:])))
			case 'U', 'G':
				got = append(got, string([]byte{p.Type, p.Body[0]}))
			}
		}
		if conn.Close(); strings.Join(got, " ") != c.want {
			t.Errorf("%q:\n got %s\nwant %s", c.request, got, c.want)
		}
	}
}

func TestAStrayDatagramCostsOneErrorAndANewSessionIsReported(t *testing.T) {
	s := newServed(t, ToM)
	sub := s.subscribe(s.a)
	next := s.receive(sub, 1)
	send := func(p mach.Packet) { must(s.b.WriteTo(p.Append(nil), s.a.LocalAddr())) }
	send(mach.Packet{Seq: 500, Type: mach.TypeHeartbeat}) // outside any session
	send(mach.Packet{Seq: 900, Type: mach.TypeHeartbeat, Session: 1})
	if _, err := sub.Next(t.Context()); err == nil || !strings.Contains(err.Error(), "recovering message 5") {
		t.Fatal(err)
	}
	s.trade(100)
	s.receive(sub, next)
	send(mach.Packet{Type: mach.TypeStartOfSession, Session: 1})
	if _, err := sub.Next(t.Context()); !errors.Is(err, subscriber.ErrNewSession) {
		t.Error(err)
	}
}

func TestALineCarriesOnWhileNobodyListens(t *testing.T) {
	// A socket that is connected elsewhere holds its port, and refuses the line's datagrams.
	elsewhere := must(net.ListenPacket("udp4", "127.0.0.1:0"))
	defer elsewhere.Close()
	deaf := must(net.Dial("udp4", elsewhere.LocalAddr().String()))
	defer deaf.Close()
	l := must(openLine(deaf.LocalAddr().String(), &Options{}))
	defer l.conn.Close()
	for range 2 {
		var log bytes.Buffer
		l.writes[0].N = 0
		if l.send([][]byte{{1}, {2, 2}, {3, 3, 3}}, slog.New(slog.NewTextHandler(&log, nil))); log.Len() > 0 || l.writes[0].N != 3 {
			t.Errorf("sent %d bytes of the last datagram: %s", l.writes[0].N, &log)
		}
	}
}

func TestDatagramsArriveAsTheyWerePacked(t *testing.T) {
	subscriber := must(net.ListenPacket("udp4", "127.0.0.1:0"))
	defer subscriber.Close()
	l := must(openLine(subscriber.LocalAddr().String(), &Options{}))
	defer l.conn.Close()
	for _, sizes := range [][]int{{40, 40, 40, 12, 12, 1472, 12, 40, 41, 41}, slices.Repeat([]int{mach.DatagramMax}, burst)} {
		var sent [][]byte
		for i, size := range sizes {
			sent = append(sent, bytes.Repeat([]byte{byte(i)}, size))
		}
		offload, got := l.offload, make([]byte, 1<<16)
		if l.send(sent, slog.New(slog.DiscardHandler)); l.offload != offload {
			t.Error("the system refused a run")
		}
		for i, want := range sent {
			_ = subscriber.SetReadDeadline(time.Now().Add(time.Minute))
			if n, _, err := subscriber.ReadFrom(got); err != nil || !bytes.Equal(got[:n], want) {
				t.Fatalf("datagram %d has %d bytes, want %d: %v", i, n, len(want), err)
			}
		}
	}
}

// Nothing is sent here: the socket's own settings show where it would go.
func TestMulticastIsASetting(t *testing.T) {
	devices := must(net.Interfaces())
	loopback := devices[slices.IndexFunc(devices, func(d net.Interface) bool { return d.Flags&net.FlagLoopback != 0 })]
	for _, want := range []int{0, 5} {
		l := must(openLine("239.1.2.3:42001", &Options{Interface: loopback.Name, TTL: want}))
		if got := must(l.conn.MulticastTTL()); got != want || l.group.String() != "239.1.2.3:42001" {
			t.Errorf("TTL %d to %v, want %d", got, l.to, want)
		}
		l.conn.Close()
	}
	for want, o := range map[string]Options{
		"give an IPv4 address": {A: "[::1]:42001"},
		`sent to "127.0.0.1"`:  {A: "127.0.0.1:42001", B: "127.0.0.1"},
		"no network interface": {A: "239.1.2.3:42001", Interface: "absent0"},
		"give 0 to 255":        {A: "239.1.2.3:42001", TTL: 256},
	} {
		o.Name = ToM
		source := &journal.Source{Session: market.Session{Stream: market.Stream{Venue: market.PearlOptions}}}
		if _, err := NewServer(source, o); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: %v", o, err)
		}
	}
}
