package gateway_test

import (
	"testing"
	"time"

	"github.com/nacre-markets/nacre/engine/event"
	. "github.com/nacre-markets/nacre/engine/internal/floor/floortest"
	"github.com/nacre-markets/nacre/engine/wire/meo"
)

// asks has the market maker send requests, and gives their statuses.
func asks(want string, requests ...meo.Request) story {
	return after(func(*scene) {}, want, requests...)
}

func after(before func(*scene), want string, requests ...meo.Request) story {
	return story{want, func(s *scene) (got string) {
		before(s)
		for _, r := range requests {
			got += s.alpha.Ask(r)
		}
		return got
	}}
}

func eemAsks(want string, r meo.Request) story {
	return story{want, func(s *scene) string { return s.beta.Ask(r) }}
}

func closeWindow(s *scene) { s.system(event.OrdersClosed) }

func TestEveryARMStatus(t *testing.T) {
	arm := func(edit func(*meo.ARMRequest)) meo.Request {
		r := ARM("ALPA", "IBM", 100)
		edit(r)
		return r
	}
	remove := arm(func(r *meo.ARMRequest) { r.Action = 'D' })
	cover(t, " ABCPDMUNZ*", map[rune]string{'C': "origin multipliers are always on", 'Z': undefined, '*': downgraded}, []story{
		asks("   N", ARM("ALPA", "", 65535), ARM("ALPA", "IBM", 1), remove, remove),
		asks("PPMU", ARM("ALPA", "IBM", 0), ARM("ALPA", "IBM", 65536), ARM("BETA", "IBM", 100), ARM("ALPA", "NONE", 100)),
		asks("ABD",
			arm(func(r *meo.ARMRequest) { r.Action = '?' }),
			arm(func(r *meo.ARMRequest) { r.Multipliers.Firm = 101 }),
			arm(func(r *meo.ARMRequest) { r.Period = 150 })),
	})
}

func TestEveryARM2Status(t *testing.T) {
	remove := arm2("ALPA", "IBM", 'D', 0, 0)
	cover(t, " APDIMUNZ*", map[rune]string{'Z': undefined, '*': downgraded}, []story{
		asks("  N", arm2("ALPA", "IBM", 'S', 3, time.Second), remove, remove),
		asks("APD", arm2("ALPA", "IBM", '?', 3, time.Second), arm2("ALPA", "IBM", 'S', 2, time.Second), arm2("ALPA", "IBM", 'S', 3, 1500*time.Millisecond)),
		asks("MU", arm2("NONE", "IBM", 'S', 3, time.Second), arm2("ALPA", "", 'S', 3, time.Second)),
		eemAsks("I", arm2("BETA", "IBM", 'S', 3, time.Second)),
	})
}

func TestEveryAssignmentStatus(t *testing.T) {
	assign := func(mpid string, product uint32, action byte) meo.Request {
		return &meo.AssignRequest{MPID: meo.NewMPID(mpid), ProductID: product, Action: action}
	}
	cover(t, " AMETIPZ*", map[rune]string{'Z': undefined, '*': downgraded}, []story{
		after(func(s *scene) { s.system(event.AssignmentsOpen) }, "  AMIP",
			assign("ALPA", IBM50Call, 'A'), assign("ALPA", IBM50Call, 'U'), assign("ALPA", IBM50Call, '?'),
			assign("BETA", IBM50Call, 'A'), assign("ALPA", 99, 'A'), assign("ALPA", IBM50Put, 'A')),
		asks("T", assign("ALPA", IBM50Call, 'A')),
		eemAsks("E", assign("BETA", IBM50Call, 'A')),
	})
}

func TestEverySelfTradeStatus(t *testing.T) {
	designate := func(mpid string, action byte) meo.Request {
		return &meo.SelfTradeRequest{MPID: meo.NewMPID(mpid), Action: action}
	}
	cover(t, " MEAZ*", map[rune]string{'Z': undefined, '*': downgraded}, []story{
		eemAsks(" ", designate("BETA", 'D')),
		eemAsks(" ", designate("BETA", 'U')),
		eemAsks("A", designate("BETA", '?')),
		asks("ME", designate("BETA", 'D'), designate("ALPA", 'D')),
	})
}

func TestEveryMassCancelStatus(t *testing.T) {
	all, selective := MassCancel("ALPA", "IBM", 'A', 0), MassCancel("ALPA", "IBM", 'S', 1)
	cover(t, " ABDUNMCJXZ*", map[rune]string{'X': "SLAP is always on", 'Z': undefined, '*': downgraded}, []story{
		asks(" A ND", selective, selective, all, all, selective),
		asks("BUUMJ", MassCancel("ALPA", "IBM", 'S', 0), MassCancel("ALPA", "NONE", 'A', 0), MassCancel("ALPA", "", 'S', 1),
			MassCancel("BETA", "IBM", 'A', 0), MassCancel("ALPA", "IBM", '?', 0)),
		asks("J NN", MassCancel("ALPA", "", 'D', 0), MassCancel("ALPA", "", 'A', 0), all, MassCancel("ALPA", "SPY", 'A', 0)),
		after(closeWindow, "C", all),
	})
}

func TestEveryResetStatus(t *testing.T) {
	all, selective := Reset("ALPA", "IBM", 'A', 0), Reset("ALPA", "IBM", 'S', 1)
	cover(t, " BDUCAMFSXZ*", map[rune]string{'X': "SLAP is always on", 'Z': undefined, '*': downgraded}, []story{
		asks("  D  ", selective, MassCancel("ALPA", "IBM", 'D', 0), selective, all, all),
		asks("BUMS", Reset("ALPA", "IBM", 'S', 0), Reset("ALPA", "", 'A', 0), Reset("BETA", "IBM", 'A', 0), Reset("ALPA", "IBM", 'D', 0)),
		after(closeWindow, "C", all),
		after((*scene).tripARM2, "A", all),
		after(func(s *scene) { s.Apply(&event.Purge{Member: ALPA, Kind: event.KindARM2Firm}) }, "F", all),
	})
}

func TestEverySideResetStatus(t *testing.T) {
	reset := func(mpid string, product uint32, side byte) meo.Request {
		return &meo.SideResetRequest{MPID: meo.NewMPID(mpid), ProductID: product, Side: side}
	}
	offer := &meo.Bulk{SendTime: 1, Units: []meo.Unit{Order("ALPB", 1, 'S', 1, 100)}}
	cover(t, " MCSEZ*", map[rune]string{'Z': undefined, '*': downgraded}, []story{
		after((*scene).tripSide, "  ", reset("ALPB", IBM50Call, 'S'), offer),
		after((*scene).tripSide, "  ", reset("ALPB", 0, 'N'), offer),
		asks("MCSSE", reset("BETA", 0, 'N'), reset("ALPB", 99, 'B'), reset("ALPB", 0, 'B'), reset("ALPB", IBM50Call, 'N'), reset("ALPA", 0, 'N')),
	})
}
