package equities

import (
	"slices"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

const roundLot = 100

// order is what a member knows of one of its own.
type order struct {
	event.Terms
	member *member
	stock  *Stock
	open   market.Qty
	quote  *quote // if it is one
	pulled bool   // it can stay open after that, while shares are routed
	doomed bool   // its owner is about to pull it
}

type orderKey struct {
	member market.MemberID
	client uint64
}

// Order returns a limit order of a played member, numbered and marked like its others.
func (s *Stock) Order(id market.MemberID, origin market.Origin, side market.Side, qty market.Qty, limit market.Price, tif event.TIF) *event.Enter {
	from := s.market.byID[id]
	from.orders++
	enter := &event.Enter{Member: id, Instrument: s.ID, Terms: event.Terms{
		ClientID: from.orders, Side: side, Price: limit, Qty: qty, Type: event.Limit, TIF: tif, Entry: event.Standard, Origin: origin,
	}}
	s.mark(from, &enter.Terms)
	return enter
}

func (s *Stock) order(from *member, side market.Side, qty market.Qty, limit market.Price, tif event.TIF) *event.Enter {
	return s.Order(from.id, from.origin, side, qty, limit, tif)
}

// Send passes on a command about an order that the caller looks after itself.
func (s *Stock) Send(command event.Command) {
	s.market.lent = true
	s.send(command)
	s.market.lent = false
}

// enter sends an order, and returns it if it rests.
func (s *Stock) enter(e *event.Enter) *order {
	if e.Type == event.Limit && e.Price <= 0 {
		return nil
	}
	s.send(e)
	return s.market.orders[orderKey{e.Member, e.ClientID}]
}

// replace gives an order a new price and open size, and returns the replacement if it rests.
func (s *Stock) replace(o *order, open market.Qty, limit market.Price) *order {
	o.member.orders++
	command := &event.Replace{Enter: event.Enter{Member: o.member.id, Instrument: s.ID, Terms: o.Terms}, Target: o.ClientID}
	command.ClientID, command.Qty, command.Price = o.member.orders, o.Qty-o.open+open, limit
	s.send(command)
	s.cancel(o) // if the replacement was refused
	return s.market.orders[orderKey{o.member.id, command.ClientID}]
}

func (s *Stock) cancel(o *order) {
	if o != nil && o.open > 0 && !o.pulled && s.state != event.Closed {
		o.pulled = true
		s.send(&event.Cancel{Member: o.member.id, Instrument: s.ID, Target: o.ClientID})
	}
}

func (s *Stock) accepted(e *event.Accepted) {
	m := s.market
	from := m.byID[e.Member]
	if from == nil || m.lent {
		return
	}
	from.orders = max(from.orders, e.ClientID)
	o := &order{Terms: e.Terms, member: from, stock: s, open: e.Open}
	m.orders[orderKey{e.Member, e.ClientID}] = o
	if e.TIF != event.IOC {
		s.resting = append(s.resting, o)
	}
}

func (m *Market) reduce(key orderKey, qty market.Qty, filled bool) {
	o := m.orders[key]
	if o == nil {
		return
	}
	if o.open -= qty; o.open <= 0 {
		delete(m.orders, key)
	}
	if o.quote != nil && filled {
		o.stock.quoteFilled(o.quote, qty)
	}
}

// open returns the orders that rest. The result is good until the next call.
func (s *Stock) open() []*order {
	s.resting = slices.DeleteFunc(s.resting, func(o *order) bool { return o.open <= 0 })
	return s.resting
}
