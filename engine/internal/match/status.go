package match

import (
	"slices"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

func (e *Engine) setStatus(c *event.SetStatus) {
	class := e.class(c.Class)
	if reason := checkStatus(class, c); reason != 0 {
		e.reject(event.Rejected{Request: event.RequestReference, Reason: reason, Class: c.Class})
		return
	}
	if c.State == event.OrdersClosed || c.State == event.SystemEnd {
		for _, in := range e.instruments {
			if in != nil && in.class.state == event.Closed {
				if e.expire(in); in.stock != nil {
					e.recall(in)
				}
			}
		}
	}
	e.sink(&event.Status{Head: e.next(), Class: c.Class, State: c.State, Manual: c.Manual, Expected: c.Expected})
	switch c.State {
	case event.SystemStart, event.OrdersClosed, event.SystemEnd:
		e.scheduled, e.ordersClosed, e.assigning = true, true, false
	case event.OrdersOpen:
		e.ordersClosed = false
	case event.AssignmentsOpen, event.AssignmentsClosed:
		e.assigning = c.State == event.AssignmentsOpen
	default:
		class.state = c.State
		for _, in := range class.instruments {
			e.enterState(in)
		}
	}
}

func checkStatus(class *class, c *event.SetStatus) event.RejectReason {
	switch c.State {
	case event.SystemStart, event.OrdersOpen, event.AssignmentsOpen, event.AssignmentsClosed, event.OrdersClosed, event.SystemEnd:
		if c.Class != 0 {
			return event.Unsupported
		}
	case event.PreOpen, event.Open, event.Halted, event.Closed, event.LimitState, event.StraddleState:
		if class == nil {
			return event.UnknownUnderlying
		}
		if limited(c.State) && (class.state == event.Halted || class.state == event.Closed) {
			return event.NotTrading
		}
	default:
		return event.Unsupported
	}
	return 0
}

func limited(s event.State) bool { return s == event.LimitState || s == event.StraddleState }

// limited reports whether the underlying is in a limit up/limit down state.
func (c *class) limited() bool { return limited(c.state) }

// enterState brings a series into its class's new state. Opening is left to settle.
func (e *Engine) enterState(in *instrument) {
	e.touch(in)
	if in.stock != nil {
		e.enterStockState(in)
		return
	}
	in.tooWide = false
	switch in.class.state {
	case event.LimitState, event.StraddleState:
		e.pullEach(in, func(t *ticket) event.CancelReason {
			if t.Type == event.Market {
				return event.ByLULD
			}
			return 0
		})
	case event.Halted, event.PreOpen, event.Closed:
		in.trading = false
		// Until the live order window ends, members can still cancel.
		if in.class.state == event.Closed && (!e.scheduled || e.ordersClosed) {
			e.expire(in)
		}
		// Managed orders go back to their limits, which is what an opening goes by.
		e.queue = append(append(e.queue, in.managed[0].orders...), in.managed[1].orders...)
		for o := range e.drain {
			e.rest(o, e.limit(&o.Data))
			e.emitRepriced(o)
		}
	}
}

func (e *Engine) expire(in *instrument) {
	e.pullEach(in, func(t *ticket) event.CancelReason {
		if t.TIF == event.GTC && in.Expiry > e.session.Date {
			return event.CarriedOver
		}
		return event.Expired
	})
}

// pullEach cancels a series' orders for which there is a reason: an option's in priority order, and a stock's by age.
func (e *Engine) pullEach(in *instrument, reason func(*ticket) event.CancelReason) {
	if in.stock != nil {
		e.queueStock(in, everyOrder)
	}
	for side := market.Buy; side <= market.Sell; side++ {
		e.queue = slices.AppendSeq(e.queue, in.book.Orders(side))
	}
	for _, o := range e.queue {
		if why := reason(&o.Data); why != 0 {
			e.pull(o, why, 0)
		}
	}
	e.queue = e.queue[:0]
}

func (e *Engine) setSeries(c *event.SetSeries) {
	in := e.instrument(c.Instrument)
	switch {
	case in == nil:
		e.reject(event.Rejected{Request: event.RequestReference, Reason: event.UnknownInstrument})
		return
	case c.State != event.Active && c.State != event.Inactive && c.State != event.Restricted:
		e.reject(event.Rejected{Request: event.RequestReference, Reason: event.Unsupported, Instrument: in.id})
		return
	}
	e.sink(&event.Status{Head: e.next(), Class: in.class.id, Instrument: in.id, State: c.State, Manual: true})
	e.touch(in)
	if in.inactive = c.State == event.Inactive; !in.inactive {
		in.ClosingOnly = c.State == event.Restricted
		return
	}
	in.trading = false
	e.pullEach(in, func(*ticket) event.CancelReason { return event.ByDeactivation })
}
