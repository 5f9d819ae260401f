package subscriber

import (
	"context"
	"errors"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/nacre-markets/nacre/engine/wire/mach"
)

// Package feed's tests run a Subscriber against the real server.

func TestAReadyFileGivesChannelsToListenTo(t *testing.T) {
	path := filepath.Join(t.TempDir(), "ready.json")
	read := func(text string) ([]Channel, error) {
		if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
		return ReadChannels(path)
	}
	for text, want := range map[string]string{`{"ports": []}`: "lists no feeds", "[feeds]": "is not a ready file"} {
		if _, err := read(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", text, err)
		}
	}
	channels, err := read(`{"feeds": [{"venue": "pearl-options", "feed": "plf", "engine": 2, "a": "127.0.0.1:0", "recovery": "r", "app_protocol": "PLF1.2"}]}`)
	if want := (Channel{Venue: "pearl-options", Feed: "plf", Engine: 2, A: "127.0.0.1:0", Recovery: "r", AppProtocol: "PLF1.2"}); err != nil || channels[0] != want {
		t.Fatal(channels, err)
	}
	s, err := Listen(channels[0])
	if err != nil {
		t.Fatal(err)
	}
	for want, c := range map[string]Channel{
		"cannot receive tom on": {Feed: "tom", B: s.lead.conn.LocalAddr().String()},
		"no network interface":  {A: "239.1.2.3:42001", Interface: "absent0"},
		"neither an A nor a B":  {},
	} {
		if _, err := Listen(c); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: %v", c, err)
		}
	}
	ctx, cancel := context.WithTimeout(t.Context(), time.Millisecond)
	defer cancel()
	if _, err := s.Next(ctx); !errors.Is(err, context.DeadlineExceeded) {
		t.Error(err)
	}
	s.Close()
	if _, err := s.Next(t.Context()); !errors.Is(err, net.ErrClosed) {
		t.Error(err)
	}
}

func TestANewDayIsNoticedOnALineThatHasHadOnlyHeartbeats(t *testing.T) {
	s, err := Listen(Channel{A: "127.0.0.1:0"})
	if err != nil {
		t.Fatal(err)
	}
	defer s.Close()
	s.next = 3 // as Join leaves it in a quiet market
	for _, p := range []mach.Packet{
		{Seq: 2, Type: mach.TypeHeartbeat, Session: 1},
		{Type: mach.TypeStartOfSession, Session: 1},
		{Seq: 3, Type: mach.TypeData, Session: 1, Message: []byte("of the next day")},
	} {
		if _, err := s.lead.conn.WriteTo(p.Append(nil), s.lead.conn.LocalAddr()); err != nil {
			t.Fatal(err)
		}
	}
	if m, err := s.Next(t.Context()); !errors.Is(err, ErrNewSession) {
		t.Errorf("got %q, %v", m.Bytes, err)
	}
}

func TestALineTakesOnlyItsOwnGroupsDatagrams(t *testing.T) {
	for address, passes := range map[string]bool{"127.0.0.1": true, "239.1.2.3": false} {
		conn, err := net.ListenUDP("udp4", &net.UDPAddr{IP: net.IPv4(127, 0, 0, 1)})
		if err != nil {
			t.Fatal(err)
		}
		defer conn.Close()
		line := only(conn, net.ParseIP(address))
		if _, err := conn.WriteTo([]byte("x"), conn.LocalAddr()); err != nil {
			t.Fatal(err)
		}
		if !passes {
			_ = conn.SetReadDeadline(time.Now().Add(50 * time.Millisecond))
		}
		if _, _, err := line.ReadFrom(make([]byte, 8)); (err == nil) != passes {
			t.Errorf("a line of %s: %v", address, err)
		}
	}
}
