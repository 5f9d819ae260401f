package capture

import (
	"log/slog"
	"net"
	"strings"
	"sync"
	"testing"

	"github.com/nacre-markets/nacre/engine/wire/ctd"
	"github.com/nacre-markets/nacre/engine/wire/sesm"
	"github.com/nacre-markets/nacre/ingest/lake"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// visit is what a port holds at one login, by execution id, and how the connection ends.
type visit struct {
	trades []uint64
	ends   bool
	status byte
}

// serve answers one login for each visit, and reports the sequence number that each asked for.
func serve(listener net.Listener, asked chan<- uint64, visits ...visit) {
	for _, v := range visits {
		conn, err := listener.Accept()
		if err != nil {
			return
		}
		in := sesm.NewReader(conn)
		login := must(must(in.Next()).Login())
		asked <- login.Seq
		out := sesm.LoginResponse{Status: max(v.status, sesm.LoginAccepted), Session: 1, Highest: uint64(len(v.trades))}.Append(nil)
		for seq := login.Seq; seq <= uint64(len(v.trades)); seq++ {
			id := v.trades[seq-1]
			out = sesm.Sequenced{Seq: seq, Message: (&ctd.Trade{
				TradeTime: ms(0), Action: ctd.ActionNew, TradeID: uint32(id), ExecutionID: id, ExecutingMPID: "KILO", Side: 'B', Price: 1_0000, Size: 1,
				Underlying: "ACME", Security: "ACME", Expiration: 20260320, Strike: 50_0000, CallPut: 'C',
			}).Append(nil)}.Append(out)
		}
		last := sesm.Goodbye{Reason: sesm.ReasonApplication}.Append(nil)
		if v.ends {
			last = sesm.Packet{Type: sesm.TypeEndOfSession}.Append(nil)
		}
		for _, err = conn.Write(append(out, last...)); err == nil; {
			_, err = in.Next()
		}
		conn.Close()
	}
}

func TestALiveRecordingResumesAndTellsANewSession(t *testing.T) {
	listener := must(new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0"))
	defer listener.Close()
	asked := make(chan uint64, 10)
	go serve(listener, asked,
		visit{trades: []uint64{1, 2}}, visit{trades: []uint64{1, 2, 3}, ends: true},
		visit{trades: []uint64{1, 2, 3, 4}, ends: true},
		visit{trades: []uint64{11, 12, 13, 14, 15}}, visit{trades: []uint64{11, 12, 13, 14, 15}, ends: true},
		visit{trades: []uint64{21}}, visit{trades: []uint64{21}, ends: true},
		visit{status: sesm.LoginUnknownUser})
	to := must(lake.Open(t.TempDir(), ""))
	live := Live{Port: must(ParsePort("ctd://KILO6:KILO0006@" + listener.Addr().String())), Date: monday, Log: slog.New(slog.DiscardHandler)}
	for _, run := range []struct {
		what   string
		logins []uint64
		fills  int64
	}{
		{"a dropped line", []uint64{1, 2}, 3}, {"a restart", []uint64{3}, 1},
		{"a new session that is longer already", []uint64{4, 1}, 5}, {"a shorter one", []uint64{5, 1}, 1},
	} {
		if s := must(live.Record(t.Context(), to)); s.Fills != run.fills || s.Read != run.fills {
			t.Errorf("after %s the summary is %+v, want %d fills", run.what, s, run.fills)
		}
		for _, want := range run.logins {
			if got := <-asked; got != want {
				t.Errorf("after %s a login asked for %d, want %d", run.what, got, want)
			}
		}
	}
	if _, err := live.Record(t.Context(), to); err == nil || !strings.Contains(err.Error(), "check the username") {
		t.Errorf("a refused login gave %v", err)
	}
}

func TestEachEnginesRecordingCanShareADay(t *testing.T) {
	to := must(lake.Open(t.TempDir(), ""))
	var recorders sync.WaitGroup
	for engine := range uint64(4) {
		listener := must(new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0"))
		defer listener.Close()
		go serve(listener, make(chan uint64, 1), visit{trades: []uint64{101 + engine, 201 + engine, 301 + engine}, ends: true})
		recorders.Go(func() {
			live := Live{Port: Port{listener.Addr().String(), "KILO6", "KILO0006"}, Date: monday, Log: slog.New(slog.DiscardHandler)}
			if s, err := live.Record(t.Context(), to); err != nil || s.Fills != 3 || s.Read != 3 {
				t.Errorf("engine %d gave %+v and %v", engine+1, s, err)
			}
		})
	}
	recorders.Wait()
}

func TestABadAddressIsNotRepeated(t *testing.T) {
	for _, address := range []string{"ctd://127.0.0.1:1", "ctd://A:SECRET@127.0.0.1", "ctd://A:SECRET789@127.0.0.1:1", "ctd://A:SECRET@127.0.0.1:x"} {
		if _, err := ParsePort(address); err == nil || strings.Contains(err.Error(), "SECRET") {
			t.Errorf("%s gave %v", address, err)
		}
	}
}
