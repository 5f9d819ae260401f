package gateway

import (
	"fmt"
	"time"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/wire/meo"
)

// respond carries out any request but a bulk message.
func (p *port) respond(now market.Time, request meo.Request) meo.Message {
	switch r := request.(type) {
	case *meo.MassCancelRequest:
		table := massCancelStatuses
		if r.Scope == meo.ScopeSLAP {
			table = slapStatuses
		}
		return &meo.MassCancelResponse{ClientMessageID: r.ClientMessageID, MPID: r.MPID, Status: table.of(p.massCancel(now, r))}
	case *meo.ResetRequest:
		table := resetStatuses
		if r.Scope == meo.ScopeSLAP {
			table = slapResetStatuses
		}
		return &meo.ResetResponse{ClientMessageID: r.ClientMessageID, MPID: r.MPID, Status: table.of(p.reset(now, r))}
	case *meo.SideResetRequest:
		return &meo.SideResetResponse{ClientMessageID: r.ClientMessageID, MPID: r.MPID, Status: sideResetStatuses.of(p.resetSide(now, r))}
	case *meo.ARMRequest:
		return &meo.ARMResponse{ClientMessageID: r.ClientMessageID, MPID: r.MPID, Underlying: r.Underlying, Status: armStatuses.of(p.setARM(now, r))}
	case *meo.ARM2Request:
		return &meo.ARM2Response{ClientMessageID: r.ClientMessageID, MPID: r.MPID, Underlying: r.Underlying, Status: arm2Statuses.of(p.setARM2(now, r))}
	case *meo.AssignRequest:
		return &meo.AssignResponse{ClientMessageID: r.ClientMessageID, MPID: r.MPID, Status: assignStatuses.of(p.assign(now, r))}
	case *meo.SelfTradeRequest:
		return &meo.SelfTradeResponse{ClientMessageID: r.ClientMessageID, MPID: r.MPID, Status: selfTradeStatuses.of(p.setSelfTrade(now, r))}
	}
	panic(fmt.Sprintf("gateway: no handler for %T", request))
}

func (p *port) refuse(now market.Time, request event.Request, reason event.RejectReason, m market.MemberID, c market.ClassID) event.RejectReason {
	refusal := &event.Refuse{Request: request, Reason: reason, Class: c}
	refusal.Member, refusal.Port = m, p.id
	p.gateway.apply(now, refusal)
	return reason
}

// fault is a reason to refuse a request, if it holds.
type fault struct {
	holds  bool
	reason event.RejectReason
}

// submit applies a member's command, or refuses it for the first fault that holds.
func (p *port) submit(now market.Time, request event.Request, m market.MemberID, c market.ClassID, command event.Command, faults ...fault) event.RejectReason {
	if m == 0 {
		return p.refuse(now, request, event.UnknownMPID, m, c)
	}
	for _, f := range faults {
		if f.holds {
			return p.refuse(now, request, f.reason, m, c)
		}
	}
	return p.gateway.apply(now, command).reason
}

func blank(s meo.Symbol) bool { return len(unpadded(s[:])) == 0 }

func (g *Gateway) classID(s meo.Symbol) market.ClassID {
	meo.Pad(s[len(unpadded(s[:])):], "")
	return g.classIDs[s]
}

var scopes = [256]event.Scope{meo.ScopeAll: event.Full, meo.ScopeDay: event.Hybrid, meo.ScopeSLAP: event.Selective}

// massCancel takes a blank underlying for all of the engine's, as MIAX's quoting protocol does.
func (p *port) massCancel(now market.Time, r *meo.MassCancelRequest) event.RejectReason {
	c := &event.MassCancel{Member: p.member(r.MPID), Class: p.gateway.classID(r.Underlying), Scope: scopes[r.Scope]}
	if c.Scope == event.Selective {
		c.SLAP = event.SLAPCodes(r.SLAP)
	}
	return p.submit(now, event.RequestMassCancel, c.Member, c.Class, c,
		fault{c.Class == 0 && !blank(r.Underlying), event.UnknownUnderlying},
		fault{c.Scope == 0, event.InvalidScope})
}

func (p *port) reset(now market.Time, r *meo.ResetRequest) event.RejectReason {
	c := &event.Reset{Member: p.member(r.MPID), Class: p.gateway.classID(r.Underlying), Selective: r.Scope == meo.ScopeSLAP}
	if c.Selective {
		c.SLAP = event.SLAPCodes(r.SLAP)
	}
	return p.submit(now, event.RequestReset, c.Member, c.Class, c,
		fault{c.Class == 0, event.UnknownUnderlying},
		fault{!c.Selective && r.Scope != meo.ScopeAll, event.InvalidScope})
}

func (p *port) resetSide(now market.Time, r *meo.SideResetRequest) event.RejectReason {
	c := &event.ResetSide{Member: p.member(r.MPID), Instrument: market.InstrumentID(r.ProductID), Side: sides[r.Side]}
	return p.submit(now, event.RequestReset, c.Member, 0, c,
		fault{r.ProductID == 0 && r.Side != meo.BothSides || r.ProductID != 0 && c.Side == 0, event.InvalidSide})
}

func (p *port) setARM(now market.Time, r *meo.ARMRequest) event.RejectReason {
	c := &event.SetARM{Member: p.member(r.MPID), Class: p.gateway.classID(r.Underlying), Delete: r.Action == meo.ActionDelete}
	if m := r.Multipliers; !c.Delete {
		c.Percent, c.Period = int(r.Percentage), time.Duration(r.Period)*time.Millisecond
		c.Multipliers = [market.Origins]int{
			int(m.MarketMaker), int(m.AwayMarketMaker), int(m.BrokerDealer), int(m.Firm), int(m.PriorityCustomer), int(m.NonPriorityCustomer),
		}
	}
	return p.submit(now, event.RequestSetting, c.Member, c.Class, c,
		fault{!c.Delete && r.Action != meo.ActionSet, event.InvalidRequest},
		fault{c.Class == 0 && !blank(r.Underlying), event.UnknownUnderlying})
}

func (p *port) setARM2(now market.Time, r *meo.ARM2Request) event.RejectReason {
	c := &event.SetARM2{Member: p.member(r.MPID), Class: p.gateway.classID(r.Underlying), Delete: r.Action == meo.ActionDelete}
	if !c.Delete {
		c.Count, c.Period = int64(r.Count), time.Duration(r.Period)*time.Millisecond
	}
	return p.submit(now, event.RequestSetting, c.Member, c.Class, c,
		fault{!c.Delete && r.Action != meo.ActionSet, event.InvalidRequest},
		fault{c.Class == 0, event.UnknownUnderlying})
}

func (p *port) assign(now market.Time, r *meo.AssignRequest) event.RejectReason {
	c := &event.Assign{Member: p.member(r.MPID), Instrument: market.InstrumentID(r.ProductID), Delete: r.Action == meo.ActionUnassign}
	return p.submit(now, event.RequestSetting, c.Member, 0, c, fault{!c.Delete && r.Action != meo.ActionAssign, event.InvalidRequest})
}

func (p *port) setSelfTrade(now market.Time, r *meo.SelfTradeRequest) event.RejectReason {
	c := &event.SetSelfTrade{Member: p.member(r.MPID), Delete: r.Action == meo.ActionUnassign}
	return p.submit(now, event.RequestSetting, c.Member, 0, c, fault{!c.Delete && r.Action != meo.ActionDesignate, event.InvalidRequest})
}
