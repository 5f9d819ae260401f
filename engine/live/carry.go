package live

import (
	"cmp"
	"slices"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// carryOver is what one day hands to the next. Ids change overnight, so it goes by names.
type carryOver struct {
	settings map[settingKey]event.Setting
	orders   []gtcOrder
}

// settingKey has no underlying for an MPID's default, which is one for all engines.
type settingKey struct {
	mpid, underlying string
	kind             event.ProtectionKind
}

type gtcOrder struct {
	placed event.Head // when it took its place in the queue
	mpid   string
	compID string // of the FIX port that it came by, if any
	series market.Instrument
	terms  event.Terms
}

// gatherer adds one engine's share to a carryOver.
type gatherer struct {
	*carryOver
	session  market.Session
	series   map[market.InstrumentID]market.Instrument
	resting  map[event.OrderID]*event.Accepted
	replaced struct {
		*event.Accepted
		open market.Qty
	}
}

func (c *carryOver) gather(session market.Session) *gatherer {
	if c.settings == nil {
		c.settings = map[settingKey]event.Setting{}
	}
	return &gatherer{carryOver: c, session: session, series: map[market.InstrumentID]market.Instrument{}, resting: map[event.OrderID]*event.Accepted{}}
}

func (g *gatherer) observe(e event.Event) {
	switch e := e.(type) {
	case *event.Listed:
		g.series[e.ID] = e.Instrument
	case *event.Setting:
		g.setting(e)
	case *event.Accepted:
		if e.TIF != event.GTC {
			return
		}
		order := *e
		// A replacement at the same price and for no more keeps its place.
		if old := g.replaced; old.Accepted != nil && old.Order == e.Replaces && old.Price == e.Price && e.Open <= old.open {
			order.Head = old.Head
		}
		g.resting[e.Order] = &order
	case *event.Canceled:
		order := g.resting[e.Order]
		if order == nil {
			return
		}
		delete(g.resting, e.Order)
		if g.replaced.Accepted, g.replaced.open = order, e.Qty; e.Reason == event.CarriedOver {
			g.keep(order, e.Qty)
		}
	}
}

// keep notes an order for the next day. It keeps its size and its fills, which FIX goes on reporting.
func (g *gatherer) keep(order *event.Accepted, open market.Qty) {
	o := gtcOrder{placed: order.Head, mpid: g.session.Members[order.Member-1].MPID, series: g.series[order.Instrument], terms: order.Terms}
	if order.Port != 0 {
		o.compID = g.session.Ports[order.Port-1].CompID
	}
	o.terms.Source = event.Source{}
	o.terms.Carried = event.Carried{OrderDate: cmp.Or(order.OrderDate, g.session.Date), FilledBefore: uint32(order.Qty - open)}
	g.orders = append(g.orders, o)
}

func (g *gatherer) setting(e *event.Setting) {
	if e.Member == 0 || e.Kind != event.KindARM && e.Kind != event.KindARM2Class {
		return
	}
	key := settingKey{mpid: g.session.Members[e.Member-1].MPID, kind: e.Kind}
	if e.Class != 0 {
		key.underlying = g.session.Underlyings[e.Class-1]
	}
	// A deletion is kept too, as it outdates an earlier setting on another engine.
	if e.Time >= g.settings[key].Time {
		g.settings[key] = *e
	}
}

// restore gives an engine its settings, and lists any series that only a GTC order still needs.
func (c *carryOver) restore(now market.Time, k *desk) {
	underlyings := append([]string{""}, k.Underlyings...)
	for i, m := range k.Members {
		for j, underlying := range underlyings {
			member, class := market.MemberID(i+1), market.ClassID(j)
			if s, ok := c.settings[settingKey{m.MPID, underlying, event.KindARM}]; ok {
				k.carry(now, m.MPID, &event.SetARM{Member: member, Class: class, ByVenue: true,
					ARMSetting: market.ARMSetting{Percent: int(s.Limit / million), Period: s.Period, Multipliers: s.Multipliers}})
			}
			if s, ok := c.settings[settingKey{m.MPID, underlying, event.KindARM2Class}]; ok {
				k.carry(now, m.MPID, &event.SetARM2{Member: member, Class: class, ByVenue: true, Rate: market.Rate{Count: s.Limit / million, Period: s.Period}})
			}
		}
	}
	for _, o := range c.orders {
		d := k.day
		if c := d.byName[o.series.Underlying]; c != nil && c.desk == k && d.bySymbol[compact(o.series.Symbol)] == nil {
			d.list(now, o.series)
		}
	}
}

// reenter puts an engine's GTC orders back in the order of their places in the queue.
func (c *carryOver) reenter(now market.Time, k *desk) {
	slices.SortStableFunc(c.orders, func(a, b gtcOrder) int {
		return cmp.Or(cmp.Compare(a.placed.Time, b.placed.Time), cmp.Compare(a.placed.Seq, b.placed.Seq))
	})
	for _, o := range c.orders {
		switch s := k.day.bySymbol[compact(o.series.Symbol)]; {
		case s != nil && s.class.desk == k:
			if o.compID != "" {
				if o.terms.Port = fixPort(&k.Session, &o); o.terms.Port == 0 {
					k.day.log.Warn("a GTC order is not carried over, as its MPID no longer has a FIX port", "mpid", o.mpid, "cl_ord_id", o.terms.ClientRef)
					continue
				}
			}
			k.carry(now, o.mpid, &event.Enter{Member: k.member(o.mpid), Instrument: s.ID, Terms: o.terms})
		case s == nil && k.Engine == 1:
			k.day.log.Warn("a GTC order is not carried over, as its underlying is no longer listed", "mpid", o.mpid, "symbol", o.series.Symbol)
		}
	}
}

func (k *desk) carry(now market.Time, mpid string, command event.Command) {
	if reason := k.send(now, command); reason != 0 {
		k.day.log.Warn("today's rules refuse a setting or GTC order from the last day", "mpid", mpid, "engine", k.Engine, "reason", reason.String())
	}
}

// Events count limits and multipliers in millionths.
const million = 1_000_000
