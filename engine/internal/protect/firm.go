package protect

import (
	"slices"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

const million = 1_000_000

// Monitor counts across a venue's engines, for firm-level ARM², RPM and the
// cumulative limits on stocks. It reads events and asks for purges and notifications; which members are held is the engines' to know.
type Monitor struct {
	// Due are the purges and notifications for every engine. The caller empties it.
	Due []event.Command

	members  []market.Member
	arm2     []*arm2     // by member
	metrics  []*metric   // of RPM
	watching [][]*metric // by member
	lastID   uint32      // of a notification
	// A fill does not say how its order came, so this holds what is open on FIX
	// orders. Every EEM's are here, as a metric can be added while they rest.
	fix map[event.OrderID]market.Qty

	credits   []*credit // by member
	unsettled []*credit
	stocks    bool
}

// Watcher is a linked engine, which can tell how RPM stands.
type Watcher interface {
	Standings(now market.Time) []Standing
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

// NewMonitor takes the members and rules, which a venue's engines share, from one session.
func NewMonitor(s *market.Session) *Monitor {
	m := &Monitor{
		members: s.Members, arm2: make([]*arm2, len(s.Members)+1), watching: make([][]*metric, len(s.Members)+1),
		fix: map[event.OrderID]market.Qty{}, credits: newCredits(s), stocks: s.Venue == market.PearlEquities,
	}
	for _, limits := range s.Rules.Firms {
		a := &arm2{Rate: limits.ARM2}
		for i, member := range s.Members {
			if a.Count > 0 && member.Firm == limits.Firm && member.Role == market.MarketMaker {
				a.members, m.arm2[i+1] = append(a.members, market.MemberID(i+1)), a
			}
		}
	}
	for i := range s.Rules.RPM {
		for _, x := range metricsOf(&s.Rules.RPM[i]) {
			m.add(&x)
		}
	}
	return m
}

// Observe takes an engine's next event. A replayed one is remembered but trips nothing.
func (m *Monitor) Observe(engine int, e event.Event, replayed bool) {
	if m.stocks {
		m.observeCredit(e, replayed)
		return
	}
	due := len(m.Due)
	switch e := e.(type) {
	case *event.Accepted:
		fix := e.Entry == event.FIX
		if fix && e.Open > 0 && m.followed(e.Member) {
			m.fix[e.Order] = e.Open
		}
		// The venue, and not the member, enters a GTC order again each morning.
		if len(m.watching[e.Member]) > 0 && (e.OrderDate == 0 || e.Replaces != 0) {
			m.countRPM(e.Member, fix, e.Time, event.OrdersEntered, 1, replayed)
		}
	case *event.Executed:
		if e.Action == event.Trade && m.followed(e.Member) {
			m.countRPM(e.Member, m.reduceFIX(e.Order, e.Qty), e.Time, event.ContractsTraded, int64(e.Qty), replayed)
		}
	case *event.Canceled:
		if len(m.fix) > 0 && m.followed(e.Member) {
			m.reduceFIX(e.Order, e.Qty)
		}
	case *event.Protection:
		if a := m.arm2[e.Member]; a != nil && e.Kind == event.KindARM && e.Action == event.Trigger {
			m.countARM2(a, classTrip{engine, e.Class, e.Time})
		} else if e.Kind == event.KindRPM && e.Action == event.Lifted && e.Class == 0 && !replayed {
			m.released(e)
		}
	case *event.Risk:
		if replayed {
			m.recall(e)
		} else if x := m.find(&e.Metric); x != nil && e.Action == event.RiskTrigger {
			x.tripping = false
		}
	}
	if replayed {
		m.Due = m.Due[:due]
	}
}

func (m *Monitor) followed(id market.MemberID) bool {
	return m.members[id-1].Role == market.EEM || len(m.watching[id]) > 0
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

func (m *Monitor) ask(members []market.MemberID, p event.Purge) {
	for _, p.Member = range members {
		m.Due = append(m.Due, new(p))
	}
}
