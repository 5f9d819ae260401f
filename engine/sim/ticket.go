package sim

import (
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// ticket is an order that its sender follows. It reaches the engine at once,
// so the sender sleeps for its own latency.
type ticket struct {
	event.Enter
	broker       *broker
	series       *series
	episode      *episode // nil for an order that the truth leaves out
	open, filled market.Qty
	inShares     inShares // for one in a stock
}

type ticketKey struct {
	member market.MemberID
	client uint64
}

// ticket prepares a limit order that is numbered and marked like any other of the broker's.
func (b *broker) ticket(s *series, side market.Side, qty market.Qty, limit market.Price, tif event.TIF) *ticket {
	t := &ticket{Enter: b.order(s), broker: b, series: s}
	t.Side, t.Qty, t.Price, t.TIF = side, qty, limit, tif
	// An order that means to pay through the market does not ask for strict price protection.
	t.OwnMVP = t.OwnMVP && side.Reaches(s.best(side.Opposite()), limit)
	return t
}

func (t *ticket) send() *ticket {
	switch {
	case t.Price <= 0 || t.Qty <= 0:
	case t.series.stock != nil:
		t.series.stock.enter(t)
	default:
		t.broker.world.abuse.tickets[ticketKey{t.Member, t.ClientID}] = t
		t.series.class.send(&t.Enter)
	}
	return t
}

func (t *ticket) cancel() {
	switch {
	case t.open <= 0:
	case t.series.stock != nil:
		t.series.stock.cancel(t)
	default:
		t.series.class.send(&event.Cancel{Member: t.Member, Instrument: t.Instrument, Target: t.ClientID})
	}
}

func cancelAll(tickets []*ticket) {
	for _, t := range tickets {
		t.cancel()
	}
}

// replace gives an open order a new price and open size. The ticket follows the replacement.
func (t *ticket) replace(open market.Qty, limit market.Price) {
	if t.open == 0 || limit <= 0 {
		return
	}
	if s := t.series.stock; s != nil {
		s.replace(t, open, limit)
		return
	}
	b := t.broker
	b.orders++
	command := &event.Replace{Enter: t.Enter, Target: t.ClientID}
	command.ClientID, command.Qty, command.Price = b.orders, t.filled+open, limit
	b.world.abuse.tickets[ticketKey{t.Member, b.orders}] = t
	t.series.class.send(command)
}

// observe keeps the tickets up to date.
func (a *abuse) observe(e event.Event) {
	switch e := e.(type) {
	case *event.Accepted:
		// A maker's client ids are slots, but no maker has tickets.
		if t := a.tickets[ticketKey{e.Member, e.ClientID}]; t != nil {
			t.Terms, t.open = e.Terms, e.Open
			if t.episode != nil {
				t.episode.accepted(t.broker, market.PearlOptions, t.series.listing.Symbol, e.Order)
			}
		}
	case *event.Executed:
		a.judge(e)
		if t := a.tickets[ticketKey{e.Member, e.ClientID}]; t != nil && e.Action == event.Trade {
			t.filled += e.Qty
			a.reduce(t, e.Qty)
		}
	case *event.Canceled:
		if key := (ticketKey{e.Member, e.ClientID}); e.Reason == event.ByReplace {
			delete(a.tickets, key)
		} else if t := a.tickets[key]; t != nil {
			a.reduce(t, e.Qty)
		}
	}
}

func (a *abuse) reduce(t *ticket, qty market.Qty) {
	if t.open -= qty; t.open <= 0 {
		delete(a.tickets, ticketKey{t.Member, t.ClientID})
	}
	if t.episode != nil {
		t.episode.touch()
	}
}

// quoted reports whether the series is trading with a bid and an offer on the venue.
func (s *series) quoted() bool {
	return s.class.trading() && s.tradable() && s.top.Venue.BidQty > 0 && s.top.Venue.AskQty > 0
}

// best is the national best price on a side.
func (s *series) best(side market.Side) market.Price {
	p, _ := s.top.National.Best(side)
	return p
}

// width is the national spread in ticks.
func (s *series) width() int {
	return int((s.best(market.Sell) - s.best(market.Buy)) / s.ticks.At(s.best(market.Buy)))
}

// step moves a side's price some ticks towards the other side, or away from it if they are negative.
func (s *series) step(side market.Side, p market.Price, ticks int) market.Price {
	if ticks < 0 {
		side, ticks = side.Opposite(), -ticks
	}
	for ; ticks > 0 && p > 0; ticks-- {
		p = s.ticks.Next(side, p)
	}
	return p
}

// inside improves a side's best price by up to some ticks, short of the other side.
func (s *series) inside(side market.Side, ticks int) market.Price {
	return s.step(side, s.best(side), max(min(ticks, s.width()-1), 0))
}
