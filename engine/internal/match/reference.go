package match

import (
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// Instruments are kept in a slice by id, so ids must stay dense.
const instrumentIDMax = 1 << 24

func (e *Engine) list(c *event.List) {
	class := e.class(e.classIDs[c.Underlying])
	switch {
	case class == nil:
		e.reject(event.Rejected{Request: event.RequestReference, Reason: event.UnknownUnderlying})
	case c.ID == 0 || c.ID > instrumentIDMax || e.instrument(c.ID) != nil || c.Ticks.String() == "":
		e.reject(event.Rejected{Request: event.RequestReference, Reason: event.InvalidListing, Class: class.id})
	default:
		in := &instrument{id: c.ID, class: class, Instrument: c.Instrument}
		if e.equities != nil {
			in.stock = &stock{StockTerms: e.session.Rules.Equities.Stock(c.Symbol)}
		}
		for len(e.instruments) <= int(c.ID) {
			e.instruments = append(e.instruments, nil)
		}
		e.instruments[c.ID] = in
		class.instruments = append(class.instruments, in)
		e.sink(&event.Listed{Head: e.next(), ID: c.ID, Instrument: c.Instrument})
		e.touch(in)
	}
}

func (e *Engine) setAway(c *event.SetAway) {
	in := e.instrument(c.Instrument)
	switch {
	case in == nil:
		e.reject(event.Rejected{Request: event.RequestReference, Reason: event.UnknownInstrument})
	case !e.validAway(in, c.Bid, c.BidQty) || !e.validAway(in, c.Ask, c.AskQty):
		e.reject(event.Rejected{Request: event.RequestReference, Reason: event.InvalidPrice, Instrument: in.id})
	default:
		in.away, in.tooWide = c.Quote, false
		e.touch(in)
	}
}

// An order can be booked at an away price, so that must be one at which it could rest.
func (e *Engine) validAway(in *instrument, price market.Price, qty market.Qty) bool {
	return qty == 0 || qty > 0 && price > 0 && price <= e.session.Rules.PriceMax && in.Ticks.Floor(price) == price
}

func (e *Engine) setUnderlying(c *event.SetUnderlying) {
	if e.class(c.Class) == nil {
		e.reject(event.Rejected{Request: event.RequestReference, Reason: event.UnknownUnderlying})
		return
	}
	for _, in := range e.stocksOf(e.class(c.Class)) {
		in.stock.last = c.Price
	}
	e.out.underlying = event.Underlying{Head: e.next(), Class: c.Class, Price: c.Price}
	e.sink(&e.out.underlying)
}
