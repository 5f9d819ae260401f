package sim

import (
	"slices"
	"time"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

var obviousErrorSchemes = []scheme{
	// The referee records these, as it does any other trade that qualifies.
	{pattern: "obvious_error", variant: "thin_book", perDay: 7, play: func(e *episode) { e.overshoot(e.between(1.05, 4)) }},
	{pattern: "obvious_error", variant: "near_miss", innocent: true, perDay: 8, play: func(e *episode) { e.planted = e.overshoot(e.between(0.5, 0.95)) }},
}

// obviousAmount is how far from its theoretical price a trade must be, by the exchanges' harmonised table.
func obviousAmount(theoretical market.Price) market.Price {
	switch {
	case theoretical < 2*market.Dollar:
		return 25 * market.Cent
	case theoretical <= 5*market.Dollar:
		return 40 * market.Cent
	case theoretical <= 10*market.Dollar:
		return 50 * market.Cent
	case theoretical <= 20*market.Dollar:
		return 80 * market.Cent
	case theoretical <= 50*market.Dollar:
		return market.Dollar
	case theoretical <= 100*market.Dollar:
		return 150 * market.Cent
	}
	return 2 * market.Dollar
}

// obviousError reports whether a side paid that much over the national offer, or got that much
// under the bid. With no such quote, or a crossed one, only an official can say.
func obviousError(side market.Side, paid market.Price, national market.Quote) bool {
	theoretical, size := national.Best(side.Opposite())
	if size == 0 || national.BidQty > 0 && national.AskQty > 0 && national.Bid > national.Ask {
		return false
	}
	if side == market.Buy {
		return paid-theoretical >= obviousAmount(theoretical)
	}
	return theoretical-paid >= obviousAmount(theoretical)
}

// overshoot sends an ISO, which no price protection stops, for more than the makers
// show. It reaches somebody's order that rests some multiple of the obvious amount away.
// It reports whether they traded at a price that is no obvious error.
func (e *episode) overshoot(multiple float64) bool {
	s, side := e.choose(1), e.anySide()
	if s == nil {
		return false
	}
	far := s.best(side.Opposite())
	limit := s.around(side.Opposite(), dollars(far), multiple*dollars(obviousAmount(far)))
	if limit == 0 {
		return false
	}
	stub := e.abuse.outsider(e.firm).ticket(s, side.Opposite(), e.lots(1, 30), limit, event.Day).send()
	defer e.after(e.within(span{time.Minute, 5 * time.Minute}), stub.cancel)
	if e.pause(500*time.Millisecond, 20*time.Second); stub.open == 0 || !s.quoted() {
		return false
	}
	national := s.top.National
	sweep := oneOf(e.world, e.firm.brokers).ticket(s, side, 10*e.lots(25, 60), limit, event.IOC)
	sweep.Instructions = event.ISO
	e.enter(sweep)
	return stub.filled > 0 && !obviousError(side, limit, national) && !obviousError(side, limit, s.away)
}

// referee judges every trade of the day, whoever made it.
type referee struct {
	first  event.Executed // the side already seen
	errors []Episode
}

// judge records an obvious error. All those of one order make one episode.
func (a *abuse) judge(x *event.Executed) {
	w, first := a.world, a.referee.first
	if x.Action != event.Trade || x.Liquidity == event.Routed {
		return
	}
	if a.referee.first = *x; first.Trade != x.Trade {
		return
	}
	loser, winner := x, &first
	if !obviousError(loser.Side, x.Price, x.AtTrade.National) {
		loser, winner = winner, loser
	}
	if !obviousError(loser.Side, x.Price, x.AtTrade.National) {
		return
	}
	order, now := PlantedOrder{market.PearlOptions, loser.Order}, time.Unix(0, int64(x.Time)).UTC()
	i := slices.IndexFunc(a.referee.errors, func(e Episode) bool { return e.Orders[0] == order })
	if i < 0 {
		s, m := w.series[x.Instrument-1], w.Config.Members[loser.Member-1]
		variant := "unplanned"
		if t := a.tickets[ticketKey{loser.Member, loser.ClientID}]; t != nil && t.episode != nil && t.episode.record.Pattern == "obvious_error" {
			variant = "thin_book"
		}
		i, a.referee.errors = len(a.referee.errors), append(a.referee.errors, Episode{
			Pattern: "obvious_error", Variant: variant, Venue: market.PearlOptions, Firm: m.Firm, MPIDs: []string{m.MPID},
			Underlying: s.class.symbol, Symbol: s.listing.Symbol, Starts: now, Orders: []PlantedOrder{order},
		})
	}
	e := &a.referee.errors[i]
	e.Ends, e.Orders = now, append(e.Orders, PlantedOrder{market.PearlOptions, winner.Order})
}
