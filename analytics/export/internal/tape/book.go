package tape

import (
	"slices"

	"github.com/nacre-markets/nacre/engine/market"
)

// Level is the displayed orders at one price.
type Level struct {
	Price  market.Price
	Qty    market.Qty
	Orders int64
}

// Book is one instrument's depth. The zero Book is empty.
type Book struct {
	sides [2][]Level // the best is last, where most changes are
}

// Apply follows an event of any kind. It returns the level that the event
// changed, as it now is, and how many levels are better; -1 if it changed none.
func (b *Book) Apply(e *Event) (level Level, rank int) {
	if !e.Kind.ChangesBook() {
		return Level{}, -1
	}
	levels := &b.sides[e.Side&1]
	i, found := b.find(e.Side, e.Price)
	if !found {
		*levels = slices.Insert(*levels, i, Level{Price: e.Price})
	}
	l := &(*levels)[i]
	if e.Kind == Add {
		l.Qty, l.Orders = l.Qty+e.Qty, l.Orders+1
	} else if l.Qty -= e.Qty; e.Left == 0 {
		l.Orders--
	}
	level, rank = *l, len(*levels)-1-i
	if level.Qty == 0 {
		*levels = slices.Delete(*levels, i, i+1)
	}
	return level, rank
}

func (b *Book) find(side market.Side, price market.Price) (int, bool) {
	return slices.BinarySearchFunc(b.sides[side&1], price, func(l Level, price market.Price) int {
		switch {
		case l.Price == price:
			return 0
		case side.Reaches(price, l.Price):
			return -1
		}
		return 1
	})
}

// Depth is how many levels a side has.
func (b *Book) Depth(side market.Side) int { return len(b.sides[side&1]) }

// Level returns the level with so many better than it, which is zero beyond the depth.
func (b *Book) Level(side market.Side, rank int) Level {
	if levels := b.sides[side&1]; rank < len(levels) {
		return levels[len(levels)-1-rank]
	}
	return Level{}
}

// Best returns the best bid and offer.
func (b *Book) Best() market.Quote {
	bid, ask := b.Level(market.Buy, 0), b.Level(market.Sell, 0)
	return market.Quote{Bid: bid.Price, BidQty: bid.Qty, Ask: ask.Price, AskQty: ask.Qty}
}
