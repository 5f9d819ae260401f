// Package market is the exchange's vocabulary: prices, dates, instruments,
// members and the terms a trading session runs under. It holds plain values
// and does no I/O. Enumerations are stored by number, so new values go last.
package market

import (
	"fmt"
	"strconv"
	"strings"
)

// Price counts millionths of a dollar. It is signed because a spread can
// trade for a credit and a fee can be a rebate.
type Price int64

// Common prices.
const (
	Cent   Price = 10_000
	Dollar Price = 1_000_000
)

// Qty counts contracts or shares.
type Qty int64

// The lake stores prices as DECIMAL(18,6).
const wholeDigitsMax = 12

// ParsePrice reads a plain decimal such as "1.05" or "-0.0025" exactly.
func ParsePrice(text string) (Price, error) {
	digits, negative := strings.CutPrefix(text, "-")
	whole, fraction, _ := strings.Cut(digits, ".")
	if whole+fraction == "" || strings.Trim(whole+fraction, "0123456789") != "" {
		return 0, fmt.Errorf("%q is not a decimal number such as 1.05", text)
	}
	fraction = strings.TrimRight(fraction, "0")
	if len(whole) > wholeDigitsMax || len(fraction) > 6 {
		return 0, fmt.Errorf("%q has more than %d digits before the point or 6 after it", text, wholeDigitsMax)
	}
	n, err := strconv.ParseInt(whole+(fraction + "000000")[:6], 10, 64)
	if negative {
		n = -n
	}
	return Price(n), err
}

// String gives dollars with two decimals, or more where the price has them.
func (p Price) String() string { return string(p.Append(nil)) }

// Append appends the price as String gives it.
func (p Price) Append(text []byte) []byte {
	n := uint64(p)
	if p < 0 {
		text, n = append(text, '-'), -n
	}
	text = strconv.AppendUint(text, n/1e6, 10)
	point := len(text)
	// The leading 1 keeps the fraction's zeros, and then becomes the point.
	text = strconv.AppendUint(text, 1e6+n%1e6, 10)
	for text[point] = '.'; len(text) > point+3 && text[len(text)-1] == '0'; {
		text = text[:len(text)-1]
	}
	return text
}

// MarshalText writes the price as String does.
func (p Price) MarshalText() ([]byte, error) { return []byte(p.String()), nil }

// UnmarshalText reads the price as ParsePrice does.
func (p *Price) UnmarshalText(text []byte) (err error) {
	*p, err = ParsePrice(string(text))
	return err
}

// Quote is a best bid and offer. A side with no size is absent.
type Quote struct {
	Bid    Price
	BidQty Qty
	Ask    Price
	AskQty Qty
}

// Best returns the price and size on one side.
func (q Quote) Best(side Side) (Price, Qty) {
	if side == Buy {
		return q.Bid, q.BidQty
	}
	return q.Ask, q.AskQty
}

// Consolidate returns the better of two quotes on each side, adding the
// sizes where the prices tie.
func (q Quote) Consolidate(other Quote) Quote {
	switch {
	case other.BidQty == 0:
	case q.BidQty == 0 || other.Bid > q.Bid:
		q.Bid, q.BidQty = other.Bid, other.BidQty
	case other.Bid == q.Bid:
		q.BidQty += other.BidQty
	}
	switch {
	case other.AskQty == 0:
	case q.AskQty == 0 || other.Ask < q.Ask:
		q.Ask, q.AskQty = other.Ask, other.AskQty
	case other.Ask == q.Ask:
		q.AskQty += other.AskQty
	}
	return q
}
