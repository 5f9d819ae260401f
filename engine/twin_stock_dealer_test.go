package engine_test

import (
	"math/rand/v2"
	"slices"
	"strings"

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
	peg|peg unlocked|peg hidden offset=0.01|peg offset=-0.01|peg floor=100|
	market|market collar=0.02|market route=once|market route=primary_auction`, "|")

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
	if o.inAuction && (o.modify != nil || o.ending == event.ByMember) && d.IntN(4) > 0 {
		c.Reply = oneOf(d.Rand, event.Agrees, event.Refuses)
	} else if o.inAuction && d.IntN(4) == 0 {
		c.Reply = event.RefusesAndEnds + event.Reply(d.IntN(5))
	}
	return c
}

func (d *stockDealer) command() event.Command {
	d.id++
	live := d.twin.orders
	routed := slices.DeleteFunc(slices.Clone(live), func(o *stockOrder) bool { return o.routed == 0 })
	switch roll := d.IntN(100); {
	case d.twin.closed && len(routed) > 0:
		return d.answer(routed[0])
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
		return &event.SetStatus{Class: 1, State: oneOf(d.Rand, event.Halted, event.Halted, event.Halted, event.Halted, event.Closed)}
	case roll >= 80: // often at the edge of the collar
		return &event.SetUnderlying{Class: 1, Price: d.price(market.Buy, 0) * oneOf[market.Price](d.Rand, 10, 11, 9) / 10}
	}
	return d.order()
}
