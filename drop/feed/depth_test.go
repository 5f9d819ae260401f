package feed

import (
	"cmp"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/nacre-markets/nacre/engine"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/wire/eqfeed"
	"github.com/nacre-markets/nacre/engine/wire/mach"
)

// stockVenue is an engine, its two feeds, and what a reader of each has made of them.
type stockVenue struct {
	t        *testing.T
	engine   *engine.Engine
	encoders []*Encoder
	top      market.Quote // the engine's
	orders   map[uint64]event.Accepted
	routed   []event.OrderID
	volume   market.Qty // traded on the venue

	book        map[uint64]eqfeed.AddOrder
	quote       eqfeed.Quote
	tape, sales market.Qty
	seen        map[byte]int
}

func newStockVenue(t *testing.T) *stockVenue {
	v := &stockVenue{t: t, orders: map[uint64]event.Accepted{}, book: map[uint64]eqfeed.AddOrder{}, seen: map[byte]int{}}
	for _, name := range []string{DoM, ToM} {
		v.encoders = append(v.encoders, must(NewEncoder(market.PearlEquities, name, func(_ market.Time, datagram []byte) {
			for p := new(mach.Packet); len(datagram) > 0; {
				if datagram = must(p.Cut(datagram)); p.Type == mach.TypeData {
					v.seen[p.Message[0]]++
					v.read(name, must(eqfeed.Decode(p.Message)))
				}
			}
		})))
	}
	v.engine = must(engine.New(market.Session{
		Stream: market.Stream{Date: 20_000, Venue: market.PearlEquities, Engine: 1}, Underlyings: []string{"IBM"},
		Members: []market.Member{{MPID: "A", Firm: "A", Role: market.EEM}}, Rules: market.Rules{PriceMax: 1000 * market.Dollar},
	}, 0, v.watch))
	v.do(&event.List{ID: 1, Instrument: market.Share("IBM")})
	v.do(&event.SetStatus{Class: 1, State: event.Open})
	return v
}

func (v *stockVenue) watch(e event.Event) {
	switch e := e.(type) {
	case *event.BBO:
		v.top = e.Venue
	case *event.Accepted:
		v.orders[uint64(e.Order)] = *e
	case *event.Repriced:
		if e.Slice != 0 {
			v.orders[uint64(e.Slice)] = v.orders[uint64(e.Order)]
		}
	case *event.Route:
		v.routed = append(v.routed, e.Order)
	case *event.Executed:
		if e.Side == market.Sell && e.Liquidity != event.Routed {
			v.volume += e.Qty
		}
	}
	for _, encoder := range v.encoders {
		encoder.Event(e)
	}
}

// read is a subscriber, written from the feeds' descriptions.
func (v *stockVenue) read(feed string, message eqfeed.Message) {
	known := func(id uint64) eqfeed.AddOrder {
		o, ok := v.book[id]
		if !ok {
			v.t.Fatalf("%T names order %d, which is not on the book", message, id)
		}
		return o
	}
	switch m := message.(type) {
	case *eqfeed.AddOrder:
		o := v.orders[m.OrderID]
		if _, twice := v.book[m.OrderID]; twice || o.Instructions&event.Hidden != 0 || o.MaxFloor > 0 && m.Size > o.MaxFloor+o.DisplayRange {
			v.t.Fatalf("%+v shows too much of %+v", m, o)
		}
		v.book[m.OrderID] = *m
	case *eqfeed.ModifyOrder:
		o := known(m.OrderID)
		o.Price, o.Size = m.Price, m.Size
		v.book[m.OrderID] = o
	case *eqfeed.DeleteOrder:
		delete(v.book, known(m.OrderID).OrderID)
	case *eqfeed.OrderExecution:
		o := known(m.OrderID)
		o.Size -= m.Size
		if v.book[m.OrderID], v.tape = o, v.tape+market.Qty(m.Size); o.Size == 0 {
			delete(v.book, m.OrderID)
		}
	case *eqfeed.Trade:
		if feed == ToM {
			v.sales += market.Qty(m.Size)
		} else if m.Flags&eqfeed.Reportable != 0 {
			v.tape += market.Qty(m.Size)
		}
	case *eqfeed.Quote:
		v.quote = *m
	}
}

func (v *stockVenue) do(c event.Command) {
	v.engine.Apply(0, c)
	for _, encoder := range v.encoders {
		encoder.Flush()
	}
	var depth market.Quote
	for _, o := range v.book {
		if o.Side == 'B' {
			depth = depth.Consolidate(market.Quote{Bid: market.Price(o.Price), BidQty: market.Qty(o.Size)})
		} else {
			depth = depth.Consolidate(market.Quote{Ask: market.Price(o.Price), AskQty: market.Qty(o.Size)})
		}
	}
	q := v.quote
	top := market.Quote{Bid: market.Price(q.Bid), BidQty: market.Qty(q.BidSize), Ask: market.Price(q.Offer), AskQty: market.Qty(q.OfferSize)}
	if depth != v.top || top != v.top || v.tape != v.volume || v.sales != v.volume {
		v.t.Fatalf("after %+v the engine has %v and %d shares traded; DoM %v and %d; ToM %v and %d", c, v.top, v.volume, depth, v.tape, top, v.sales)
	}
}

