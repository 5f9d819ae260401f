package capture

import (
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/wire/eqfeed"
	"github.com/nacre-markets/nacre/engine/wire/meo"
	"github.com/nacre-markets/nacre/engine/wire/meoeq"
	"github.com/nacre-markets/nacre/ingest/internal/ledger"
	"github.com/nacre-markets/nacre/ingest/pcap"
)

// stockFeed translates Pearl Equities' ToM and DoM into quotes, public trades and orders of no member.
type stockFeed struct {
	*reference
	shown map[restingKey]*displayed
}

type displayed struct {
	eqfeed.AddOrder
	// id names this showing of it.
	id []byte
}

func newStockFeed(r *recorder) translator {
	return &stockFeed{reference: referenceOf(r), shown: map[restingKey]*displayed{}}
}

func (f *stockFeed) survey(m *pcap.Message) {
	if s, ok := m.Body.(*eqfeed.SymbolUpdate); ok {
		f.listStock(f.outlet(m).date, s.SymbolID, s.Ticker)
	}
}

var tradingStates = map[uint8]event.State{
	eqfeed.PreOpen: event.PreOpen, eqfeed.Trading: event.Open, eqfeed.Halted: event.Halted, eqfeed.OperationalHalt: event.Halted, eqfeed.Closed: event.Closed,
}

func (f *stockFeed) take(m *pcap.Message) {
	date := f.outlet(m).date
	other := func(symbol uint32, e event.Event) {
		f.record(&ledger.Record{Kind: ledger.Other, Instrument: f.stock(date, symbol), Event: e}, m)
	}
	switch body := m.Body.(type) {
	case *eqfeed.SymbolUpdate:
		other(body.SymbolID, new(event.Listed))
	case *eqfeed.TradingStatus:
		status := &event.Status{State: tradingStates[body.Trading], Manual: body.Trading == eqfeed.OperationalHalt}
		key := classState{meo.NewSymbol(f.stock(date, body.SymbolID).Symbol), body.Trading, f.when(m)}
		if f.statuses[key] {
			f.repeat("trading status that another interface had brought", m.Place)
			return
		}
		f.statuses[key] = true
		f.record(&ledger.Record{Kind: ledger.Other, Underlying: key.underlying.String(), Event: status}, m)
	case *eqfeed.Quote:
		if m.Late || m.Flow.TCP {
			f.skip("quote that was recovered, and may be out of date", m.Place)
			return
		}
		other(body.SymbolID, &event.BBO{Top: event.Top{Venue: market.Quote{
			Bid: market.Price(body.Bid), BidQty: market.Qty(body.BidSize), Ask: market.Price(body.Offer), AskQty: market.Qty(body.OfferSize),
		}}})
	case *eqfeed.Trade:
		f.sale(m, date, body)
	case *eqfeed.TradeCancel:
		f.record(f.print(ledger.Bust, date, body.SymbolID, body.TradeID, body.Price, body.Size), m)
	case *eqfeed.AddOrder, *eqfeed.ModifyOrder, *eqfeed.DeleteOrder, *eqfeed.OrderExecution:
		f.depth(m, date)
	default:
		f.reference.take(m)
	}
}

func (f *stockFeed) print(kind ledger.Kind, date market.Date, symbol uint32, id uint64, price eqfeed.Price, size uint32) *ledger.Record {
	return &ledger.Record{Kind: kind, Instrument: f.stock(date, symbol), TradeID: number(id), Price: market.Price(price), Priced: true, Qty: market.Qty(size)}
}

func (f *stockFeed) sale(m *pcap.Message, date market.Date, t *eqfeed.Trade) {
	r := f.print(ledger.Fill, date, t.SymbolID, t.TradeID, t.Price, t.Size)
	if t.Flags&eqfeed.Reportable == 0 {
		r.Liquidity = event.Routed
	}
	if t.Correction > 0 {
		r.Kind = ledger.Correction
	}
	f.record(r, m)
}

