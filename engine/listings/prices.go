package listings

import (
	"fmt"
	"strings"

	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/internal/textfile"
)

// parsePrice rounds to millionths, because floats leave noise such as
// 1.0500000000000003.
func parsePrice(rows *textfile.Rows, cell string) (market.Price, error) {
	text, err := rows.Decimal(cell)
	if err != nil {
		return 0, err
	}
	var carry market.Price
	if point := strings.IndexByte(text, '.'); point >= 0 && len(text) > point+7 {
		if text[point+7] >= '5' && text[0] != '-' {
			carry = 1
		}
		text = text[:point+7]
	}
	price, err := market.ParsePrice(text)
	if err != nil || price+carry >= priceLimit {
		return 0, fmt.Errorf("%s is too large; write a price in dollars", textfile.Quote(cell))
	}
	return price + carry, nil
}

// It is far above any real price, and leaves room to compute with.
const priceLimit = 1_000_000_000 * market.Dollar

func (r *reader) price(cell string) (market.Price, error) { return parsePrice(r.rows, cell) }

// isBlank reports whether a cell is one of the ways that tools write "no value".
func isBlank(cell string) bool {
	switch strings.ToLower(cell) {
	case "", "-", "--", "nan", "nat", "na", "n/a", "#n/a", "<na>", "null", "none":
		return true
	}
	return false
}

// optionalPrice returns zero unless the cell holds a positive price.
func (r *reader) optionalPrice(f field) market.Price {
	cell := r.cell(f)
	if isBlank(cell) {
		return 0
	}
	price, err := r.price(cell)
	if err != nil {
		r.note(r.name(f) + " is unreadable or ambiguous, so it counts as no price; write it like 1234.50")
	}
	return max(price, 0)
}

// quote reads the prices of one right. Plain Bid and Ask columns say nothing
// unless the series is alone on its row.
func (r *reader) quote(right market.PutCall, alone bool) (bid, ask market.Price) {
	side := sides[right]
	switch {
	case r.columns.has(side.bid) || r.columns.has(side.ask):
		bid, ask = r.optionalPrice(side.bid), r.optionalPrice(side.ask)
	case alone:
		bid, ask = r.optionalPrice(bidField), r.optionalPrice(askField)
	case r.optionalPrice(bidField) > 0 || r.optionalPrice(askField) > 0:
		r.note("one quote cannot serve both a call and a put, so it is passed over; add a Call/Put column")
	}
	if ask > 0 && bid > ask {
		r.note("the bid is above the ask, so both are cleared")
		return 0, 0
	}
	return bid, ask
}

func (r *reader) readSpot(underlying string) {
	spot := r.optionalPrice(spotField)
	if first, seen := r.spots[underlying]; spot > 0 && !seen {
		r.spots[underlying] = spot
	} else if spot > 0 && spot != first {
		r.note("the underlying's price differs from an earlier row; the first is kept")
	}
}
