package protect

import (
	"slices"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

const million = 1_000_000

// Monitor counts across a venue's engines, for firm-level ARM² and RPM. It
// reads events and asks for purges; which members are held is the engines' to know.
type Monitor struct {
	// Due are the purges for every engine. The caller empties it.
	Due []event.Purge

	arm2   []*arm2  // by member
	groups [][]*rpm // by member
	// RPM leaves FIX orders out, and a fill does not say how its order came. The value is what is open.
	fix map[event.OrderID]market.Qty
}

type arm2 struct {
	market.Rate
	members []market.MemberID
	trips   []classTrip // the latest in each class
}

type classTrip struct {
	engine int
	class  market.ClassID
	at     market.Time
}

type rpm struct {
	market.RPMGroup
	members           []market.MemberID
	orders, contracts rpmCounter
}

type rpmCounter struct {
	Counter
	warnedAt market.Time // zero if never
}

// NewMonitor takes the members and rules, which a venue's engines share, from one session.
func NewMonitor(s *market.Session) *Monitor {
	m := &Monitor{arm2: make([]*arm2, len(s.Members)+1), groups: make([][]*rpm, len(s.Members)+1), fix: map[event.OrderID]market.Qty{}}
	for _, limits := range s.Rules.Firms {
		a := &arm2{Rate: limits.ARM2}
		for i, member := range s.Members {
			if a.Count > 0 && member.Firm == limits.Firm && member.Role == market.MarketMaker {
				a.members, m.arm2[i+1] = append(a.members, market.MemberID(i+1)), a
			}
		}
	}
	for _, group := range s.Rules.RPM {
		g := &rpm{RPMGroup: group}
		for i, member := range s.Members {
			if slices.Contains(group.MPIDs, member.MPID) {
				g.members, m.groups[i+1] = append(g.members, market.MemberID(i+1)), append(m.groups[i+1], g)
			}
		}
	}
	return m
}

// Observe takes an engine's next event. A replayed one is remembered but trips nothing.
func (m *Monitor) Observe(engine int, e event.Event, replayed bool) {
	due := len(m.Due)
	switch e := e.(type) {
	case *event.Accepted:
		if len(m.groups[e.Member]) == 0 {
			return
		}
		if e.Entry != event.FIX {
			m.countRPM(e.Member, e.Time, event.OrdersEntered, 1)
		} else if e.Open > 0 {
			m.fix[e.Order] = e.Open
		}
	case *event.Executed:
		if len(m.groups[e.Member]) > 0 && e.Action == event.Trade && !m.reduceFIX(e.Order, e.Qty) {
			m.countRPM(e.Member, e.Time, event.ContractsTraded, int64(e.Qty))
		}
	case *event.Canceled:
		if len(m.groups[e.Member]) > 0 {
			m.reduceFIX(e.Order, e.Qty)
		}
	case *event.Protection:
		if a := m.arm2[e.Member]; a != nil && e.Kind == event.KindARM && e.Action == event.Trigger {
			m.countARM2(a, classTrip{engine, e.Class, e.Time})
		}
	}
	if replayed {
		m.Due = m.Due[:due]
	}
}

func (m *Monitor) reduceFIX(id event.OrderID, qty market.Qty) bool {
	open, ok := m.fix[id]
	if open > qty {
		m.fix[id] = open - qty
	} else {
		delete(m.fix, id)
	}
	return ok
}

func (m *Monitor) countARM2(a *arm2, trip classTrip) {
	a.trips = append(slices.DeleteFunc(a.trips, func(t classTrip) bool {
		return t.at <= trip.at.Add(-a.Period) || t.engine == trip.engine && t.class == trip.class
	}), trip)
	if count := int64(len(a.trips)); count >= a.Count {
		a.trips = a.trips[:0]
		m.ask(a.members, event.Purge{Kind: event.KindARM2Firm, Value: count * million, Limit: a.Count * million, Period: a.Period})
	}
}

func (m *Monitor) countRPM(member market.MemberID, now market.Time, measure event.Measure, amount int64) {
	for _, g := range m.groups[member] {
		c, rate := &g.orders, g.Orders
		if measure == event.ContractsTraded {
			c, rate = &g.contracts, g.Contracts
		}
		if rate.Count == 0 {
			continue
		}
		total := c.Add(now, amount, rate.Period)
		p := event.Purge{Kind: event.KindRPM, Response: g.Response, Measure: measure, Value: total * million, Limit: rate.Count * million, Period: rate.Period}
		switch {
		case total > rate.Count:
			c.Empty()
			m.ask(g.members, p)
		// One warning a period, however often the total crosses the line.
		case g.WarnPercent > 0 && total*100 >= rate.Count*int64(g.WarnPercent) && (c.warnedAt == 0 || now >= c.warnedAt.Add(rate.Period)):
			c.warnedAt, p.Response = max(now, 1), market.RPMNotify
			m.ask(g.members, p)
		}
	}
}

func (m *Monitor) ask(members []market.MemberID, p event.Purge) {
	for _, p.Member = range members {
		m.Due = append(m.Due, p)
	}
}
