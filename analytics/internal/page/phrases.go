package page

import (
	"cmp"
	"strings"
)

// phrases has the code words that do not read well as they are.
var phrases = map[string]string{
	"arm_baiting": "ARM baiting", "front_running": "Front-running", "mini_manipulation": "Mini-manipulation", "trade_through": "Trade-through", "prearranged": "Prearranged trading",

	"eem": "Electronic Exchange Member", "non_penny": "Non-penny", "broker_dealer": "Broker-dealer",
	"non_priority_customer": "Non-priority customer", "auction": "Opening",
	"limit_state": "LULD limit state", "straddle_state": "LULD straddle state",

	// Protections, which are also the reasons for the cancels they cause.
	"arm": "ARM", "arm2_class": "ARM² class level", "arm2_firm": "ARM² firm level", "ssp": "Single side protection",
	"slap": "SLAP purge", "rpm": "Risk Protection Monitor", "disconnect": "Cancel on disconnect", "operator": "Operator purge",
	"system_failure": "Cancel on system failure",

	// Other cancels.
	"member": "Requested", "replace_rejected": "Replacement refused", "unfilled": "Unfilled IOC or market order",
	"away_market": "Would lock or pass an away quote", "expired": "Expired at the close", "self_trade": "Self-trade protection",
	"post_only": "Post-only would lock managed interest", "luld": "Market order in a LULD state",
	"slap_replace": "Replacement blocked by SLAP", "rpm_replace": "Replacement blocked by RPM",
	"series_inactive": "Series deactivated", "carried_over": "GTC, carried to the next day",

	// Rejects.
	"arm_block": "Blocked by ARM", "mass_cancel_block": "Blocked by mass cancel", "slap_block": "Blocked by SLAP",
	"ssp_block": "Blocked by single side protection", "disconnect_block": "Blocked after a disconnect",
	"operator_block": "Blocked by the operator", "arm2_class_block": "Blocked by ARM² class level",
	"arm2_firm_block": "Blocked by ARM² firm level", "rpm_block": "Blocked by RPM", "kill_switch_block": "Blocked by the kill switch",
	"missing_field": "Required field missing", "invalid_party": "Invalid client or on-behalf-of id", "too_late": "Order already filled or canceled",
	"invalid_tick": "Price off the tick", "unknown_order": "Order not open", "unknown_mpid": "Unknown MPID",
	"invalid_tif": "Invalid time in force", "invalid_open_close": "Invalid open or close", "invalid_change": "Changed a fixed term",
	"closing_only": "Series is closing only", "not_trading": "Class closed", "outside_window": "Outside the hours for it",
	"tif_not_trading": "IOC while not trading", "instruction_not_trading": "ISO while not trading",
	"market_in_luld": "Market order in a LULD state", "zero_bid": "Market sell with no bid", "too_wide": "Market order in a wide market",
	"too_aggressive": "Priced too far through the market", "put_price_limit": "Above the maximum put price",
	"size_limit": "Over the size limit", "open_orders_limit": "Too many open orders", "open_contracts_limit": "Too many open contracts",
	"wrong_instrument": "Order is in another series", "not_permitted": "Not permitted on that port",
	"invalid_for_mpid": "Not for this kind of MPID", "incompatible_tif": "Post-only IOC", "invalid_covered": "Invalid covered flag",
	"invalid_mvp": "Invalid price protection ticks", "invalid_cmta": "Invalid CMTA", "not_a_call": "Assignment of a put",
	"not_enabled": "Feature not enabled", "no_slap_codes": "No SLAP codes given", "slap_on_immediate": "SLAP codes on an IOC or ISO",

	// Stocks' limits and cancels.
	"credit": "Credit limit", "order_rate": "Order rate limit", "gross_total": "Gross open and traded", "net_total": "Net open and traded",
	"self_trade_newest": "Self-trade: cancel newest", "self_trade_oldest": "Self-trade: cancel oldest", "self_trade_both": "Self-trade: cancel both",
	"self_trade_decrement": "Self-trade: decrement", "impact_collar": "Market impact collar", "limit_protection": "Priced too far through the opening",
	"short_sale_test": "Short-sale price test", "short_sale_iso": "Short-sale price test, on an ISO", "peg_price": "Peg had no valid price",
	"not_setter": "Would not set the NBBO", "auction_market_order": "Market order left by an auction", "route_rejected": "Refused by another exchange",
	"route_canceled": "Canceled by another exchange", "route_timeout": "No answer from another exchange", "no_auction": "No closing auction was held",

	// Stocks' rejects.
	"credit_block": "Blocked by a credit limit", "order_rate_block": "Blocked by the order rate limit", "notional_limit": "Over the notional limit",
	"adv_limit": "Over the daily volume limit", "impact_limit": "Beyond the market impact collar", "test_throttle": "Too many in a test symbol",
	"iso_not_allowed": "ISO not allowed on the port", "short_not_allowed": "Short sale not allowed", "short_exempt_not_allowed": "Short exempt not allowed",
	"market_not_allowed": "Market order not allowed", "auction_not_allowed": "Auction routing not allowed", "invalid_locate": "Short sale with no locate",
	"invalid_iso": "Invalid ISO", "invalid_min_qty": "Invalid minimum quantity", "min_qty_change": "Minimum quantity cannot change so",
	"in_ipo": "Before an IPO's first trade", "order_routed": "Order is on another exchange", "wrong_mpid": "Order is another MPID's",
	"mpid_not_permitted": "MPID not permitted on the port",
}

func phrase(code string) string {
	if code == "" {
		return ""
	}
	return cmp.Or(phrases[code], strings.ToUpper(code[:1])+strings.ReplaceAll(code[1:], "_", " "))
}

// phraseList reads code words separated by spaces.
func phraseList(codes string) string {
	list := strings.Fields(codes)
	for i := range list {
		list[i] = phrase(list[i])
	}
	return strings.Join(list, ", ")
}
