package market

import "github.com/nacre-markets/nacre/internal/words"

// Ticks is an instrument's table of minimum price variations.
type Ticks uint8

// The three option tables, and the one for stocks.
const (
	Penny       Ticks = iota + 1 // $0.01 at any price
	PennyNickel                  // $0.01 below $3, then $0.05
	NickelDime                   // $0.05 below $3, then $0.10
	SubDollar                    // $0.0001 below $1, then $0.01
)

var tickWords = words.Of("penny penny_nickel nickel_dime sub_dollar")

var tickTables = [...]struct{ below, from, above Price }{
	0:           {1, 0, 1},
	Penny:       {Cent, 0, Cent},
	PennyNickel: {Cent, 3 * Dollar, 5 * Cent},
	NickelDime:  {5 * Cent, 3 * Dollar, 10 * Cent},
	SubDollar:   {Cent / 100, Dollar, Cent},
}

// At returns the minimum price variation at p.
func (t Ticks) At(p Price) Price {
	table := &tickTables[t]
	if p < table.from {
		return table.below
	}
	return table.above
}

// Floor returns the highest valid price at or below p, which must not be negative.
func (t Ticks) Floor(p Price) Price { return p - p%t.At(p) }

// Ceil returns the lowest valid price at or above p, which must not be negative.
func (t Ticks) Ceil(p Price) Price { return t.Floor(p + t.At(p) - 1) }

// Next returns the valid price one tick more aggressive than p for an order on
// side. There is nothing below zero.
func (t Ticks) Next(side Side, p Price) Price {
	if side == Buy {
		return t.Ceil(p + 1)
	}
	return t.Floor(max(p-1, 0))
}

func (t Ticks) String() string { return words.Name(tickWords, t) }

// UnmarshalText reads the word that String gives.
func (t *Ticks) UnmarshalText(text []byte) error { return words.Parse(tickWords, t, text) }
