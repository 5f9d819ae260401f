package ctd

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nacre-markets/nacre/drop/internal/droptest"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
	wire "github.com/nacre-markets/nacre/engine/wire/ctd"
)

// listen opens a market, and gathers each port's messages as a client would decode them.
func listen(t *testing.T, ports ...market.Port) (*droptest.Market, [][]wire.Message) {
	heard := make([][]wire.Message, len(ports))
	encoder := NewEncoder(ports, func(m Message) {
		decoded, err := wire.Decode(m.Body)
		if risk, ok := decoded.(*wire.Risk); err != nil || m.Unsequenced != (ok && risk.Event == 'S') {
			t.Fatalf("%+v: %v", m, err)
		}
		heard[m.Port] = append(heard[m.Port], decoded)
	})
	return droptest.Open(t, droptest.Session(1), encoder.Apply), heard
}

func tenOClock(seconds time.Duration) wire.NanoTime {
	return wire.NanoTime(10*time.Hour + seconds*time.Second)
}

func TestATradeItsCorrectionsAndItsBust(t *testing.T) {
	m, heard := listen(t, market.Port{MPIDs: []string{"MAKR"}}, market.Port{MPIDs: []string{"BRKA"}})
	quote, order := m.Quote(41, market.Sell, 10, 125), m.FIX(droptest.BRKA, "ord-1", market.Buy, 6, 130)
	quote.Message, quote.Index = 900, 3
	order.TIF, order.Account, order.CMTA, order.ClearingAccount, order.Text = event.GTC, "ACCT", 555, "SUB", "for OCC"
	order.OrderDate = droptest.Date - 3
	m.Send(quote, order)
	m.Amend(101, event.Correction, 6, 120)
	m.Amend(101, event.Correction, 4, 120)
	m.Amend(101, event.Bust, 0, 0)

	maker := wire.Trade{
		ProcessingTime: tenOClock(2), TradeTime: tenOClock(2), Action: 'N', TradeType: 'A', TradeID: 101, ExecutionID: 101,
		TransactionID: 101, CorrectionType: '1', ProductID: 7, Underlying: "XYZ", UnderlyingType: 'E', Security: "XYZ1",
		Expiration: 20260402, Strike: 525_000, CallPut: 'P', Side: 'S', Price: 12_500, Size: 6, Condition: 'I',
		FeeType: 'M', PostingIncrement: 'N', Exchange: ' ', MarketState: 'T', FreeTradingCondition: '1',
		ExecutingMPID: "MAKR", ClientOrderID: 41, ClientMessageID: 900, BulkIndex: 3, OpenClose: ' ', LiquidityType: 'B', Liquidity: 'M', TIF: '0',
		Clearing: wire.Party{MPID: "MAKR", MemberType: 'M', Origin: 'P', ClearingNumber: 111},
		Contra:   wire.Party{MPID: "BRKA", MemberType: 'E', Origin: 'C', ClearingNumber: 222, CMTA: 555}, ContraTIF: '1',
	}
	taker := maker
	taker.ExecutionID, taker.Side, taker.ExecutingMPID, taker.OrderDate, taker.FIXOrderID = 201, 'B', "BRKA", 20260313, "ord-1"
	taker.ClientOrderID, taker.ClientMessageID, taker.BulkIndex = 0, 0, 0
	taker.OpenClose, taker.LiquidityType, taker.Liquidity, taker.TIF, taker.ContraTIF = 'O', 'F', 'T', '1', '0'
	taker.Clearing, taker.Contra, taker.MultiAccount, taker.Account, taker.SupplementaryID = maker.Contra, maker.Clearing, "SUB", "ACCT", "for OCC"

	for port, trade := range []wire.Trade{maker, taker} {
		first := trade
		first.Action, first.Correction, first.CorrectionType, first.Price = 'C', 1, '2', 12_000
		first.ReferenceTime, first.ReferenceTradeID = tenOClock(2), 101
		second := first
		second.Correction, second.ReferenceCorrection, second.Size = 2, 1, 4
		bust := trade
		bust.Action, bust.Correction, bust.Price, bust.Size = 'X', 2, 12_000, 4
		want := []wire.Message{&trade}
		for i, later := range []*wire.Trade{&first, &second, &bust} {
			n := 3 + 2*i + port // both the command's second and the execution's number
			later.ProcessingTime, later.ExecutionID = tenOClock(time.Duration(n)), uint64(100*n+1)
			want = append(want, later)
		}
		if len(heard[port]) != len(want) {
			t.Fatalf("port %d has %d messages", port, len(heard[port]))
		}
		for i := range want {
			if !reflect.DeepEqual(heard[port][i], want[i]) {
				t.Errorf("port %d, message %d:\n got %+v\nwant %+v", port, i, heard[port][i], want[i])
			}
		}
	}
}

