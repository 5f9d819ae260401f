package sim

import (
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/listings"
	"github.com/nacre-markets/nacre/engine/market"
)

// A scheme counts in contracts. In a stock, each stands for so many shares.
const sharesPerContract = 20

// inShares is a ticket's order as the stock market has it.
type inShares struct {
	event.Enter
	open, filled market.Qty
}

func contracts(shares market.Qty) market.Qty {
	return (shares + sharesPerContract - 1) / sharesPerContract
}

func (s *stock) asSeries() *series {
	return &series{
		class: s.class, stock: s, listing: &listings.Series{Instrument: market.Share(s.Symbol)},
		ticks: market.SubDollar, listed: true, delta: 1,
	}
}

func (s *stock) enter(t *ticket) {
	if s.trading() {
		order := s.Order(t.Member, t.Origin, t.Side, t.Qty*sharesPerContract, t.Price, t.TIF)
		if t.TIF != event.IOC {
			order.Sliding = event.SlideOnce
		} else if !t.Side.Reaches(s.shares.best(t.Side.Opposite()), t.Price) {
			order.Instructions |= event.ISO // it means to pay through the other exchanges
		}
		s.submit(t, order, order)
	}
}

func (s *stock) replace(t *ticket, open market.Qty, limit market.Price) {
	old := &t.inShares
	command := &event.Replace{Enter: *s.Order(t.Member, t.Origin, t.Side, old.filled+open*sharesPerContract, limit, t.TIF), Target: old.ClientID}
	command.Equity = old.Equity
	s.submit(t, &command.Enter, command)
}

func (s *stock) submit(t *ticket, order *event.Enter, command event.Command) {
	s.class.world.abuse.stockTickets[ticketKey{order.Member, order.ClientID}] = t
	s.Send(command)
}

func (s *stock) cancel(t *ticket) {
	s.Send(&event.Cancel{Member: t.Member, Instrument: s.ID, Target: t.inShares.ClientID})
}

// observeStocks keeps the tickets in stocks up to date, and the series that stand for those.
func (a *abuse) observeStocks(e event.Event) {
	var key ticketKey
	var less, filled market.Qty
	switch e := e.(type) {
	case *event.BBO:
		s := a.world.classes[e.Instrument-1].stock
		s.shares.top, s.shares.away, s.shares.value, s.shares.halfSpread = e.Top, s.Away, s.Value(), s.Spread()/2
		return
	case *event.Accepted:
		key = ticketKey{e.Member, e.ClientID}
		if t := a.stockTickets[key]; t != nil {
			t.Price, t.inShares.Terms, t.inShares.open = e.Price, e.Terms, e.Open
			if t.episode != nil {
				t.episode.accepted(t.broker, market.PearlEquities, t.series.listing.Symbol, e.Order)
			}
		}
	case *event.Executed:
		key, less, filled = ticketKey{e.Member, e.ClientID}, e.Qty, e.Qty
	case *event.Canceled:
		key, less = ticketKey{e.Member, e.ClientID}, e.Qty
	}
	t := a.stockTickets[key]
	if t == nil {
		return
	}
	t.inShares.open, t.inShares.filled = t.inShares.open-less, t.inShares.filled+filled
	if t.open, t.filled = contracts(t.inShares.open), contracts(t.inShares.filled); t.open == 0 {
		delete(a.stockTickets, key)
	}
	if t.episode != nil {
		t.episode.touch()
	}
}
