package gateway

import (
	"cmp"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/wire/meo"
)

// cancelRule is a row of MEO's table of cancel notifications.
type cancelRule struct {
	letter meo.CancelReason
	reach  reach
}

type reach uint8

const (
	// single cancels are told to every port that takes cancels.
	single reach = iota
	// expected cancels are those that a response or a trigger has told of.
	// Limited ports are spared them, and all ports those of auto-replace orders.
	expected
)

var cancelRules = [256]cancelRule{
	event.ByMember:     {meo.CancelUser, expected},
	event.ByMassCancel: {meo.CancelMassCancel, expected},
	event.BySLAP:       {meo.CancelSLAP, expected},
	event.ByARM:        {meo.CancelARM, expected},
	event.ByARM2Firm:   {meo.CancelARM2Firm, expected},
	event.ByRPM:        {meo.CancelRPMOrders, expected},
	event.ByDisconnect: {meo.CancelDisconnect, expected},
	event.ByOperator:   {meo.CancelHelpDesk, expected},
	event.ByKillSwitch: {meo.CancelHelpDesk, expected},

	event.ByDeactivation:    {meo.CancelHelpDesk, single},
	event.ByRejectedReplace: {meo.CancelAutoReplaceRefused, single},
	event.Unfilled:          {meo.CancelUnexecuted, single},
	event.BySelfTrade:       {meo.CancelSelfTrade, single},
	event.ByPriceProtection: {meo.CancelPriceProtection, single},
	event.ByAwayMarket:      {meo.CancelPriceProtection, single},
	event.ByPostOnly:        {meo.CancelPostOnly, single},
	event.ByLULD:            {meo.CancelLULD, single},
	event.BySSP:             {meo.CancelSideProtection, single},
	event.BySLAPReplace:     {meo.CancelReplaceBlockedBySLAP, single},
	event.ByRPMReplace:      {meo.CancelReplaceBlockedByRPM, single},
}

func (g *Gateway) canceled(e *event.Canceled) {
	var o order
	if !g.reduce(e.Member, e.Order, e.Qty, &o) {
		return
	}
	rule := cancelRules[e.Reason]
	switch e.Reason {
	case event.ByReplace:
		g.replaced.order, g.replaced.canceled = o, *e
		return
	case event.Expired:
		o.Size = uint32(e.Qty)
		g.expired = append(g.expired, o)
		g.doneForDay(e.Time)
		return
	case event.ByMember:
		o.originator = cmp.Or(g.canceler, o.originator)
	case event.ByRPM:
		rule.letter = cmp.Or(g.members[e.Member].rpm, rule.letter)
	}
	g.tellCanceled(&o, e, rule)
}

func (g *Gateway) tellCanceled(o *order, e *event.Canceled, rule cancelRule) {
	if o.auto && rule.reach == expected {
		return
	}
	g.message = meo.CancelNotification{
		Time: g.clock(e.Time), MPID: o.MPID, ProductID: o.ProductID, LiquidityType: meo.BinaryOrder,
		ClientMessageID: o.ClientMessageID, ClientOrderID: o.ClientOrderID, BulkIndex: o.BulkIndex,
		Side: o.Side, Size: uint32(e.Qty), EngineSeq: e.Seq, Reason: cmp.Or(rule.letter, meo.CancelUndefined),
	}.Append(g.message[:0])
	for _, p := range g.members[o.member].ports {
		switch {
		case !p.wants(p.cancels, o.originator), p.cancels.limited && rule.reach == expected:
		case p.SequencedCancels:
			p.line.Sequence(g.message)
		default:
			p.line.Send(g.message)
		}
	}
}
