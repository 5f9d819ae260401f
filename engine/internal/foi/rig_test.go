package foi

import (
	"net"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/internal/floor"
	"github.com/nacre-markets/nacre/engine/internal/floor/floortest"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/internal/fixsession"
	"github.com/nacre-markets/nacre/internal/fixsession/fixtest"
)

// rig is floortest's venue on two engines, with IBM on the first and SPY on the
// second. BETA has a second MPID, BETB, and the FIX ports BETA1 and BETA2.
// GAMMA1 and ALPHA1 are the other firms'. Every series expires on 20 March 2026.
type rig struct {
	*testing.T
	*floortest.Setup
	venue   *floortest.Venue
	gateway *Gateway
	limits  Limits
	addrs   map[string]string
	seen    func(*fixsession.Message)
}

const adjustedCall = floortest.SPY400Call + 1 // IBM1, which is in IBM's class

func newRig(t *testing.T) *rig {
	t.Parallel() // a session's first logon waits for a whole second
	fix := func(firm, compID string) market.Port {
		return market.Port{Protocol: market.FIX, Firm: firm, FIXTerms: market.FIXTerms{CompID: compID}}
	}
	r := &rig{T: t, limits: Limits{Pause: time.Nanosecond, Requests: 1 << 20}, addrs: map[string]string{}, seen: func(*fixsession.Message) {}}
	r.Setup = floortest.New(t, fix("BETA", "BETA1"), fix("BETA", "BETA2"), fix("GAMMA", "GAMMA1"), fix("ALPHA", "ALPHA1"))
	r.Engines, r.Members = 2, append(r.Members, market.Member{MPID: "BETB", Firm: "BETA", Role: market.EEM})
	r.Prepare = func(f *floor.Floor) {
		g := New(f, Options{Dir: filepath.Join(r.Dir, "fix"), Limits: r.limits})
		r.gateway = g
		t.Cleanup(func() { _ = g.Close("the test is over") })
	}
	return r
}

func (r *rig) port(compID string) *market.Port {
	return &r.Ports[slices.IndexFunc(r.Ports, func(p market.Port) bool { return p.CompID == compID })]
}

// start launches the engines, resuming any journals, and serves the FIX ports.
func (r *rig) start() *rig {
	r.venue = r.Start(r.T)
	for i, p := range r.Ports {
		if p.Protocol == market.FIX {
			l, err := net.Listen("tcp", "127.0.0.1:0")
			floortest.Must(r, err)
			r.gateway.Serve(market.PortID(i+1), l)
			r.addrs[p.CompID] = l.Addr().String()
		}
	}
	return r
}

func (r *rig) stop() { floortest.Must(r, r.venue.Close(false), r.gateway.Close("stopping")) }

// list starts the day, short of the live order window.
func (r *rig) list() *rig {
	series := func(id market.InstrumentID, root string, right market.PutCall, strike market.Price) event.Command {
		return &event.List{ID: id, Instrument: market.Series(root[:3], root, floortest.Date+10, right, strike*market.Dollar, market.PennyNickel)}
	}
	r.start().venue.Apply(&event.SetStatus{State: event.SystemStart})
	r.on(1, series(floortest.IBM50Call, "IBM", market.Call, 50), series(floortest.IBM60Call, "IBM", market.Call, 60),
		series(floortest.IBM50Put, "IBM", market.Put, 50), series(adjustedCall, "IBM1", market.Call, 50))
	r.on(2, series(floortest.SPY400Call, "SPY", market.Call, 400))
	return r
}

func (r *rig) open() *rig {
	r.list().venue.Apply(&event.SetStatus{State: event.OrdersOpen})
	r.classes(event.Open)
	return r
}

func (r *rig) classes(state event.State) {
	r.on(1, &event.SetStatus{Class: floortest.IBM, State: state})
	r.on(2, &event.SetStatus{Class: floortest.SPY, State: state})
}

// on sends commands to one engine.
func (r *rig) on(engine int, commands ...event.Command) {
	floortest.Must(r, r.venue.Do(func(now market.Time) {
		for _, c := range commands {
			r.venue.Engines[engine-1].Apply(now, c)
		}
	}))
}

func away(bid, ask market.Price, size market.Qty) *event.SetAway {
	return &event.SetAway{Instrument: floortest.IBM50Call, Quote: market.Quote{Bid: bid * market.Cent, BidQty: size, Ask: ask * market.Cent, AskQty: size}}
}

type client struct {
	*fixtest.Client
	rig  *rig
	mpid string
}

func (r *rig) dial(compID string) *client {
	mpid := map[byte]string{'A': "ALPA", 'B': "BETA", 'G': "GAMA"}[compID[0]]
	return &client{fixtest.Dial(r.T, r.addrs[compID], compID, "Pearl"), r, mpid}
}

func (r *rig) logon(compID string) *client {
	c := r.dial(compID)
	c.Logon("")
	return c
}

// drop loses the connection, and waits for the venue to have dealt with that.
func (c *client) drop() {
	floortest.Must(c.rig, c.Close())
	id := market.PortID(1 + slices.IndexFunc(c.rig.Ports, func(p market.Port) bool { return p.CompID == c.Sender }))
	floortest.Await(c.rig, "the disconnect", func() bool { return !c.rig.gateway.Connected(id) })
}

// again logs on where the last connection left off.
func (c *client) again(fields string) *client {
	next := c.rig.dial(c.Sender)
	next.Seq = c.Seq
	next.Logon(fields)
	return next
}

// What a request has unless it says otherwise: a customer's bid for 10 IBM 50 calls.
const (
	series = "54=1|55=IBM|167=OPT|200=202603|205=20|201=1|202=50|60=20260310-14:00:00.000"
	terms  = series + "|38=10|40=2|44=1.00|59=0|77=O|204=0"
	spy    = "|55=SPY|202=400"
)

var usual = map[string]string{"D": terms, "G": terms, "F": series, "H": "54=1|55=IBM"}

// fields lays changes over a type's usual fields. A tag with no value is left out.
func (c *client) fields(msgType, changes string) (fields string) {
	all := strings.Split("50="+c.mpid+"|57=TEST|115=|116=|"+usual[msgType], "|")
	for change := range strings.SplitSeq(changes, "|") {
		tag, _, _ := strings.Cut(change, "=")
		if i := slices.IndexFunc(all, func(f string) bool { return strings.HasPrefix(f, tag+"=") }); i >= 0 {
			all[i] = change
		} else {
			all = append(all, change)
		}
	}
	return strings.Join(slices.DeleteFunc(all, func(f string) bool { return f == "" || strings.HasSuffix(f, "=") }), "|")
}

// ask sends a request and expects the answers, as Expect reads them. It returns the last.
func (c *client) ask(msgType, changes string, answers ...string) *fixsession.Message {
	c.rig.Helper()
	c.Send(msgType, c.fields(msgType, changes))
	return c.hears(answers...)
}

func (c *client) hears(answers ...string) (last *fixsession.Message) {
	c.rig.Helper()
	for _, want := range answers {
		last = c.Expect(want)
		c.rig.seen(last)
	}
	return last
}

func (c *client) place(changes string) *fixsession.Message {
	c.rig.Helper()
	return c.ask("D", changes, "35=8|150=0")
}

func (c *client) quiet() {
	c.rig.Helper()
	if more := c.Sync(); len(more) > 0 {
		c.rig.Fatalf("%s also got %v", c.Sender, more)
	}
}
