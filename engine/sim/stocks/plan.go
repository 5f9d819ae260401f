package stocks

import (
	"math"
	"math/rand/v2"
	"time"
)

// A stock's pace and volatility hold for this long.
const slotTime = 10 * time.Second

// The parts of a day's variance. What is left is the stock's own wandering.
const (
	marketPart = 0.25
	takersPart = 0.35
	newsPart   = 0.08
	newsPerDay = 6
)

// Shock is a move that the day is bound to have.
type Shock struct {
	// At is the time after the open. The move takes Over, and trading is then halted for Halt.
	At, Over, Halt time.Duration
	// Change is in the logarithm of the price.
	Change float64
}

// slot is a stock's plan for slotTime.
type slot struct {
	activity float64 // its part of a usual day's arrivals
	urgency  float64 // takers among them, relative to the whole day
	variance float64 // of the log value
	width    float64 // of the spread, relative to the usual
	drift    float64 // the log change that news and shocks bring
}

// moodSize is the standard deviation of the logarithm of volatility within a day, its shape aside.
const moodSize = 0.4

const spellSlots = int(15 * time.Minute / slotTime)

// newMood returns the ups and downs of volatility, by slot. It is the sum of
// three memories, because real volatility clusters over minutes and hours alike.
func newMood(r *rand.Rand, slots int) []float64 {
	mood := make([]float64, slots)
	for _, memory := range []struct {
		time time.Duration
		size float64
	}{{time.Minute, 0.45}, {12 * time.Minute, 0.85}, {time.Hour, 0.25}} {
		keep := math.Exp(-float64(slotTime) / float64(memory.time))
		level := r.NormFloat64()
		for i := range mood {
			level = keep*level + math.Sqrt(1-keep*keep)*r.NormFloat64()
			mood[i] += memory.size * level
		}
	}
	return mood
}

// planDay draws how busy and how volatile a stock is through the day. Half its mood is the market's.
func (v *venue) planDay(s Stock, common []float64) []slot {
	plan, mood := make([]slot, v.slots()), newMood(v.rand, v.slots())
	for i := range mood {
		mood[i] += common[i]
	}
	// Every day gets the same amount of clustering, and luck only says where.
	mean, squares := sum(mood)/float64(len(mood)), 0.0
	for _, m := range mood {
		squares += (m - mean) * (m - mean)
	}
	for i := range mood {
		mood[i] = (mood[i] - mean) * moodSize / math.Sqrt(squares/float64(len(mood)))
	}
	turbulence := s.Turbulence
	if turbulence == 0 {
		turbulence = 1
	}
	for range newsPerDay {
		i, size := v.rand.IntN(len(plan)), news(v.rand)
		plan[i].drift += size * turbulence * s.Volatility * math.Sqrt(newsPart/newsPerDay)
		stir(mood[i:], 0.4*math.Abs(size), 8*time.Minute)
	}
	var activity, variance float64
	for i := range plan {
		x := (float64(i) + 0.5) / float64(len(plan))
		p := &plan[i]
		// Trading follows the bursts more than the long spells, which would hide the day's shape.
		around := mood[max(i-spellSlots, 0):min(i+spellSlots, len(mood))]
		burst := mood[i] - 0.7*sum(around)/float64(len(around))
		p.activity, p.variance = s.Activity.at(x)*math.Exp(0.7*burst), s.Variance.at(x)*math.Exp(2*mood[i])
		p.urgency = s.Urgency.at(x) * math.Exp(0.3*burst)
		p.width = s.Width.at(x) * math.Exp(0.3*mood[i]) * math.Pow(turbulence, 0.7)
		activity, variance = activity+p.activity, variance+p.variance
	}
	// Shocks add to the day's variance, but share out the same arrivals.
	fright := make([]float64, len(plan))
	for _, shock := range s.Shocks {
		first, n := min(int(shock.At/slotTime), len(plan)-1), max(int(shock.Over/slotTime), 1)
		for i := first; i < min(first+n, len(plan)); i++ {
			plan[i].drift += shock.Change / float64(n)
			stir(fright[i:], math.Log1p(math.Abs(shock.Change)/s.Volatility)/float64(n), 15*time.Minute)
		}
	}
	activity = 0
	daily := turbulence * s.Volatility
	var urgency float64
	for i := range plan {
		p, f := &plan[i], math.Exp(min(fright[i], 1.8))
		p.variance *= f * f * v.dayPart() * (daily * daily) / variance
		p.activity, p.width = p.activity*f, p.width*f
		activity, urgency = activity+p.activity, urgency+p.activity*p.urgency
	}
	for i := range plan {
		plan[i].activity *= v.dayPart() / activity
		plan[i].urgency *= activity / urgency
	}
	return plan
}

// news has a mean of 0 and a variance of 1. Bad news is rarer than good, and larger.
func news(r *rand.Rand) float64 {
	const bad = 0.4
	size := (1 + r.Float64()) / 1.53
	if r.Float64() < bad {
		return -size * math.Sqrt((1-bad)/bad)
	}
	return size * math.Sqrt(bad/(1-bad))
}

// stir raises a mood, which then calms down.
func stir(mood []float64, by float64, memory time.Duration) {
	keep := math.Exp(-float64(slotTime) / float64(memory))
	for i := range mood {
		mood[i] += by
		by *= keep
	}
}

// planEven is a day on which every slot is the usual one.
func (v *venue) planEven(m *Model) []slot {
	plan := make([]slot, v.slots())
	part := float64(slotTime) / float64(dayLength)
	for i := range plan {
		plan[i] = slot{activity: part, variance: part * m.Volatility * m.Volatility, urgency: 1, width: 1}
	}
	return plan
}