// depth follows a displayed order. An execution counts as a trade even if its order is unknown.
func (f *stockFeed) depth(m *pcap.Message, date market.Date) {
	find := func(id uint64) *displayed { return f.shown[restingKey{date, id}] }
	if x, ok := m.Body.(*eqfeed.OrderExecution); ok {
		r := f.print(ledger.Fill, date, x.SymbolID, x.TradeID, x.Price, x.Size)
		if o := find(x.OrderID); o != nil {
			r.OrderID, o.Size = o.id, o.Size-min(x.Size, o.Size)
			f.forgetIfEmpty(date, o)
		}
		f.record(r, m)
		return
	}
	if m.Late || m.Flow.TCP && !m.Refresh {
		f.skip("order that arrived after later messages, and may have closed since", m.Place)
		return
	}
	switch body := m.Body.(type) {
	case *eqfeed.AddOrder:
		if find(body.OrderID) != nil {
			f.repeat("refresh of an order that is known", m.Place)
		} else {
			f.display(m, date, *body, nil)
		}
	case *eqfeed.ModifyOrder:
		f.change(m, date, find(body.OrderID), body.Price, body.Size, body.Flags&eqfeed.LostPlace != 0)
	case *eqfeed.DeleteOrder:
		f.change(m, date, find(body.OrderID), 0, 0, false)
	}
}

func (f *stockFeed) change(m *pcap.Message, date market.Date, o *displayed, price eqfeed.Price, size uint32, lostPlace bool) {
	switch {
	case o == nil:
		f.skip("change to an order that the capture does not show", m.Place)
	case size == 0 || !lostPlace && price == o.Price && size < o.Size:
		f.record(&ledger.Record{
			Kind: ledger.Cancel, Instrument: f.stock(date, o.SymbolID), OrderID: o.id, Side: sides[o.Side],
			Price: market.Price(o.Price), Priced: true, Qty: market.Qty(o.Size - size),
		}, m)
		o.Size = size
		f.forgetIfEmpty(date, o)
	default:
		next := o.AddOrder
		next.Price, next.Size = price, size
		f.display(m, date, next, o)
	}
}

// An order can be deleted and added again under one id, so each showing is named by its message too.
func (f *stockFeed) display(m *pcap.Message, date market.Date, o eqfeed.AddOrder, old *displayed) {
	now := &displayed{o, append(append(number(o.OrderID), '@'), number(m.Seq)...)}
	r := ledger.Record{
		Kind: ledger.Order, Instrument: f.stock(date, o.SymbolID), OrderID: now.id, Side: sides[o.Side],
		Price: market.Price(o.Price), Priced: true, Qty: market.Qty(o.Size), Type: event.Limit, TIF: event.Day,
	}
	if old != nil {
		r.Kind, r.OrigOrderID, r.ReplacedQty = ledger.Replace, old.id, market.Qty(old.Size)
	}
	f.shown[restingKey{date, o.OrderID}] = now
	f.record(&r, m)
}

func (f *stockFeed) forgetIfEmpty(date market.Date, o *displayed) {
	if o.Size == 0 {
		delete(f.shown, restingKey{date, o.OrderID})
	}
}

// listStock learns a symbol id, which holds across the venue for a day.
func (c *catalog) listStock(date market.Date, id uint32, ticker [11]byte) {
	key := restingKey{date, uint64(id)}
	if symbol := meoeq.Trim(ticker[:]); symbol != "" && (c.stocks[key] == nil || c.stocks[key].Symbol != symbol) {
		c.stocks[key] = new(market.Share(symbol))
	}
}

// stock makes one up for an id that no capture names.
func (c *catalog) stock(date market.Date, id uint32) *market.Instrument {
	key := restingKey{date, uint64(id)}
	if c.stocks[key] == nil {
		c.stocks[key] = new(market.Share("#" + string(number(id))))
	}
	return c.stocks[key]
}
