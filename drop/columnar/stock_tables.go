package columnar

import (
	"strings"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

const sliceDoc = "stocks: the public id of a reserve order's displayed part"

var stockOrders = rare(func(e *event.Accepted) bool { return e.Equity != event.Equity{} },
	word("short_sale", "stocks: how a sale is marked: `long`, `short` or `short_exempt`", func(e *event.Accepted) event.ShortSale { return e.ShortSale }),
	word("sliding", "stocks: `none`, `once`, `once_unless_crossed` or `multiple`", func(e *event.Accepted) event.Sliding { return e.Sliding }),
	word("routing", "stocks: `once`, `reroutable` or `primary_auction`; null if it is never routed", func(e *event.Accepted) event.Routing { return e.Routing }),
	word("capacity", "stocks: `agency`, `principal` or `riskless_principal`", func(e *event.Accepted) event.Capacity { return e.Capacity }),
	mark("as_agency", "true if its port overrode the capacity, otherwise null", func(e *event.Accepted) bool { return e.AsAgency }),
	word("attribution", "stocks: displayed under its `mpid`, or as `retail`", func(e *event.Accepted) event.Attribution { return e.Attribution }),
	word("stock_instructions", "any of `retail`, `locate_required`, `min_qty_each`, `setter_only`, `not_when_locked` and `own_collar`, separated by spaces",
		func(e *event.Accepted) event.EquityFlags { return e.Flags }),
	word("self_trade_level", "stocks: `firm`, `mpid` or `parent`", func(e *event.Accepted) event.SelfTradeLevel { return e.SelfTradeLevel }),
	word("self_trade", "`cancel_newest`, `cancel_oldest`, `cancel_both` or `decrement`", func(e *event.Accepted) event.SelfTrade { return e.SelfTrade }),
	letter("self_trade_group", "a letter or digit", func(e *event.Accepted) byte { return e.SelfTradeGroup }),
	letter("purge_group", "likewise", func(e *event.Accepted) byte { return e.PurgeGroup }),
	number("min_qty", Integer, "the least that it will trade at once", func(e *event.Accepted) int64 { return nonzero(e.MinQty) }),
	number("max_floor", Integer, "how much a reserve order displays", func(e *event.Accepted) int64 { return nonzero(e.MaxFloor) }),
	number("display_range", Integer, "how far either side of that a random refill can be", func(e *event.Accepted) int64 { return nonzero(e.DisplayRange) }),
	text("locate_account", "", func(e *event.Accepted) string {
		if e.Locate[0] == 0 {
			return ""
		}
		return strings.TrimRight(string(e.Locate[:]), "\x00")
	}),
	number("peg_offset", Decimal, "added to the price that a primary peg follows", func(e *event.Accepted) int64 { return nonzero(e.PegOffset) }),
	number("collar", Decimal, "a market order's own trading collar, in dollars", func(e *event.Accepted) int64 {
		return when((e.Collar != 0 || e.Flags&event.OwnCollar != 0) && -1e18 < e.Collar && e.Collar < 1e18, e.Collar)
	}))

var stockReprices = rare(func(e *event.Repriced) bool {
	return e.Displayed != 0 || e.Slice != 0 || e.Refilled || e.Kept || e.Setter
},
	number("displayed_qty", Integer, "stocks: the size displayed, if any", func(e *event.Repriced) int64 { return nonzero(e.Displayed) }),
	number("slice_id", Integer, sliceDoc, func(e *event.Repriced) int64 { return nonzero(e.Slice) }),
	mark("refilled", "true if that part is new, otherwise null", func(e *event.Repriced) bool { return e.Refilled }),
	mark("kept_place", "true if a stock order kept its place in the queue, otherwise null", func(e *event.Repriced) bool { return e.Kept }),
	mark("nbbo_setter", "true if it improved the NBBO, otherwise null", func(e *event.Repriced) bool { return e.Setter }))

var stockExecutions = rare(func(e *event.Executed) bool { return e.Code[0] != 0 || e.Center != 0 || e.Slice != 0 || e.Setter },
	[]column[event.Executed]{{
		Column: Column{Name: "liquidity_code", Type: Text, Doc: "stocks: the [code](equities.md) that prices the fill, such as `AA`"},
		value:  func(_ *reference, r *row[event.Executed]) int64 { return int64(r.e.Code[0]) | int64(r.e.Code[1])<<8 },
		name:   func(_ *reference, key int64) string { return event.LiquidityCode{byte(key), byte(key >> 8)}.String() },
	}},
	letter("market_center", "stocks: the letter of the exchange that made a routed fill", func(e *event.Executed) byte { return e.Center }),
	number("slice_id", Integer, sliceDoc+", if that is what traded", func(e *event.Executed) int64 { return nonzero(e.Slice) }),
	mark("nbbo_setter", "true if the resting stock order had set the NBBO, otherwise null", func(e *event.Executed) bool { return e.Setter }))

var stockCancels = rare(func(e *event.Canceled) bool { return e.Left != 0 || e.AvoidedQty != 0 || e.AvoidedPrice != 0 },
	number("left_qty", Integer, "what a stock order still has open, after a decrement or while shares are routed", func(e *event.Canceled) int64 { return nonzero(e.Left) }),
	number("avoided_price", Decimal, "stocks: the price of the trade that self-trade protection prevented", func(e *event.Canceled) int64 { return nonzero(e.AvoidedPrice) }),
	number("avoided_qty", Integer, "its size", func(e *event.Canceled) int64 { return nonzero(e.AvoidedQty) }))

// listed is an instrument with the terms that its session gives it, if it is a stock that has any.
type listed struct {
	event.Listed
	terms market.StockTerms
}

var stockTerms = rare(func(l *listed) bool { return l.terms.Symbol != "" },
	number("lot_size", Integer, "a stock's round lot; null for the default, 100", func(l *listed) int64 { return nonzero(l.terms.Lot) }),
	text("listing_market", "the letter of its listing market; null for the default, `Q`", func(l *listed) string { return l.terms.Primary }),
	mark("test_symbol", "true for a test symbol, otherwise null", func(l *listed) bool { return l.terms.Test }),
	number("adv", Integer, "its average daily volume, as risk checks take it", func(l *listed) int64 { return nonzero(l.terms.ADV) }))

var routes = define("routes", "step in the life of a stock order's shares on another exchange; their fills are in `executions`",
	symbol[event.Route](), mpid[event.Route](),
	number("order_id", Integer, "", func(e *event.Route) int64 { return int64(e.Order) }),
	word("step", "`sent`, `returned`, `cancel_pending`, `modify_pending`, `cancel_refused` or `modify_refused`", func(e *event.Route) event.RouteStep { return e.Step }),
	word("side", sideDoc, func(e *event.Route) market.Side { return e.Side }),
	number("price", Decimal, "null for a market order in an auction", func(e *event.Route) int64 { return nonzero(e.Price) }),
	number("qty", Integer, "shares sent or returned; for the other steps, all that are away", func(e *event.Route) int64 { return int64(e.Qty) }),
	boolean("auction", "whether they went to the listing market's auction, and not to a better quote", func(e *event.Route) bool { return e.Auction }),
)

var conditions = define("conditions", "change in what the listing market and the regulators say of a stock", symbol[event.Conditioned](),
	number("lower_band", Decimal, "the LULD band; null while there is none", func(e *event.Conditioned) int64 { return nonzero(e.LowerBand) }),
	number("upper_band", Decimal, "likewise", func(e *event.Conditioned) int64 { return nonzero(e.UpperBand) }),
	boolean("short_sale_test", "whether Regulation SHO's price test is in force", func(e *event.Conditioned) bool { return e.ShortSaleTest }),
	boolean("ipo", "whether the first trade on the listing market is still to come", func(e *event.Conditioned) bool { return e.IPO }),
	word("auction", "`collecting` or `frozen` while the listing market holds one", func(e *event.Conditioned) event.AuctionState { return e.Auction }),
)

// letter is a code of one character.
func letter[E any](name, doc string, value func(*E) byte) []column[E] {
	return []column[E]{{
		Column: Column{Name: name, Type: Text, Doc: doc},
		value:  func(_ *reference, r *row[E]) int64 { return int64(value(&r.e)) },
		name:   func(_ *reference, code int64) string { return strings.Trim(string(rune(code)), "\x00") },
	}}
}
