package sim

import (
	"math"
	"time"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/sim/internal/equities"
)

// How trading moves a stock on a day with abuse. On any other, the stocks only follow the options.
const (
	// Taking this many shares moves the price by its daily volatility.
	sharesPerVolatility = 15_000
	// A smaller imbalance than this, in shares, is absorbed.
	imbalanceMin = 500
	// Such a move carried no news, so most of it is given back after about this long.
	reboundTime, reboundPart = 75 * time.Second, 0.8

	// A member whose fill in an option is worth hedgeMin shares sometimes hedges it here, and otherwise elsewhere.
	hedgeMin, hedgeMax, hedgeChance = 300, 2_000, 0.04
	hedgeDelay                      = 2 * time.Second

	stockLatency = 150 * time.Microsecond
	roundLot     = 100
	// A taker in a hurry pays up to so many spreads beyond the value.
	takeSpreads = 3
)

// stock is one class's underlying on Pearl Equities. Its price is the class's spot.
type stock struct {
	*equities.Stock
	class *class
	// shares stands for the stock in the schemes that are written for a series.
	shares *series

	imbalance float64 // shares bought less shares sold in a hurry, since the price last moved
	pushed    float64 // the log change that trading has caused and that has yet to rebound
	pushedAt  market.Time
}

// follow keeps the stock in the state of its options, within the regular hours.
func (s *stock) follow(state event.State) {
	w := s.class.world
	if _, closes := w.Date.Hours(); w.now >= closes {
		state = event.Closed
	}
	s.SetState(state)
}

// moved brings the market to a new price, which takes in half of any imbalance.
func (s *stock) moved(sudden bool) {
	s.imbalance /= 2
	s.Move(s.class.spot, sudden)
}

func (s *stock) trading() bool { return s.Trading() && s.class.trading() }

// take sweeps the book for a member, and returns the shares that it got. If there is an episode, the truth lists the order.
func (s *stock) take(d *desk, origin market.Origin, side market.Side, qty market.Qty, e *episode) market.Qty {
	w := s.class.world
	order := s.Order(d.id, origin, side, qty, s.Behind(side, -takeSpreads), event.IOC)
	order.Instructions |= event.ISO
	t := &ticket{broker: &broker{desk: d}, series: s.shares, episode: e}
	s.submit(t, order, order)
	s.imbalance += sign(side) * float64(t.inShares.filled)
	w.after(w.jitter(stockLatency), s.giveWay)
	return t.inShares.filled
}

// giveWay moves the price with the takers, once they have taken enough.
func (s *stock) giveWay() {
	w, c := s.class.world, s.class
	if math.Abs(s.imbalance) < imbalanceMin || !s.trading() || c.postponed(s.giveWay) {
		return
	}
	change := c.volatility * s.imbalance / sharesPerVolatility
	s.pushed, s.pushedAt, s.imbalance = s.pushed+change, w.now, 0
	c.move(change, false)
	at := w.now
	w.after(w.jitter(reboundTime), func() { s.rebound(at) })
}

// rebound undoes most of what trading did to the price, unless it has been pushed again since.
func (s *stock) rebound(since market.Time) {
	if s.pushedAt != since || !s.trading() || s.class.postponed(func() { s.rebound(since) }) {
		return
	}
	change := -reboundPart * s.pushed
	s.pushed = 0
	s.class.move(change, false)
}

// hedge has a member that trades for itself offset, now and then, the delta of a fill in an option.
func (s *stock) hedge(option *series, e *event.Executed) {
	w := s.class.world
	d, origin := w.desk(e.Member), e.Origin
	shares := -sign(e.Side) * float64(e.Qty) * float64(option.listing.Multiplier) * option.delta
	if d == nil || forCustomers(origin) || math.Abs(shares) < hedgeMin || !w.chance(hedgeChance) {
		return
	}
	w.after(w.jitter(hedgeDelay), func() {
		if s.trading() {
			s.take(d, origin, sideOf(shares), min(market.Qty(math.Abs(shares)), hedgeMax), nil)
		}
	})
}

// sideOf is the side that gains a positive amount, or sheds a negative one.
func sideOf(amount float64) market.Side {
	if amount < 0 {
		return market.Sell
	}
	return market.Buy
}

// layOff has a maker hedge here a part of the shares that a large order in an option has left it.
func (s *stock) layOff(side market.Side, shares market.Qty) {
	w := s.class.world
	var makers []*desk
	for d := range w.playing {
		if _, ok := d.part.(*maker); ok {
			makers = append(makers, d)
		}
	}
	w.after(w.jitter(refillDelay), func() {
		if s.trading() && shares >= hedgeMin {
			s.take(oneOf(w, makers), market.OriginMarketMaker, side, min(shares/4, hedgeMax), nil)
		}
	})
}
