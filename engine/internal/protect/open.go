package protect

import (
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// Exposure follows what firms with open-order or open-contract limits have
// open on each of a venue's engines.
type Exposure struct {
	firms []*exposed // by member; nil without such a limit
}

type exposed struct {
	orders  map[event.OrderID]market.Qty
	total   open
	engines [market.EnginesMax + 1]struct {
		own, told open
		knows     bool // told is unknown after a recovery
	}
}

type open struct {
	orders    int64
	contracts market.Qty
}

// NewExposure takes the members and rules, which a venue's engines share, from one session.
func NewExposure(s *market.Session) *Exposure {
	x := &Exposure{firms: make([]*exposed, len(s.Members)+1)}
	for _, limits := range s.Rules.Firms {
		f := &exposed{orders: map[event.OrderID]market.Qty{}}
		for i, m := range s.Members {
			if m.Firm == limits.Firm && (limits.OpenOrdersMax > 0 || limits.OpenContractsMax > 0) {
				x.firms[i+1] = f
			}
		}
	}
	return x
}

// Observe takes an engine's next event.
func (x *Exposure) Observe(engine int, e event.Event) {
	switch e := e.(type) {
	case *event.Accepted:
		x.firms[e.Member].change(engine, e.Order, e.Open)
	case *event.Canceled:
		x.firms[e.Member].change(engine, e.Order, -e.Qty)
	case *event.Executed:
		if e.Action == event.Trade {
			x.firms[e.Member].change(engine, e.Order, -e.Qty)
		}
	}
}

func (f *exposed) change(engine int, id event.OrderID, by market.Qty) {
	if f == nil {
		return
	}
	before := len(f.orders)
	if f.orders[id] += by; f.orders[id] == 0 {
		delete(f.orders, id)
	}
	for _, o := range [...]*open{&f.total, &f.engines[engine].own} {
		o.orders += int64(len(f.orders) - before)
		o.contracts += by
	}
}

// Update returns what an engine must be told before it checks a member's order, if anything.
func (x *Exposure) Update(engine int, member market.MemberID) (c event.SetOpenElsewhere, due bool) {
	if int(member) >= len(x.firms) || x.firms[member] == nil {
		return c, false
	}
	f := x.firms[member]
	e := &f.engines[engine]
	now := open{f.total.orders - e.own.orders, f.total.contracts - e.own.contracts}
	due = !e.knows || e.told != now
	e.told, e.knows = now, true
	return event.SetOpenElsewhere{Member: member, Orders: now.orders, Contracts: now.contracts}, due
}
