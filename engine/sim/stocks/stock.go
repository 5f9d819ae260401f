package stocks

import (
	"cmp"
	"math"
	"time"

	"github.com/nacre-markets/nacre/engine/book"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// The value stays where both sides of a book can be priced.
const valueMin, valueMax = 0.01, 900_000

// stock is one instrument's day in progress.
type stock struct {
	Stock
	tuning
	venue *venue
	id    market.InstrumentID
	plan  []slot
	state event.State
	// book is the members' own account of what they have resting.
	book      book.Book[ticket]
	backstops [2]*order // bid and offer
	value     float64   // dollars
	sides     sides

	meanGap, meanTake float64

	due    float64 // when the next arrival is, in slots after the open
	slot   int     // of the latest arrival; drift is taken up to it
	factor float64 // the venue's, at the latest arrival

	events, cancels, trades, shares int64
	unseen                          int64 // cancels beyond the model's levels
	spreads                         spreads
}

func (v *venue) list(s Stock, t tuning, plan []slot) *stock {
	listed := &stock{
		Stock: s, tuning: t, venue: v, id: market.InstrumentID(len(v.stocks) + 1), plan: plan,
		value: dollars(cmp.Or(s.Open, s.Price)), meanGap: s.Gaps.mean(), meanTake: s.TakerSizes.mean(), slot: -1,
	}
	v.stocks = append(v.stocks, listed)
	return listed
}

func (s *stock) send(command event.Command) {
	v := s.venue
	before := v.seq
	v.engine.Apply(v.now, command)
	s.events += int64(v.seq - before)
}

// request sends a member's command, which the next one cannot follow at the same instant.
func (s *stock) request(command event.Command) {
	v := s.venue
	v.now = min(v.now+market.Time(500+v.rand.IntN(4000)), v.closes-1)
	s.send(command)
}

func (s *stock) setState(state event.State) {
	s.state = state
	s.send(&event.SetStatus{Class: market.ClassID(s.id), State: state})
}

func (s *stock) start() {
	v := s.venue
	for _, shock := range s.Shocks {
		if shock.Halt > 0 {
			v.pending.Add(v.opens.Add(shock.At+shock.Over), func() { s.setState(event.Halted) })
			v.pending.Add(v.opens.Add(shock.At+shock.Over+shock.Halt), func() { s.setState(event.Open) })
		}
	}
	s.fillBook()
	s.awaitArrival()
}

// awaitArrival spends a gap at the pace of the slots that it runs through.
func (s *stock) awaitArrival() {
	v := s.venue
	gap := s.Gaps.draw(v.rand) / s.meanGap
	for i := int(s.due); i < len(s.plan); i++ {
		pace := s.arrivals * s.plan[i].activity
		if left := (float64(i+1) - s.due) * pace; gap >= left {
			gap, s.due = gap-left, float64(i+1)
			continue
		}
		s.due += gap / pace
		v.pending.Add(v.opens.Add(time.Duration(s.due*float64(slotTime))), s.arrive)
		return
	}
}

// arrive brings one order, and with it a little news.
func (s *stock) arrive() {
	v := s.venue
	s.wander()
	if s.state == event.Open {
		if v.chance(s.takerShare()) {
			s.take()
		} else {
			s.provide()
		}
		s.backUp()
	}
	s.awaitArrival()
}

// wander moves the value by what an arrival does not explain. Moving with the
// arrivals, and not with the clock, makes bursts of orders bursts of volatility.
func (s *stock) wander() {
	v := s.venue
	var change float64
	for now := min(int(s.due), len(s.plan)-1); s.slot < now; {
		s.slot++
		change += s.plan[s.slot].drift
	}
	factor := v.factorNow()
	change += (factor - s.factor) * math.Sqrt(marketPart*s.plan[s.slot].variance/slotTime.Seconds())
	s.factor = factor
	s.move(change + v.rand.NormFloat64()*math.Sqrt((1-marketPart-takersPart-newsPart)*s.arrivalVariance()))
}

func (s *stock) arrivalVariance() float64 {
	now := &s.plan[s.slot]
	return now.variance / (s.arrivals * now.activity)
}

// move changes the logarithm of the value, and clears the orders that it passes.
func (s *stock) move(change float64) {
	s.value = max(valueMin, min(s.value*math.Exp(change), valueMax))
	at := price(s.value)
	for side := market.Buy; side <= market.Sell; side++ {
		for o := s.book.First(side); o != nil && side.Reaches(o.Price(), at); o = s.book.First(side) {
			s.race(o)
		}
	}
}

// executed relies on price-time priority: the order that trades is the first.
func (s *stock) executed(e *event.Executed) {
	if e.Liquidity == event.Maker {
		s.book.Reduce(s.book.First(e.Side), e.Qty)
		s.trades, s.shares = s.trades+1, s.shares+int64(e.Qty)
	}
}

func (s *stock) order(m *member, side market.Side, limit market.Price, qty market.Qty, tif event.TIF) *event.Enter {
	m.orders++
	return &event.Enter{Member: m.id, Instrument: s.id, Terms: event.Terms{
		ClientID: m.orders, Side: side, Price: limit, Qty: qty, Type: event.Limit, TIF: tif, Entry: event.Standard, Origin: m.origin,
	}}
}
