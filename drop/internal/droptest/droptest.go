// Package droptest plays small markets on a real engine, for the tests of the drop copies.
package droptest

import (
	"testing"
	"time"

	"github.com/nacre-markets/nacre/engine"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// The members, by id.
const (
	MAKR market.MemberID = iota + 1 // a market maker that clears under 111
	BRKA                            // a broker that clears under 222
	BRKB                            // another firm that does too
	SOLO                            // a broker with no clearing number
)

// Date is 2026-03-16, when New York is four hours behind UTC.
const Date market.Date = 20528

// Market is one engine with one series, the XYZ 2026-04-02 52.50 put. Its
// class is open, and each command comes a second after the last, from 10:00:01.
type Market struct {
	engine engine.Applier
	now    market.Time
	commit func()
	ids    uint64
	fills  map[uint64][]event.Executed
}

// Session returns what an engine of the tests runs under.
func Session(number int, ports ...market.Port) market.Session {
	return market.Session{
		Stream: market.Stream{Date: Date, Venue: market.PearlOptions, Engine: number}, Source: market.Served,
		Underlyings: []string{"XYZ"}, Ports: ports,
		Members: []market.Member{
			{MPID: "MAKR", Firm: "MAKER", Role: market.MarketMaker, ClearingNumber: 111},
			{MPID: "BRKA", Firm: "A", Role: market.EEM, ClearingNumber: 222},
			{MPID: "BRKB", Firm: "B", Role: market.EEM, ClearingNumber: 222},
			{MPID: "SOLO", Firm: "S", Role: market.EEM},
		},
		Rules: market.Rules{PriceMax: 1999 * market.Dollar, AutoReplaceMax: 1, ARM: market.ARMRules{
			MultiplierMax: 100, Default: market.ARMSetting{Percent: 1000, Period: time.Second, Multipliers: market.Unweighted()},
		}},
	}
}

// Open starts a market whose events go to the sink.
func Open(t testing.TB, session market.Session, sink event.Sink) *Market {
	t.Helper()
	m := &Market{now: Date.At(10*time.Hour - 2*time.Second), fills: map[uint64][]event.Executed{}}
	var err error
	m.engine, err = engine.Launch(session, m.now, func(e event.Event) {
		switch e := e.(type) {
		case *event.Rejected:
			t.Fatalf("the engine refused a command: %v", e.Reason)
		case *event.Executed:
			m.fills[e.Trade] = append(m.fills[e.Trade], *e)
		}
		sink(e)
	})
	if err != nil {
		t.Fatal(err)
	}
	m.Send(&event.List{ID: 7, Instrument: market.Series("XYZ", "XYZ1", Date+17, market.Put, 5250*market.Cent, market.PennyNickel)})
	m.Send(&event.SetStatus{Class: 1, State: event.Open})
	return m
}

// Send applies commands, a second apart.
func (m *Market) Send(commands ...event.Command) {
	for _, c := range commands {
		m.now = m.now.Add(time.Second)
		m.engine.Apply(m.now, c)
	}
	if m.commit != nil {
		m.commit()
	}
}

// FIX returns a priority customer's FIX day order to open, with a price in cents.
func (m *Market) FIX(member market.MemberID, clOrdID string, side market.Side, qty market.Qty, cents market.Price) *event.Enter {
	m.ids++
	return &event.Enter{Member: member, Instrument: 7, Terms: event.Terms{
		ClientID: event.FirstFIXClientID + m.ids, ClientRef: clOrdID, Side: side, Price: cents * market.Cent, Qty: qty,
		Type: event.Limit, TIF: event.Day, Entry: event.FIX, Origin: market.OriginPriorityCustomer, OpenClose: event.Opening,
	}}
}

// Quote returns MAKR's binary day order.
func (m *Market) Quote(id uint64, side market.Side, qty market.Qty, cents market.Price) *event.Enter {
	return &event.Enter{Member: MAKR, Instrument: 7, Terms: event.Terms{
		ClientID: id, Side: side, Price: cents * market.Cent, Qty: qty,
		Type: event.Limit, TIF: event.Day, Entry: event.Standard, Origin: market.OriginMarketMaker,
	}}
}

// Amend busts or corrects each side of a trade.
func (m *Market) Amend(trade uint64, action event.ExecAction, qty market.Qty, cents market.Price) {
	sides := m.fills[trade]
	m.fills[trade] = nil
	for _, side := range sides {
		m.Send(&event.Amend{Action: action, Price: cents * market.Cent, Qty: qty, Fill: side})
	}
}

// Entitlements are ports of every kind of entitlement, each with the ClOrdIDs
// that it may see of TradeAround's.
var Entitlements = []struct {
	market.Port
	Sees string
}{
	{market.Port{MPIDs: []string{"BRKA"}}, "a a-gives-up"},
	{market.Port{MPIDs: []string{"BRKB", "SOLO"}}, "b solo solo-gives-up"},
	{market.Port{Entitlement: market.Entitlement{ClearingNumbers: []uint32{222}}}, "a b a-gives-up"},
	{market.Port{Entitlement: market.Entitlement{CMTAs: []uint32{555}}}, "a-gives-up"},
	{market.Port{MPIDs: []string{"BRKA"}, Entitlement: market.Entitlement{ClearingNumbers: []uint32{222}, CMTAs: []uint32{555, 222}}}, "a b a-gives-up solo-gives-up"},
	// An OCC number is not a CMTA, nor the reverse, and having none is not sharing one.
	{market.Port{Entitlement: market.Entitlement{ClearingNumbers: []uint32{555, 0}, CMTAs: []uint32{111, 0}}}, ""},
	{market.Port{Firm: "A"}, ""},
}

// TradeAround makes three trades: BRKA with BRKB, SOLO with an order that BRKA
// gives up to 555, and MAKR with one that SOLO gives up to 222.
func (m *Market) TradeAround() {
	a, solo := m.FIX(BRKA, "a-gives-up", market.Buy, 1, 100), m.FIX(SOLO, "solo-gives-up", market.Buy, 1, 100)
	a.CMTA, solo.CMTA = 555, 222
	m.Send(m.FIX(BRKA, "a", market.Sell, 1, 100), m.FIX(BRKB, "b", market.Buy, 1, 100))
	m.Send(m.FIX(SOLO, "solo", market.Sell, 1, 100), a, m.Quote(1, market.Sell, 1, 100), solo)
}
