package columnar

import (
	"cmp"
	"slices"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

const (
	sideDoc     = "`buy` or `sell`"
	clientIDDoc = "the member's number for the order; the slot of an auto-replace order; for FIX, the gateway's"
)

var orders = define("orders", "accepted order, quote or replacement", symbol[event.Accepted](), mpid[event.Accepted](),
	number("order_id", Integer, "unique in the venue's day; a replacement has its own", func(e *event.Accepted) int64 { return int64(e.Order) }),
	word("side", sideDoc, func(e *event.Accepted) market.Side { return e.Side }),
	number("price", Decimal, "limit; null for a market order, and for a peg with none", func(e *event.Accepted) int64 {
		return when(e.Type != event.Market && (e.Price != 0 || e.Type != event.MidpointPeg && e.Type != event.PrimaryPeg), e.Price)
	}),
	number("qty", Integer, "open size on acceptance", func(e *event.Accepted) int64 { return int64(e.Open) }),
	number("entered_qty", Integer, "size as entered, which for a replacement includes earlier fills", func(e *event.Accepted) int64 { return int64(e.Qty) }),
	word("type", "`limit`, `market`, `midpoint_peg` or `primary_peg`", func(e *event.Accepted) event.OrderType { return e.Type }),
	word("tif", "`day`, `ioc`, `gtc`, `opg` or `aoc`", func(e *event.Accepted) event.TIF { return e.TIF }),
	word("entry", "`standard`, `auto_replace`, `fix`, `quote` or `equote`", func(e *event.Accepted) event.Entry { return e.Entry }),
	word("origin", "`market_maker`, `away_market_maker`, `broker_dealer`, `firm`, `priority_customer` or `non_priority_customer`",
		func(e *event.Accepted) market.Origin { return e.Origin }),
	word("instructions", "any of `iso`, `post_only`, `do_not_route`, `hidden` and `cancel_on_disconnect`, separated by spaces",
		func(e *event.Accepted) event.Instructions { return e.Instructions }),
	word("open_close", "`open` or `close`", func(e *event.Accepted) event.OpenClose { return e.OpenClose }),
	number("replaces", Integer, "`order_id` of the order replaced", func(e *event.Accepted) int64 { return nonzero(e.Replaces) }),
	number("client_order_id", Integer, clientIDDoc, func(e *event.Accepted) int64 { return nonzero(e.ClientID) }),
	distinct(text("client_ref", "the member's id, where its protocol uses text: a FIX ClOrdID", func(e *event.Accepted) string { return e.ClientRef })),
	text("account", "", func(e *event.Accepted) string { return e.Account }),
	rare(func(e *event.Accepted) bool { return e.Source != event.Source{} },
		port(),
		number("client_message_id", Integer, "the member's number for the message that carried it",
			func(e *event.Accepted) int64 { return when(e.Port != 0, e.Message) }),
		number("bulk_index", Integer, "its place in that message, from 0", func(e *event.Accepted) int64 { return when(e.Port != 0, e.Index) }),
		number("client_ts", Timestamp, "when the member says it was sent", func(e *event.Accepted) int64 { return when(e.Sent > 0, e.Sent) })),
	rare(func(e *event.Accepted) bool { return e.OwnMVP },
		number("mvp", Integer, "ticks of price protection asked for; null for the venue's default",
			func(e *event.Accepted) int64 { return when(e.OwnMVP, e.MVP) })),
	rare(func(e *event.Accepted) bool { return e.SLAP != 0 },
		slap("slap_codes", "any of 1 to 8, separated by spaces", func(e *event.Accepted) event.SLAPCodes { return e.SLAP })),
	rare(func(e *event.Accepted) bool {
		return e.Covered != 0 || e.CMTA != 0 || e.ClearingAccount != "" || e.Text != ""
	},
		word("covered", "`covered` or `uncovered`", func(e *event.Accepted) event.Covered { return e.Covered }),
		number("cmta", Integer, "the clearing firm that takes up the trade", func(e *event.Accepted) int64 { return nonzero(e.CMTA) }),
		text("clearing_account", "", func(e *event.Accepted) string { return e.ClearingAccount }),
		text("text", "passed through to clearing", func(e *event.Accepted) string { return e.Text })),
	rare(func(e *event.Accepted) bool { return e.Parties != "" },
		text("on_behalf_of", "FIX OnBehalfOfCompID", func(e *event.Accepted) string { id, _, _ := e.Parties.Split(); return id }),
		text("on_behalf_of_sub", "FIX OnBehalfOfSubID", func(e *event.Accepted) string { _, id, _ := e.Parties.Split(); return id }),
		text("client", "FIX ClientID: the market maker whose order it is", func(e *event.Accepted) string { _, _, id := e.Parties.Split(); return id })),
	rare(func(e *event.Accepted) bool { return e.Carried != event.Carried{} },
		number("order_date", Date, "when a GTC order from an earlier day was first entered", func(e *event.Accepted) int64 { return nonzero(e.OrderDate) }),
		number("filled_before", Integer, "how much of its `entered_qty` traded on earlier days", func(e *event.Accepted) int64 { return nonzero(e.FilledBefore) })),
	importedOrders, stockOrders,
)

func port() []column[event.Accepted] {
	return []column[event.Accepted]{{
		Column: Column{Name: "port", Type: Text, Doc: "username or CompID of the port it came through; null for a simulated member's order"},
		value:  func(_ *reference, r *row[event.Accepted]) int64 { return int64(r.e.Port) },
		name: func(ref *reference, id int64) string {
			p := at(ref.session.Ports, id)
			return cmp.Or(p.Username, p.CompID)
		},
	}}
}

var reprices = define("reprices", "move of a managed order, which rests short of its limit so as not to lock another exchange, and booking, move or refill of a stock order",
	symbol[event.Repriced](), mpid[event.Repriced](),
	number("order_id", Integer, "", func(e *event.Repriced) int64 { return int64(e.Order) }),
	word("side", sideDoc, func(e *event.Repriced) market.Side { return e.Side }),
	number("price", Decimal, "where it now trades; null while it cannot", func(e *event.Repriced) int64 { return nonzero(e.Price) }),
	number("display_price", Decimal, "where it is shown, if anywhere; equal to `price` once it is no longer managed",
		func(e *event.Repriced) int64 { return nonzero(e.Shown) }),
	number("qty", Integer, "open size", func(e *event.Repriced) int64 { return int64(e.Open) }),
	stockReprices,
)

var rejects = define("rejects", "refused request", symbol[event.Rejected](), mpid[event.Rejected](),
	word("request", "`order`, `replace`, `cancel`, `mass_cancel`, `reset`, `setting` or `reference`", func(e *event.Rejected) event.Request { return e.Request }),
	word("reason", "see [conformance](conformance.md#reject-reasons)", func(e *event.Rejected) event.RejectReason { return e.Reason }),
	word("side", sideDoc, func(e *event.Rejected) market.Side { return e.Side }),
	number("price", Decimal, "null if absent or too large to store", func(e *event.Rejected) int64 {
		return when(e.Price != 0 && -1e18 < e.Price && e.Price < 1e18, e.Price)
	}),
	number("qty", Integer, "", func(e *event.Rejected) int64 { return nonzero(e.Qty) }),
	number("client_order_id", Integer, clientIDDoc, func(e *event.Rejected) int64 { return nonzero(e.ClientID) }),
	distinct(text("client_ref", "the member's id for the request, where its protocol uses text", func(e *event.Rejected) string { return e.ClientRef })),
	importedRejects,
)

var cancels = define("cancels", "quantity that left an order without trading, announced on the wire or not",
	symbol[event.Canceled](), mpid[event.Canceled](),
	number("order_id", Integer, "", func(e *event.Canceled) int64 { return nonzero(e.Order) }),
	word("side", sideDoc, func(e *event.Canceled) market.Side { return e.Side }),
	number("price", Decimal, "the order's limit", func(e *event.Canceled) int64 { return nonzero(e.Price) }),
	number("qty", Integer, "", func(e *event.Canceled) int64 { return int64(e.Qty) }),
	word("reason", "see [conformance](conformance.md#cancel-reasons)", func(e *event.Canceled) event.CancelReason { return e.Reason }),
	number("protection_seq", Integer, "`seq` of the trigger that pulled it", func(e *event.Canceled) int64 { return nonzero(e.Cause) }),
	importedCancels, stockCancels,
)

var executions = define("executions", "side of a trade, bust or correction", symbol[event.Executed](), mpid[event.Executed](),
	number("trade_id", Integer, "shared by the two sides; a routed fill has only one", func(e *event.Executed) int64 { return int64(e.Trade) }),
	number("exec_id", Integer, "unique in the venue's day", func(e *event.Executed) int64 { return int64(e.Exec) }),
	number("order_id", Integer, "", func(e *event.Executed) int64 { return nonzero(e.Order) }),
	word("action", "`trade`, `bust` or `correction`", func(e *event.Executed) event.ExecAction { return e.Action }),
	word("side", sideDoc, func(e *event.Executed) market.Side { return e.Side }),
	number("price", Decimal, "", func(e *event.Executed) int64 { return int64(e.Price) }),
	number("qty", Integer, "", func(e *event.Executed) int64 { return int64(e.Qty) }),
	word("liquidity", "`maker`, `taker`, `auction` or `routed`", func(e *event.Executed) event.Liquidity { return e.Liquidity }),
	word("origin", "as in `orders`", func(e *event.Executed) market.Origin { return e.Origin }),
	word("contra_origin", "origin of the other side; null if routed", func(e *event.Executed) market.Origin { return e.ContraOrigin }),
	boolean("hidden", "whether the resting shares were not displayed", func(e *event.Executed) bool { return e.Hidden }),
	touch("", "just before this fill", func(e *event.Executed) *event.Top { return &e.AtTrade }),
	touch("receipt_", "when the order arrived", func(e *event.Executed) *event.Top { return &e.AtReceipt }),
	number("order_qty", Integer, "the order's size as entered", func(e *event.Executed) int64 { return nonzero(e.OrderQty) }),
	number("arm_added", Decimal, "percent that the fill counted toward ARM; null if it is outside ARM", func(e *event.Executed) int64 { return when(e.ARMCounted, e.ARMAdded) }),
	number("arm_level", Decimal, "the MPID's engagement in the class after the fill", func(e *event.Executed) int64 { return when(e.ARMCounted, e.ARMLevel) }),
	number("amends", Integer, "`exec_id` of the trade, or of the correction, that a bust or correction applies to", func(e *event.Executed) int64 { return nonzero(e.Amends) }),
	symbolOf("strategy", "symbol of the strategy, on a leg of a complex trade", func(r *row[event.Executed]) market.InstrumentID { return r.e.Strategy }),
	number("client_order_id", Integer, clientIDDoc, func(e *event.Executed) int64 { return nonzero(e.ClientID) }),
	number("transaction_id", Integer, "the first `trade_id` of the request that made the trade, so a sweep's fills share it",
		func(e *event.Executed) int64 { return nonzero(e.Transaction) }),
	mark("uncrossed", "true if the taker was a managed order freed by a move of the away market, otherwise null", func(e *event.Executed) bool { return e.Uncrossed }),
	importedExecutions, stockExecutions,
)

func touch(prefix, moment string, top func(*event.Executed) *event.Top) []column[event.Executed] {
	return slices.Concat(
		number(prefix+"bid", Decimal, "the venue's best bid "+moment, func(e *event.Executed) int64 { return bid(&top(e).Venue) }),
		number(prefix+"ask", Decimal, "its best offer", func(e *event.Executed) int64 { return ask(&top(e).Venue) }),
		number(prefix+"nbb", Decimal, "the national best bid", func(e *event.Executed) int64 { return bid(&top(e).National) }),
		number(prefix+"nbo", Decimal, "the national best offer", func(e *event.Executed) int64 { return ask(&top(e).National) }),
	)
}
