package rebuild

import (
	"github.com/nacre-markets/nacre/analytics/export/internal/cursor"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/ingest/lake"
)

// Instruments returns what a stream lists.
func Instruments(snapshot *lake.Snapshot, stream *lake.Stream) (listed []market.Instrument, err error) {
	paths, err := snapshot.Paths(stream, "instruments")
	if err != nil {
		return nil, err
	}
	var words cursor.Words
	c := cursor.New(paths, column("symbol", words.Code), column("underlying", words.Code),
		column("product", cursor.Enum[market.Product]), column("ticks", cursor.Enum[market.Ticks]), column("put_call", cursor.Enum[market.PutCall]),
		column("multiplier", nil), column("expiry", nil), column("strike", nil))
	defer c.Close()
	for c.Next() {
		listed = append(listed, market.Instrument{
			Symbol: words.Word(c.Value(0)), Underlying: words.Word(c.Value(1)),
			Product: market.Product(c.Value(2)), Ticks: market.Ticks(c.Value(3)), PutCall: market.PutCall(c.Value(4)),
			Multiplier: c.Value(5), Expiry: market.Date(c.Value(6)), Strike: market.Price(c.Value(7)),
		})
	}
	return listed, c.Err()
}

// Tables names the lake's tables that the tape is made from.
var Tables = []string{"instruments", "orders", "cancels", "executions", "reprices", "routes", "bbo", "status", "underlying_prices"}
