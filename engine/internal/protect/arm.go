// Package protect counts what the risk protections count. It knows nothing
// of books or venues: the engine says which fills count and acts on a trip.
package protect

import (
	"math/big"
	"slices"
	"time"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// Limits of an ARM setting, from the MEO and MEI specifications.
const (
	percentMax = 65_535
	periodStep = 100 * time.Millisecond
	periodMax  = 15 * time.Second
)

// MultiplierCeiling bounds the multipliers that a venue can allow, so that sums fit 64 bits.
const MultiplierCeiling = 1000

// CheckARM returns why a setting is out of range, or zero.
func CheckARM(s *market.ARMSetting, multiplierMax int) event.RejectReason {
	switch {
	case s.Percent < 1 || s.Percent > percentMax:
		return event.InvalidPercent
	case s.Period < periodStep || s.Period > periodMax || s.Period%periodStep != 0:
		return event.InvalidPeriod
	case slices.Min(s.Multipliers[:]) < 0 || slices.Max(s.Multipliers[:]) > multiplierMax:
		return event.InvalidMultiplier
	}
	return 0
}

// Fill is an execution that counts toward ARM.
type Fill struct {
	event.Head
	Instrument market.InstrumentID
	PutCall    market.PutCall
	Side       market.Side
	Qty        market.Qty
	Size       market.Qty // of the order, as entered
	Contra     market.Origin
}

// Reading is a window's state after a fill.
type Reading struct {
	Added, Level event.Percent
	Since        uint64 // Seq of the oldest fill that counts
	Tripped      bool
}

// share is a fill's part of the engagement: exactly weighted/Size percent.
type share struct {
	Fill
	weighted int64
}

// A running sum counts units this fine, and is exact to within one per fill.
const (
	unitsPerPercent = 1e12
	unitsPerStated  = unitsPerPercent / int64(event.OnePercent)
)

func (s *share) units() int64 {
	size := int64(s.Size)
	return s.weighted/size*unitsPerPercent + s.weighted%size*unitsPerPercent/size
}

// bucket separates calls from puts and buys from sells, for netting.
func (s *share) bucket() int { return int(s.PutCall&1)<<1 | int(s.Side&1) }

// Window is one MPID's engagement in one class. The zero Window is empty.
type Window struct {
	// Fills stay for the longest period, because a member can lengthen its own.
	shares []share
	first  int      // shares[first:] are within the current period
	sums   [4]int64 // of shares[first:], by bucket
}

// Add counts a fill and looks back over the period: a fill exactly one period
// old no longer counts. Earlier fills keep the multipliers they traded under.
func (w *Window) Add(f *Fill, s *market.ARMSetting, net bool) Reading {
	w.slide(f.Time, s.Period)
	added := share{*f, 10 * int64(f.Qty) * int64(s.Multipliers[f.Contra-1])}
	w.shares = append(w.shares, added)
	w.sums[added.bucket()] += added.units()

	level := w.sums[0] + w.sums[1] + w.sums[2] + w.sums[3]
	if net {
		level = abs(w.sums[0]-w.sums[1]) + abs(w.sums[2]-w.sums[3])
	}
	limit := int64(s.Percent) * unitsPerPercent
	tripped, doubt := level >= limit, int64(len(w.shares)-w.first)
	if abs(level-limit) <= doubt {
		// Too close for the rounded sum to decide, as with three thirds.
		tripped = w.exact(net).Cmp(big.NewRat(int64(s.Percent), 1)) >= 0
	}
	// The stated level takes the benefit of the doubt, so that parts of a whole
	// add up to it, but never contradicts the decision.
	if level += doubt; !tripped {
		level = min(level, limit-1)
	}
	return Reading{
		Added:   event.Percent(added.units() / unitsPerStated),
		Level:   event.Percent(level / unitsPerStated),
		Since:   w.shares[w.first].Seq,
		Tripped: tripped,
	}
}

func (w *Window) slide(now market.Time, period time.Duration) {
	cutoff := now.Add(-period)
	for ; w.first < len(w.shares) && w.shares[w.first].Time <= cutoff; w.first++ {
		w.sums[w.shares[w.first].bucket()] -= w.shares[w.first].units()
	}
	for ; w.first > 0 && w.shares[w.first-1].Time > cutoff; w.first-- {
		w.sums[w.shares[w.first-1].bucket()] += w.shares[w.first-1].units()
	}
	// Dropping half at a time keeps the cost per fill constant.
	if half := (len(w.shares) + 1) / 2; half > 0 && w.shares[half-1].Time <= now.Add(-periodMax) {
		w.shares = slices.Delete(w.shares, 0, half)
		w.first -= half
	}
}

func (w *Window) exact(net bool) *big.Rat {
	var sums [2]big.Rat
	for _, s := range w.shares[w.first:] {
		part := big.NewRat(s.weighted, int64(s.Size))
		if net && s.Side == market.Sell {
			part.Neg(part)
		}
		sums[s.PutCall&1].Add(&sums[s.PutCall&1], part)
	}
	return sums[0].Add(sums[0].Abs(&sums[0]), sums[1].Abs(&sums[1]))
}

// Forget drops the fills on one side of a series, for reset-on-quote.
func (w *Window) Forget(instrument market.InstrumentID, side market.Side) {
	w.shares = slices.DeleteFunc(w.shares, func(s share) bool {
		return s.Instrument == instrument && s.Side == side
	})
	// The next Add slides back over whatever still counts.
	w.first, w.sums = len(w.shares), [4]int64{}
}

// Empty forgets every fill.
func (w *Window) Empty() { *w = Window{shares: w.shares[:0]} }

func abs(n int64) int64 { return max(n, -n) }
