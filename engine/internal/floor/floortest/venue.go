// Package floortest runs a small venue on loopback ports, with clients, for
// the tests of the floor and its gateways. It fails the test on any surprise.
package floortest

import (
	"cmp"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/nacre-markets/nacre/engine"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/internal/floor"
	"github.com/nacre-markets/nacre/engine/internal/gateway/session"
	"github.com/nacre-markets/nacre/engine/market"
)

// The MPIDs. ALPHA makes markets, and BETA and GAMMA are EEMs.
const (
	ALPA market.MemberID = iota + 1
	ALPB
	ALPC
	ALPD
	ALPE
	BETA
	GAMA
)

// The classes.
const (
	IBM market.ClassID = iota + 1
	SPY
)

// The series.
const (
	IBM50Call = iota + 1
	IBM60Call
	IBM50Put
	SPY400Call
)

// Date is the trading day, and Now what the venue's clock always shows.
var (
	Date = market.DateOf(time.Date(2026, time.March, 10, 0, 0, 0, 0, time.UTC))
	Now  = Date.At(10 * time.Hour)
)

// Port returns a full service port that hears everything about its firm.
func Port(firm, username string) market.Port {
	return market.Port{Protocol: market.MEO, Type: market.PortFull, Firm: firm, Username: username, ComputerID: "COMPUTER"}
}

// Setup describes a venue. Change it before Start.
type Setup struct {
	market.Session
	Engines int
	Options floor.Options
	Dir     string
	Watch   event.Sink
	// Prepare, if set, has each Floor before its engines are launched.
	Prepare func(*floor.Floor)
}

// New describes one engine with the ports ALPHA, BETA and GAMMA, and then any others.
// Its clients need send no heartbeats.
func New(t testing.TB, more ...market.Port) *Setup {
	s := &Setup{Engines: 1, Dir: t.TempDir()}
	s.Stream = market.Stream{Date: Date, Venue: market.PearlOptions}
	s.Underlyings = []string{"IBM", "SPY"}
	for _, mpid := range []string{"ALPA", "ALPB", "ALPC", "ALPD", "ALPE"} {
		s.Members = append(s.Members, market.Member{MPID: mpid, Firm: "ALPHA", Role: market.MarketMaker})
	}
	s.Members = append(s.Members, market.Member{MPID: "BETA", Firm: "BETA", Role: market.EEM}, market.Member{MPID: "GAMA", Firm: "GAMMA", Role: market.EEM})
	s.Ports = append([]market.Port{Port("ALPHA", "ALPHA"), Port("BETA", "BETA"), Port("GAMMA", "GAMMA")}, more...)
	s.Rules = market.Rules{
		PriceMax: 2000 * market.Dollar, AutoReplaceMax: 3, OrderMonitor: true, MVPDefault: 5, MVPMax: 20,
		PutVariance: 10 * market.Cent, LateClose: []string{"SPY"},
		ARM: market.ARMRules{MultiplierMax: 100, Default: market.ARMSetting{Percent: 105, Period: time.Second, Multipliers: market.Unweighted()}},
	}
	s.Options = floor.Options{Now: func() market.Time { return Now }, Limits: session.DefaultLimits}
	s.Options.Limits.Silence, s.Options.Limits.Linger = time.Hour, 200*time.Millisecond
	return s
}

// Venue is a running Setup.
type Venue struct {
	*floor.Floor
	Engines []engine.Applier
	Files   []*os.File
	t       testing.TB
	setup   *Setup
	addrs   map[string]string
}

// Journal returns the path of an engine's journal.
func (s *Setup) Journal(engine int) string {
	return filepath.Join(s.Dir, fmt.Sprintf("%d.journal", engine))
}

// Start launches the engines, resuming any journals, and serves their ports.
func (s *Setup) Start(t testing.TB) *Venue {
	t.Helper()
	v := &Venue{Floor: floor.New(s.Options), t: t, setup: s, addrs: map[string]string{}}
	t.Cleanup(func() {
		_ = v.Close(false) // a test may have broken the journal on purpose
		for _, file := range v.Files {
			_ = file.Close()
		}
	})
	if s.Prepare != nil {
		s.Prepare(v.Floor)
	}
	for number := 1; number <= s.Engines; number++ {
		file, err := os.OpenFile(s.Journal(number), os.O_CREATE|os.O_RDWR|os.O_APPEND, 0o600)
		Must(t, err)
		v.Files = append(v.Files, file)
		terms := s.Session
		terms.Engine = number
		e, err := v.Launch(terms, file, s.Watch)
		Must(t, err)
		v.Engines = append(v.Engines, e)
		for i, p := range s.Ports {
			if p.Protocol != market.MEO {
				continue
			}
			l, err := net.Listen("tcp", "127.0.0.1:0")
			Must(t, err)
			v.Serve(number, market.PortID(i+1), l)
			v.addrs[fmt.Sprint(p.Username, "/", number)] = l.Addr().String()
		}
	}
	return v
}

// Open is Start, and then the morning up to the opening of every class.
func (s *Setup) Open(t testing.TB) *Venue {
	t.Helper()
	v := s.Start(t)
	v.List()
	v.Apply(&event.SetStatus{State: event.OrdersOpen}, &event.SetStatus{Class: IBM, State: event.Open}, &event.SetStatus{Class: SPY, State: event.Open})
	return v
}

// List starts the day and lists the series.
func (v *Venue) List() {
	v.t.Helper()
	series := func(id market.InstrumentID, symbol string, right market.PutCall, strike market.Price) event.Command {
		return &event.List{ID: id, Instrument: market.Series(symbol, symbol, Date+10, right, strike*market.Dollar, market.PennyNickel)}
	}
	v.Apply(&event.SetStatus{State: event.SystemStart},
		series(IBM50Call, "IBM", market.Call, 50), series(IBM60Call, "IBM", market.Call, 60),
		series(IBM50Put, "IBM", market.Put, 50), series(SPY400Call, "SPY", market.Call, 400))
}

// Apply sends commands to every engine, as an operator would.
func (v *Venue) Apply(commands ...event.Command) {
	v.t.Helper()
	Must(v.t, v.Do(func(now market.Time) {
		for _, e := range v.Engines {
			for _, c := range commands {
				e.Apply(now, c)
			}
		}
	}))
}

// AwaitDisconnect returns once nobody is logged in to a port of the first engine.
func (v *Venue) AwaitDisconnect(username string) {
	v.t.Helper()
	for i, p := range v.setup.Ports {
		if p.Username == username {
			Await(v.t, username+" to be disconnected", func() (gone bool) {
				Must(v.t, v.Do(func(market.Time) { gone = !v.Connected(1, market.PortID(i+1)) }))
				return gone
			})
		}
	}
}

// A test that waits this long has hung.
const patience = 60 * time.Second

// Await polls until something is so.
func Await(t testing.TB, what string, so func() bool) {
	t.Helper()
	for start := time.Now(); !so(); time.Sleep(time.Millisecond) {
		if time.Since(start) > patience {
			t.Fatal("gave up waiting for " + what)
		}
	}
}

// Must fails the test on an error.
func Must(t testing.TB, errs ...error) {
	t.Helper()
	if err := cmp.Or(errs...); err != nil {
		t.Fatal(err)
	}
}
