package lobster

import (
	"iter"

	"github.com/nacre-markets/nacre/engine/book"
	"github.com/nacre-markets/nacre/engine/market"
)

type order = book.Order[ticket]

type ticket struct {
	id      uint64 // Nasdaq's
	entered market.Qty
}

// resting is a book whose orders are found by Nasdaq's ids.
//
// A file has no rows for what happens beyond its depth, so an order can leave
// Nasdaq's book and stay in this one. displacedBy and betterThan find such
// leftovers once the data proves that they are gone.
type resting struct {
	book.Book[ticket]
	byID map[uint64]*order
}

func newResting() *resting { return &resting{byID: map[uint64]*order{}} }

func (b *resting) add(t ticket, side market.Side, price market.Price, open market.Qty) {
	o := &order{Data: t}
	b.byID[t.id] = o
	b.Add(o, side, price, open)
}

// reduce passes over an unknown id, and takes no more than is open.
func (b *resting) reduce(id uint64, qty market.Qty) {
	if o := b.byID[id]; o != nil {
		if b.Reduce(o, min(qty, o.Open())); !o.Resting() {
			delete(b.byID, id)
		}
	}
}

// displacedBy yields the orders that an add proves gone: one with its id, and
// those it would have traded with instead of resting. The caller removes each.
func (b *resting) displacedBy(add *row) iter.Seq[*order] {
	return func(yield func(*order) bool) {
		if o := b.byID[add.id]; o != nil && !yield(o) {
			return
		}
		for {
			if o := b.Marketable(add.side, add.price); o == nil || !yield(o) {
				return
			}
		}
	}
}

// betterThan yields the orders that would show in the true top, which may be
// nil for unknown, if they still rested. The caller removes each.
func (b *resting) betterThan(top *market.Quote) iter.Seq[*order] {
	return func(yield func(*order) bool) {
		for side := market.Buy; top != nil && side <= market.Sell; side++ {
			best, size := top.Best(side)
			for o := b.First(side); o != nil && (size == 0 || !side.Reaches(best, o.Price())); o = b.First(side) {
				if !yield(o) {
					return
				}
			}
		}
	}
}

// follow does what a row says happened, with no matching.
func (b *resting) follow(r *row, top *market.Quote) {
	switch r.kind {
	case addRow:
		for o := range b.displacedBy(r) {
			b.reduce(o.Data.id, o.Open())
		}
		b.add(ticket{r.id, r.qty}, r.side, r.price, r.qty)
	case reduceRow, visibleRow:
		b.reduce(r.id, r.qty)
	case deleteRow:
		// The row's size can fall short, if the order was touched beyond the depth.
		b.reduce(r.id, sizeMax)
	}
	for o := range b.betterThan(top) {
		b.reduce(o.Data.id, o.Open())
	}
}
