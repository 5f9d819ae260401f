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

func oneOf[T any](r *rand.Rand, choices ...T) T { return choices[r.IntN(len(choices))] }

// stockDealer makes random commands around a price.
type stockDealer struct {
	*rand.Rand
	twin   *plainStock
	middle market.Price
	id     uint64
}

// price is up to four cents either side of one that is some cents behind the middle.
func (d *stockDealer) price(side market.Side, back int) market.Price {
	return d.middle - cost(side, market.Price(d.IntN(9)-4+back)*market.Cent)
}

func (d *stockDealer) size() market.Qty {
	return oneOf[market.Qty](d.Rand, 30, 100, 100, 200, 250, 500, 800)
}

func (d *stockDealer) mark(side market.Side) event.ShortSale {
	if side == market.Buy {
		return 0
	}
	return oneOf(d.Rand, event.Long, event.Short, event.Short, event.ShortExempt)
}

var twinKinds = strings.Split(`||||ioc|iso|iso ioc|post_only|post_only hidden|post_only iso|hidden|hidden iso|setter|retail|retail hidden|
	hidden min=200|hidden min=200 each|ioc min=200|ioc min=200 each|floor=100|floor=200|floor=300 range=200|floor=100 post_only|
	route=once|route=reroutable|route=reroutable floor=100|route=once hidden|route=once ioc|route=primary_auction|
	mid hidden|mid hidden unlocked|mid hidden min=200|mid hidden post_only|mid hidden ioc|
	peg|peg unlocked|peg hidden offset=0.01|peg offset=-0.01|peg floor=100|market|market route=once|market route=primary_auction`, "|")

func (d *stockDealer) order() *event.Enter {
	side := oneOf(d.Rand, market.Buy, market.Sell)
	c := &event.Enter{Member: market.MemberID(1 + d.IntN(4)), Instrument: 1, Terms: event.Terms{
		ClientID: d.id, Side: side, Price: d.price(side, 1), Qty: d.size(), Type: event.Limit, TIF: event.Day, Entry: event.Standard,
	}}
	c.ShortSale, c.Sliding = d.mark(side), event.Sliding(1+d.IntN(4))
	if d.IntN(2) == 0 {
		c.SelfTradeLevel, c.SelfTrade, c.SelfTradeGroup = event.SelfTradeLevel(1+d.IntN(3)), event.SelfTrade(1+d.IntN(4)), oneOf[byte](d.Rand, 0, 0, 0, 'G')
	}
	for _, word := range strings.Fields(oneOf(d.Rand, twinKinds...)) {
		switch word, value, _ := strings.Cut(word, "="); {
		case stockTerm(&c.Terms, word, value):
		case word == "ioc":
			c.TIF = event.IOC
		case word == "market":
			c.Type, c.Price = event.Market, 0
		default:
			c.Instructions |= map[string]event.Instructions{"iso": event.ISO, "post_only": event.PostOnly}[word]
		}
	}
	if c.PegOffset = cost(side, c.PegOffset); c.Type > event.Market {
		c.Price = oneOf(d.Rand, 0, d.price(side, -1))
	}
	return c
}

func (d *stockDealer) modify(o *stockOrder) event.Command {
	c := &event.Replace{Enter: o.Enter, Target: o.ClientID}
	switch c.ClientID = d.id; d.IntN(5) {
	case 0:
		if o.Type != event.Market {
			c.Price = d.price(o.Side, 1)
		}
	case 1:
		c.ShortSale = d.mark(o.Side)
	case 2:
		if o.MinQty != 0 {
			c.MinQty = oneOf[uint32](d.Rand, 100, 200, 300)
		} else if o.MaxFloor != 0 {
			c.MaxFloor = o.DisplayRange + oneOf[uint32](d.Rand, 100, 200)
		}
	default:
		c.Qty = d.size()
	}
	return c
}

// answer names its order by client id.
func (d *stockDealer) answer(o *stockOrder) event.Command {
	c := &event.Answer{Order: event.OrderID(o.ClientID), Reply: oneOf(d.Rand, event.Fills, event.Returns), Price: within(o.Side, d.middle, o.Price), Qty: min(o.routed, d.size())}
	if o.inAuction && (o.modify != nil || o.ending != 0) && d.IntN(4) > 0 {
		c.Reply = oneOf(d.Rand, event.Agrees, event.Refuses)
	}
	return c
}

func (d *stockDealer) command() event.Command {
	d.id++
	live := d.twin.orders
	routed := slices.DeleteFunc(slices.Clone(live), func(o *stockOrder) bool { return o.routed == 0 })
	switch roll := d.IntN(100); {
	case roll < 12 && len(live) > 0:
		return d.modify(oneOf(d.Rand, oneOf(d.Rand, live, live, append(routed, live[0]))...))
	case roll < 18 && len(live) > 0 || len(live) > 30:
		o := oneOf(d.Rand, oneOf(d.Rand, live, append(routed, live[0]))...)
		if o.ending != 0 && d.IntN(2) == 0 {
			return d.answer(o)
		}
		return &event.Cancel{Member: o.Member, Instrument: 1, Target: o.ClientID}
	case roll < 24 && len(routed) > 0:
		return d.answer(oneOf(d.Rand, routed...))
	case roll >= 86:
		c := &event.SetAway{Instrument: 1}
		if d.IntN(8) > 0 {
			c.Bid, c.BidQty = d.price(market.Buy, 3), d.size()
		}
		if d.IntN(8) > 0 {
			c.Ask, c.AskQty = d.price(market.Sell, 3), d.size()
		}
		return c
	case roll >= 83:
		c := &event.SetConditions{Instrument: 1}
		c.ShortSaleTest, c.Auction = d.IntN(3) == 0, oneOf(d.Rand, 0, 0, event.Collecting, event.Frozen)
		if lower, upper := d.price(market.Buy, 3), d.price(market.Sell, 3); lower < upper && d.IntN(2) == 0 {
			c.LowerBand, c.UpperBand = lower, upper
		}
		return c
	case roll >= 76 && d.twin.halted:
		return &event.SetStatus{Class: 1, State: event.Open}
	case roll == 82 && !d.twin.halted:
		return &event.SetStatus{Class: 1, State: event.Halted}
	}
	return d.order()
}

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
		say("place %d at %v shows %d@%v refilled=%t kept=%t setter=%t", n.names[e.Order], e.Price, e.Displayed, e.Shown, e.Refilled, e.Kept, e.Setter)
	case *event.Executed:
		say("fill %d %d@%v %v %v", e.ClientID, e.Qty, e.Price, e.Liquidity, e.Code)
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
		member replaced unfilled away_market post_only not_setter luld short_sale_test short_sale_iso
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
	session.Venue, session.Rules.Equities.Seed = market.PearlEquities, seed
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
