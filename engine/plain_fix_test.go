package engine_test

import (
	"slices"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

func (p *plain) cancelFIX(c *event.CancelFIX) {
	reason := map[event.ProtectionKind]event.CancelReason{
		event.KindMassCancel: event.ByMassCancel, event.KindDisconnect: event.ByDisconnect, event.KindFailure: event.ByFailure,
	}[c.Kind]
	for class := range market.ClassID(len(scenarioClasses)) {
		for member := range market.MemberID(len(scenarioMembers)) {
			key := plainKey{member + 1, class + 1}
			taken := slices.DeleteFunc(slices.Clone(p.live), func(o *plainOrder) bool {
				return o.key() != key || o.Entry != event.FIX || o.Port != c.Port ||
					c.Member != 0 && c.Member != o.Member || c.Class != 0 && c.Class != key.class || c.TIF != 0 && c.TIF != o.TIF ||
					reason == event.ByDisconnect && o.Instructions&event.CancelOnDisconnect == 0
			})
			if len(taken) == 0 {
				continue
			}
			trigger := &event.Protection{Member: key.member, Class: key.class, Kind: c.Kind, Action: event.Trigger, FIX: true}
			p.emit(trigger)
			for _, o := range taken {
				trigger.PulledOrders, trigger.PulledQty = trigger.PulledOrders+1, trigger.PulledQty+o.open
				p.cancel(o, reason, trigger.Seq)
			}
		}
	}
}