func (v *stockVenue) random(r *rand.Rand) event.Command {
	cents := func(low, n int) market.Price { return market.Price(low+r.IntN(n)) * market.Cent }
	c := event.Enter{Member: 1, Instrument: 1, Terms: event.Terms{
		ClientID: 1 + r.Uint64N(60), Side: market.Buy + market.Side(r.IntN(2)), Qty: 50 * market.Qty(1+r.IntN(12)),
		Type: event.Limit, TIF: event.Day, Entry: event.Standard, Equity: event.Equity{Sliding: event.Sliding(r.IntN(5))},
	}}
	c.Price = cents(993+6*int(c.Side-1), 9)
	switch r.IntN(12) {
	case 0:
		c.Instructions = event.Hidden
	case 1:
		c.Type, c.Instructions = event.MidpointPeg, event.Hidden
	case 2:
		c.Type = event.PrimaryPeg
	case 3, 4:
		c.MaxFloor, c.DisplayRange = 200, 100*r.Uint32N(2)
	case 5:
		c.Routing = event.Routing(1 + r.IntN(3))
	case 6:
		c.SelfTradeLevel, c.SelfTrade = event.SameFirm, event.SelfTrade(1+r.IntN(4))
	case 7:
		c.Instructions = event.PostOnly
	}
	switch roll := r.IntN(100); {
	case roll < 50:
		return &c
	case roll < 68:
		return &event.Replace{Enter: c, Target: c.ClientID}
	case roll < 76:
		return &event.Cancel{Member: 1, Instrument: 1, Target: c.ClientID}
	case roll < 88:
		return &event.SetAway{Instrument: 1, Quote: market.Quote{Bid: cents(996, 4), BidQty: 200, Ask: cents(1000, 4), AskQty: 200}}
	case roll < 94 && len(v.routed) > 0:
		return &event.Answer{Order: v.routed[max(len(v.routed)-1-r.IntN(3), 0)], Reply: event.Reply(1 + r.IntN(4)), Price: 10 * market.Dollar, Qty: 100}
	case roll < 95:
		return &event.SetConditions{Instrument: 1, Conditions: event.Conditions{Auction: event.AuctionState(r.IntN(3))}}
	case roll < 96:
		return &event.SetStatus{Class: 1, State: event.Halted}
	}
	return &event.SetStatus{Class: 1, State: event.Open}
}

// The tops must agree after every command. The book is then taken apart from
// the top, so that each level that the feed holds is in turn compared with the engine's.
func TestDepthOfMarketIsTheDisplayedBook(t *testing.T) {
	seen := map[byte]int{}
	for seed := range uint64(60) {
		v, r := newStockVenue(t), rand.New(rand.NewPCG(seed, 10))
		for range 600 {
			v.do(v.random(r))
		}
		var refreshed []eqfeed.AddOrder
		v.encoders[0].refresh(eqfeed.RefreshOrders, func(p []byte) {
			if response := (mach.RefreshResponse{}); response.Decode(p) == nil {
				if o, ok := must(eqfeed.Decode(response.Message)).(*eqfeed.AddOrder); ok {
					refreshed = append(refreshed, *o)
				}
			}
		})
		if len(refreshed) != len(v.book) || slices.ContainsFunc(refreshed, func(o eqfeed.AddOrder) bool { return o != v.book[o.OrderID] }) {
			t.Fatalf("seed %d: a refresh gives %v, and the live feed %v", seed, refreshed, v.book)
		}
		for len(v.book) > 0 {
			best := slices.MaxFunc(slices.Collect(maps.Values(v.book)), func(a, b eqfeed.AddOrder) int {
				return cmp.Or(cmp.Compare(a.Side, b.Side), cmp.Compare(a.Price, b.Price)*map[byte]int{'B': 1, 'S': -1}[a.Side], cmp.Compare(a.OrderID, b.OrderID))
			})
			v.do(&event.Cancel{Member: 1, Instrument: 1, Target: v.orders[best.OrderID].ClientID})
			if _, still := v.book[best.OrderID]; still {
				t.Fatalf("seed %d: order %d is on the feed, but not in the engine", seed, best.OrderID)
			}
		}
		for kind, n := range v.seen {
			seen[kind] += n
		}
	}
	for _, kind := range []byte{eqfeed.TypeAddOrder, eqfeed.TypeModifyOrder, eqfeed.TypeDeleteOrder, eqfeed.TypeOrderExecution, eqfeed.TypeTrade, eqfeed.TypeTradingStatus} {
		if seen[kind] < 200 {
			t.Errorf("only %d messages of type %d", seen[kind], kind)
		}
	}
}
