package columnar

import (
	"testing"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

func TestStockColumns(t *testing.T) {
	stock := func(symbol string) market.Instrument {
		return market.Instrument{Product: market.Stock, Symbol: symbol, Underlying: symbol}
	}
	session := market.Session{Underlyings: []string{"IBM", "F"}, Fees: []market.FeeRate{{Code: "AA", Rate: -1600}, {Origin: market.OriginFirm}}}
	session.Rules.Equities.Stocks = []market.StockTerms{{Symbol: "F", Lot: 10, Primary: "N"}}
	expectColumns(t, []event.Event{
		&event.Start{Session: session}, &event.Listed{ID: 1, Instrument: stock("IBM")}, &event.Listed{ID: 2, Instrument: stock("F")},
		&event.Accepted{Terms: event.Terms{Type: event.MidpointPeg, Equity: event.Equity{
			ShortSale: event.ShortExempt, Flags: event.Retail | event.OwnCollar, PurgeGroup: 'z', Locate: [4]byte{'G', 'S'}, MaxFloor: 200,
		}}},
		&event.Accepted{Terms: event.Terms{Type: event.PrimaryPeg, Price: market.Dollar}},
		&event.Executed{Code: event.LiquidityCode{'R', 'p'}}, &event.Executed{Code: event.LiquidityCode{'X'}, Center: 'N'}, &event.Executed{},
		&event.Repriced{Open: 900, Displayed: 200, Slice: 7}, &event.Repriced{Open: 900},
		&event.Route{Instrument: 2, Step: event.CancelPending, Qty: 5},
		&event.Conditioned{Instrument: 1, Conditions: event.Conditions{UpperBand: 2 * market.Dollar, ShortSaleTest: true}},
	}, map[string]string{
		"fee_rates.rate": "-0.0016|(null)", "fee_rates.maker": "(null)|0", "fee_rates.penny": "(null)|false",
		"instruments.lot_size": "(null)|10", "instruments.listing_market": "(null)|N",
		"orders.price": "(null)|1", "orders.short_sale": "short_exempt|(null)", "orders.stock_instructions": "retail own_collar|(null)",
		"orders.purge_group": "z|(null)", "orders.locate_account": "GS|(null)", "orders.collar": "0|(null)", "orders.max_floor": "200|(null)",
		"executions.liquidity_code": "Rp|X|(null)", "executions.market_center": "(null)|N|(null)",
		"reprices.displayed_qty": "200|(null)", "reprices.slice_id": "7|(null)",
		"routes.symbol": "F", "routes.step": "cancel_pending", "routes.price": "(null)",
		"conditions.lower_band": "(null)", "conditions.upper_band": "2", "conditions.short_sale_test": "true",
	})
}

// A batch indexes a code's words with seven bits.
func TestEveryReasonFitsANarrowIndex(t *testing.T) {
	if event.RejectReason(128).String() != "" || event.CancelReason(128).String() != "" || event.EquityFlags(128).String() != "" {
		t.Error("a code has outgrown its column; give the column a wide index, as slap has")
	}
}
