package market

import (
	"fmt"

	"github.com/nacre-markets/nacre/internal/words"
)

// InstrumentID is the venue's product id for the day. Zero is none.
type InstrumentID uint32

// ClassID is 1 plus an underlying's index in Session.Underlyings. Zero is none.
type ClassID uint16

// Product says what kind of thing an instrument is.
type Product uint8

// The products.
const (
	Option Product = iota + 1
	Stock
	Strategy
)

var productWords = words.Of("option stock strategy")

func (p Product) String() string { return words.Name(productWords, p) }

// PutCall is an option's right.
type PutCall uint8

// The two rights.
const (
	Call PutCall = iota + 1
	Put
)

var putCallWords = words.Of("call put")

func (r PutCall) String() string { return words.Name(putCallWords, r) }

// Instrument is an option series, a stock or a complex strategy.
type Instrument struct {
	Product     Product
	Symbol      string
	Underlying  string
	Ticks       Ticks
	Multiplier  int64 // shares that one unit delivers
	Expiry      Date
	Strike      Price
	PutCall     PutCall
	ClosingOnly bool
	Legs        []Leg
}

// Leg is one part of a strategy. A stock leg has no instrument.
type Leg struct {
	Instrument InstrumentID
	Side       Side
	Ratio      int64
}

// Series describes a standard 100-share option under its 21-character OSI
// symbol. The root has at most six characters, and the strike is a multiple
// of $0.001 below $100,000.
func Series(underlying, root string, expiry Date, right PutCall, strike Price, ticks Ticks) Instrument {
	return Instrument{
		Product:    Option,
		Symbol:     fmt.Sprintf("%-6s%s%c%08d", root, expiry.UTC().Format("060102"), " CP"[right], strike/1000),
		Underlying: underlying,
		Ticks:      ticks,
		Multiplier: 100,
		Expiry:     expiry,
		Strike:     strike,
		PutCall:    right,
	}
}

// Share describes a stock, which is its own underlying.
func Share(symbol string) Instrument {
	return Instrument{Product: Stock, Symbol: symbol, Underlying: symbol, Ticks: SubDollar, Multiplier: 1}
}

// LongTerm reports whether an option has more than nine months to run on a day.
func (in *Instrument) LongTerm(day Date) bool {
	return in.Expiry.UTC().After(day.UTC().AddDate(0, 9, 0))
}
