package stocks

import (
	"math"
	"math/rand/v2"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

const (
	// This many takers go past the best price if it shows too little, by up to a spread.
	walkShare = 0.5
	// A sweeper enters a race this many times as often as an arrival is a taker.
	sweeperZeal = 4
)

func (s *stock) takerShare() float64 {
	taking := s.taking * s.plan[s.slot].urgency
	return taking / (1 + taking)
}

// take trades for a customer, and moves the value by as much as the side was a surprise.
func (s *stock) take() {
	v := s.venue
	side, surprise := s.sides.next(v.rand, s.Persistence)
	wanted := s.TakerSizes.pick(v.rand)
	if first := s.book.First(side.Opposite()); first != nil {
		reach := first.Price()
		if v.chance(walkShare) {
			reach += price(sign(side) * s.spread())
		}
		var qty market.Qty
		var limit market.Price
		for o := range s.book.Orders(side.Opposite()) {
			if qty >= market.Qty(wanted) || !side.Reaches(reach, o.Price()) {
				break
			}
			qty, limit = qty+o.Open(), o.Price()
		}
		s.request(s.order(v.takers.against(v.rand, first.Data.member), side, limit, min(qty, market.Qty(wanted)), event.IOC))
	}
	// Impact grows with the square root of the size.
	s.move(surprise * math.Sqrt(takersPart*s.arrivalVariance()/s.takerShare()*wanted/s.meanTake))
}

// race settles an order that the value has passed: its owner pulls it, unless a sweeper is faster.
func (s *stock) race(o *order) {
	v := s.venue
	owner := o.Data.member
	sweeper := v.sweepers.against(v.rand, owner)
	wins := owner.latencyUS / (owner.latencyUS + sweeper.latencyUS)
	if s.state == event.Open && v.chance(sweeperZeal*s.taking*s.plan[s.slot].urgency*wins) {
		s.request(s.order(sweeper, o.Side().Opposite(), o.Price(), o.Open(), event.IOC))
	}
	if o.Resting() {
		s.cancel(o)
	}
}

// sides remembers which way takers went. Large orders are worked in pieces, so a
// taker often repeats an earlier one, whose distance follows a power law.
type sides struct {
	past   [sidesMemory]float64 // 1 or -1, in a ring
	latest int
}

const sidesMemory = 128

// echo is how likely each distance is, from 1.
var echo = func() (weights [sidesMemory]float64) {
	for i := range weights {
		weights[i] = math.Pow(float64(i+1), -2.1)
	}
	total := sum(weights[:])
	for i := range weights {
		weights[i] /= total
	}
	return weights
}()

// next draws a side. Its surprise has a mean of 0 and a variance of 1 whatever
// came before, so prices are unpredictable although sides are not.
func (s *sides) next(r *rand.Rand, persistence float64) (side market.Side, surprise float64) {
	var expected float64
	for i, weight := range &echo {
		expected += weight * s.past[(s.latest+sidesMemory-i)%sidesMemory]
	}
	expected *= min(persistence/(0.64+0.26*persistence), 0.95) // about the share of repeats that gives this correlation
	if side = market.Sell; r.Float64() < (1+expected)/2 {
		side = market.Buy
	}
	s.latest = (s.latest + 1) % sidesMemory
	s.past[s.latest] = sign(side)
	return side, (sign(side) - expected) / math.Sqrt(1-expected*expected)
}
