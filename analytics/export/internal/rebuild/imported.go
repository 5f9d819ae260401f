package rebuild

import (
	"github.com/nacre-markets/nacre/analytics/export/internal/tape"
	"github.com/nacre-markets/nacre/engine/event"
)

// imported follows streams that were matched elsewhere. Each row is a feed's
// message, but some are missing: those from before the file began, and those
// beyond its depth. So after each row the book's top is made to equal bbo.
type imported struct {
	*feed
	books   map[*tape.Instrument]*importedBook
	touched *importedBook // by the row in hand
}

// begin ends the last row and returns the book of the next.
func (m *imported) begin(in *tape.Instrument) *importedBook {
	m.settle()
	m.touched = m.book(in)
	return m.touched
}

func (m *imported) book(in *tape.Instrument) *importedBook {
	if m.books[in] == nil {
		m.books[in] = newImportedBook(m.feed, in)
	}
	return m.books[in]
}

func (m *imported) settle() {
	if m.touched != nil {
		m.late(m.touched.reconcile)
		m.touched = nil
	}
	m.flush()
}

func (m *imported) accept(r row, _ uint64, displayed bool) {
	b := m.begin(r.in)
	if !displayed || r.price == 0 {
		return
	}
	if o := b.byID[r.id]; o != nil {
		b.take(o, o.Open(), inferred)
	}
	b.rest(r, stated)
}

func (m *imported) cancel(r row, _ event.CancelReason) {
	b := m.begin(r.in)
	if o := b.byID[r.id]; o != nil {
		known := min(r.qty, o.Open())
		b.take(o, known, stated)
		r.qty -= known
	}
	b.takeStandIns(r.side, r.price, r.qty)
}

func (m *imported) execute(x execution) {
	b := m.begin(x.in)
	switch {
	case x.liquidity == event.Auction:
		m.print(tape.Cross, x)
	case x.hidden:
		m.print(tape.Hidden, x)
	default:
		b.execute(x)
	}
}

// reprice has no rows to follow: a feed shows such a move as a cancel and an order.
func (m *imported) reprice(booking) {}

func (m *imported) status(ins []*tape.Instrument, state event.State) {
	for _, in := range ins {
		m.begin(in)
		m.add(tape.Event{Kind: tape.Status, Instrument: in, State: state})
	}
}

func (m *imported) quote(in *tape.Instrument, top event.Top) {
	if m.touched != m.book(in) {
		m.begin(in)
	}
	m.touched.top = top.Venue
	m.settle()
	m.announce(tape.Event{Kind: tape.Quote, Instrument: in, Top: top})
}
