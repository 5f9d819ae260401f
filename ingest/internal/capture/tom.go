package capture

import (
	"maps"
	"slices"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/wire/optfeed"
	"github.com/nacre-markets/nacre/ingest/internal/ledger"
	"github.com/nacre-markets/nacre/ingest/pcap"
)

// topOfMarket translates ToM into the venue's quotes and public trades.
type topOfMarket struct {
	*reference
	tops map[*market.Instrument]*top
	// cancels holds each flow's latest Trade Cancel, which is a bust unless the corrected trade follows.
	cancels map[int]pcap.Message
}

type top struct {
	market.Quote
	at market.Time
}

func newToM(r *recorder) translator {
	return &topOfMarket{reference: referenceOf(r), tops: map[*market.Instrument]*top{}, cancels: map[int]pcap.Message{}}
}

func (t *topOfMarket) take(m *pcap.Message) {
	switch body := m.Body.(type) {
	case *optfeed.TwoSided:
		t.bust(m.Flow.ID)
		t.quote(m, body.ProductID, &body.Bid, &body.Offer)
	case *optfeed.OneSided:
		if t.bust(m.Flow.ID); body.Offer {
			t.quote(m, body.ProductID, nil, &body.Level)
		} else {
			t.quote(m, body.ProductID, &body.Level, nil)
		}
	case *optfeed.LastSale:
		t.sale(m, body)
	case *optfeed.TradeCancel:
		t.bust(m.Flow.ID)
		t.cancels[m.Flow.ID] = *m
	default:
		t.reference.take(m)
	}
}

// quote leaves a side that is nil as it was.
func (t *topOfMarket) quote(m *pcap.Message, product uint32, bid, offer *optfeed.Level) {
	series := t.find(t.outlet(m), product)
	last, quoted := t.tops[series]
	if !quoted {
		if last = new(top); bid == nil || offer == nil {
			t.note("The capture lacks a series' earlier quotes, so one side is null until it next changes.", m.Place)
		}
		t.tops[series] = last
	}
	next := last.Quote
	if bid != nil {
		next.Bid, next.BidQty = price(bid.Price), market.Qty(bid.Size)
	}
	if offer != nil {
		next.Ask, next.AskQty = price(offer.Price), market.Qty(offer.Size)
	}
	switch recovered := m.Late || m.Flow.TCP; {
	case quoted && recovered && (m.Sent == 0 || m.Sent < last.at):
		t.skip("quote that arrived after a later one", m.Place)
	case quoted && next == last.Quote:
		t.skip("quote that changes no price or size", m.Place)
	default:
		*last = top{next, t.when(m)}
		t.record(&ledger.Record{Kind: ledger.Other, Instrument: series, Event: &event.BBO{Top: event.Top{Venue: next}}}, m)
	}
}

func (t *topOfMarket) sale(m *pcap.Message, s *optfeed.LastSale) {
	r := t.trade(m, ledger.Fill, s.ProductID, s.TradeID, s.Price, s.Size)
	if s.Condition == optfeed.TradeReopening {
		r.Liquidity = event.Auction
	}
	if s.ReferenceTradeID == s.TradeID {
		r.Kind = ledger.Correction
		if held, ok := t.cancels[m.Flow.ID]; ok && held.Body.(*optfeed.TradeCancel).TradeID == s.TradeID {
			delete(t.cancels, m.Flow.ID)
			t.skip("trade cancel that only makes way for a correction", held.Place)
		}
	}
	t.bust(m.Flow.ID)
	t.record(r, m)
}

// bust records the Trade Cancel that a flow has waiting, if any.
func (t *topOfMarket) bust(flow int) {
	if m, ok := t.cancels[flow]; ok {
		delete(t.cancels, flow)
		x := m.Body.(*optfeed.TradeCancel)
		t.record(t.trade(&m, ledger.Bust, x.ProductID, x.TradeID, x.Price, x.Size), &m)
	}
}

func (t *topOfMarket) trade(m *pcap.Message, kind ledger.Kind, product, id uint32, p optfeed.Price, size uint32) *ledger.Record {
	return &ledger.Record{Kind: kind, Instrument: t.find(t.outlet(m), product), TradeID: number(id), Price: price(p), Priced: true, Qty: market.Qty(size)}
}

func (t *topOfMarket) finish() {
	for _, flow := range slices.Sorted(maps.Keys(t.cancels)) {
		t.bust(flow)
	}
}
