package options

import (
	"github.com/nacre-markets/nacre/drop/feed/internal/channel"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/wire/optfeed"
)

// top is a series' quote as subscribers have it.
type top struct {
	bid, offer optfeed.Level
	seq        uint64
	customers  int32 // how many of their orders are open, so that most quotes need no look-up
	halted     bool  // until it shows a quote again
	reopening  bool  // its latest or next opening follows a halt
}

// topOfMarket publishes the venue's best bids and offers, and its trades.
type topOfMarket struct {
	reference
	tops      []top // by InstrumentID
	customers customers
	trades    map[uint64]sale
	// firstSide is the latest trade of which one side has been seen.
	firstSide uint64
	sweep     event.OrderID // the latest ISO
}

// NewToM returns the publisher of Top of Market.
func NewToM(out *channel.Channel) channel.Publisher {
	return &topOfMarket{reference: newReference(out, optfeed.ToMVersion), customers: newCustomers(), trades: map[uint64]sale{}}
}

func (t *topOfMarket) Event(e event.Event) {
	switch e := e.(type) {
	case *event.BBO:
		t.quote(e)
	case *event.Accepted:
		if e.Instructions&event.ISO != 0 {
			t.sweep = e.Order
		}
		if t.customers.add(e) {
			t.tops[e.Instrument].customers++
		}
	case *event.Repriced:
		t.customers.move(e)
	case *event.Canceled:
		t.reduce(e.Instrument, e.Order, e.Qty)
	case *event.Executed:
		if e.Action != event.Trade {
			t.amend(e)
			return
		}
		t.reduce(e.Instrument, e.Order, e.Qty)
		t.trade(e)
	case *event.Listed:
		t.tops = reaching(t.tops, e.ID)
		t.event(e)
	case *event.Status:
		if t.event(e); e.State == event.Halted && e.Instrument == 0 {
			t.halt(e)
		}
	default:
		t.event(e)
	}
}

// Settle has nothing to do, as BBO events already come at the end of a command.
func (*topOfMarket) Settle() {}

func (t *topOfMarket) reduce(id market.InstrumentID, order event.OrderID, qty market.Qty) {
	if s := &t.tops[id]; s.customers > 0 && t.customers.reduce(order, qty) {
		s.customers--
	}
}

func (t *topOfMarket) halt(e *event.Status) {
	halted := optfeed.Level{Condition: optfeed.QuoteHalted}
	for _, id := range t.classes[e.Class].series {
		t.tops[id].halted, t.tops[id].reopening = true, true
		t.show(e.Time, id, halted, halted)
	}
}

func (t *topOfMarket) quote(e *event.BBO) {
	s, q := &t.tops[e.Instrument], &e.Venue
	// An empty quote that is regular would say that the series has opened.
	if q.BidQty == 0 && q.AskQty == 0 && (s.halted || s.seq == 0) {
		return
	}
	s.halted = false
	bid, offer := level(q.Bid, q.BidQty), level(q.Ask, q.AskQty)
	if s.customers > 0 {
		t.customers.mark(&bid, placeOf(e.Instrument, market.Buy, q.Bid))
		t.customers.mark(&offer, placeOf(e.Instrument, market.Sell, q.Ask))
	}
	t.show(e.Time, e.Instrument, bid, offer)
}

func level(price market.Price, qty market.Qty) optfeed.Level {
	return optfeed.Level{Price: wirePrice(price), Size: wireSize(qty), Condition: optfeed.QuoteRegular}
}

// show publishes what differs from a series' last quote in one message, so
// that subscribers never hold a quote that the venue did not have.
func (t *topOfMarket) show(at market.Time, id market.InstrumentID, bid, offer optfeed.Level) {
	s := &t.tops[id]
	if bid == s.bid && offer == s.offer {
		return
	}
	b, nanos := t.out.Begin(at)
	switch {
	case offer == s.offer:
		better := bid.CustomerSize > 0 && bid.Price > s.bid.Price
		b = optfeed.OneSided{
			Nanos: nanos, ProductID: uint32(id), Level: bid,
			ByCustomer: better && t.customers.justEntered(at, id, market.Buy),
		}.Append(b)
	case bid == s.bid:
		better := offer.CustomerSize > 0 && (offer.Price < s.offer.Price || s.offer.Size == 0)
		b = optfeed.OneSided{
			Nanos: nanos, ProductID: uint32(id), Level: offer, Offer: true,
			ByCustomer: better && t.customers.justEntered(at, id, market.Sell),
		}.Append(b)
	default:
		b = optfeed.TwoSided{Nanos: nanos, ProductID: uint32(id), Bid: bid, Offer: offer}.Append(b)
	}
	s.bid, s.offer, s.seq = bid, offer, t.out.End(b)
}

func (t *topOfMarket) Refresh(kind byte, to *channel.Refresh) bool {
	if kind != optfeed.RefreshQuotes {
		return t.refresh(kind, to)
	}
	for id, s := range t.tops {
		if s.seq != 0 {
			to.End(optfeed.TwoSided{Nanos: to.Nanos, ProductID: uint32(id), Bid: s.bid, Offer: s.offer}.Append(to.Begin(s.seq)))
		}
	}
	return true
}
