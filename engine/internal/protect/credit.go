package protect

import (
	"cmp"
	"math"
	"slices"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// credit is what one firm has traded and has open in stocks, on all engines.
type credit struct {
	market.Credit
	members      []market.MemberID
	traded, open [2]market.Price // by side&1
	orders       map[event.OrderID]valued
	// fills has the value of each execution as it now stands, by trade and side, for busts and corrections.
	fills   map[[2]uint64]market.Price
	entered []market.Time // the latest orders, oldest first
	// A limit trips once, and again only after an operator's release.
	tripped map[event.ProtectionKind]bool
	// A firm that is only notified has nothing to release. It is warned of each measure, and again once that has been back within its limit.
	warned [event.NetTotal + 1]bool
}

type valued struct {
	price market.Price
	open  market.Qty
}

func newCredits(s *market.Session) []*credit {
	byMember := make([]*credit, len(s.Members)+1)
	for _, limits := range s.Rules.Firms {
		if s.Venue != market.PearlEquities || limits.Credit == (market.Credit{Response: limits.Credit.Response}) {
			continue
		}
		c := &credit{
			Credit: limits.Credit, orders: map[event.OrderID]valued{}, fills: map[[2]uint64]market.Price{},
			tripped: map[event.ProtectionKind]bool{},
		}
		for i, member := range s.Members {
			if member.Firm == limits.Firm {
				c.members, byMember[i+1] = append(c.members, market.MemberID(i+1)), c
			}
		}
	}
	return byMember
}

// observeCredit values an order at its limit. One without counts once it trades.
func (m *Monitor) observeCredit(e event.Event, replayed bool) {
	switch e := e.(type) {
	case *event.Accepted:
		if c := m.credits[e.Member]; c != nil {
			if e.Open > 0 {
				c.orders[e.Order] = valued{e.Price, e.Open}
			}
			c.open[e.Side&1] += e.Price * market.Price(e.Open)
			m.countOrder(c, e.Time, replayed)
			m.changed(c)
		}
	case *event.Canceled:
		if c := m.credits[e.Member]; c != nil {
			c.reduce(e.Order, e.Side, e.Qty)
			m.changed(c)
		}
	case *event.Executed:
		if c := m.credits[e.Member]; c != nil {
			c.execute(e)
			m.changed(c)
		}
	case *event.Protection:
		if c := m.credits[e.Member]; c != nil && e.Class == 0 {
			c.recall(e, replayed)
		}
	}
}

// recall follows what the engines have done about a breach, which after a restart is all that is known of it.
func (c *credit) recall(p *event.Protection, replayed bool) {
	if p.Action != event.Warning {
		c.tripped[p.Kind] = p.Action == event.Trigger
	} else if p.Kind == event.KindCredit && p.Measure <= event.NetTotal {
		c.warned[p.Measure] = true
	}
	if replayed && p.Kind == event.KindOrderRate && p.Action != event.Lifted {
		c.forget(p.Time)
	}
}

// forget drops the orders entered up to a time.
func (c *credit) forget(until market.Time) {
	kept, _ := slices.BinarySearch(c.entered, until+1)
	c.entered = c.entered[kept:]
}

func (c *credit) reduce(id event.OrderID, side market.Side, qty market.Qty) {
	o := c.orders[id]
	c.open[side&1] -= o.price * market.Price(qty)
	if o.open -= qty; o.open > 0 {
		c.orders[id] = o
	} else {
		delete(c.orders, id)
	}
}

func (c *credit) execute(e *event.Executed) {
	key, value := [2]uint64{e.Trade, uint64(e.Side)}, e.Price*market.Price(e.Qty)
	switch e.Action {
	case event.Trade:
		c.reduce(e.Order, e.Side, e.Qty)
	case event.Bust:
		value = 0
	}
	c.traded[e.Side&1] += value - c.fills[key]
	c.fills[key] = value
}

func (m *Monitor) countOrder(c *credit, now market.Time, replayed bool) {
	rate := c.OrderRate
	if rate.Count == 0 {
		return
	}
	// A restart replays one engine's day after another's, so an order can be older than those already here.
	at, _ := slices.BinarySearch(c.entered, now+1)
	c.entered = slices.Insert(c.entered, at, now)
	c.forget(c.entered[len(c.entered)-1].Add(-rate.Period))
	if count := int64(len(c.entered)); count > rate.Count && !replayed {
		c.entered = nil
		m.breach(c, event.Purge{Kind: event.KindOrderRate, Measure: event.OrdersEntered, Value: count * million, Limit: rate.Count * million, Period: rate.Period})
	}
}

func (m *Monitor) changed(c *credit) {
	if !slices.Contains(m.unsettled, c) {
		m.unsettled = append(m.unsettled, c)
	}
}

// Settle tests the cumulative limits once a command is done, so that an order
// which trades or is replaced at once is not counted as open.
func (m *Monitor) Settle() {
	for _, c := range m.unsettled {
		buys, sells := market.Buy&1, market.Sell&1
		total := [2]market.Price{c.traded[0] + c.open[0], c.traded[1] + c.open[1]}
		gross := func(v [2]market.Price) market.Price { return v[buys] + v[sells] }
		net := func(v [2]market.Price) market.Price { return max(v[buys]-v[sells], v[sells]-v[buys]) }
		for _, x := range [...]struct {
			measure      event.Measure
			value, limit market.Price
		}{
			{event.GrossTraded, gross(c.traded), c.GrossTraded}, {event.NetTraded, net(c.traded), c.NetTraded},
			{event.GrossOpen, gross(c.open), c.GrossOpen}, {event.NetOpen, net(c.open), c.NetOpen},
			{event.GrossTotal, gross(total), c.GrossTotal}, {event.NetTotal, net(total), c.NetTotal},
		} {
			if x.value <= cmp.Or(x.limit, math.MaxInt64) {
				c.warned[x.measure] = false
			} else if !c.warned[x.measure] {
				c.warned[x.measure] = c.Response == market.RPMNotify
				m.breach(c, event.Purge{Kind: event.KindCredit, Measure: x.measure, Value: int64(x.value), Limit: int64(x.limit)})
			}
		}
	}
	m.unsettled = m.unsettled[:0]
}

func (m *Monitor) breach(c *credit, p event.Purge) {
	if !c.tripped[p.Kind] {
		c.tripped[p.Kind], p.Response = c.Response != market.RPMNotify, cmp.Or(c.Response, market.RPMCancel)
		m.ask(c.members, p)
	}
}
