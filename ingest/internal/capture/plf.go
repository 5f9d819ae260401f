package capture

import (
	"fmt"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/wire/optfeed"
	"github.com/nacre-markets/nacre/ingest/internal/ledger"
	"github.com/nacre-markets/nacre/ingest/pcap"
)

var (
	feedTypes        = [256]event.OrderType{optfeed.Limit: event.Limit, optfeed.Market: event.Market}
	feedTIFs         = [256]event.TIF{optfeed.Day: event.Day, optfeed.GTC: event.GTC}
	feedInstructions = [256]event.Instructions{optfeed.PostOnly: event.PostOnly, optfeed.DoNotRoute: event.DoNotRoute}
)

// liquidity translates PLF into orders of no member.
type liquidity struct {
	*reference
	resting map[restingKey]*resting
}

type restingKey struct {
	date market.Date
	id   uint64
}

type resting struct {
	optfeed.Order
	series *market.Instrument
	// id is the feed's, and for a replacement, which keeps that, also its sequence number.
	id []byte
}

func newPLF(r *recorder) translator {
	return &liquidity{reference: referenceOf(r), resting: map[restingKey]*resting{}}
}

func (l *liquidity) take(m *pcap.Message) {
	switch body := m.Body.(type) {
	case *optfeed.Order:
		l.order(m, body)
	case *optfeed.OrderClose:
		key := restingKey{l.outlet(m).date, body.OrderID}
		if o := l.resting[key]; o == nil {
			l.skip("close of an order that the capture does not show", m.Place)
		} else {
			delete(l.resting, key)
			l.reduce(m, o, o.OpenVolume)
		}
	default:
		l.reference.take(m)
	}
}

func (l *liquidity) order(m *pcap.Message, o *optfeed.Order) {
	from := l.outlet(m)
	key := restingKey{from.date, o.OrderID}
	old := l.resting[key]
	switch {
	case m.Late || m.Flow.TCP && !m.Refresh:
		l.skip("order that arrived after later messages, and may have closed since", m.Place)
		return
	case old != nil && m.Refresh:
		l.repeat("refresh of an order that is known", m.Place)
		return
	case old != nil && old.Price == o.Price && old.OriginalVolume == o.OriginalVolume && old.OpenVolume > o.OpenVolume:
		l.reduce(m, old, old.OpenVolume-o.OpenVolume)
		return
	}
	now := &resting{Order: *o, series: l.find(from, o.ProductID), id: number(o.OrderID)}
	r := ledger.Record{
		Kind: ledger.Order, Instrument: now.series, Side: sides[o.Side], Price: price(o.Price), Priced: o.OrderType != optfeed.Market,
		Qty: market.Qty(o.OpenVolume), OrderQty: market.Qty(o.OriginalVolume), Type: feedTypes[o.OrderType], TIF: feedTIFs[o.TimeInForce],
		Instructions: feedInstructions[o.Instruction], OpenClose: effects[o.OpenClose], Origin: origins[o.Origin],
	}
	if old != nil {
		r.Kind, r.OrigOrderID, r.ReplacedQty, now.id = ledger.Replace, old.id, market.Qty(old.OpenVolume), fmt.Appendf(now.id, "@%d", m.Seq)
	}
	r.OrderID, l.resting[key] = now.id, now
	l.record(&r, m)
}

func (l *liquidity) reduce(m *pcap.Message, o *resting, qty uint32) {
	o.OpenVolume -= qty
	l.note("PLF does not tell a fill from a cancel, so what left an order is in `cancels` with no reason.", m.Place)
	l.record(&ledger.Record{
		Kind: ledger.Cancel, Instrument: o.series, OrderID: o.id, Side: sides[o.Side],
		Price: price(o.Price), Priced: o.OrderType != optfeed.Market, Qty: market.Qty(qty),
	}, m)
}
