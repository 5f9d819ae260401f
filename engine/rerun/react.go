package rerun

import (
	"slices"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// stands reports whether a recorded command is sent as it is.
func (v *venue) stands(command event.Command) bool {
	switch c := command.(type) {
	case nil, *event.SetOpenElsewhere, *event.Amend:
		return false
	case *event.Purge:
		return firmWide(c) == nil
	case *event.SetARM:
		return c.Member != v.day.member
	case *event.Reset:
		if c.Selective || c.Class == 0 || int(c.Class) >= len(v.classes) || c.Member == 0 || int(c.Member) >= len(v.habits) {
			return true
		}
		// A reset meant for another trigger must not cut this one short.
		a := v.account(c.Member, c.Class)
		return !automatic(a.in[replayed].blockedBy) || v.recordResets(a)
	case *event.Release:
		k := holdKey{place{v.index, c.Member, c.Class}, c.Kind, c.FIX}
		return v.holds[replayed][k] == 0 || together(v.holds[recorded][k], v.holds[replayed][k])
	}
	return true
}

// answer schedules what follows a protection in either world. Each action
// first asks whether the record already provides it.
func (v *venue) answer(world int, e *event.Protection) {
	habits := &v.habits[e.Member]
	switch {
	case isHold(e):
		k, since := holdKey{place{v.index, e.Member, e.Class}, e.Kind, e.FIX}, e.Time
		if world == replayed && e.Action == event.Trigger {
			v.after(habits.Release.Median, func() {
				if v.holds[replayed][k] == since && !together(v.holds[recorded][k], since) {
					v.send(&event.Release{Member: k.member, Class: k.class, Kind: k.kind, FIX: k.fix})
				}
			})
		}
		for class := market.ClassID(1); !e.FIX && int(class) < len(v.classes); class++ {
			if a := v.account(e.Member, class); a.in[replayed].blockedBy != 0 && (e.Class == 0 || e.Class == class) {
				v.resetLater(a)
			}
		}
	case e.Kind == event.KindSSP && e.Action == event.Trigger && world == replayed:
		k := sideKey{e.Member, e.Instrument, e.Side}
		v.after(habits.Reset.Median, func() {
			if v.sides[replayed][k] != 0 && v.sides[recorded][k] == 0 {
				v.send(&event.ResetSide{Member: k.member, Instrument: k.instrument, Side: k.side})
			}
		})
	case e.Kind == event.KindSLAP && e.Action == event.Trigger && world == replayed:
		v.after(habits.Reset.Median, func() { v.resetCodes(v.account(e.Member, e.Class)) })
	case !isBlock(e) || e.Action != event.Trigger:
	case world == replayed:
		if automatic(e.Kind) {
			v.resetLater(v.account(e.Member, e.Class))
		}
	default:
		a := v.account(e.Member, e.Class)
		if !automatic(e.Kind) {
			a.pulled = nil // it would have lost them anyway
			return
		}
		if !a.silent {
			a.silent, a.pulled = true, a.in[recorded].orders.oldestFirst()
			v.classes[a.class].silent = append(v.classes[a.class].silent, a)
		}
		v.followLater(a)
	}
}

func (v *venue) resetLater(a *account) {
	habits := &v.habits[a.member]
	due := v.now.Add(habits.Reset.Median)
	a.resetAt = due
	v.after(habits.Reset.Median, func() {
		if a.resetAt != due || a.in[replayed].blockedBy == 0 || v.held(a) || v.recordResets(a) {
			return
		}
		v.send(&event.Reset{Member: a.member, Class: a.class})
		v.after(habits.Requote.Median, func() { v.requote(a) })
	})
}

// requote enters what the member has resting in the record and lacks in the re-run.
func (v *venue) requote(a *account) {
	has := map[slot]bool{}
	for _, o := range a.in[replayed].orders {
		has[o.slot()] = true
	}
	wanted := a.pulled
	if !a.silent {
		wanted = a.in[recorded].orders.oldestFirst()
	}
	for _, o := range wanted {
		if a.in[replayed].blockedBy != 0 {
			return
		}
		if o.Qty = o.open; a.silent {
			o.Price = v.series[o.Instrument].pegged(&o)
		}
		if !has[o.slot()] && o.Price > 0 {
			v.move(&o, &o.Enter)
		}
	}
}

// followLater stands in for the quoting that a recorded trigger cut off. Left
// as they were, the spared orders would be picked off all through the silence.
func (v *venue) followLater(a *account) {
	if a.following {
		return
	}
	a.following = true
	v.after(v.habits[a.member].React.Median, func() {
		a.following = false
		for _, o := range a.in[replayed].orders.oldestFirst() {
			price := v.series[o.Instrument].pegged(&o)
			if !a.silent || a.in[replayed].blockedBy != 0 || price == o.Price {
				continue
			}
			switch o.Price = price; {
			case price == 0:
				v.withdraw(&o)
			case o.Entry == event.AutoReplace:
				o.Qty = o.open
				v.move(&o, &o.Enter)
			default:
				v.move(&o, &event.Replace{Enter: o.Enter, Target: o.ClientID})
			}
		}
	})
}

// resume ends a silence: the record speaks for the member again, so the stand-ins go.
func (v *venue) resume(a *account) {
	c := &v.classes[a.class]
	a.silent, a.pulled, c.silent = false, nil, slices.DeleteFunc(c.silent, func(other *account) bool { return other == a })
	for _, o := range a.in[replayed].orders.oldestFirst() {
		v.withdraw(&o)
	}
	v.resetCodes(a)
}

// resetCodes lifts the SLAP codes that only the re-run holds. A recorded purge
// of the whole class cleared them, so the record has no reset for them.
func (v *venue) resetCodes(a *account) {
	if codes := a.in[replayed].slap &^ a.in[recorded].slap; codes != 0 {
		v.send(&event.Reset{Member: a.member, Class: a.class, Selective: true, SLAP: codes})
	}
}

func (v *venue) move(o *order, c event.Command) {
	v.moving = o
	v.send(c)
	v.moving = nil
}

func (v *venue) withdraw(o *order) {
	if o.Entry != event.AutoReplace {
		v.send(&event.Cancel{Member: o.Member, Instrument: o.Instrument, Target: o.ClientID})
		return
	}
	o.Price, o.Qty = 0, 0
	v.send(&o.Enter)
}
