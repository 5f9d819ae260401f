package listings

import (
	"cmp"
	"strings"

	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/internal/textfile"
)

// title is what Cboe writes above the header, in one of two styles:
//
//	XYZ (Example Inc.),51.25,-0.40
//	Aug 23 2019 @ 10:55 ET,Bid,51.2,Ask,51.3
//
//	Example Inc,Last: 51.25,Change: -0.40
//	"Date: August 23, 2019 at 10:55 AM EDT",Bid: 51.2,Ask: 51.3
type title struct {
	ticker string
	spot   market.Price
	day    market.Date
}

func (t *title) read(rows *textfile.Rows, cells []string) {
	first, second := cells[0], ""
	if len(cells) > 1 {
		second = cells[1]
	}
	if day, err := rows.Date(strings.TrimSpace(strings.TrimPrefix(strings.ToLower(first), "date:"))); err == nil && plausible(day) {
		t.day = market.DateOf(day)
		return
	}
	if name, _, found := strings.Cut(first, "("); found {
		ticker, tickerErr := parseUnderlying(strings.TrimSpace(name))
		if spot, err := parsePrice(rows, second); err == nil && tickerErr == nil {
			t.ticker, t.spot = ticker, spot
		}
	}
	for _, cell := range cells {
		if last, found := strings.CutPrefix(strings.ToLower(cell), "last:"); found {
			t.spot, _ = parsePrice(rows, last) // apply reports a missing price
		}
	}
}

// apply fills in what the columns did not say.
func (t *title) apply(l *Listings) {
	if l.AsOf = cmp.Or(l.AsOf, t.day); l.AsOf == 0 {
		l.Notes = append(l.Notes, "no readable date is above the header, so the day of the prices is unknown")
	}
	underlying := l.Series[0].Underlying
	switch {
	case len(l.Spots) > 0:
	case t.spot <= 0:
		l.Notes = append(l.Notes, "no readable price of the underlying is above the header")
	case underlying != l.Series[len(l.Series)-1].Underlying || cmp.Or(t.ticker, underlying) != underlying:
		l.Notes = append(l.Notes, "the price above the header is passed over, since it is not clear which underlying it belongs to")
	default:
		l.Spots[underlying] = t.spot
	}
}
