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
		for len(e.instruments) <= int(c.ID) {
			e.instruments = append(e.instruments, nil)
		}
		e.instruments[c.ID] = in
		class.instruments = append(class.instruments, in)
		e.sink(&event.Listed{Head: e.next(), ID: c.ID, Instrument: c.Instrument})
	}
}

func (e *Engine) setStatus(c *event.SetStatus) {
	class := e.class(c.Class)
	switch {
	case class == nil:
		e.reject(event.Rejected{Request: event.RequestReference, Reason: event.UnknownUnderlying})
		return
	case c.State != event.Open && c.State != event.Halted && c.State != event.Closed:
		e.reject(event.Rejected{Request: event.RequestReference, Reason: event.Unsupported, Class: c.Class})
		return
	}
	class.state = c.State
	e.sink(&event.Status{Head: e.next(), Class: c.Class, State: c.State})
	if c.State != event.Closed {
		return
	}
	for _, in := range class.instruments {
		for side := market.Buy; side <= market.Sell; side++ {
			for o := in.book.First(side); o != nil; o = in.book.First(side) {
				e.pull(o, event.Expired, 0)
			}
		}
	}
}

func (e *Engine) setAway(c *event.SetAway) {
	in := e.instrument(c.Instrument)
	switch {
	case in == nil:
		e.reject(event.Rejected{Request: event.RequestReference, Reason: event.UnknownInstrument})
	case !validAway(c.Bid, c.BidQty) || !validAway(c.Ask, c.AskQty):
		e.reject(event.Rejected{Request: event.RequestReference, Reason: event.InvalidPrice, Instrument: in.id})
	default:
		in.away = c.Quote
		e.touch(in)
	}
}

func validAway(price market.Price, qty market.Qty) bool { return qty == 0 || qty > 0 && price > 0 }

func (e *Engine) setUnderlying(c *event.SetUnderlying) {
	if e.class(c.Class) == nil {
		e.reject(event.Rejected{Request: event.RequestReference, Reason: event.UnknownUnderlying})
		return
	}
	e.out.underlying = event.Underlying{Head: e.next(), Class: c.Class, Price: c.Price}
	e.sink(&e.out.underlying)
}

func (in *instrument) currentTop() event.Top {
	venue := in.book.Best()
	return event.Top{Venue: venue, National: venue.Consolidate(in.away)}
}

func (e *Engine) touch(in *instrument) {
	if !in.touched {
		in.touched = true
		e.touched = append(e.touched, in)
	}
}

// publishTops runs once a command is done, so the market never shows the
// states in the middle of a replace, sweep or purge.
func (e *Engine) publishTops() {
	for _, in := range e.touched {
		in.touched = false
		if top := in.currentTop(); top != in.top {
			in.top = top
			e.out.bbo = event.BBO{Head: e.next(), Instrument: in.id, Top: top}
			e.sink(&e.out.bbo)
		}
	}
	e.touched = e.touched[:0]
}
