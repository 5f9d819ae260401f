package client_test

import (
	"context"
	"errors"
	"io"
	"net"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/nacre-markets/nacre/engine/client"
	"github.com/nacre-markets/nacre/engine/wire/meo"
	"github.com/nacre-markets/nacre/engine/wire/sesm"
)

// venue is the far end of one connection, played by the test.
type venue struct {
	net.Conn
	in    *sesm.Reader
	login sesm.Login
}

// dial logs in to a venue that answers with the given bytes.
func dial(t *testing.T, from client.Position, answer ...[]byte) (*client.Conn, *venue, error) {
	t.Helper()
	l, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer l.Close()
	v, ready := new(venue), make(chan error)
	go func() {
		var err error
		if v.Conn, err = l.Accept(); err == nil {
			v.in = sesm.NewReader(v.Conn)
			p, _ := v.in.Next()
			err = v.login.Decode(p.Body)
			v.say(answer...)
		}
		ready <- err
	}()
	c, err := client.Dial(t.Context(), client.Port{Addr: l.Addr().String(), Username: "ALPA1", ComputerID: "ALPHA001"}, from)
	if err := <-ready; err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if v.Close(); c != nil {
			c.Close()
		}
	})
	return c, v, err
}

func logIn(t *testing.T, from client.Position, highest uint64, then ...[]byte) (*client.Conn, *venue) {
	t.Helper()
	c, v, err := dial(t, from, sesm.LoginResponse{Status: sesm.LoginAccepted, Session: 2, Highest: highest}.Append(nil))
	if err != nil {
		t.Fatal(err)
	}
	v.say(then...)
	return c, v
}

func (v *venue) say(packets ...[]byte) {
	for _, p := range packets {
		_, _ = v.Write(p) // the client may have hung up, as some tests expect
	}
}

// hear returns the client's next packet other than a heartbeat.
func (v *venue) hear(t *testing.T) sesm.Packet {
	t.Helper()
	for {
		p, err := v.in.Next()
		if err != nil {
			t.Fatal(err)
		}
		if p.Type != sesm.TypeClientHeartbeat {
			return p
		}
	}
}

func bare(packetType byte) []byte { return sesm.Packet{Type: packetType}.Append(nil) }

func execution(seq uint64) []byte {
	return sesm.Sequenced{Seq: seq, Message: meo.Execution{ExecutionID: seq}.Append(nil)}.Append(nil)
}

func response(id uint32) []byte {
	return sesm.Packet{Type: sesm.TypeUnsequenced, Body: meo.ResetResponse{ClientMessageID: id}.Append(nil)}.Append(nil)
}

func TestReplayThenLive(t *testing.T) {
	unknown := sesm.Sequenced{Seq: 7, Message: []byte("?? from a newer venue")}.Append(nil)
	c, v := logIn(t, client.Position{Session: 2, Seq: 5}, 6, execution(5), bare(sesm.TypeServerHeartbeat), execution(6),
		bare(sesm.TypeSyncComplete), response(1), bare(sesm.TypeTest), unknown, execution(8), bare(sesm.TypeEndOfSession))
	if want := (sesm.Login{Version: "1.1", Username: "ALPA1", ComputerID: "ALPHA001", AppProtocol: "MEO2.2", Session: 2, Seq: 5}); v.login != want {
		t.Errorf("logged in with %+v", v.login)
	}
	for _, want := range []struct {
		kind      string
		next      uint64
		replaying bool
	}{{"EN", 6, true}, {"EN", 7, false}, {"PR", 7, false}, {"EN", 9, false}} {
		m, err := c.Receive(t.Context())
		if err != nil || meo.TypeOf(m.Append(nil)) != want.kind || c.Position() != (client.Position{Session: 2, Seq: want.next}) || c.Replaying() != want.replaying {
			t.Fatalf("got %T, %v at %v; want %+v", m, err, c.Position(), want)
		}
	}
	for range 2 {
		if _, err := c.Receive(t.Context()); !errors.Is(err, client.ErrEndOfSession) {
			t.Errorf("got %v", err)
		}
	}
}

func TestLoginWithoutReplayCountsFromWhatComes(t *testing.T) {
	c, _ := logIn(t, client.Position{}, 40, response(1), execution(43))
	if c.Replaying() || c.Position().Seq != 41 {
		t.Errorf("starts at %v", c.Position())
	}
	if m, err := client.Await[*meo.Execution](t.Context(), c); err != nil || m.ExecutionID != 43 || c.Position().Seq != 44 {
		t.Errorf("got %+v, %v at %v", m, err, c.Position())
	}
}

