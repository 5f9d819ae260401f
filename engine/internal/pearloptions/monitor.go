package pearloptions

import (
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// The order monitor's thresholds, from the user manual.
const (
	marketWidthMax = 5 * market.Dollar
	zeroBidOffer   = 10 * market.Cent
	throughMax     = 250 * market.Cent
	lowOffer       = 50 * market.Cent
	lowAllowance   = 25 * market.Cent // over a low offer
	lowBid         = 25 * market.Cent
)

// Screen is the order monitor, which ISOs bypass.
func (Rules) Screen(t *event.Terms, top *event.Top) event.RejectReason {
	nbbo := &top.National
	switch {
	case t.Instructions&event.ISO != 0:
	case t.Type == event.Market && t.Side == market.Sell && nbbo.BidQty == 0:
		if top.Venue.AskQty == 0 || top.Venue.Ask > zeroBidOffer {
			return event.ZeroBid
		}
	case t.Type == event.Market:
		if nbbo.AskQty == 0 || nbbo.Ask-nbbo.Bid >= marketWidthMax {
			return event.TooWide
		}
	case tooAggressive(t, nbbo):
		return event.TooAggressive
	}
	return 0
}

func tooAggressive(t *event.Terms, nbbo *market.Quote) bool {
	switch {
	case t.Side == market.Sell:
		return nbbo.Bid > lowBid && nbbo.Bid-t.Price > min(nbbo.Bid/2, throughMax)
	case nbbo.AskQty == 0:
		return false
	case nbbo.Ask <= lowOffer:
		return t.Price-nbbo.Ask >= lowAllowance
	}
	return t.Price-nbbo.Ask > min(nbbo.Ask/2, throughMax)
}
