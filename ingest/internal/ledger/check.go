package ledger

import (
	"encoding/binary"
	"unicode/utf8"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

const (
	idBytesMax   = 256
	textBytesMax = 1024
	// The years 1980 to 2099, as for any date that Nacre takes.
	firstDate, lastDate market.Date = 3652, 47481
	dayNanos            market.Time = 24 * 60 * 60 * 1e9
)

// check returns why a record cannot be recorded, if so, and makes its texts valid UTF-8.
func (r *Record) check() string {
	_, isListing := r.Event.(*event.Listed)
	named := r.Instrument != nil && r.Instrument.Symbol != ""
	switch {
	case r.Time < market.Time(firstDate)*dayNanos || r.Time > market.Time(lastDate)*dayNanos,
		r.Date != 0 && (r.Date < firstDate || r.Date > lastDate):
		return "no time or date from 1980 to 2099"
	case r.Kind == 0 || r.Kind > Other || r.Kind == Other && !isListing && tableOf(r.Event) == nil:
		return "kind of message that the lake has no table for"
	case min(r.Qty, r.OrderQty, r.CumQty) < 0 || max(r.Qty, r.OrderQty, r.CumQty) > wholeMax:
		return BadQty
	case max(r.Price, -r.Price, r.Fee, -r.Fee) >= (wholeMax+1)*market.Dollar:
		return BadPrice
	case !named && (r.Kind == Fill || r.Kind == Order || r.Kind == Replace || r.Kind == Other && isListing):
		return "no symbol"
	case named && len(r.Instrument.Symbol)+len(r.Instrument.Underlying) > textBytesMax:
		return "symbol longer than 1,024 bytes"
	case r.Kind == Fill && (r.Qty == 0 || !r.Priced):
		return "fill with no quantity or no price"
	case r.Kind == Fill && r.Side == 0 && len(r.Member) > 0:
		return "fill with no side"
	case r.Kind <= Cancel && len(r.OrderID)+len(r.ClOrdID)+len(r.OrigOrderID)+len(r.OrigClOrdID) == 0:
		return "order with no id"
	case (r.Kind == Bust || r.Kind == Correction) && len(r.RefExecID)+len(r.TradeID)+len(r.ExecID) == 0:
		return "bust or correction that names no fill"
	}
	for _, id := range [...]*[]byte{
		&r.Counterparty, &r.Recipient, &r.Member, &r.Firm, &r.Currency, &r.OrderID, &r.ClOrdID, &r.OrigOrderID, &r.OrigClOrdID,
		&r.ExecID, &r.RefExecID, &r.TradeID, &r.Account, &r.ExactPrice, &r.Market,
	} {
		if len(*id) > idBytesMax {
			return "id or name longer than 256 bytes"
		} else if !plain(*id) {
			*id = legible(*id)
		}
	}
	return ""
}

// plain reports whether text is ASCII. For short ids it is quicker than utf8.Valid.
func plain(text []byte) bool {
	var bits uint64
	for ; len(text) >= 8; text = text[8:] {
		bits |= binary.LittleEndian.Uint64(text)
	}
	for _, c := range text {
		bits |= uint64(c)
	}
	return bits&0x8080808080808080 == 0
}

// legible reads text that is not UTF-8 as Latin-1, so that different ids stay different.
func legible(text []byte) []byte {
	if utf8.Valid(text) {
		return text
	}
	var out []byte
	for _, c := range text {
		out = utf8.AppendRune(out, rune(c))
	}
	return out
}

// clipped returns the start of a free text.
func clipped(text []byte) []byte {
	text = legible(text)
	n := min(len(text), textBytesMax)
	for n < len(text) && !utf8.RuneStart(text[n]) {
		n--
	}
	return text[:n]
}
