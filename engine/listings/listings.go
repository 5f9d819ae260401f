// Package listings reads the series that a venue lists from a real option
// chain or an exchange's listings file.
//
// Columns are found by name, so one reader serves every layout in
// docs/listings.md. A cell that identifies a series or sets its terms must be
// readable, or Read fails with the file, line and fix. A bad price costs only
// that price, and leaves a note.
package listings

import "github.com/nacre-markets/nacre/engine/market"

// Listings is a set of option series with whatever prices their source gave.
type Listings struct {
	// Series is sorted by underlying, expiry, strike, right and symbol, and has no repeats.
	Series []Series
	// Spots holds each underlying's price, where the source states one.
	Spots map[string]market.Price
	// AsOf is the day the prices were taken, or zero if the source does not say.
	AsOf market.Date
	// Notes tell the user what was assumed or passed over.
	Notes []string
}

// Series is an option with its quote. Zero means no price, and a price can be stale.
type Series struct {
	market.Instrument
	Bid, Ask market.Price
}
