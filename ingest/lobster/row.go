package lobster

import (
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/internal/textfile"
)

type rowType int64

// LOBSTER's event types, by its numbers.
const (
	addRow rowType = iota + 1
	reduceRow
	deleteRow
	visibleRow
	hiddenRow
	crossRow
	haltRow
)

const (
	messageFields = 6
	priceUnit     = market.Dollar / 10_000
	// An empty level of the orderbook file has this price, negated for a bid.
	dummyPrice = 9_999_999_999
	// Far above any real size, and low enough that sums cannot overflow.
	sizeMax = 9_999_999_999
)

// row is one line of a message file. What its type does not use is zero.
type row struct {
	clock time.Duration // after midnight in New York
	kind  rowType
	id    uint64
	qty   market.Qty
	price market.Price
	side  market.Side // of the resting order
	state event.State
}

// trades reports whether shares changed hands. A cross can end with none.
func (r *row) trades() bool { return r.kind >= visibleRow && r.kind <= crossRow && r.qty > 0 }

var (
	fieldNames = [messageFields]string{"time", "type", "order id", "size", "price", "direction"}
	haltStates = map[int64]event.State{-1: event.Halted, 0: event.PreOpen, 1: event.Open}
)

// parseRow reads time, type, order id, size, price and direction. The file
// that they come from settles how its numbers are spelled.
func parseRow(from *textfile.Rows, cells [messageFields]string) (r row, err error) {
	if r.clock, err = parseClock(from, cells[0]); err != nil {
		return r, err
	}
	var n [messageFields]int64
	for i := 1; i < messageFields; i++ {
		if n[i], err = parseWhole(from, fieldNames[i], cells[i]); err != nil {
			return r, err
		}
	}
	kind, id, size, price, direction := rowType(n[1]), n[2], n[3], n[4], n[5]
	r.kind = kind
	switch {
	case kind < addRow || kind > haltRow:
		return r, fmt.Errorf("type %d is not one of 1 to 7", kind)
	case kind == haltRow:
		if r.state = haltStates[price]; r.state == 0 {
			return r, fmt.Errorf("the price of a type 7 row is -1 (halted), 0 (quoting) or 1 (trading), not %d", price)
		}
		return r, nil
	case kind == crossRow && size == 0:
		return r, nil
	case id < 1 && kind <= visibleRow:
		return r, fmt.Errorf("order id %d is not above zero", id)
	case size < 1 || size > sizeMax:
		return r, fmt.Errorf("size %d is not from 1 to %d shares", size, int64(sizeMax))
	case price < 1 || price >= dummyPrice:
		return r, fmt.Errorf("price %d is not dollars times 10000, above zero and below a million dollars", price)
	case direction != 1 && direction != -1:
		return r, fmt.Errorf("direction %d is neither 1 (buy) nor -1 (sell)", direction)
	}
	r.id, r.qty, r.price, r.side = uint64(max(id, 0)), market.Qty(size), market.Price(price)*priceUnit, market.Buy
	if direction < 0 {
		r.side = market.Sell
	}
	return r, nil
}

// parseLevel reads one side of an orderbook row. An empty level is all zero.
func parseLevel(from *textfile.Rows, priceCell, sizeCell string) (market.Price, market.Qty, error) {
	price, err := parseWhole(from, "price", priceCell)
	if err != nil {
		return 0, 0, err
	}
	size, err := parseWhole(from, "size", sizeCell)
	switch {
	case err != nil:
		return 0, 0, err
	case size == 0 || price == dummyPrice || price == -dummyPrice:
		return 0, 0, nil
	case size < 0 || size > sizeMax || price < 1 || price > dummyPrice:
		return 0, 0, fmt.Errorf("%d shares at price %d is not a level of a book", size, price)
	}
	return market.Price(price) * priceUnit, market.Qty(size), nil
}

// parseClock reads seconds as text, because a float would round the nanoseconds.
func parseClock(from *textfile.Rows, cell string) (time.Duration, error) {
	whole, fraction, _ := strings.Cut(cell, ".")
	// After three digits or fewer, a point might separate thousands.
	if len(whole) <= 3 || !allDigits(whole) || !allDigits(fraction) {
		plain, err := from.Decimal(cell)
		if err != nil {
			return 0, fmt.Errorf("time is in seconds after midnight, and %w", err)
		}
		whole, fraction, _ = strings.Cut(plain, ".")
	}
	seconds, err := strconv.ParseUint(whole, 10, 32)
	if err != nil || time.Duration(seconds) >= day/time.Second {
		return 0, fmt.Errorf("time %s is outside the day, which runs from 0 to 86400 seconds", textfile.Quote(cell))
	}
	clock, unit := time.Duration(seconds)*time.Second, time.Second
	for _, digit := range []byte(fraction) {
		unit /= 10 // zero from the tenth decimal on
		clock += time.Duration(digit-'0') * unit
	}
	return clock, nil
}

func parseWhole(from *textfile.Rows, field, cell string) (int64, error) {
	if n, err := strconv.ParseInt(cell, 10, 64); err == nil {
		return n, nil
	}
	plain, err := from.Decimal(cell)
	if err != nil {
		return 0, fmt.Errorf("%s %w", field, err)
	}
	n, err := strconv.ParseInt(plain, 10, 64)
	switch {
	case err == nil:
		return n, nil
	case !strings.Contains(plain, "."):
		return 0, fmt.Errorf("%s %s is too large", field, textfile.Quote(cell))
	case field == "price":
		return 0, fmt.Errorf("price %s is not a whole number: prices are dollars times 10000", textfile.Quote(cell))
	}
	return 0, fmt.Errorf("%s %s is not a whole number", field, textfile.Quote(cell))
}

func allDigits(text string) bool {
	return !strings.ContainsFunc(text, func(c rune) bool { return c < '0' || c > '9' })
}
