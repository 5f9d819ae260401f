package match

import "github.com/nacre-markets/nacre/engine/event"

// checkSLAP gives MassCancelBlock under any wider purge, which has already cleared the codes.
func checkSLAP(a *account, codes event.SLAPCodes) event.RejectReason {
	switch {
	case codes == 0:
		return event.NoSLAPCodes
	case a.block != 0:
		return event.MassCancelBlock
	}
	return 0
}

func (e *Engine) purgeSLAP(a *account, codes event.SLAPCodes) event.RejectReason {
	if reason := checkSLAP(a, codes); reason != 0 {
		return reason
	}
	if codes&^a.slap == 0 {
		return event.AlreadyCanceled
	}
	a.slap |= codes
	e.trigger(a, event.Protection{Kind: event.KindSLAP, Scope: event.Selective, SLAP: codes, SLAPHeld: a.slap})
	return 0
}

func (e *Engine) resetSLAP(a *account, codes event.SLAPCodes) event.RejectReason {
	reason := checkSLAP(a, codes)
	if reason == 0 && codes&a.slap != 0 {
		a.slap &^= codes
		e.lift(event.Protection{
			Member: a.member.id, Class: a.class.id, Kind: event.KindSLAP, Scope: event.Selective, SLAP: codes, SLAPHeld: a.slap,
		})
	}
	return reason
}
