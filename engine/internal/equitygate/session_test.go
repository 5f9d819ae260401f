package equitygate

import (
	"errors"
	"io"
	"net"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/nacre-markets/nacre/engine/client"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/internal/floor/floortest"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/wire/meoeq"
	"github.com/nacre-markets/nacre/engine/wire/sesm"
	"github.com/nacre-markets/nacre/internal/testenv"
)

// raw writes packets to a port, and returns the line and a reader of what is not a heartbeat.
func (r *rig) raw(port int, packets []byte) (net.Conn, func() sesm.Packet) {
	line, err := net.Dial("tcp", r.addrs[port])
	must(r, err)
	r.Cleanup(func() { line.Close() })
	_, err = line.Write(packets)
	must(r, err, line.SetDeadline(time.Now().Add(time.Minute)))
	in := sesm.NewReader(line)
	return line, func() sesm.Packet {
		for {
			p, err := in.Next()
			if errors.Is(err, io.EOF) {
				return sesm.Packet{}
			}
			if must(r, err); p.Type != sesm.TypeServerHeartbeat {
				return sesm.Packet{Type: p.Type, Body: append([]byte{}, p.Body...)}
			}
		}
	}
}

func captured(t *testing.T, name string, offset int) []byte {
	file, err := os.ReadFile(testenv.Shared(t, "captures/PearlEquities.Meo.v2.6/"+name+".pcap"))
	must(t, err)
	return file[offset : offset+2+int(file[offset])]
}

// The captures hold messages 1, 2, 26 and 29 of an engine that had sent 24 at
// the login. That leaves one message before O1, and two between it and XN.
func TestTheCapturedSessionIsAnsweredAsTheExchangeDid(t *testing.T) {
	r := newRig(t)
	r.Underlyings = []string{"AAL"}
	r.start()
	r.venue.Apply(&event.SetStatus{State: event.SystemStart}, &event.SetStatus{State: event.OrdersOpen})
	id := market.InstrumentID(0)
	for engine, stocks := range []int{23, 17} {
		for range stocks {
			id++
			stock := market.Share("AAL")
			if id > 1 {
				stock.Symbol += string(rune('0' + id))
			}
			r.on(engine, &event.List{ID: id, Instrument: stock})
		}
	}
	r.venue.Apply(&event.SetStatus{Class: 1, State: event.Open})

	line, next := r.raw(mine, captured(t, "LoginRequest", 96))
	r.same(next().Append(nil), captured(t, "LoginResponse", 100))
	// like compares a packet with a capture, but for some ranges of bytes: times and ids.
	like := func(p sesm.Packet, name string, ranges ...int) {
		got, want := p.Append(nil), captured(t, name, 100)
		for i := 0; i < len(ranges) && len(got) == len(want); i += 2 {
			copy(got[ranges[i]:ranges[i+1]], want[ranges[i]:])
		}
		r.same(got, want)
	}
	like(next(), "SystemStateNotification", 14, 22)
	symbol := next()
	like(symbol, "SymbolUpdate", 14, 26, 44, 60) // the captured venue kept test hours
	r.same(string(symbol.Body[41:57]), "09:30:0016:00:00")
	for engine, left := range []int{22, 18} {
		for range left {
			r.same(next().Body[8], byte(engine+1))
		}
		r.same(next(), sesm.Packet{Type: 'c', Body: []byte{byte(engine + 1)}})
	}

	var acknowledged meoeq.OrderNotification
	var cancel meoeq.Cancel
	var immediate meoeq.NewOrder
	must(t, acknowledged.Decode(captured(t, "NewOrderNotification", 100)[12:]),
		cancel.Decode(captured(t, "CancelOrderRequest", 96)[3:]), immediate.Decode(captured(t, "NewOrderRequest", 96)[3:]))
	acknowledged.SymbolID, cancel.SymbolID, immediate.SymbolID = 2, 2, 2
	for _, m := range []meoeq.Message{&meoeq.NewOrder{MPID: acknowledged.MPID, Terms: acknowledged.Terms}, &cancel, &immediate} {
		_, err := line.Write(sesm.Packet{Type: 'U', Body: m.Append(nil)}.Append(nil))
		must(t, err)
	}
	kind := func() string { return string(next().Body[9:11]) }
	r.same(kind(), "NR")
	like(next(), "NewOrderNotification", 14, 22, 26, 34, 54, 58)
	r.same(kind()+kind(), "PUCR")
	like(next(), "CancelOrReduceSizeOrderNotification", 14, 22, 46, 58)

	// This order sets reserved bits, which come back as they were sent.
	r.same(kind(), "NR")
	must(t, acknowledged.Decode(next().Body[9:]))
	r.same(acknowledged.Terms, immediate.Terms)
	r.same(kind(), "XN")
}

