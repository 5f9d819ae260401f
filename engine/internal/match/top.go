package match

import (
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

func (in *instrument) currentTop() event.Top {
	var venue market.Quote
	if in.stock != nil {
		venue = in.stock.displayed()
	} else if in.trading {
		venue = in.book.Best()
		venue.Bid, venue.BidQty = in.shown(market.Buy, venue.Bid, venue.BidQty)
		venue.Ask, venue.AskQty = in.shown(market.Sell, venue.Ask, venue.AskQty)
	}
	return event.Top{Venue: venue, National: venue.Consolidate(in.away)}
}

func (e *Engine) touch(in *instrument) {
	if !in.touched {
		in.touched = true
		e.touched = append(e.touched, in)
	}
}

// settle follows every command. It opens the series that now can, and moves
// managed orders. Either can trade, and so purge other series, which are then
// settled in turn.
func (e *Engine) settle() {
	for again := true; again; {
		again = false
		for i := 0; i < len(e.touched); i++ {
			switch in := e.touched[i]; {
			case in.stock != nil:
				again = e.settleStock(in) || again
			case !in.trading && !in.inactive && in.class.state == event.Open:
				e.open(in)
				again = again || in.trading
			case len(in.managed[0].orders)+len(in.managed[1].orders) > 0 && e.reprice(in):
				again = true
			}
		}
	}
}

// publishTops runs once a command is done, so the market never shows the
// states in the middle of a replace, sweep or purge.
func (e *Engine) publishTops() {
	for _, in := range e.touched {
		in.touched = false
		if top := in.currentTop(); top != in.top {
			in.top = top
			e.out.bbo = event.BBO{Head: e.next(), Instrument: in.id, Top: top}
			e.sink(&e.out.bbo)
		}
	}
	e.touched = e.touched[:0]
}
