package rebuild

import (
	"slices"

	"github.com/nacre-markets/nacre/analytics/export/internal/tape"
	"github.com/nacre-markets/nacre/engine/book"
	"github.com/nacre-markets/nacre/engine/market"
)

// Stand-ins are numbered from here: far above an exchange's ids, and within a spreadsheet's 15 digits.
const firstStandIn = 900_000_000_000_001

// Whether the data states a change or only implies it.
const stated, inferred = false, true

type importedOrder = book.Order[uint64]

type level struct {
	side  market.Side
	price market.Price
}

// importedBook holds the orders that the data added, and stand-ins for size that it shows but never added.
type importedBook struct {
	book.Book[uint64]
	out         *feed
	in          *tape.Instrument
	top         market.Quote // by bbo
	byID        map[uint64]*importedOrder
	standIns    map[level][]*importedOrder
	nextStandIn uint64
}

func newImportedBook(out *feed, in *tape.Instrument) *importedBook {
	return &importedBook{out: out, in: in, byID: map[uint64]*importedOrder{}, standIns: map[level][]*importedOrder{}, nextStandIn: firstStandIn}
}

// rest adds an order, after the leftovers that it would have traded with had they still been there.
func (b *importedBook) rest(r row, how bool) *importedOrder {
	for o := b.Marketable(r.side, r.price); o != nil; o = b.Marketable(r.side, r.price) {
		b.take(o, o.Open(), inferred)
	}
	return b.place(r, how)
}

func (b *importedBook) place(r row, how bool) *importedOrder {
	o := &importedOrder{Data: r.id}
	b.Add(o, r.side, r.price, r.qty)
	b.byID[r.id] = o
	b.out.add(tape.Event{Kind: tape.Add, Instrument: b.in, Order: r.id, Side: r.side, Price: r.price, Qty: r.qty, Left: r.qty, Inferred: how})
	return o
}

func (b *importedBook) standInID() uint64 {
	for b.byID[b.nextStandIn] != nil {
		b.nextStandIn++
	}
	b.nextStandIn++
	return b.nextStandIn - 1
}

func (b *importedBook) take(o *importedOrder, qty market.Qty, how bool) {
	b.reduce(o, tape.Event{Kind: shrinking(o.Open() - qty), Qty: qty, Inferred: how})
}

func (b *importedBook) reduce(o *importedOrder, e tape.Event) {
	b.Reduce(o, e.Qty)
	e.Instrument, e.Order, e.Side, e.Price, e.Left = b.in, o.Data, o.Side(), o.Price(), o.Open()
	if b.out.add(e); o.Resting() {
		return
	}
	delete(b.byID, o.Data)
	at := level{o.Side(), o.Price()}
	if i := slices.Index(b.standIns[at], o); i >= 0 {
		if b.standIns[at] = slices.Delete(b.standIns[at], i, i+1); len(b.standIns[at]) == 0 {
			delete(b.standIns, at)
		}
	}
}

// takeStandIns takes up to qty from a level's stand-ins, and returns what they lacked.
func (b *importedBook) takeStandIns(side market.Side, price market.Price, qty market.Qty) market.Qty {
	for at := (level{side, price}); qty > 0 && len(b.standIns[at]) > 0; {
		o := b.standIns[at][0]
		part := min(qty, o.Open())
		b.take(o, part, inferred)
		qty -= part
	}
	return qty
}

// execute keeps a visible trade whole, on a stand-in if its own order is unknown or too small.
func (b *importedBook) execute(x execution) {
	o := b.byID[x.id]
	if o != nil && (o.Open() < x.qty || o.Price() != x.price || o.Side() != x.side) {
		b.take(o, o.Open(), inferred)
		o = nil
	}
	if o == nil {
		others := b.standIns[level{x.side, x.price}]
		if i := slices.IndexFunc(others, func(o *importedOrder) bool { return o.Open() >= x.qty }); i >= 0 {
			o = others[i]
		} else {
			b.takeStandIns(x.side, x.price, x.qty)
			x.id = b.standInID()
			o = b.rest(x.row, inferred)
		}
	}
	b.reduce(o, tape.Event{Kind: tape.Execute, Qty: x.qty, Trade: x.trade})
}

// reconcile makes the best bid and offer equal bbo's. It adds only after it has removed, so as not to cross the book.
func (b *importedBook) reconcile() {
	if b.Best() == b.top {
		return
	}
	for side := market.Buy; side <= market.Sell; side++ {
		price, qty := b.top.Best(side)
		for o := b.First(side); o != nil && (qty == 0 || !side.Reaches(price, o.Price())); o = b.First(side) {
			b.take(o, o.Open(), inferred)
		}
		for excess := b.takeStandIns(side, price, b.At(side, price)-qty); excess > 0; {
			o := b.likeliestGone(side, excess)
			part := min(excess, o.Open())
			b.take(o, part, inferred)
			excess -= part
		}
	}
	for side := market.Buy; side <= market.Sell; side++ {
		price, qty := b.top.Best(side)
		if missing := qty - b.At(side, price); missing > 0 {
			at := level{side, price}
			b.standIns[at] = append(b.standIns[at], b.place(row{id: b.standInID(), side: side, price: price, qty: missing}, inferred))
		}
	}
}

// likeliestGone picks the order at the best price whose cancel was lost: one of just the size, or else the oldest.
func (b *importedBook) likeliestGone(side market.Side, qty market.Qty) *importedOrder {
	oldest := b.First(side)
	for o := range b.Orders(side) {
		if o.Price() != oldest.Price() {
			break
		} else if o.Open() == qty {
			return o
		}
	}
	return oldest
}
