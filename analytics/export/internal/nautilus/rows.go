package nautilus

import (
	"time"

	"github.com/nacre-markets/nacre/analytics/export/internal/tape"
	"github.com/nacre-markets/nacre/engine/market"
)

type kind int

const (
	delta kind = iota
	quote
	trade
	kinds
)

// A delta's actions.
const (
	addOrder uint8 = iota + 1
	updateOrder
	deleteOrder
	clearBook
)

// A delta's flags.
const (
	lastFlag     = 128
	snapshotFlag = 32
)

// row is a delta, a quote or a trade.
type row struct {
	kind          kind
	time, init    market.Time
	action, flags uint8
	side          market.Side // of a delta's order, or a trade's aggressor
	price         market.Price
	qty           market.Qty
	id, seq       uint64 // the id is an order's or a trade's
	quote         market.Quote
}

// translator turns one instrument's events into rows.
type translator struct {
	latency time.Duration
	emit    func(*row) error
	err     error

	clock  market.Time
	out    row
	held   row // the latest delta, until it is known whether it ends its run
	begun  bool
	quoted market.Quote
}

// translate shows each event to watch, and lends the rows to emit.
func translate(events tape.Events, latency time.Duration, watch func(*tape.Event), emit func(*row) error) error {
	t := translator{latency: latency, emit: emit}
	return events(func(e *tape.Event) error {
		watch(e)
		t.event(e)
		return t.err
	})
}

func (t *translator) event(e *tape.Event) {
	if e.Kind.Trades() {
		r := row{kind: trade, time: e.Time, price: e.Price, qty: e.Qty, id: e.Trade}
		if e.Side != 0 {
			r.side = e.Side.Opposite()
		}
		t.send(r)
	}
	switch {
	case e.Kind.ChangesBook():
		t.change(e)
	case e.Kind == tape.Quote && e.Top.Venue != t.quoted:
		// A quote tick cannot say that a side is empty, and the backtester would trade at whatever price stood in for it.
		if t.quoted = e.Top.Venue; t.quoted.BidQty > 0 && t.quoted.AskQty > 0 {
			t.send(row{kind: quote, time: e.Time, quote: t.quoted})
		}
	}
	if e.Last {
		t.release(lastFlag)
	}
}

func (t *translator) change(e *tape.Event) {
	if !t.begun {
		// The day before may have left orders behind.
		t.send(row{kind: delta, time: e.Time, action: clearBook, flags: snapshotFlag | lastFlag, seq: e.Seq})
		t.begun = true
	}
	t.release(0)
	t.held = row{kind: delta, time: e.Time, side: e.Side, price: e.Price, qty: e.Qty, id: e.Order, seq: e.Seq}
	switch {
	case e.Kind == tape.Add:
		t.held.action = addOrder
	case e.Left == 0:
		t.held.action = deleteOrder
	default:
		t.held.action, t.held.qty = updateOrder, e.Left
	}
}

func (t *translator) release(flags uint8) {
	if t.held.action != 0 {
		t.held.flags = flags
		t.send(t.held)
		t.held = row{}
	}
}

// send gives each row a ts_init of its own. The catalog sorts on that alone and
// does not keep ties in order, which could put an order's delete before its add.
func (t *translator) send(r row) {
	t.clock = max(r.time.Add(t.latency), t.clock+1)
	t.out = r
	t.out.init = t.clock
	if t.err == nil {
		t.err = t.emit(&t.out)
	}
}
