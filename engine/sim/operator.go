package sim

import (
	"math"
	"slices"
	"time"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

const (
	// A member needs about this long to find the cause of a hold and have an operator lift it.
	releaseTime = 3 * time.Minute

	// A trade is an obvious error when it is this far from fair value, both in dollars and as a part of it.
	errorMin, errorPart = 0.25, 0.12
	// Few losers ask for a review, and the venue is slow to take another.
	reviewChance          = 0.2
	reviewTime, reviewGap = 10 * time.Minute, 2 * time.Hour
)

// callOperator has the member's holds lifted some minutes from now. On a live
// venue a kill switch is a real operator's doing, and stays.
func (d *desk) callOperator() {
	w := d.world
	if d.calling || len(d.holds) == 0 {
		return
	}
	d.calling = true
	w.after(w.jitter(releaseTime), func() {
		d.calling = false
		for _, h := range slices.Clone(d.holds) {
			if h.kind != event.KindKillSwitch || !w.live {
				h.venue.engine.Apply(w.now, &event.Release{Member: d.id, Class: h.class, Kind: h.kind, FIX: h.fix})
			}
		}
	})
}

// purgeAll has the venue pull the member's orders on every engine.
func (d *desk) purgeAll(kind event.ProtectionKind) {
	for _, v := range d.world.venues {
		v.engine.Apply(d.world.now, &event.Purge{Member: d.id, Kind: kind})
	}
}

// reviews is the venue's handling of obvious errors.
type reviews struct {
	first event.Executed // the side already seen of a trade that qualifies
	next  market.Time
}

// review sees each side of each trade, and now and then has one that was far
// from fair value busted, or adjusted to that value.
func (w *world) review(s *series, e *event.Executed) {
	r := &w.reviews
	if w.now < r.next || math.Abs(dollars(e.Price)-s.value) < max(errorMin, errorPart*s.value) {
		return
	}
	if r.first.Trade != e.Trade {
		r.first = *e
		return
	}
	if !w.chance(reviewChance) {
		return
	}
	r.next = w.now.Add(reviewGap)
	fills, amend := [2]event.Executed{r.first, *e}, event.Amend{Action: event.Bust}
	if fair := s.around(market.Sell, s.value, 0); fair != 0 && w.chance(0.5) {
		amend = event.Amend{Action: event.Correction, Price: fair, Qty: e.Qty}
	}
	w.after(w.jitter(reviewTime), func() {
		for _, amend.Fill = range fills {
			s.class.send(&amend)
		}
	})
}
