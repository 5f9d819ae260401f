package sim

import (
	"math"
	"time"

	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/sim/internal/agenda"
)

// schedule runs actions in time order, and those at one time in the order given.
type schedule struct {
	now     market.Time
	pending agenda.Agenda
}

func (s *schedule) at(t market.Time, do func()) { s.pending.Add(t, do) }

// Now and At make it an equities.Clock.
func (s *schedule) Now() market.Time            { return s.now }
func (s *schedule) At(t market.Time, do func()) { s.at(t, do) }

func (s *schedule) after(d time.Duration, do func()) { s.at(s.now.Add(d), do) }

// runNext runs the next action, unless there is none before end.
func (s *schedule) runNext(end market.Time) bool {
	at, do := s.pending.Next(end)
	if do == nil {
		return false
	}
	s.now = max(s.now, at)
	do()
	return true
}

// The day is busiest after the open and before the close. These put about 15%
// of it in the first half hour, 5% in one at midday and 10% in the last.
const (
	flatShare                  = 0.78
	openingShare, openingDecay = 0.16, 0.08
	closingShare, closingDecay = 0.06, 0.05
)

func (w *world) elapsed() float64 {
	return max(0, min(float64(w.now-w.opens)/float64(w.closes-w.opens), 1))
}

// clock is the part of the day's activity that lies before now.
func (w *world) clock() float64 {
	x := w.elapsed()
	return flatShare*x + openingShare*(1-math.Exp(-x/openingDecay)) + closingShare*math.Exp((x-1)/closingDecay)
}

// wait returns how long a part of the day's activity takes at the present pace.
func (w *world) wait(part float64) time.Duration {
	x := w.elapsed()
	pace := flatShare + openingShare/openingDecay*math.Exp(-x/openingDecay) + closingShare/closingDecay*math.Exp((x-1)/closingDecay)
	return time.Duration(min(part/pace, 1) * float64(w.closes-w.opens))
}

// jitter varies a delay, to at most three times itself.
func (w *world) jitter(d time.Duration) time.Duration {
	return time.Duration(float64(d) * min(math.Exp(0.4*w.rand.NormFloat64()), 3))
}

func (w *world) chance(p float64) bool { return w.rand.Float64() < p }

func microseconds(n int) time.Duration { return time.Duration(n) * time.Microsecond }

// recur calls do about perDay times in the trading day, more evenly spread than by pure chance.
func (w *world) recur(perDay float64, do func()) {
	if perDay == 0 {
		return
	}
	gap := min(float64(w.closes-w.opens)/perDay, float64(365*24*time.Hour))
	var next func()
	next = func() {
		do()
		w.after(time.Duration(gap*(0.5+w.rand.Float64())), next)
	}
	w.at(max(w.now, w.opens).Add(time.Duration(gap*w.rand.Float64())), next)
}
