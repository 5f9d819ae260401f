package capture

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/wire/meo"
	"github.com/nacre-markets/nacre/ingest/internal/ledger"
)

// Events give counts and percentages in millionths.
const millionths = 1_000_000

func millis[N uint16 | uint32](n N) time.Duration { return time.Duration(n) * time.Millisecond }

var arm2Actions = [256]event.ProtectionAction{meo.ARM2Triggered: event.Trigger, meo.ARM2Reset: event.Lifted}

// protection acts on a trigger or a setting.
func (d *desk) protection(s *step) {
	switch m := s.body.(type) {
	case *meo.ProtectionTrigger:
		if p := purges[m.Reason].Protection; p.Kind != 0 {
			a := d.account(m.MPID, m.Underlying.String())
			a.blockedBy, a.slap = m.Reason, 0
			d.purge(s, m.MPID, &ledger.Record{Underlying: m.Underlying.String()}, p, cancelReasons[m.Reason], func(*order) bool { return true })
		}
	case *meo.SLAPTrigger:
		d.account(m.MPID, m.Underlying.String()).slap = m.Triggered
		p := event.Protection{Kind: event.KindSLAP, Scope: event.Selective, SLAP: event.SLAPCodes(m.Requested), SLAPHeld: event.SLAPCodes(m.Triggered)}
		d.purge(s, m.MPID, &ledger.Record{Underlying: m.Underlying.String()}, p, event.BySLAP, func(o *order) bool { return o.slap&m.Requested != 0 })
	case *meo.SideTrigger:
		series := d.instrument(s.from, m.ProductID)
		d.purge(s, m.MPID, &ledger.Record{Instrument: series, Underlying: series.Underlying}, event.Protection{Kind: event.KindSSP, Side: sides[m.Side]},
			event.BySSP, func(o *order) bool { return o.ref.product == m.ProductID && o.Side == m.Side })
	case *meo.ARM2Underlying:
		if action := arm2Actions[m.Event]; action != 0 {
			d.event(s, m.MPID, m.Underlying, &event.Protection{Kind: event.KindARM2Class, Action: action, Limit: int64(m.Count) * millionths, Period: millis(m.Period)})
		}
	case *meo.ARM2Firm:
		for _, mpid := range d.marketMakers() { // the message names none
			if action := arm2Actions[m.Event]; action != 0 {
				d.event(s, mpid, meo.NewSymbol(""), &event.Protection{Kind: event.KindARM2Firm, Action: action, Limit: int64(m.Count) * millionths, Period: millis(m.Period)})
			}
		}
	case *meo.ARMSetting:
		if m.MPID != nobody && m.Underlying.String() == "" {
			d.defaults[engineMPID{d.engines[s.from], m.MPID}], d.stated[m.MPID] = *m, *m
		}
		d.event(s, m.MPID, m.Underlying, armSetting(m))
	case *meo.ARM2Setting:
		d.event(s, m.MPID, m.Underlying, &event.Setting{
			Kind: event.KindARM2Class, Deleted: m.Action == meo.ActionDelete, Limit: int64(m.Count) * millionths, Period: millis(m.Period),
		})
	case *meo.WidthRelief:
		d.event(s, nobody, m.Underlying, &event.Setting{Kind: event.KindRelief, Limit: int64(price(meo.Price(m.Multiplier))), ByVenue: true})
	}
}

// purge records a trigger, and cancels the orders that it takes, of which MEO may say no more.
func (d *desk) purge(s *step, mpid meo.MPID, r *ledger.Record, p event.Protection, reason event.CancelReason, takes func(*order) bool) {
	pulled := slices.SortedFunc(maps.Keys(d.account(mpid, r.Underlying).orders), func(a, b *order) int { return a.turn - b.turn })
	pulled = slices.DeleteFunc(pulled, func(o *order) bool { return !takes(o) || o.TIF == meo.IOC || o.Instruction == meo.ISO })
	p.Action, p.PulledOrders = event.Trigger, int64(len(pulled))
	for _, o := range pulled {
		p.PulledQty += market.Qty(o.left)
	}
	r.Kind, r.Event = ledger.Other, &p
	d.record(s, mpid, r)
	for _, o := range pulled {
		d.cancel(s, o, reason)
	}
}

func (d *desk) marketMakers() []meo.MPID {
	mpids := slices.SortedFunc(maps.Keys(d.roles), func(a, b meo.MPID) int { return cmp.Compare(a.String(), b.String()) })
	return slices.DeleteFunc(mpids, func(mpid meo.MPID) bool { return d.roles[mpid] != market.MarketMaker })
}

func armSetting(m *meo.ARMSetting) *event.Setting {
	e := &event.Setting{Kind: event.KindARM, Deleted: m.Action != meo.ActionSet, ByVenue: m.Source == meo.SourceExchange}
	if x := m.Multipliers; !e.Deleted {
		e.Limit, e.Period = int64(m.Percentage)*millionths, millis(m.Period)
		e.Multipliers = [market.Origins]int{
			int(x.MarketMaker), int(x.AwayMarketMaker), int(x.BrokerDealer), int(x.Firm), int(x.PriorityCustomer), int(x.NonPriorityCustomer),
		}
	}
	return e
}

type engineMPID struct {
	engine string
	mpid   meo.MPID
}

// restateDefault comes before a fill. Each engine keeps its own default for an MPID, and an imported day has
// room for one at a time, so where they differ this records the one that the fill is subject to.
func (d *desk) restateDefault(s *step, mpid meo.MPID) {
	engine := d.engines[s.from]
	own, stated := d.defaults[engineMPID{engine, mpid}], d.stated[mpid]
	a, b := armSetting(&own), armSetting(&stated)
	if engine == "" || a.Limit == b.Limit && a.Period == b.Period && a.Multipliers == b.Multipliers {
		return
	}
	d.stated[mpid] = own
	d.note("An MPID's default ARM setting differs between engines, so it is stated again before a fill on another.", s.Place)
	d.add(&ledger.Record{Kind: ledger.Other, Further: true, Time: s.time, Date: s.from.date, Member: []byte(mpid.String()), Role: d.roles[mpid], Event: a}, s.Place)
}
