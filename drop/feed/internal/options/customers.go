package options

import (
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/wire/optfeed"
)

// place is a displayed price on one side of a series, as one number that hashes quickly.
type place uint64

func placeOf(id market.InstrumentID, side market.Side, price market.Price) place {
	return place(id)<<33 | place(side&1)<<32 | place(wirePrice(price))
}

type customerOrder struct {
	place    place
	open     market.Qty
	priority bool
}

type interest struct{ public, priority market.Qty }

// customers adds up public customers' orders by where they are displayed,
// which a BBO event does not tell. It ignores all other orders, which are
// nearly all there are.
type customers struct {
	orders map[event.OrderID]customerOrder
	shown  map[place]interest
	// latest is the latest order, if that is a priority customer's.
	latest arrival
}

type arrival struct {
	at         market.Time
	instrument market.InstrumentID
	side       market.Side
}

func newCustomers() customers {
	return customers{orders: map[event.OrderID]customerOrder{}, shown: map[place]interest{}}
}

// add reports whether it kept the order.
func (c *customers) add(e *event.Accepted) bool {
	c.latest = arrival{}
	priority := e.Origin == market.OriginPriorityCustomer
	if !priority && e.Origin != market.OriginNonPriorityCustomer || e.Immediate() || e.Open == 0 {
		return false
	}
	if priority {
		c.latest = arrival{e.Time, e.Instrument, e.Side}
	}
	o := customerOrder{placeOf(e.Instrument, e.Side, e.Price), e.Open, priority}
	c.orders[e.Order] = o
	c.count(o, o.open)
	return true
}

func (c *customers) justEntered(at market.Time, id market.InstrumentID, side market.Side) bool {
	return c.latest == arrival{at, id, side}
}

func (c *customers) move(e *event.Repriced) {
	if o, ok := c.orders[e.Order]; ok {
		c.count(o, -o.open)
		o.place = placeOf(e.Instrument, e.Side, e.Shown)
		c.orders[e.Order] = o
		c.count(o, o.open)
	}
}

// reduce reports whether that was the end of a customer's order.
func (c *customers) reduce(id event.OrderID, qty market.Qty) bool {
	o, ok := c.orders[id]
	if !ok {
		return false
	}
	c.count(o, -qty)
	if o.open -= qty; o.open > 0 {
		c.orders[id] = o
		return false
	}
	delete(c.orders, id)
	return true
}

func (c *customers) count(o customerOrder, qty market.Qty) {
	sum := c.shown[o.place]
	if sum.public += qty; o.priority {
		sum.priority += qty
	}
	if sum.public == 0 {
		delete(c.shown, o.place)
	} else {
		c.shown[o.place] = sum
	}
}

// mark adds the customers at a place to its level. Orders with no price to
// show are at zero, where an empty side is too.
func (c *customers) mark(l *optfeed.Level, at place) {
	if sum := c.shown[at]; sum.public > 0 && l.Size > 0 {
		l.CustomerSize, l.Condition = wireSize(sum.priority), optfeed.QuoteCustomer
	}
}