func TestRefusalsSayWhatToChange(t *testing.T) {
	for status, want := range map[byte]string{
		'X': `"ALPA1"`, 'S': "session 3", 'N': "sequence number 99", 'I': "SesM 1.1", 'A': `"MEO2.2"`, 'L': "already logged in", '?': "'?'",
	} {
		_, _, err := dial(t, client.Position{Session: 3, Seq: 99}, sesm.LoginResponse{Status: status}.Append(nil))
		if refusal, ok := errors.AsType[*client.LoginError](err); !ok || refusal.Status != status || !strings.Contains(err.Error(), want) {
			t.Errorf("%c: got %v, want %s", status, err, want)
		}
	}
	_, _, err := dial(t, client.Position{}, sesm.Goodbye{Reason: 'A', Text: "wait a second"}.Append(nil))
	if goodbye, ok := errors.AsType[*client.GoodbyeError](err); !ok || goodbye.Text != "wait a second" {
		t.Errorf("got %v", err)
	}
}

func TestFinalErrorsLeaveThePositionAtWhatWasMissed(t *testing.T) {
	for want, packet := range map[string][]byte{
		"goodbye (reason 'B'): bad type": sesm.Goodbye{Reason: 'B', Text: "bad type"}.Append(nil),
		"number 3 when 2 was due":        execution(3),
		"number 1 when 2 was due":        execution(1),
		"EN has 2 bytes, want 66":        sesm.Sequenced{Seq: 2, Message: []byte("EN")}.Append(nil),
		"does not send type 'L'":         bare(sesm.TypeLogin),
		"disconnected without a goodbye": execution(2)[:20],
	} {
		c, v := logIn(t, client.Position{Seq: 1}, 0, execution(1), packet)
		v.Close()
		if _, err := client.Await[*meo.BulkResponse](t.Context(), c); err == nil || !strings.Contains(err.Error(), want) || c.Position().Seq != 2 {
			t.Errorf("got %v at %v, want %s", err, c.Position(), want)
		}
	}
}

func TestSendHeartbeatAndLogout(t *testing.T) {
	c, v := logIn(t, client.Position{}, 0)
	reset := &meo.ResetRequest{ClientMessageID: 1, MPID: meo.NewMPID("ALPA"), Underlying: meo.NewSymbol("SPY"), Scope: meo.ScopeAll}
	bulk := &meo.Bulk{ClientMessageID: 2, Units: []meo.Unit{{Type: meo.UnitCancel, MPID: meo.NewMPID("ALPA"), TargetID: 7}}}
	if err := c.Send(reset, &meo.Bulk{Units: make([]meo.Unit, 26)}); err == nil {
		t.Error("sent 26 units")
	}
	if err := c.Send(bulk, reset); err != nil {
		t.Fatal(err)
	}
	for _, want := range []meo.Request{bulk, reset} {
		if got, err := meo.DecodeRequest(v.hear(t).Body); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("got %+v, %v", got, err)
		}
	}
	if p, err := v.in.Next(); err != nil || p.Type != sesm.TypeClientHeartbeat {
		t.Errorf("an idle client sent %+v, %v", p, err)
	}
	if err := errors.Join(c.Send(reset), c.Close(), c.Close()); err != nil {
		t.Fatal(err)
	}
	v.hear(t)
	if p := v.hear(t); p.Type != sesm.TypeLogout {
		t.Errorf("closed with %+v", p)
	}
	if _, err := v.in.Next(); !errors.Is(err, io.EOF) {
		t.Errorf("after the logout: %v", err)
	}
	if err := c.Send(reset); !errors.Is(err, net.ErrClosed) {
		t.Errorf("sending after Close: %v", err)
	}
}

func TestCanceledReceiveLosesNothing(t *testing.T) {
	c, v := logIn(t, client.Position{Seq: 1}, 0, execution(1)[:20])
	ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
	defer cancel()
	if _, err := c.Receive(ctx); !errors.Is(err, context.DeadlineExceeded) {
		t.Fatalf("got %v", err)
	}
	v.say(execution(1)[20:])
	if m, err := client.Await[*meo.Execution](t.Context(), c); err != nil || m.ExecutionID != 1 {
		t.Errorf("got %+v, %v", m, err)
	}
}

func TestReadPorts(t *testing.T) {
	file := filepath.Join(t.TempDir(), "ready.json")
	read := func(text string) ([]client.Port, error) {
		if err := os.WriteFile(file, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		return client.ReadPorts(file)
	}
	got, err := read(`{"ports": [{"venue": "pearl-equities", "protocol": "meo"}, {"venue": "pearl-options", "protocol": "fix"},
		{"venue": "pearl-options", "protocol": "meo", "type": "full", "engine": 1, "addr": "127.0.0.1:41001", "firm": "ALPHA",
		 "role": "market_maker", "mpids": ["ALPA"], "username": "ALPA1", "computer_id": "ALPHA001", "app_protocol": "MEO2.2"}]}`)
	want := []client.Port{{
		Venue: "pearl-options", Protocol: "meo", Type: "full", Engine: 1, Addr: "127.0.0.1:41001", Firm: "ALPHA",
		Role: "market_maker", MPIDs: []string{"ALPA"}, Username: "ALPA1", ComputerID: "ALPHA001", AppProtocol: "MEO2.2",
	}}
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v", got, err)
	}
	for _, text := range []string{"", "{}", "[1]"} {
		if _, err := read(text); err == nil || !strings.Contains(err.Error(), file) {
			t.Errorf("%q: got %v", text, err)
		}
	}
}
