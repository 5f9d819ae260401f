package equities

import (
	"github.com/nacre-markets/nacre/drop/feed/internal/channel"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/wire/eqfeed"
)

type topOfMarket struct{ reference }

// NewToM publishes each change of a stock's displayed top, and the trades made on the venue.
func NewToM(out *channel.Channel) channel.Publisher {
	return &topOfMarket{newReference(out, eqfeed.ToMVersion)}
}

func (t *topOfMarket) Event(e event.Event) {
	switch e := e.(type) {
	case *event.BBO:
		t.quote(e)
	case *event.Executed:
		if speaksForTrade(e) && e.Liquidity != event.Routed {
			t.print(e, eqfeed.Reportable)
		}
	default:
		t.event(e)
	}
}

func (t *topOfMarket) quote(e *event.BBO) {
	s, q := t.byID[e.Instrument], &e.Venue
	next := eqfeed.Quote{
		SymbolID: uint32(e.Instrument), Bid: eqfeed.Price(q.Bid), BidSize: wireSize(q.BidQty), Offer: eqfeed.Price(q.Ask), OfferSize: wireSize(q.AskQty),
	}
	if s == nil || next == s.quote || s.quoteSeq == 0 && q.BidQty+q.AskQty == 0 {
		return // only the away market has moved
	}
	b, nanos := t.out.Begin(e.Time)
	s.quote, next.Nanos = next, nanos
	s.quoteSeq = t.out.End(next.Append(b))
}

func (t *topOfMarket) Refresh(kind byte, out *channel.Refresh) bool {
	if kind != eqfeed.RefreshQuotes {
		return t.refresh(kind, out)
	}
	for _, s := range t.stocks {
		if m := s.quote; s.quoteSeq != 0 {
			m.Nanos = out.Nanos
			out.End(m.Append(out.Begin(s.quoteSeq)))
		}
	}
	return true
}
