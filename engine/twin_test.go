package engine_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/nacre-markets/nacre/engine"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

func randomCommand(r *rand.Rand, p *plain) event.Command {
	member, class := market.MemberID(1+r.IntN(len(scenarioMembers))), market.ClassID(1+r.IntN(2))
	id := []market.InstrumentID{1, 1, 1, 2, 4, 5}[r.IntN(6)]
	side := market.Buy + market.Side(r.IntN(2))
	// Mostly behind the middle of the market, so that queues build.
	price := func(side market.Side) market.Price {
		return 150*market.Cent - cost(side, market.Price(r.IntN(12)-3)*5*market.Cent)
	}
	order := event.Enter{Member: member, Instrument: id, Terms: event.Terms{
		ClientID: uint64(100 + r.IntN(60)), Side: side, Price: price(side), Qty: market.Qty(1 + r.IntN(12)),
		Type: event.Limit, TIF: event.Day, Entry: event.Standard, Origin: market.OriginMarketMaker, OpenClose: event.Opening,
	}}
	dayOrGTC := func() event.TIF { return []event.TIF{event.Day, event.Day, event.GTC}[r.IntN(3)] }
	eem := scenarioMembers[member-1].Role == market.EEM
	if eem {
		order.Origin = market.OriginBrokerDealer + market.Origin(r.IntN(4))
	}
	switch roll := r.IntN(100); {
	case roll < 25:
		order.Entry, order.ClientID = event.AutoReplace, uint64(1+r.IntN(2))
		if eem {
			order.Origin = market.OriginFirm // an origin cannot be replaced
		}
		if roll < 2 {
			order.Price, order.Qty = 0, 0
		}
	case roll < 40:
	case roll < 48:
		order.Entry, order.Port, order.TIF = event.FIX, market.PortID(1+r.IntN(2)), dayOrGTC()
		order.Instructions = event.DoNotRoute | event.CancelOnDisconnect*event.Instructions(r.IntN(2))
	case roll < 49:
		return &event.CancelFIX{
			Kind: []event.ProtectionKind{event.KindMassCancel, event.KindDisconnect, event.KindFailure}[r.IntN(3)], Source: event.Source{Port: market.PortID(1 + r.IntN(2))},
			Member: member * market.MemberID(r.IntN(2)), Class: market.ClassID(r.IntN(3)), TIF: dayOrGTC() * event.TIF(r.IntN(2)),
		}
	case roll < 56:
		order.TIF, order.Price, order.Qty = event.IOC, price(side.Opposite()), order.Qty*3
	case roll < 58:
		order.Instructions, order.Price = event.ISO, price(side.Opposite())
	case roll < 61 && eem:
		order.Type, order.Price = event.Market, 0
	case roll < 76 && len(p.live) > 0:
		old := p.live[r.IntN(len(p.live))]
		if roll < 66 || old.Entry == event.AutoReplace {
			return &event.Cancel{Member: old.Member, Instrument: old.Instrument, Target: old.ClientID}
		}
		c := &event.Replace{Enter: old.Enter, Target: old.ClientID}
		if c.ClientID, c.Qty = order.ClientID, order.Qty; roll%2 == 0 {
			c.Type, c.Price = event.Limit, price(old.Side)
		}
		if old.Entry == event.FIX {
			c.TIF, c.Instructions = dayOrGTC(), event.DoNotRoute
		}
		return c
	case roll < 82:
		c := &event.SetAway{Instrument: id}
		if r.IntN(3) > 0 {
			c.Bid, c.BidQty = price(market.Buy), 10
		}
		if r.IntN(3) > 0 {
			c.Ask, c.AskQty = price(market.Sell), 10
		}
		return c
	case roll < 84:
		c := &event.SetARM{Member: member, Class: market.ClassID(r.IntN(3))}
		c.Percent, c.Period = 50*(1+r.IntN(8)), []time.Duration{100 * time.Millisecond, time.Second, 15 * time.Second}[r.IntN(3)]
		for i := range c.Multipliers {
			c.Multipliers[i] = 5 * r.IntN(4)
		}
		return c
	case roll < 85:
		return &event.MassCancel{Member: member, Class: class, Scope: event.Hybrid + event.Scope(r.IntN(2))}
	default:
		return &event.Reset{Member: member, Class: class}
	}
	return &order
}

