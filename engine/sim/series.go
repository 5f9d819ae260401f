package sim

import (
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/listings"
	"github.com/nacre-markets/nacre/engine/market"
)

// series is an option with its fair value.
type series struct {
	// value follows the latest move of the stock, and previous the one before.
	value, previous, delta float64
	halfSpread             float64
	ticks                  market.Ticks
	id                     market.InstrumentID
	slot                   int // in class.active
	listed, inactive       bool
	top                    event.Top
	away                   market.Quote

	class   *class
	stock   *stock // if it only stands for that
	listing *listings.Series
	expiry  int     // in class.expiries
	tilt    float64 // of the away quote's middle from the value, at most halfSpread
	basis   float64 // what pressure on this one series adds to the model's value
	appeal  float64 // to customers
}

func (s *series) tradable() bool  { return s.listed && !s.inactive }
func (s *series) isCall() bool    { return s.listing.PutCall == market.Call }
func (s *series) strike() float64 { return dollars(s.listing.Strike) }

func (s *series) reprice() {
	model, delta := s.class.worth(s.expiry, s.isCall(), s.strike())
	s.previous, s.value, s.delta = s.value, max(model+s.basis, 0), delta
}

// around returns the valid price on one side that is at least gap from
// center, or 0 if there is none.
func (s *series) around(side market.Side, center, gap float64) market.Price {
	if side == market.Buy {
		return s.within(s.ticks.Floor(price(center - gap)))
	}
	return s.within(s.ticks.Ceil(max(price(center+gap), 1)))
}

func (s *series) within(p market.Price) market.Price {
	if p > s.class.world.Config.Venue.PriceMax.Price {
		return 0
	}
	return p
}

// retreats reports whether moving a side's price from old to new makes it less likely to trade.
func retreats(side market.Side, from, to market.Price) bool {
	return from != 0 && (to == 0 || !side.Reaches(to, from))
}

func dollars(p market.Price) float64 { return float64(p) / float64(market.Dollar) }

func price(dollars float64) market.Price {
	return market.Price(max(dollars, 0)*float64(market.Dollar) + 0.5)
}

func sign(side market.Side) float64 { return 3 - 2*float64(side) }
