package live

import (
	"slices"

	"github.com/nacre-markets/nacre/engine"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/internal/away"
	"github.com/nacre-markets/nacre/engine/market"
)

// desk is one engine, and what its events have said of it. Replayed events
// say the same, so the schedule repeats nothing after a recovery.
type desk struct {
	market.Session
	engine.Applier
	day      *day
	listings []event.List
	away     *away.Venues // for stocks with no background market

	passed  []event.State // the steps of the engine's day
	classes []*class
	holds   []hold
	// refusal and lifted are what the last command came to.
	refusal event.RejectReason
	lifted  bool
}

// class is an underlying, with its latest Status. Its State is zero until it has one.
type class struct {
	event.Status
	desk   *desk
	symbol string
	closes market.Time
	series []*series
}

type series struct {
	event.List
	class      *class
	state      event.State
	conditions event.Conditions // of a stock
}

// hold is a protection that only an operator can lift.
type hold struct {
	member market.MemberID
	class  market.ClassID
	kind   event.ProtectionKind
	fix    bool // the RPM of FIX orders
}

var heldKinds = []event.ProtectionKind{event.KindARM2Firm, event.KindRPM, event.KindKillSwitch, event.KindCredit, event.KindOrderRate}

func (k *desk) observe(e event.Event) {
	switch e := e.(type) {
	case *event.Rejected:
		k.refusal = e.Reason
	case *event.Listed:
		k.day.listed(k, e)
	case *event.Status:
		k.observeStatus(e)
	case *event.Protection:
		k.observeProtection(e)
	case *event.Conditioned:
		k.day.byID[e.Instrument].conditions = e.Conditions
	}
	if k.away != nil {
		k.away.Observe(e)
	}
	if k.day.background != nil {
		k.day.background.Observe(k.Engine, e)
	}
}

func (k *desk) observeStatus(e *event.Status) {
	switch {
	case e.Instrument != 0:
		k.day.byID[e.Instrument].state = e.State
	case e.Class != 0:
		k.classes[e.Class-1].Status = *e
	default:
		k.passed = append(k.passed, e.State)
	}
}

func (k *desk) observeProtection(e *event.Protection) {
	h := hold{e.Member, e.Class, e.Kind, e.FIX}
	venueWide := e.Class == 0 && slices.Contains(heldKinds, e.Kind)
	switch i := slices.Index(k.holds, h); {
	case !venueWide && e.Kind != event.KindARM2Class:
	case e.Action == event.Trigger && i < 0:
		k.holds = append(k.holds, h)
	case e.Action == event.Lifted && i >= 0:
		k.holds, k.lifted = slices.Delete(k.holds, i, i+1), true
	}
}

// send applies a command, and returns why the engine refused it, or zero.
func (k *desk) send(now market.Time, command event.Command) event.RejectReason {
	k.refusal, k.lifted = 0, false
	k.Apply(now, command)
	return k.refusal
}

func (k *desk) member(mpid string) market.MemberID {
	return market.MemberID(1 + slices.IndexFunc(k.Members, func(m market.Member) bool { return m.MPID == mpid }))
}

func (c *class) trading() bool {
	return c.State == event.Open || c.State == event.LimitState || c.State == event.StraddleState
}

func (c *class) set(now market.Time, state event.State, manual bool, expected market.Time) event.RejectReason {
	return c.desk.send(now, &event.SetStatus{Class: c.Class, State: state, Manual: manual, Expected: expected})
}