func clone(e event.Event) event.Event {
	copied := reflect.New(reflect.TypeOf(e).Elem())
	copied.Elem().Set(reflect.ValueOf(e).Elem())
	return copied.Interface().(event.Event)
}

// ledger works out each order's open size from events alone.
type ledger map[event.OrderID]market.Qty

func (l ledger) add(e event.Event) {
	var id event.OrderID
	switch e := e.(type) {
	case *event.Accepted:
		id, l[e.Order] = e.Order, e.Open
	case *event.Executed:
		id, l[e.Order] = e.Order, l[e.Order]-e.Qty
	case *event.Canceled:
		id, l[e.Order] = e.Order, l[e.Order]-e.Qty
	}
	if l[id] == 0 {
		delete(l, id)
	}
}

func TestEngineAgreesWithPlainTwinAndConservesQuantity(t *testing.T) {
	seen := map[string]int{}
	for seed := range uint64(12) {
		session := testSession()
		session.Rules.ARM.Net, session.Rules.ARM.ResetOnQuote = seed%4 == 1 || seed%4 == 3, seed%4 >= 2
		var got []event.Event
		fast := must(engine.New(session, 0, func(e event.Event) { got = append(got, clone(e)) }))
		for _, c := range openingCommands(session.Venue) {
			fast.Apply(0, c)
		}
		r, twin, open := rand.New(rand.NewPCG(seed, 0)), newPlain(session.Rules.ARM, uint64(len(got))), ledger{}
		var now market.Time
		for i := range 10_000 {
			now = now.Add(time.Duration(r.IntN(4)) * 25 * time.Millisecond)
			command := randomCommand(r, twin)
			got = nil
			fast.Apply(now, command)
			if want := twin.apply(now, command); !reflect.DeepEqual(got, want) {
				t.Fatalf("seed %d, command %d, %+v:\n got %s\nwant %s", seed, i, command, describe(got), describe(want))
			}
			for _, e := range got {
				open.add(e)
				if c, ok := e.(*event.Canceled); ok {
					seen[c.Reason.String()]++
				} else if _, ok := e.(*event.Repriced); ok {
					seen["managing"]++
				}
			}
			if resting, err := fast.Audit(); err != nil || !maps.Equal(resting, open) {
				t.Fatalf("seed %d, command %d: %v\nthe books hold %v\nentered - filled - canceled is %v", seed, i, err, resting, open)
			}
		}
	}
	for _, reason := range []string{"member", "replaced", "unfilled", "self_trade", "arm", "mass_cancel", "managing", "system_failure"} {
		if seen[reason] < 100 {
			t.Errorf("the commands led to only %d events for %s", seen[reason], reason)
		}
	}
}

func describe(events []event.Event) (text string) {
	for _, e := range events {
		text += fmt.Sprintf("\n  %T%+v", e, e)
	}
	return text
}

func TestTradingAllocatesNothing(t *testing.T) {
	trips := 0
	e := must(engine.New(testSession(), 0, func(e event.Event) {
		if p, ok := e.(*event.Protection); ok && p.Action == event.Trigger {
			trips++
		}
	}))
	for _, c := range openingCommands(market.PearlOptions) {
		e.Apply(0, c)
	}
	s := &script{orders: map[string]event.Enter{}}
	var commands []event.Command
	for _, line := range []string{
		"away 50C 10@0.50 10@0.60", "C buy m 1@0.70", "away 50C 10@0.50 10@2.00", "C cancel m",
		"MM1 sell 1 10@1.00", "MM1 sell 1 10@1.01", "MM1 sell 2 10@1.02", "MM1 buy 1 5@0.90 50P",
		"A buy a 5@0.80", "A replace a b 5@0.85", "A cancel b", "B buy c 17@1.02 ioc", "MM1 reset IBM",
		"A buy f 5@0.80 fix acod port=1", "A replace f g 5@0.85 gtc", "A cancel g",
	} {
		commands = append(commands, s.commands(strings.Fields(line))...)
	}
	allocs := testing.AllocsPerRun(1000, func() {
		for _, c := range commands {
			e.Apply(0, c)
		}
	})
	if allocs != 0 || trips != 1001 {
		t.Errorf("%v allocations a round and %d ARM triggers; want 0 and 1001", allocs, trips)
	}
}
