package rerun

import (
	"slices"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// Outcome is what happened to the member in one run.
type Outcome struct {
	Fills    []Fill // still standing after busts and corrections
	Triggers []Trigger
	Outages  []Outage
	// Departs is when any member's executions or protections first differed from
	// the record, in anything but their sequence numbers. It is zero if they never did.
	Departs market.Time
}

// Fill is one of the member's, with the reference market just before it and
// a horizon later. A halt or the close brings the horizon forward. Later is
// empty if the journal ends first.
type Fill struct {
	Time        market.Time
	Underlying  string
	Side        market.Side
	Price       market.Price
	Qty         market.Qty
	Multiplier  int64
	Then, Later market.Quote

	series *series
	marked bool
}

// Trigger is one of ARM, or of ARM² at either level.
type Trigger struct {
	Time market.Time
	Kind event.ProtectionKind
}

// Outage runs from a purge by ARM or ARM² to the member's next resting order
// in the class, the close or the end of the journal.
type Outage struct {
	Underlying string
	From, To   market.Time
}

type meter struct {
	Outcome
	fillOf   map[tradeSide]int
	unmarked int // Fills before this have their Later
}

func (v *venue) measure(e event.Event) {
	switch e := e.(type) {
	case *event.Executed:
		if e.Member == v.day.member {
			v.filled(e)
		}
	case *event.Accepted:
		if e.Member == v.day.member && purgeable(&e.Terms) {
			v.endOutage(v.series[e.Instrument].class)
		}
	case *event.Protection:
		if e.Member == v.day.member && e.Action == event.Trigger && automatic(e.Kind) && e.Kind != event.KindRPM {
			v.tripped(e)
		}
	case *event.Status:
		if e.Class == 0 || e.Instrument != 0 || e.State != event.Halted && e.State != event.Closed {
			return
		}
		for i := v.unmarked; i < len(v.Fills); i++ {
			if v.Fills[i].Underlying == v.session.Underlyings[e.Class-1] {
				v.Fills[i].mark()
			}
		}
		if e.State == event.Closed {
			v.endOutage(e.Class)
		}
	}
}

func (v *venue) filled(e *event.Executed) {
	switch s := v.series[e.Instrument]; e.Action {
	case event.Trade:
		v.fillOf[sideOf(e)] = len(v.Fills)
		v.Fills = append(v.Fills, Fill{
			Time: e.Time, Underlying: s.Underlying, Side: e.Side, Price: e.Price, Qty: e.Qty,
			Multiplier: s.Multiplier, Then: s.reference(), series: s,
		})
	case event.Bust:
		v.Fills[v.fillOf[sideOf(e)]].Qty = 0
	case event.Correction:
		f := &v.Fills[v.fillOf[sideOf(e)]]
		f.Price, f.Qty = e.Price, e.Qty
	}
}

func (v *venue) tripped(e *event.Protection) {
	// Firm-level ARM² is announced on every engine, and then in each class.
	if e.Kind != event.KindARM2Firm || e.Class == 0 && v.index == 0 {
		v.Triggers = append(v.Triggers, Trigger{e.Time, e.Kind})
	}
	if c := &v.classes[e.Class]; e.Class != 0 && c.outage == 0 {
		v.Outages = append(v.Outages, Outage{Underlying: v.session.Underlyings[e.Class-1], From: e.Time})
		c.outage = len(v.Outages)
	}
}

func (v *venue) endOutage(id market.ClassID) {
	if c := &v.classes[id]; c.outage != 0 {
		v.Outages[c.outage-1].To, c.outage = v.now, 0
	}
}

func (f *Fill) mark() {
	if !f.marked {
		f.Later, f.marked = f.series.reference(), true
	}
}

// markBefore marks the fills whose horizon has passed. A quote exactly on a horizon counts.
func (r *run) markBefore(now market.Time) {
	for ; r.unmarked < len(r.Fills) && r.Fills[r.unmarked].Time.Add(r.Horizon) < now; r.unmarked++ {
		r.Fills[r.unmarked].mark()
	}
}

func (r *run) finish() *Outcome {
	r.markBefore(r.now + 1)
	for _, v := range r.venues {
		for id := range v.classes {
			v.endOutage(market.ClassID(id))
		}
		if left := slices.Concat(v.unmatched[:]...); len(left) > 0 && (r.Departs == 0 || timeOf(left[0]) < r.Departs) {
			r.Departs = timeOf(left[0])
		}
	}
	r.Fills = slices.DeleteFunc(r.Fills, func(f Fill) bool { return f.Qty == 0 })
	return new(r.Outcome)
}
