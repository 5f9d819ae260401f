package bench

import (
	"container/list"
	"slices"

	"github.com/nacre-markets/nacre/engine/market"
)

// plainBook is the book that one writes first: a map of lists, and sorted prices.
type plainBook struct {
	orders map[uint32]*list.Element
	levels map[market.Price]*list.List // keyed as in ranks
	ranks  [3][]market.Price           // by side, best last; offers are negated
	tape   tape
}

func newPlainBook() *plainBook {
	return &plainBook{orders: map[uint32]*list.Element{}, levels: map[market.Price]*list.List{}}
}

func (c *bookCommand) rank() market.Price {
	if c.side == market.Sell {
		return -c.price
	}
	return c.price
}

func (p *plainBook) apply(c *bookCommand) {
	order := *c
	if c.op == opCancel || c.op == opMove {
		if order.qty = p.remove(c.id); c.op == opCancel {
			return
		}
	}
	for contra := &p.ranks[c.side.Opposite()]; order.qty > 0 && len(*contra) > 0; {
		resting := p.levels[(*contra)[len(*contra)-1]].Front().Value.(*bookCommand)
		if !c.side.Reaches(c.price, resting.price) {
			break
		}
		fill := min(order.qty, resting.qty)
		p.tape.trade(resting.id, resting.price, fill)
		order.qty -= fill
		if resting.qty -= fill; resting.qty == 0 {
			p.remove(resting.id)
		}
	}
	if order.qty == 0 || c.op == opIOC {
		return
	}
	if p.levels[c.rank()] == nil {
		p.levels[c.rank()] = list.New()
		i, _ := slices.BinarySearch(p.ranks[c.side], c.rank())
		p.ranks[c.side] = slices.Insert(p.ranks[c.side], i, c.rank())
	}
	p.orders[c.id] = p.levels[c.rank()].PushBack(&order)
}

func (p *plainBook) remove(id uint32) market.Qty {
	order := p.orders[id].Value.(*bookCommand)
	level := p.levels[order.rank()]
	if level.Remove(p.orders[id]); level.Len() == 0 {
		delete(p.levels, order.rank())
		i, _ := slices.BinarySearch(p.ranks[order.side], order.rank())
		p.ranks[order.side] = slices.Delete(p.ranks[order.side], i, i+1)
	}
	delete(p.orders, id)
	return order.qty
}
