package gateway

import (
	"math"
	"slices"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/wire/meo"
)

// Events give counts, percentages and multipliers in millionths.
const millionths = 1_000_000

var triggerReasons = [256]meo.CancelReason{
	event.KindDisconnect: meo.CancelDisconnect,
	event.KindOperator:   meo.CancelHelpDesk,
	event.KindKillSwitch: meo.CancelHelpDesk,
	event.KindMassCancel: meo.CancelMassCancel,
	event.KindARM:        meo.CancelARM,
	event.KindRPM:        meo.CancelRPMOrders,
	event.KindARM2Firm:   meo.CancelARM2Firm,
}

func (g *Gateway) protection(e *event.Protection) {
	m := &g.members[e.Member]
	if len(m.ports) == 0 || e.Action == event.Warning || e.FIX {
		return
	}
	now, symbol := g.clock(e.Time), g.classes[e.Class].symbol
	count, period := uint32(e.Limit/millionths), uint32(e.Period.Milliseconds())
	triggered, what := e.Action == event.Trigger, byte(meo.ARM2Reset)
	if triggered {
		what = meo.ARM2Triggered
	}
	reason := triggerReasons[e.Kind]
	if e.Kind == event.KindRPM && triggered {
		if e.Measure == event.ContractsTraded {
			reason = meo.CancelRPMContracts
		}
		m.rpm = reason
	}

	switch {
	case e.Kind == event.KindARM2Class:
		g.sequence(m.ports, &meo.ARM2Underlying{Time: now, MPID: m.mpid, Underlying: symbol, Event: what, Count: count, Period: period})
	case e.Kind == event.KindARM2Firm && e.Class == 0:
		// The event comes for each of the firm's MPIDs, and the message names none.
		for _, p := range m.ports {
			if p.firmHeld != triggered {
				p.firmHeld = triggered
				g.sequence([]*port{p}, &meo.ARM2Firm{Time: now, Count: count, Period: period, Event: what})
			}
		}
	case !triggered:
	case e.Kind == event.KindSSP:
		trigger := &meo.SideTrigger{Time: now, MPID: m.mpid, ProductID: uint32(e.Instrument), Side: sideLetters[e.Side]}
		for _, o := range slices.Backward(g.emptied) {
			if o.id == e.Order {
				trigger.ClientMessageID, trigger.BulkIndex = o.ClientMessageID, o.BulkIndex
				break
			}
		}
		g.sequence(m.ports, trigger)
	case e.Kind == event.KindSLAP:
		g.send(m.ports, &meo.SLAPTrigger{Time: now, MPID: m.mpid, Underlying: symbol, Requested: uint8(e.SLAP), Triggered: uint8(e.SLAPHeld)})
	case e.Class != 0 && reason != 0:
		g.send(m.ports, &meo.ProtectionTrigger{Time: now, MPID: m.mpid, Underlying: symbol, Reason: reason})
	}
}

func (g *Gateway) setting(e *event.Setting) {
	m := &g.members[e.Member]
	ports := m.ports
	if e.Member == 0 {
		ports = g.everyone
	}
	now, symbol := g.clock(e.Time), g.classes[e.Class].symbol
	action, source := byte(meo.ActionSet), byte(meo.SourceFirm)
	if e.Deleted {
		action = meo.ActionDelete
	}
	if e.ByVenue || e.Member == 0 {
		source = meo.SourceExchange
	}
	switch x := e.Multipliers; e.Kind {
	case event.KindARM:
		g.sequence(ports, &meo.ARMSetting{
			Time: now, MPID: m.mpid, Underlying: symbol, Action: action, Source: source,
			Percentage: uint32(e.Limit / millionths), Period: uint16(e.Period.Milliseconds()),
			Multipliers: meo.Multipliers{
				MarketMaker: uint16(x[0]), AwayMarketMaker: uint16(x[1]), BrokerDealer: uint16(x[2]),
				Firm: uint16(x[3]), PriorityCustomer: uint16(x[4]), NonPriorityCustomer: uint16(x[5]),
			},
		})
	case event.KindARM2Class:
		g.sequence(ports, &meo.ARM2Setting{
			Time: now, MPID: m.mpid, Action: action, Underlying: symbol,
			Count: uint32(e.Limit / millionths), Period: uint32(e.Period.Milliseconds()),
		})
	case event.KindRelief:
		g.sequence(ports, &meo.WidthRelief{Time: now, Underlying: symbol, Multiplier: uint32(min(e.Limit/priceScale, math.MaxUint32))})
	}
}
