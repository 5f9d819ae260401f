package ctd

import (
	"bytes"
	"net"
	"strings"
	"testing"
	"time"

	"github.com/nacre-markets/nacre/drop/internal/droptest"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
	wire "github.com/nacre-markets/nacre/engine/wire/ctd"
	"github.com/nacre-markets/nacre/engine/wire/sesm"
)

// rig is a server with port 1 for BRKA and port 2 for BRKB.
type rig struct {
	*droptest.Journaled
	t         *testing.T
	server    *Server
	listeners map[market.PortID]net.Listener
	done      chan error
}

func newRig(t *testing.T) *rig {
	port := func(mpid string) market.Port {
		return market.Port{Protocol: market.CTD, MPIDs: []string{mpid}, Username: mpid, ComputerID: "PC", FIXTerms: market.FIXTerms{RiskStatus: true}}
	}
	r := &rig{t: t, Journaled: droptest.Journal(t, droptest.Session(1, port("BRKA"), port("BRKB")))}
	r.start()
	return r
}

func (r *rig) start() {
	r.listeners, r.done = droptest.Listen(r.t, 2), make(chan error, 1)
	var err error
	if r.server, err = NewServer(Options{Dir: r.t.TempDir(), Source: r.Source, Listeners: r.listeners}); err != nil {
		r.t.Fatal(err)
	}
	go func() { r.done <- r.server.Run(r.t.Context()) }()
}

func (r *rig) wait(clients ...*client) {
	for _, c := range clients {
		_ = c.Close()
	}
	if err := <-r.done; err != nil {
		r.t.Fatal(err)
	}
}

type client struct {
	net.Conn
	sesm.LoginResponse
	t  *testing.T
	in *sesm.Reader
}

func (r *rig) login(port market.PortID, username string, from uint64) *client {
	conn, err := net.Dial("tcp", r.listeners[port].Addr().String())
	if err != nil {
		r.t.Fatal(err)
	}
	r.t.Cleanup(func() { _ = conn.Close() })
	_ = conn.SetDeadline(time.Now().Add(time.Minute))
	c := &client{Conn: conn, t: r.t, in: sesm.NewReader(conn)}
	_, _ = conn.Write(sesm.Login{Version: sesm.Version, Username: username, ComputerID: "PC", AppProtocol: "CTD1.0", Seq: from}.Append(nil))
	if err := c.Decode(c.expect(sesm.TypeLoginResponse)); err != nil {
		r.t.Fatal(err)
	}
	go func() {
		for err := error(nil); err == nil; _, err = conn.Write(sesm.Packet{Type: sesm.TypeClientHeartbeat}.Append(nil)) {
			time.Sleep(sesm.HeartbeatInterval / 2)
		}
	}()
	return c
}

func (c *client) expect(packetType byte) []byte {
	c.t.Helper()
	for {
		switch p, err := c.in.Next(); {
		case err == nil && p.Type == packetType:
			return bytes.Clone(p.Body)
		case err != nil || p.Type != sesm.TypeServerHeartbeat && p.Type != sesm.TypeSyncComplete:
			c.t.Fatalf("got %c %q, %v; want %c", p.Type, p.Body, err, packetType)
		}
	}
}

// trade reads the message with this number, which must be the MPID's side of a trade.
func (c *client) trade(seq uint64, mpid string) (x wire.Trade) {
	c.t.Helper()
	var s sesm.Sequenced
	if err := s.Decode(c.expect(sesm.TypeSequenced)); err != nil || x.Decode(s.Message) != nil || s.Seq != seq || x.ExecutingMPID != mpid {
		c.t.Fatalf("got %d %+v, %v; want %d of %s", s.Seq, x, err, seq, mpid)
	}
	return x
}

func TestReplayFromAnyNumberIsTheSameAfterARestart(t *testing.T) {
	r := newRig(t)
	c := r.login(1, "BRKA", 1)
	if !r.server.Connected(1) || r.server.Connected(2) {
		t.Error("only port 1 is connected")
	}
	r.Cross(2)
	r.Amend(101, event.Bust, 0, 0)
	live := []wire.Trade{c.trade(1, "BRKA"), c.trade(2, "BRKA"), c.trade(3, "BRKA")}
	if live[1].TradeID != 201 || live[2].TradeID != 101 || live[2].Action != 'X' {
		t.Errorf("%+v", live)
	}
	r.Source.Stop()
	c.expect(sesm.TypeGoodbye)
	r.wait(c)

	r.Restart()
	r.start()
	if c = r.login(1, "BRKA", 2); c.Highest != 3 || c.trade(2, "BRKA") != live[1] || c.trade(3, "BRKA") != live[2] {
		t.Errorf("the replay differs, with %d messages held", c.Highest)
	}
	r.Cross(1)
	r.Seal()
	c.trade(4, "BRKA")
	c.expect(sesm.TypeEndOfSession)
	r.wait(c)
}

func TestAnotherFirmsLoginIsRefused(t *testing.T) {
	r := newRig(t)
	r.Cross(1)
	c := r.login(1, "BRKB", 1)
	if p, err := c.in.Next(); c.Status != sesm.LoginUnknownUser || c.Highest != 0 || err == nil {
		t.Errorf("got %+v and then %+v", c.LoginResponse, p)
	}
	r.Seal()
	r.wait(c)
}

func TestAClientThatDoesNotReadDelaysNobodyAndLosesNothing(t *testing.T) {
	const trades = 10_000 // 3 MB a port
	r := newRig(t)
	slow, quick := r.login(1, "BRKA", 1), r.login(2, "BRKB", 1)
	r.Cross(trades)
	for seq := range uint64(trades) {
		quick.trade(seq+1, "BRKB")
	}
	for seq := range uint64(trades) {
		if x := slow.trade(seq+1, "BRKA"); uint64(x.TradeID) != 100*seq+101 {
			t.Fatalf("message %d is of trade %d", seq+1, x.TradeID)
		}
	}
	r.Seal()
	r.wait(slow, quick)
}

func TestAStatusIsSentInItsPlaceAndNotReplayed(t *testing.T) {
	r := newRig(t)
	c := r.login(1, "BRKA", 1)
	r.Send(r.FIX(droptest.BRKA, "a", market.Sell, 2, 100), r.FIX(droptest.BRKB, "b", market.Buy, 1, 100),
		&event.ReportRisk{Reading: event.Reading{Action: event.RiskStatus, Metric: event.Metric{Group: "G", MPIDs: "BRKA"}}})
	c.trade(1, "BRKA")
	var status wire.Risk
	if err := status.Decode(c.expect(sesm.TypeUnsequenced)); err != nil || status.GroupID != "G" {
		t.Fatalf("%+v, %v", status, err)
	}
	_ = c.Close()
	r.Send(r.FIX(droptest.BRKB, "b", market.Buy, 1, 100))
	c = r.login(1, "BRKA", 1)
	c.trade(1, "BRKA")
	c.trade(2, "BRKA")
	r.Seal()
	r.wait(c)
}

func TestOnlyGuardedCTDPortsAreServed(t *testing.T) {
	for want, port := range map[string]market.Port{"not a CTD port": {Protocol: market.MEO, Username: "U"}, "no username": {Protocol: market.CTD}} {
		source := droptest.Journal(t, droptest.Session(1, port)).Source
		if _, err := NewServer(Options{Source: source, Listeners: droptest.Listen(t, 1)}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