func TestHowATradeCameAbout(t *testing.T) {
	m, heard := listen(t, market.Port{MPIDs: []string{"BRKA"}})
	buy := func(name string, qty market.Qty, instructions event.Instructions) *event.Enter {
		o := m.FIX(droptest.BRKA, name, market.Buy, qty, 110)
		if o.Instructions = instructions; instructions == event.ISO {
			o.TIF = event.IOC
		}
		return o
	}
	state := func(s event.State) event.Command { return &event.SetStatus{Class: 1, State: s} }
	away := func(ask market.Price) event.Command {
		return &event.SetAway{Instrument: 7, Quote: market.Quote{Bid: 99 * market.Cent, BidQty: 5, Ask: ask * market.Cent, AskQty: 5}}
	}
	m.Send(away(120), state(event.PreOpen), m.Quote(1, market.Sell, 1, 100), buy("opening", 1, 0), state(event.Open))
	m.Send(m.Quote(2, market.Sell, 1, 100), m.Quote(3, market.Sell, 1, 101), buy("sweep", 2, event.ISO))
	m.Send(away(105), buy("routed", 5, 0))
	m.Send(away(105), m.Quote(4, market.Sell, 1, 108), buy("managed", 1, event.DoNotRoute), away(120))
	m.Send(state(event.Halted), m.Quote(5, market.Sell, 1, 100), buy("reopening", 1, 0), state(event.Open))

	var got []string
	for _, message := range heard[0] {
		x := message.(*wire.Trade)
		got = append(got, fmt.Sprintf("%s %d/%d [%s] %d %q%c", x.FIXOrderID, x.TradeID, x.TransactionID,
			[]byte{x.Condition, x.MarketState, x.FreeTradingCondition, x.Liquidity, x.Exchange}, x.RoutedQty, x.Contra.MPID, x.Contra.MemberType))
	}
	if want := []string{
		`opening 101/101 [ O   ] 0 "MAKR"M`,
		`sweep 201/201 [ST1T ] 0 "MAKR"M`,
		`sweep 301/201 [ST1T ] 0 "MAKR"M`,
		`routed 401/401 [ T  M] 5 ""R`,
		`managed 501/501 [IT2T ] 0 "MAKR"M`,
		`reopening 601/601 [JO   ] 0 "MAKR"M`,
	}; !slices.Equal(got, want) {
		t.Errorf("got\n%s\nwant\n%s", strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
}

func TestAPortSeesAllItIsEntitledToAndNoMore(t *testing.T) {
	var ports []market.Port
	for _, e := range droptest.Entitlements {
		ports = append(ports, e.Port)
	}
	m, heard := listen(t, ports...)
	m.TradeAround()
	for trade := uint64(101); trade <= 301; trade += 100 {
		m.Amend(trade, event.Bust, 0, 0)
	}
	for i, e := range droptest.Entitlements {
		sides := map[byte][]string{}
		for _, message := range heard[i] {
			x := message.(*wire.Trade)
			sides[x.Action] = append(sides[x.Action], x.FIXOrderID)
		}
		if want := strings.Fields(e.Sees); !slices.Equal(sides['N'], want) || !slices.Equal(sides['X'], want) {
			t.Errorf("port %d saw %q, want %q", i, sides, want)
		}
	}
}

func TestRiskNotificationsAndTheDaysEnd(t *testing.T) {
	events, status, both := market.FIXTerms{RiskEvents: true}, market.FIXTerms{RiskStatus: true}, market.FIXTerms{RiskEvents: true, RiskStatus: true}
	m, heard := listen(t,
		market.Port{MPIDs: []string{"BRKA"}, FIXTerms: events},
		market.Port{MPIDs: []string{"MAKR", "BRKB"}, FIXTerms: status},
		market.Port{MPIDs: []string{"BRKA"}},
		market.Port{MPIDs: []string{"SOLO"}, FIXTerms: both, Entitlement: market.Entitlement{ClearingNumbers: []uint32{222}}})
	metric := event.Metric{
		Group: "G", Name: "M", Route: "R", MPIDs: "BRKA BRKB", Measure: event.ContractsTraded,
		Limit: 200, Period: 1500 * time.Millisecond, Response: market.RPMCancel,
	}
	m.Send(&event.ReportRisk{Reading: event.Reading{Action: event.RiskTrigger, ID: 9, Value: 210, Peak: 220, Metric: metric}},
		&event.ReportRisk{Reading: event.Reading{Action: event.RiskStatus, Value: 1000, Peak: 1000, Metric: metric}},
		&event.SetStatus{State: event.SystemEnd})

	trigger := wire.Risk{
		Time: tenOClock(1), GroupID: "G", MetricID: "M", RouteID: "R", Metric: 'C', Protection: 'M', Event: 'T',
		EventID: 9, PeriodMillis: 1500, Max: 200, Current: 210, Peak: 220, Percent: 105,
	}
	pulse := trigger
	pulse.Time, pulse.Event, pulse.EventID, pulse.Current, pulse.Peak, pulse.Percent = tenOClock(2), 'S', 0, 1000, 1000, 255
	end := &wire.SystemState{Time: tenOClock(3), Version: "CTD1.0", Session: 1, Status: 'C'}
	for port, want := range [][]wire.Message{{&trigger, end}, {&pulse, end}, {end}, {end}} {
		if !reflect.DeepEqual(heard[port], want) {
			t.Errorf("port %d heard %d messages, the first %+v", port, len(heard[port]), heard[port][0])
		}
	}
}
