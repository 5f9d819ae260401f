package sesmd

import (
	"errors"
	"fmt"
	"net"
	"strings"
	"testing"
	"time"

	"github.com/nacre-markets/nacre/drop/internal/spool"
	"github.com/nacre-markets/nacre/engine/wire/sesm"
)

type rig struct {
	*testing.T
	*Server
	spool *spool.Spool
	addr  string
}

// newRig has timers that never run out, unless edit shortens them.
func newRig(t *testing.T, messages int, edit func(*Options)) *rig {
	l, err := new(net.ListenConfig).Listen(t.Context(), "tcp4", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	r := &rig{T: t, spool: spool.New(t.TempDir()), addr: l.Addr().String()}
	o := Options{Account: sesm.Account{Username: "USER", ComputerID: "HOST", Protocols: []string{"CTD1.0"}}, Spool: r.spool, Limits: DefaultLimits}
	o.Limits.Heartbeat, o.Limits.Silence, o.Limits.Stall = time.Hour, time.Hour, time.Minute
	if edit != nil {
		edit(&o)
	}
	r.Server = New(o)
	r.add(messages)
	r.Serve(l)
	t.Cleanup(func() { r.Close(false); _ = r.spool.Close() })
	return r
}

func (r *rig) add(messages int) {
	for first, i := r.spool.Highest()+1, uint64(0); i < uint64(messages); i++ {
		r.spool.Append(fmt.Appendf(nil, "%-300d", first+i))
	}
	if err := r.spool.Flush(); err != nil {
		r.Fatal(err)
	}
}

type client struct {
	*testing.T
	net.Conn
	reader *sesm.Reader
}

type packet interface{ Append([]byte) []byte }

func login(seq uint64) sesm.Login {
	return sesm.Login{Version: "1.1", Username: "user", ComputerID: "host", AppProtocol: "CTD1.0", Seq: seq}
}

func (r *rig) dial(packets ...packet) *client {
	conn, err := new(net.Dialer).DialContext(r.Context(), "tcp4", r.addr)
	if err != nil {
		r.Fatal(err)
	}
	r.Cleanup(func() { conn.Close() })
	_ = conn.SetDeadline(time.Now().Add(time.Minute))
	c := &client{r.T, conn, sesm.NewReader(conn)}
	c.send(packets...)
	return c
}

func (c *client) send(packets ...packet) {
	var p []byte
	for _, packet := range packets {
		p = packet.Append(p)
	}
	_, _ = c.Write(p) // what the server then says is the test
}

func (c *client) next() string {
	p, err := c.reader.Next()
	var s sesm.Sequenced
	var r sesm.LoginResponse
	switch {
	case err != nil:
		return err.Error()
	case p.Type == sesm.TypeSequenced && s.Decode(p.Body) == nil && string(s.Message) == fmt.Sprintf("%-300d", s.Seq):
		return fmt.Sprint(s.Seq)
	case p.Type == sesm.TypeLoginResponse && r.Decode(p.Body) == nil:
		return fmt.Sprintf("R%c%d/%d", r.Status, r.Session, r.Highest)
	}
	return string(p.Type) + string(p.Body)
}

// expect takes packets separated by commas. A number is a sequenced one, and * ends a prefix.
func (c *client) expect(packets string) {
	c.Helper()
	for want := range strings.SplitSeq(packets, ",") {
		prefix, open := strings.CutSuffix(want, "*")
		if got := c.next(); got != want && (!open || !strings.HasPrefix(got, prefix)) {
			c.Fatalf("got %.80q, want %q of %q", got, want, packets)
		}
	}
}

func (c *client) expectRange(first, last int) {
	c.Helper()
	for seq := first; seq <= last; seq++ {
		if got := c.next(); got != fmt.Sprint(seq) {
			c.Fatalf("got %.80q, want message %d", got, seq)
		}
	}
}

func TestALoginReplaysFromItsNumberAndGoesLive(t *testing.T) {
	for seq, want := range map[uint64]string{0: "R 1/3", 1: "R 1/3,1,2,3,C", 3: "R 1/3,3,C", 4: "R 1/3"} {
		r := newRig(t, 3, nil)
		c := r.dial(sesm.Packet{Type: sesm.TypeTest}, login(seq))
		c.expect(want)
		r.add(2)
		r.Send([]byte("pulse"))
		c.expect("4,5,Upulse")
		if !r.Connected() {
			t.Error("the client is not reported")
		}
		r.add(1)
		go r.Close(seq == 0)
		c.expect(map[bool]string{true: "6,E,EOF", false: "6,GAthe venue is stopping,EOF"}[seq == 0])
		c.Close()
	}
}

func TestRefusals(t *testing.T) {
	r := newRig(t, 3, nil)
	edit := func(change func(*sesm.Login)) []packet {
		l := login(1)
		change(&l)
		return []packet{l}
	}
	chatter := []packet{login(0)}
	for range DefaultLimits.Chatter + 1 {
		chatter = append(chatter, sesm.Packet{Type: sesm.TypeClientHeartbeat})
	}
	for want, packets := range map[string][]packet{
		"RX0/0":                          edit(func(l *sesm.Login) { l.Username = "" }),
		"RI0/0":                          edit(func(l *sesm.Login) { l.Version = "1.0" }),
		"RA1/3":                          edit(func(l *sesm.Login) { l.AppProtocol = "MEO2.2" }),
		"RS1/3":                          edit(func(l *sesm.Login) { l.Session = 2 }),
		"RN1/3":                          {login(5)},
		"GBthe first packet must*":       {sesm.Retransmit{First: 1, Last: 1}},
		"GBmalformed*":                   {sesm.Packet{Type: sesm.TypeLogin, Body: make([]byte, 2000)}},
		"R 1/3":                          {login(0), sesm.Logout{Reason: ' '}},
		"R 1/3,GBa client of this port*": {login(0), sesm.Packet{Type: sesm.TypeUnsequenced}},
		"R 1/3,GBcannot retransmit 4*":   {login(0), sesm.Retransmit{First: 4, Last: 9}},
		"R 1/3,2,3,GAthe retransm*":      {login(0), sesm.Retransmit{First: 2, Last: 9}},
		"R 1/3,GAmore than 1000*":        chatter,
	} {
		r.dial(packets...).expect(want + ",EOF")
	}
	r.dial(login(0)).expect("R 1/3")
	r.dial(login(0)).expect("RL1/3,EOF")
}

func TestTimers(t *testing.T) {
	newRig(t, 0, func(o *Options) { o.Limits.Login = time.Millisecond }).dial().expect("GLno login*,EOF")
	newRig(t, 0, func(o *Options) { o.Limits.Silence = time.Millisecond }).dial(login(0)).expect("R 1/0,GAnothing received*,EOF")
	newRig(t, 0, func(o *Options) { o.Limits.Heartbeat = time.Millisecond }).dial(login(0)).expect("R 1/0,0,0")
}

func TestIdleConnectionsDoNotKeepTheClientOut(t *testing.T) {
	r := newRig(t, 0, func(o *Options) { o.Limits.Strangers = 2 })
	oldest, _, c := r.dial(), r.dial(), r.dial(login(0))
	oldest.expect("EOF")
	c.expect("R 1/0")
	next, _, _ := r.dial(), r.dial(), r.dial()
	next.expect("EOF")
	r.add(1)
	c.expect("1")
}

// More than the sockets' buffers hold.
const backlog = 50_000

func TestAClientThatStopsReadingLosesNothing(t *testing.T) {
	r := newRig(t, 0, nil)
	c := r.dial(login(1))
	c.expect("R 1/0")
	r.add(backlog) // returns though nothing is being read
	r.Send([]byte("pulse"))
	c.expectRange(1, backlog)
	c.expect("Upulse")
}

func TestAClientThatNeverReadsHoldsNothingUp(t *testing.T) {
	r := newRig(t, backlog, func(o *Options) { o.Limits.Stall, o.Limits.Linger = 20*time.Millisecond, 20*time.Millisecond })
	r.dial(login(0), sesm.Retransmit{First: 1, Last: backlog}).expect("R 1/50000")
	for r.Connected() {
		time.Sleep(time.Millisecond)
	}
	r.dial(login(1)).expect("R 1/50000")
	r.Close(true)
}

func TestARecoveryServiceAnswersOneRequestOfEachClient(t *testing.T) {
	r := newRig(t, 1000, func(o *Options) {
		o.Recovery, o.Account, o.Limits.Clients = true, sesm.Account{Anyone: true, Protocols: o.Protocols}, 2
		o.Request = func(message []byte, reply func([]byte)) error {
			if string(message) != "RQ" {
				return errors.New("no such refresh")
			}
			reply([]byte("one"))
			reply([]byte("two"))
			return nil
		}
	})
	r.dial(login(1)).expect("RN1/1000,EOF")
	a, b := r.dial(login(0)), r.dial(login(0))
	a.expect("R 1/1000")
	b.expect("R 1/1000")
	r.dial(login(0)).expect("GAthe service has 2 clients*,EOF")
	r.add(1) // which is not streamed
	a.send(sesm.Retransmit{First: 150, Last: 700})
	a.expectRange(150, 700)
	a.expect("GA*,EOF")
	b.send(sesm.Packet{Type: sesm.TypeUnsequenced, Body: []byte("RQ")})
	b.expect("Uone,Utwo,GA*,EOF")
	r.dial(login(0), sesm.Packet{Type: sesm.TypeUnsequenced, Body: []byte("RZ")}).expect("R 1/1001,GBno such refresh,EOF")
}
