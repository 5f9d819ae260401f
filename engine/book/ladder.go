package book

import (
	"fmt"

	"github.com/nacre-markets/nacre/engine/market"
)

// rank orders prices so that greater is better on either side.
func rank(side market.Side, price market.Price) market.Price {
	if side == market.Buy {
		return price
	}
	return -price
}

// level is the queue at one price. It is never empty.
type level[T any] struct {
	rank  market.Price
	open  market.Qty
	first *Order[T]
}

func (l *level[T]) orders(yield func(*Order[T]) bool) {
	for o := l.first; yield(o) && o.next != l.first; {
		o = o.next
	}
}

func (l *level[T]) check(side market.Side) error {
	var open market.Qty
	for o := range l.orders {
		if o.open <= 0 || o.side != side || rank(side, o.price) != l.rank || o.next.prev != o {
			return fmt.Errorf("%v %d at %v is misplaced", o.side, o.open, o.price)
		}
		open += o.open
	}
	if open != l.open {
		return fmt.Errorf("level %v: orders hold %d, total says %d", l.first.price, open, l.open)
	}
	return nil
}

// ladder is one side's levels with the best last, so that trading at the top
// moves nothing.
type ladder[T any] []level[T]

// find returns where a rank is, or where it belongs.
func (l ladder[T]) find(r market.Price) (int, bool) {
	if len(l) == 0 || l[len(l)-1].rank < r {
		return len(l), false
	}
	i := 0
	for n := len(l); n > 1; {
		half := n / 2
		// The sign bit stands in for a branch that would be mispredicted half the time.
		i += half & int((l[i+half-1].rank-r)>>63)
		n -= half
	}
	return i, l[i].rank == r
}

func (l *ladder[T]) insert(i int, at level[T]) {
	*l = append(*l, at)
	copy((*l)[i+1:], (*l)[i:])
	(*l)[i] = at
}

func (l *ladder[T]) remove(i int) {
	copy((*l)[i:], (*l)[i+1:])
	*l = (*l)[:len(*l)-1]
}
