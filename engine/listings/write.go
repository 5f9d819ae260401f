package listings

import (
	"encoding/csv"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/nacre-markets/nacre/engine/market"
)

var tickCells = map[market.Ticks]string{
	market.Penny: "0.01/0.01", market.PennyNickel: "0.01/0.05", market.NickelDime: "0.05/0.10",
}

// Write saves l in the exchange's layout, from which Read recovers everything
// but the notes. A call and a put with the same terms share a row under their
// root; any other series has a row under its OSI symbol. Columns for quotes and
// the as-of date appear only if l has them.
func Write(w io.Writer, l *Listings) error {
	header := []string{
		"Underlying Symbol", "Option Symbol", "Expiration Date", "Strike Price",
		"Deliverable", "Closing Only", "Minimum Price Variation", "Underlying Price",
	}
	quoted := slices.ContainsFunc(l.Series, func(s Series) bool { return s.Bid != 0 || s.Ask != 0 })
	if quoted {
		header = append(header, "Call Bid", "Call Ask", "Put Bid", "Put Ask")
	}
	if l.AsOf != 0 {
		header = append(header, "As Of")
	}
	out := csv.NewWriter(w)
	if err := out.Write(header); err != nil {
		return err
	}
	written := make([]bool, len(l.Series))
	for i, s := range l.Series {
		if written[i] {
			continue
		}
		var pair [market.Put + 1]Series
		pair[s.PutCall] = s
		symbol := s.Symbol
		if j := partner(l.Series, i); j >= 0 {
			pair[market.Put], written[j] = l.Series[j], true
			symbol = strings.TrimSpace(symbol[:rootMax])
		}
		closingOnly := "N"
		if s.ClosingOnly {
			closingOnly = "Y"
		}
		row := []string{
			s.Underlying, symbol, s.Expiry.String(), s.Strike.String(),
			strconv.FormatInt(s.Multiplier, 10), closingOnly, tickCells[s.Ticks], priceCell(l.Spots[s.Underlying]),
		}
		if call, put := pair[market.Call], pair[market.Put]; quoted {
			row = append(row, priceCell(call.Bid), priceCell(call.Ask), priceCell(put.Bid), priceCell(put.Ask))
		}
		if l.AsOf != 0 {
			row = append(row, l.AsOf.String())
		}
		if err := out.Write(row); err != nil {
			return err
		}
	}
	out.Flush()
	return out.Error()
}

// partner returns the index of the put that shares a row with series[i], or -1.
func partner(series []Series, i int) int {
	call := &series[i]
	for j := i + 1; j < len(series) && call.PutCall == market.Call; j++ {
		put := &series[j]
		if put.Underlying != call.Underlying || put.Expiry != call.Expiry || put.Strike != call.Strike {
			break
		}
		if put.PutCall == market.Put && put.Symbol[:rootMax] == call.Symbol[:rootMax] &&
			put.Ticks == call.Ticks && put.Multiplier == call.Multiplier && put.ClosingOnly == call.ClosingOnly {
			return j
		}
	}
	return -1
}

func priceCell(p market.Price) string {
	if p == 0 {
		return ""
	}
	return p.String()
}
