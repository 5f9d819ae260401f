package live

import (
	"maps"
	"slices"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/sim"
)

// leftovers are what the background market has put in one engine. A day that
// is resumed with less background takes them out, or they would stand all day.
type leftovers struct {
	entered map[market.MemberID]bool
	away    map[market.InstrumentID]bool
	// simulated tells the simulator's away quotes from an operator's alone.
	simulated bool
}

func newLeftovers() *leftovers {
	return &leftovers{entered: map[market.MemberID]bool{}, away: map[market.InstrumentID]bool{}}
}

func (l *leftovers) observe(command event.Command) {
	switch c := command.(type) {
	case *event.Enter:
		l.entered[c.Member] = true
	case *event.SetUnderlying:
		l.simulated = true
	case *event.SetAway:
		if l.away[c.Instrument] = true; c.Quote == (market.Quote{}) {
			delete(l.away, c.Instrument)
			l.simulated = l.simulated && len(l.away) > 0
		}
	}
}

func (l *leftovers) clear(now market.Time, k *desk, background sim.Background) {
	for i, m := range k.Members {
		if id := market.MemberID(i + 1); background != sim.Full && l.entered[id] && !hasPort(&k.Session, m.MPID) {
			k.send(now, &event.Purge{Member: id, Kind: event.KindOperator})
		}
	}
	if background == sim.None && l.simulated {
		for _, id := range slices.Sorted(maps.Keys(l.away)) {
			k.send(now, &event.SetAway{Instrument: id})
		}
	}
}

func hasPort(s *market.Session, mpid string) bool {
	return slices.ContainsFunc(s.Ports, func(p market.Port) bool { return p.TakesOrders() && slices.Contains(p.MPIDs, mpid) })
}
