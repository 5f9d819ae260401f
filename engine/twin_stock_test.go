package engine_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/nacre-markets/nacre/engine"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// stockNarrator puts the engine's events in the twin's words, with orders named by client id.
type stockNarrator struct {
	names  map[event.OrderID]uint64
	ids    map[uint64]event.OrderID
	slices []market.Qty // drawn during this command
	out    []string
}

func (n *stockNarrator) hear(e event.Event) {
	say := func(format string, args ...any) { n.out = append(n.out, fmt.Sprintf(format, args...)) }
	switch e := e.(type) {
	case *event.Accepted:
		n.names[e.Order], n.ids[e.ClientID] = e.ClientID, e.Order
		say("accept %d open %d", e.ClientID, e.Open)
	case *event.Rejected:
		say("reject %v", e.Reason)
	case *event.Repriced:
		if e.Refilled {
			n.slices = append(n.slices, e.Displayed)
		}
		say("place %d %d at %v shows %d@%v refilled=%t kept=%t setter=%t", n.names[e.Order], e.Open, e.Price, e.Displayed, e.Shown, e.Refilled, e.Kept, e.Setter)
	case *event.Executed:
		say("fill %d %d@%v %v %v hidden=%t setter=%t", e.ClientID, e.Qty, e.Price, e.Liquidity, e.Code, e.Hidden, e.Setter)
	case *event.Canceled:
		say("cancel %d %d %v left %d avoids %d@%v", e.ClientID, e.Qty, e.Reason, e.Left, e.AvoidedQty, e.AvoidedPrice)
	case *event.Route:
		say("%v %d %d@%v auction=%t", e.Step, n.names[e.Order], e.Qty, e.Price, e.Auction)
	case *event.BBO:
		say("top %v", e.Top)
	}
}

// draw takes the engine's next slice if the order allows that size. Otherwise the two will differ.
func (n *stockNarrator) draw(o *stockOrder) market.Qty {
	var drawn market.Qty
	if len(n.slices) > 0 {
		drawn, n.slices = n.slices[0], n.slices[1:]
	}
	for size := o.MaxFloor - o.DisplayRange; size <= o.MaxFloor+o.DisplayRange; size += roundLot {
		if drawn == min(market.Qty(size), o.here) {
			return drawn
		}
	}
	return min(market.Qty(o.MaxFloor), o.here)
}

func TestStockEngineAgreesWithPlainTwin(t *testing.T) {
	seen := map[string]int{}
	for seed := range uint64(12) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) { playStockTwin(t, seed, seen) })
	}
	for _, word := range strings.Fields(`maker auction routed refilled=true kept=true setter=true AC Ac AR Ap RT Rp
		member replaced unfilled away_market post_only not_setter luld short_sale_test short_sale_iso trading_collar expired
		self_trade_newest self_trade_oldest self_trade_both self_trade_decrement
		sent returned auction=true cancel_pending modify_pending cancel_refused modify_refused order_routed`) {
		if seen[word] < 10 {
			t.Errorf("the commands led to only %d of %s", seen[word], word)
		}
	}
}

// playStockTwin trades around $10, or for some seeds across $1, where the tick changes.
func playStockTwin(t *testing.T, seed uint64, seen map[string]int) {
	session := testSession()
	session.Venue, session.Rules.Equities = market.PearlEquities, market.EquityRules{Seed: seed, Collar: true}
	for firm, parent := range twinParents {
		session.Rules.Firms = append(session.Rules.Firms, market.FirmLimits{Firm: firm, Parent: parent})
	}
	n := &stockNarrator{names: map[event.OrderID]uint64{}, ids: map[uint64]event.OrderID{}}
	fast, twin := must(engine.New(session, 0, n.hear)), &plainStock{draw: n.draw}
	fast.Apply(0, &event.List{ID: 1, Instrument: market.Share("IBM")})
	fast.Apply(0, &event.SetStatus{Class: 1, State: event.Open})
	d := &stockDealer{Rand: rand.New(rand.NewPCG(seed, 5)), twin: twin, middle: []market.Price{10, 10, 10, 1}[seed%4] * market.Dollar}
	for i := range 2_000 {
		command := d.command()
		n.out, n.slices = nil, nil
		if c, ok := command.(*event.Answer); ok {
			fast.Apply(0, &event.Answer{Order: n.ids[uint64(c.Order)], Reply: c.Reply, Price: c.Price, Qty: c.Qty, Center: 'Q'})
		} else {
			fast.Apply(0, command)
		}
		before, orders := *twin, []stockOrder{}
		for _, o := range twin.orders {
			orders = append(orders, *o)
		}
		if want := twin.apply(command); !slices.Equal(n.out, want) {
			t.Fatalf("command %d: %s\nwith away %v, %+v, halted=%t and%s\nengine:\n  %s\ntwin:\n  %s", i, describeStockCommand(command),
				before.away, before.Conditions, before.halted, describeStockOrders(orders), strings.Join(n.out, "\n  "), strings.Join(want, "\n  "))
		}
		if _, err := fast.Audit(); err != nil {
			t.Fatalf("command %d: %v", i, err)
		}
		for _, line := range n.out {
			for word := range strings.FieldsSeq(line) {
				seen[word]++
			}
		}
	}
}

func describeStockCommand(command event.Command) string {
	switch c := command.(type) {
	case *event.Enter:
		return strings.Join(strings.Fields(fmt.Sprintf("%d: member %d %v %d@%v %v %v %v %v slide=%v %v %v min=%d floor=%d offset=%v %v %v", c.ClientID, c.Member, c.Side, c.Qty, c.Price,
			c.Type, c.TIF, c.Instructions, c.Flags, c.Sliding, c.ShortSale, c.Routing, c.MinQty, c.MaxFloor, c.PegOffset, c.SelfTradeLevel, c.SelfTrade)), " ")
	case *event.Replace:
		return fmt.Sprint("modify ", c.Target, " to ", describeStockCommand(&c.Enter))
	}
	return fmt.Sprintf("%T%+v", command, command)
}

func describeStockOrders(orders []stockOrder) (text string) {
	for _, o := range orders {
		text += fmt.Sprintf("\n  %s; %d at %v shows %d@%v, %d away", describeStockCommand(&o.Enter), o.here, o.rank, o.displayed(), o.shown, o.routed)
	}
	return text
}
