package recorded

import (
	"github.com/nacre-markets/nacre/analytics/export/internal/cursor"
	"github.com/nacre-markets/nacre/engine/event"
)

func stockTerms(e *event.Equity) []field {
	return []field{
		word("short_sale", &e.ShortSale), word("sliding", &e.Sliding), word("routing", &e.Routing), word("capacity", &e.Capacity),
		flag("as_agency", &e.AsAgency), word("attribution", &e.Attribution), set("stock_instructions", &e.Flags, event.EquityFlags.String),
		word("self_trade_level", &e.SelfTradeLevel), word("self_trade", &e.SelfTrade),
		letter("self_trade_group", &e.SelfTradeGroup), letter("purge_group", &e.PurgeGroup),
		number("min_qty", &e.MinQty), number("max_floor", &e.MaxFloor), number("display_range", &e.DisplayRange),
		characters("locate_account", e.Locate[:]), number("peg_offset", &e.PegOffset), number("collar", &e.Collar),
	}
}

func (ref *reference) routes() *table {
	e := new(event.Route)
	return eventTable("routes", e, ref.product("symbol", &e.Instrument), ref.member(&e.Member), number("order_id", &e.Order),
		word("step", &e.Step), word("side", &e.Side), number("price", &e.Price), number("qty", &e.Qty), flag("auction", &e.Auction))
}

func (ref *reference) conditions() *table {
	e := new(event.Conditioned)
	return eventTable("conditions", e, ref.product("symbol", &e.Instrument), number("lower_band", &e.LowerBand), number("upper_band", &e.UpperBand),
		flag("short_sale_test", &e.ShortSaleTest), flag("ipo", &e.IPO), word("auction", &e.Auction))
}

func letter(name string, to *byte) field {
	return coded(name, to, func(word string) int64 { return int64([]rune(word + "\x00")[0]) })
}

// characters reads short text into an array that is filled with zeros.
func characters(name string, to []byte) field {
	return field{cursor.Column{Name: name}, func(c *cursor.Cursor, i int) { clear(to[copy(to, c.Text(i)):]) }}
}
