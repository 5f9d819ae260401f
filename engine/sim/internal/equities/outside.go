package equities

import (
	"math"
	"time"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

const (
	// The bands lie this part of the reference price from it, or for a cheap stock the larger part.
	bandWidth, cheapBandWidth, cheapBelow = 0.05, 0.2, 3
	// The reference price is the stock's, whenever they come to differ by this part.
	referenceStep = 0.01
	// Regulation SHO's price test starts after a fall of this part from the prior close.
	shortSaleFall = 0.1
	// The closing auction takes orders for this long.
	closingTime = 10 * time.Minute
)

// outside is a stock on the other exchanges and on its listing market.
type outside struct {
	event.Conditions
	priorClose, reference float64
	rose                  bool        // in its last move
	strained              market.Side // whose orders press on a band, in a limit or straddle state
}

// SetState is the listing market's word on a stock. A live venue sets its own.
func (s *Stock) SetState(state event.State) {
	if state != s.state {
		s.send(&event.SetStatus{Class: s.class, State: state})
	}
}

// joinOutside starts the tape, and plans the closing auction.
func (s *Stock) joinOutside() {
	m := s.market
	if s.state == event.Closed || s.state == event.PreOpen && m.Clock.Now() < m.opens {
		s.print(s.priorClose)
	}
	m.Clock.At(m.closes.Add(-closingTime), func() { s.setAuction(event.Collecting) })
	m.Clock.At(m.closes.Add(-time.Millisecond), s.holdAuction)
	s.enterState(s.state)
}

func (s *Stock) print(dollars float64) {
	s.send(&event.SetUnderlying{Class: s.class, Price: max(market.SubDollar.Floor(price(dollars)), market.SubDollar.At(0))})
}

// enterState follows a change of state: an auction collects orders while the stock does not trade.
func (s *Stock) enterState(from event.State) {
	switch s.state {
	case event.PreOpen, event.Halted:
		s.setAuction(event.Collecting)
	case event.Open:
		if from == event.PreOpen || from == event.Halted {
			s.holdAuction()
		}
	case event.LimitState, event.StraddleState:
		if s.strained = market.Sell; s.rose {
			s.strained = market.Buy
		}
	}
	s.review(false)
}

// holdAuction ends the listing market's auction at the stock's price.
func (s *Stock) holdAuction() {
	if s.Trading() {
		s.print(s.Spot)
		s.setAuction(0)
	}
}

func (s *Stock) setAuction(state event.AuctionState) {
	c := s.Conditions
	c.Auction = state
	s.setConditions(c)
}

func (s *Stock) setConditions(c event.Conditions) {
	if c != s.Conditions && s.state != event.Closed {
		s.send(&event.SetConditions{Instrument: s.ID, Conditions: c})
	}
}

// moveBands keeps the price bands and the short-sale test in step with the
// stock. On a live venue those are the operator's.
func (s *Stock) moveBands() {
	if s.market.live() {
		return
	}
	if math.Abs(s.Spot-s.reference) > referenceStep*s.reference {
		s.reference = s.Spot
	}
	width, c := bandWidth, s.Conditions
	if s.reference < cheapBelow {
		width = cheapBandWidth
	}
	c.LowerBand, c.UpperBand = market.SubDollar.Floor(price(s.reference*(1-width))), market.SubDollar.Ceil(price(s.reference*(1+width)))
	// The states come of jumps far smaller than a band, so the band comes to meet the
	// quote: in a limit state at its near side, and in a straddle state within it.
	if reach, strained := map[event.State]float64{event.LimitState: awaySpreads, event.StraddleState: 0}[s.state]; strained {
		if s.strained == market.Buy {
			c.UpperBand = s.Behind(market.Buy, reach)
		} else {
			c.LowerBand = s.Behind(market.Sell, reach)
		}
	}
	c.ShortSaleTest = c.ShortSaleTest || s.Trading() && s.Spot <= (1-shortSaleFall)*s.priorClose
	s.setConditions(c)
}
