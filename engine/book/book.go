// Package book keeps one instrument's resting orders in price-time order.
// It holds no trading rules: a venue decides who trades, and the book says
// who is next.
//
// The caller owns each Order, so the book allocates only when a side has
// more price levels than it ever had. Memory follows the number of levels,
// not the range of prices, and the zero Book is empty and ready. Opening or
// closing a level moves the levels that are better than it, which is cheap
// where orders are: near the top. One goroutine owns a Book.
package book

import (
	"fmt"
	"iter"

	"github.com/nacre-markets/nacre/engine/market"
)

// Order is a place in a book, carrying the caller's Data.
type Order[T any] struct {
	prev, next *Order[T] // a ring, so that a level needs one pointer
	price      market.Price
	open       market.Qty
	side       market.Side
	Data       T
}

// Resting reports whether the order is in a book.
func (o *Order[T]) Resting() bool { return o.next != nil }

// Side is the side on which the order last rested.
func (o *Order[T]) Side() market.Side { return o.side }

// Price is the price at which the order last rested.
func (o *Order[T]) Price() market.Price { return o.price }

// Open is the quantity resting.
func (o *Order[T]) Open() market.Qty { return o.open }

// Book is the two sides of one instrument.
type Book[T any] struct{ sides [2]ladder[T] }

func (b *Book[T]) ladder(side market.Side) *ladder[T] { return &b.sides[side&1] }

// Add rests o, which must not be resting, behind every order at its price.
func (b *Book[T]) Add(o *Order[T], side market.Side, price market.Price, qty market.Qty) {
	o.side, o.price, o.open = side, price, qty
	l := b.ladder(side)
	i, found := l.find(rank(side, price))
	if !found {
		o.prev, o.next = o, o
		l.insert(i, level[T]{rank: rank(side, price), open: qty, first: o})
		return
	}
	at := &(*l)[i]
	o.prev, o.next = at.first.prev, at.first
	o.prev.next, o.next.prev = o, o
	at.open += qty
}

// Reduce takes qty, at most what is open, from a resting order, which keeps
// its place. An order with nothing left leaves the book.
func (b *Book[T]) Reduce(o *Order[T], qty market.Qty) {
	l := b.ladder(o.side)
	i, _ := l.find(rank(o.side, o.price))
	at := &(*l)[i]
	at.open -= qty
	if o.open -= qty; o.open > 0 {
		return
	}
	if o.next == o {
		l.remove(i)
	} else {
		o.prev.next, o.next.prev = o.next, o.prev
		if at.first == o {
			at.first = o.next
		}
	}
	o.prev, o.next = nil, nil
}

// Remove takes a resting order out of the book.
func (b *Book[T]) Remove(o *Order[T]) { b.Reduce(o, o.open) }

// First returns the oldest order at the side's best price, or nil.
func (b *Book[T]) First(side market.Side) *Order[T] {
	l := *b.ladder(side)
	if len(l) == 0 {
		return nil
	}
	return l[len(l)-1].first
}

// After returns the order that follows a resting one in priority, or nil.
func (b *Book[T]) After(o *Order[T]) *Order[T] {
	l := b.ladder(o.side)
	switch i, _ := l.find(rank(o.side, o.price)); {
	case o.next != (*l)[i].first:
		return o.next
	case i > 0:
		return (*l)[i-1].first
	}
	return nil
}

// Marketable returns the first order that an incoming order on side, limited
// to limit, would trade with, or nil.
func (b *Book[T]) Marketable(side market.Side, limit market.Price) *Order[T] {
	contra := side.Opposite()
	l := *b.ladder(contra)
	if len(l) == 0 || l[len(l)-1].rank < rank(contra, limit) {
		return nil
	}
	return l[len(l)-1].first
}

// Best returns the best bid and offer with the total size at each.
func (b *Book[T]) Best() (q market.Quote) {
	if bids := *b.ladder(market.Buy); len(bids) > 0 {
		top := &bids[len(bids)-1]
		q.Bid, q.BidQty = top.rank, top.open
	}
	if asks := *b.ladder(market.Sell); len(asks) > 0 {
		top := &asks[len(asks)-1]
		q.Ask, q.AskQty = -top.rank, top.open
	}
	return q
}

// At returns the size resting at one price.
func (b *Book[T]) At(side market.Side, price market.Price) market.Qty {
	l := *b.ladder(side)
	if i, found := l.find(rank(side, price)); found {
		return l[i].open
	}
	return 0
}

// Orders yields a side's orders in priority order. The book must not change meanwhile.
func (b *Book[T]) Orders(side market.Side) iter.Seq[*Order[T]] {
	return func(yield func(*Order[T]) bool) {
		l := *b.ladder(side)
		for i := len(l) - 1; i >= 0; i-- {
			for o := range l[i].orders {
				if !yield(o) {
					return
				}
			}
		}
	}
}

// Check walks the whole book and reports the first broken invariant. A
// crossed book is not one, since orders cross while they wait for an opening.
func (b *Book[T]) Check() error {
	for _, side := range []market.Side{market.Buy, market.Sell} {
		l := *b.ladder(side)
		for i := range l {
			if i > 0 && l[i-1].rank >= l[i].rank {
				return fmt.Errorf("%v level %d is out of order", side, i)
			}
			if err := l[i].check(side); err != nil {
				return err
			}
		}
	}
	return nil
}
