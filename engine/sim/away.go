package sim

import (
	"math"
	"time"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

const (
	awayLatency = 700 * time.Microsecond
	// Sometimes one exchange is late after a jump, and quotes here would lock its stale ones.
	awayLagChance, awayLag = 0.2, 20 * time.Millisecond
	// Having stepped back from a move, everyone waits about this long before
	// stepping forward on the other side, so as not to run into the slower.
	joinDelay = 8 * time.Millisecond
	// In the series that makers quote here, the other exchanges are a little wider.
	awayWidth = 1.1
	// The series that they do not quote are allowed about this part of the events.
	quietShare = 0.5
)

// away stands for all other exchanges at once: the best bid and offer among them.
type away struct {
	class *class
	// cushion is the part of itself that the stock can move before a quiet series needs a new quote.
	cushion float64
	command event.SetAway
}

func (a *away) open(c *class) {
	a.class = c
	a.quote(c.quiet, 1, true)
	// With too few events to follow every move, the quiet series are quoted wider.
	// A random walk crosses a step of 1/√n of its daily range about n times.
	if updates := quietShare * float64(c.budget) / float64(max(len(c.quiet), 1)); updates < movesMin {
		a.cushion = c.volatility / math.Sqrt(updates)
	}
	a.quote(c.active, 1, true)
}

func (a *away) moved(sudden bool) {
	c, w := a.class, a.class.world
	latency := w.jitter(awayLatency)
	if sudden && w.chance(awayLagChance) {
		latency += awayLag
	}
	w.after(latency, func() {
		a.quote(c.active, awayWidth, false)
		w.after(joinDelay, a.join)
	})
}

func (a *away) join() {
	c := a.class
	a.quote(c.active, awayWidth, true)
	// While every quote has its series' value inside it, no set of them is an arbitrage.
	for i, s := range c.quiet {
		if value := price(s.value); s.away.Bid > value || s.away.AskQty > 0 && s.away.Ask < value {
			a.quote(c.quiet[i:i+1], 1+a.cushion*c.spot*math.Abs(s.delta)/s.halfSpread, true)
		}
	}
}

// taken puts back a quote that a routed order traded with.
func (a *away) taken(s *series) {
	w := a.class.world
	w.after(w.jitter(refillDelay), func() {
		s.away = market.Quote{}
		a.quote([]*series{s}, awayWidth, true)
	})
}

func (a *away) quote(list []*series, width float64, advance bool) {
	for _, s := range list {
		if !s.listed {
			continue
		}
		q := s.away
		q.Bid, q.BidQty = a.side(s, market.Buy, width, advance)
		q.Ask, q.AskQty = a.side(s, market.Sell, width, advance)
		if q != s.away {
			s.away, a.command = q, event.SetAway{Instrument: s.id, Quote: q}
			a.class.send(&a.command)
		}
	}
}

func (a *away) side(s *series, side market.Side, width float64, advance bool) (market.Price, market.Qty) {
	was, size := s.away.Best(side)
	to := s.around(side, s.value+s.tilt, s.halfSpread*width)
	// No exchange may lock another's quote.
	if here, shown := s.top.Venue.Best(side.Opposite()); shown > 0 && to != 0 && side.Reaches(to, here) {
		to = s.around(side, dollars(here), 0.001)
	}
	switch {
	case to == was || !advance && !retreats(side, was, to):
		return was, size
	case to == 0:
		return 0, 0
	}
	return to, 10 * market.Qty(2+a.class.world.rand.IntN(14))
}
