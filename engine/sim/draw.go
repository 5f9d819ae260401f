package sim

import (
	"math"
	"time"

	"github.com/nacre-markets/nacre/engine/market"
)

// span is a range of durations.
type span struct{ least, most time.Duration }

// between draws from a positive range so that each doubling is as likely as any other.
func (w *world) between(least, most float64) float64 {
	return least * math.Pow(most/least, w.rand.Float64())
}

func (w *world) within(s span) time.Duration {
	return time.Duration(w.between(float64(s.least), float64(s.most)))
}

// count is between for whole numbers, both ends included.
func (w *world) count(least, most int) int { return int(w.between(float64(least), float64(most+1))) }

func (w *world) lots(least, most int) market.Qty { return market.Qty(w.count(least, most)) }

// about varies a size by up to a third either way.
func (w *world) about(qty market.Qty) market.Qty {
	return max(market.Qty(float64(qty)*w.between(0.75, 1.33)+0.5), 1)
}

func (w *world) anySide() market.Side { return market.Buy + market.Side(w.rand.IntN(2)) }

func oneOf[T any](w *world, list []T) T { return list[w.rand.IntN(len(list))] }
