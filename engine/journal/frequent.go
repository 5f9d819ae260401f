package journal

import "github.com/nacre-markets/nacre/engine/event"

// readFrequent reads the three events that make up nearly all of a journal, as
// codec.event would. Five readers follow each live engine, and keeping the
// position in a register makes them three times as fast. It reports false for
// any other record, for a cancel with a stock's fields, and for a malformed one.
func readFrequent(p []byte, e event.Event) bool {
	switch e := e.(type) {
	case *event.Accepted:
		at := read(p, 0, &e.Member)
		at = read(p, at, &e.Instrument)
		at = read(p, at, &e.Order)
		at = read(p, at, &e.Replaces)
		at = read(p, at, &e.Open)
		return readTerms(p, at, &e.Terms)
	case *event.Canceled:
		at := read(p, 0, &e.Member)
		at = read(p, at, &e.Instrument)
		at = read(p, at, &e.Order)
		at = read(p, at, &e.ClientID)
		at = read(p, at, &e.Side)
		at = read(p, at, &e.Price)
		at = read(p, at, &e.Qty)
		at = read(p, at, &e.Reason)
		e.Left, e.AvoidedPrice, e.AvoidedQty = 0, 0, 0
		return read(p, at, &e.Cause) == len(p)
	case *event.BBO:
		at := read(p, 0, &e.Instrument)
		at = read(p, at, &e.Venue.Bid)
		at = read(p, at, &e.Venue.BidQty)
		at = read(p, at, &e.Venue.Ask)
		at = read(p, at, &e.Venue.AskQty)
		at = read(p, at, &e.National.Bid)
		at = read(p, at, &e.National.BidQty)
		at = read(p, at, &e.National.Ask)
		return read(p, at, &e.National.AskQty) <= len(p)
	}
	return false
}

// read returns where the next field starts, which is past the record's end if
// this one is cut short. It is small enough to be inlined.
func read[T integer](p []byte, at int, field *T) int {
	var n uint64
	for shift := uint(0); uint(at) < uint(len(p)); shift += 7 {
		b := p[at]
		at++
		if n |= uint64(b&0x7f) << (shift & 63); b < 0x80 {
			break
		} else if at == len(p) {
			at++
		}
	}
	*field = T(n)
	return at
}

// readText returns a position past the record's end if the text runs over it.
func readText(p []byte, at int, field *string) int {
	var size uint64
	switch at = read(p, at, &size); {
	case size == 0:
		*field = ""
	case at > len(p) || size > uint64(len(p)-at):
		return len(p) + 1
	default:
		*field = string(p[at : at+int(size)])
	}
	return at + int(size)
}
