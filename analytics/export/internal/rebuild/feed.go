package rebuild

import (
	"github.com/nacre-markets/nacre/analytics/export/internal/tape"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// feed holds a command's events back until it is known which is each instrument's last.
type feed struct {
	visit func(*tape.Event) error
	err   error
	now   market.Time
	// seq is that of the row in hand, and before that of the one before it.
	seq, before uint64
	held        []tape.Event
	seen        []bool // by instrument; all false between flushes
	lent        tape.Event
}

func (f *feed) add(e tape.Event) {
	e.Time, e.Seq = f.now, f.seq
	f.held = append(f.held, e)
}

func (f *feed) flush() {
	for i := len(f.held) - 1; i >= 0; i-- {
		e := &f.held[i]
		e.Last, f.seen[e.Instrument.Index] = !f.seen[e.Instrument.Index], true
	}
	for i := range f.held {
		e := &f.held[i]
		if f.seen[e.Instrument.Index] = false; f.err == nil {
			f.err = f.visit(e)
		}
	}
	f.held = f.held[:0]
}

// late does the work that the previous row left undone, under that row's number.
func (f *feed) late(work func()) {
	seq := f.seq
	f.seq = f.before
	work()
	f.seq = seq
}

// begin moves on to a row. If that has a new time, it first ends the command, whose events all share theirs.
func (f *feed) begin(seq uint64, now market.Time, settle func()) {
	if f.before, f.seq = f.seq, seq; now != f.now {
		settle()
		f.now = now
	}
}

// announce gives an event that stands outside any run.
func (f *feed) announce(e tape.Event) {
	e.Time, e.Seq = f.now, f.seq
	if f.lent = e; f.err == nil {
		f.err = f.visit(&f.lent)
	}
}

// print reports a trade, or a change to one, that names no order.
func (f *feed) print(kind tape.Kind, x execution) {
	if x.liquidity == event.Auction {
		x.side = 0
	}
	f.add(tape.Event{Kind: kind, Instrument: x.in, Side: x.side, Price: x.price, Qty: x.qty, Trade: x.trade})
}

// reports picks one of a trade's two rows. A routed fill is another exchange's to report.
func (x *execution) reports() bool {
	return x.liquidity == event.Maker || x.liquidity == event.Auction && x.side == market.Buy
}

// amend prints a bust or correction, which is a command of its own, and reports whether x was one.
func (f *feed) amend(x execution, settle func()) bool {
	if x.action == event.Trade {
		return false
	}
	if settle(); x.reports() && x.action == event.Bust {
		f.print(tape.Bust, x)
	} else if x.reports() {
		f.print(tape.Correct, x)
	}
	return true
}

// shrinking is the kind of event that takes size from an order without a trade.
func shrinking(left market.Qty) tape.Kind {
	if left == 0 {
		return tape.Delete
	}
	return tape.Reduce
}
