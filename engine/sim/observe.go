package sim

import (
	"slices"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// observe keeps the public market data, and passes each private event to its
// owner alone. It sends nothing, because the engine is in mid-command. On a
// live venue an event can name a member or series that the simulator does not know.
func (w *world) observe(v *venue, e event.Event) {
	w.summary.Events++
	if _, ok := e.(*event.Risk); ok {
		w.notices++
		return
	}
	if w.abuse != nil {
		w.abuse.observe(e)
	}
	switch e := e.(type) {
	case *event.BBO:
		if s := w.find(v, e.Instrument); s != nil {
			s.top = e.Top
		}
	case *event.Accepted:
		if !w.started {
			w.desk(e.Member).recall(e)
		}
	case *event.Canceled:
		if e.Reason != event.ByReplace {
			w.tell(v, e.Member, e.Instrument, e)
		}
	case *event.Rejected:
		w.tell(v, e.Member, e.Instrument, e)
	case *event.Executed:
		w.executed(v, e)
	case *event.Protection:
		if e.Kind == event.KindARM && e.Action == event.Trigger {
			w.summary.ARMTriggers++
		}
		if d := w.desk(e.Member); d != nil {
			d.protected(v, e)
		}
	case *event.Status:
		if s := w.find(v, e.Instrument); s != nil {
			s.inactive = e.State == event.Inactive
		} else if c := v.class(e.Class); c != nil && e.Instrument == 0 {
			c.changed(e.State)
		}
	case *event.Underlying:
		if c := v.class(e.Class); c != nil && !w.started && e.Price > 0 {
			c.spot = dollars(e.Price)
		}
	case *event.Listed:
		if i := int(e.ID) - 1; i >= 0 && i < len(w.series) {
			if s := w.series[i]; s.listing.Symbol == e.Symbol && v.class(s.class.id) == s.class {
				s.listed = true
				if w.started {
					w.after(0, func() { s.class.away.quote([]*series{s}, 1, true) })
				}
			}
		}
	case *event.Start:
		w.adopt(v, &e.Session)
	}
}

func (w *world) executed(v *venue, e *event.Executed) {
	w.summary.count(e)
	s := w.find(v, e.Instrument)
	if s == nil || !w.started || e.Action != event.Trade {
		return
	}
	w.tell(v, e.Member, e.Instrument, e)
	if w.abuse != nil {
		s.class.stock.hedge(s, e)
	}
	if e.Liquidity == event.Routed {
		s.class.away.taken(s)
	} else if !w.live {
		w.review(s, e)
	}
}

// count takes each standing trade once, by its buyer. A routed fill traded
// elsewhere, and the simulator's corrections change only prices.
func (s *Summary) count(e *event.Executed) {
	switch {
	case e.Side != market.Buy || e.Liquidity == event.Routed:
	case e.Action == event.Trade:
		s.Trades++
		s.Contracts += int64(e.Qty)
	case e.Action == event.Bust:
		s.Trades--
		s.Contracts -= int64(e.Qty)
	}
}

// adopt leaves alone whatever a recovered session, which may have begun under
// another configuration, numbers differently or gives to a client.
func (w *world) adopt(v *venue, session *market.Session) {
	for i, c := range v.classes {
		if c != nil && (i >= len(session.Underlyings) || session.Underlyings[i] != c.symbol) {
			v.classes[i] = nil
		}
	}
	for i, m := range w.Config.Members {
		if i >= len(session.Members) || session.Members[i] != m.Member ||
			slices.ContainsFunc(session.Ports, func(p market.Port) bool { return p.TakesOrders() && slices.Contains(p.MPIDs, m.MPID) }) {
			w.desks[i] = nil
		}
	}
}

func (w *world) tell(v *venue, member market.MemberID, id market.InstrumentID, e event.Event) {
	if d, s := w.desk(member), w.find(v, id); d != nil && s != nil && w.started {
		d.part.notify(s, e)
	}
}

func (w *world) desk(id market.MemberID) *desk {
	if id == 0 || int(id) > len(w.desks) {
		return nil
	}
	return w.desks[id-1]
}

func (w *world) find(v *venue, id market.InstrumentID) *series {
	if id == 0 || int(id) > len(w.series) {
		return nil
	}
	if s := w.series[id-1]; s.listed && s.class.venue == v {
		return s
	}
	return nil
}

func (v *venue) class(id market.ClassID) *class {
	if id == 0 || int(id) > len(v.classes) {
		return nil
	}
	return v.classes[id-1]
}