func TestLogins(t *testing.T) {
	r := newRig(t)
	r.open()
	type login = sesm.ExtendedLogin
	for _, c := range []struct {
		edit func(*login)
		want string // the statuses, and then the types of the packets up to the Goodbye for an unknown message
	}{
		{func(l *login) { l.AppProtocol, l.Username = "MEO2.5", "beta" }, "  ssscsscG"},
		{func(l *login) { l.Engines[0].Seq, l.Engines[1].Seq = 4, 2 }, "  scG"},
		{func(l *login) { l.Engines[0].Seq = 5 }, "N sscG"},
		{func(l *login) { l.Engines[1].Session = 2 }, " SssscG"},
		{func(l *login) { l.Username = "WHO" }, "XX"},
		{func(l *login) { l.Version = "1.1" }, "II"},
		{func(l *login) { l.AppProtocol = "MEO2.2" }, "AA"},
		{func(l *login) { l.Engines = l.Engines[:1] }, "C"},
		{func(l *login) { l.Engines = nil }, "C"},
		{func(l *login) { l.Username, l.ComputerID = "QSSK1", "001EQT1" }, "LL"},
	} {
		l := login{Version: "1.0", Username: "BETA", ComputerID: "COMPUTER", AppProtocol: "MEO2.6", Engines: []sesm.Position{{Seq: 1}, {Seq: 1}}}
		port := theirs
		if c.edit(&l); l.Username == "QSSK1" {
			port = mine
		}
		_, next := r.raw(port, sesm.Packet{Type: 'U', Body: []byte("??")}.Append(l.Append(nil)))
		var response sesm.ExtendedLoginResponse
		must(t, response.Decode(next().Body))
		var got []byte
		for _, e := range response.Engines {
			got = append(got, e.Status)
		}
		for p := next(); p.Type != 0; p = next() {
			got = append(got, p.Type)
		}
		r.same(string(got), c.want)
	}
	_, next := r.raw(theirs, sesm.Login{Version: "1.1"}.Append(nil))
	r.same(next().Type, byte('G'))
}

func (c *trader) goodbye(about string) {
	c.Helper()
	var said *client.GoodbyeError
	if _, err := c.Receive(c.Context()); !errors.As(err, &said) || !strings.Contains(said.Text, about) {
		c.Errorf("got %v, want a goodbye about %q", err, about)
	}
}

func TestMisusedPortsAreDisconnected(t *testing.T) {
	r := newRig(t)
	r.Options.Limits.Pause = time.Hour
	c := r.open()
	for port, about := range map[int]string{purge: "only mass cancel", backup: "backup port"} {
		other := r.dial(port) // and hears no symbols first
		must(t, other.Send(r.order()))
		other.goodbye(about)
	}
	if _, err := client.DialEquities(t.Context(), r.port(purge)); err == nil || !strings.Contains(err.Error(), "refuses logins") {
		t.Errorf("the purge port took a login at once: %v", err)
	}
	r.venue.Apply(&event.SetStatus{State: event.SystemEnd})
	c.expect("SN:C SN:C")
	must(t, r.venue.Close(true))
	c.goodbye("has ended")
}

func TestCancelOnDisconnectIsHeardOnReturn(t *testing.T) {
	r := newRig(t)
	r.Ports[mine].Checks.CancelOnDisconnect = true
	c, other := r.open(), r.dial(theirs)
	other.do(r.order(under("BETA")))
	c.rest()
	c.rest(func(o *meoeq.NewOrder) { o.SymbolID = ibm })
	must(t, c.Close(), other.Close())
	r.dial(mine, c.Positions()...).expect("XN:D XN:D")
	r.dial(theirs, other.Positions()...).expect("")
}

func TestARestartRebuildsEveryStream(t *testing.T) {
	r := newRig(t)
	c := r.open()
	o, _ := c.rest(with(0x6000), func(o *meoeq.NewOrder) { o.MaxFloor, o.Size = 100, 500 })
	change := r.modify(o)
	change.Instructions |= 0x80
	c.do(change, r.order(sell), r.order(at(0)), r.order(func(o *meoeq.NewOrder) { o.SymbolID = ibm }))
	must(t, c.Close())
	before := r.dial(mine)
	before.do()
	must(t, r.venue.Close(false))

	r.start()
	c = r.dial(mine)
	c.do()
	r.same(c.heard, before.heard)
	o.ClientOrderID = change.ClientOrderID
	c.expect("NR O1 PU CR XN:U", r.order(), r.cancel(o))
	r.venue.Apply(&event.CancelPort{Port: 1, Kind: event.KindFailure})
	c.expect("XN:F XN:F")
}

func TestAPortThatStaysAwayAfterARestartLosesItsOrders(t *testing.T) {
	r := newRig(t)
	r.Ports[mine].Checks.CancelOnDisconnect = true
	c := r.open()
	c.rest()
	must(t, r.venue.Close(false))
	r.Options.Limits.Return = time.Millisecond
	r.start()
	floortest.Await(t, "the cancel", func() (gone bool) {
		must(t, r.venue.Do(func(market.Time) { gone = len(r.gateway.desks[0].orders) == 0 }))
		return gone
	})
	r.dial(mine, c.Positions()...).expect("XN:D")
}
