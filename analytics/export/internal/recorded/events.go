package recorded

import (
	"math/bits"
	"strconv"

	"github.com/nacre-markets/nacre/analytics/export/internal/cursor"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// tables undoes the definitions in package columnar. The busiest come first.
func (ref *reference) tables() []*table {
	return []*table{
		ref.orders(), ref.cancels(), ref.bbo(), ref.executions(), ref.reprices(), ref.underlyingPrices(),
		ref.rejects(), ref.protections(), ref.settings(), ref.status(), ref.instruments(), riskNotices(), ref.routes(), ref.conditions(),
	}
}

func (ref *reference) orders() *table {
	e := new(event.Accepted)
	var onBehalfOf, onBehalfOfSub string
	return eventTable("orders", e, append(stockTerms(&e.Equity), ref.product("symbol", &e.Instrument), ref.member(&e.Member),
		number("order_id", &e.Order), number("replaces", &e.Replaces), word("side", &e.Side), number("price", &e.Price),
		number("qty", &e.Open), number("entered_qty", &e.Qty), word("type", &e.Type), word("tif", &e.TIF), word("entry", &e.Entry),
		word("origin", &e.Origin), set("instructions", &e.Instructions, event.Instructions.String), word("open_close", &e.OpenClose),
		number("client_order_id", &e.ClientID), text("client_ref", &e.ClientRef), text("account", &e.Account),
		coded("port", &e.Port, ref.portID), number("client_message_id", &e.Message), number("bulk_index", &e.Index), number("client_ts", &e.Sent),
		stated("mvp", &e.MVP, &e.OwnMVP), slap("slap_codes", &e.SLAP),
		word("covered", &e.Covered), number("cmta", &e.CMTA), text("clearing_account", &e.ClearingAccount), text("text", &e.Text),
		number("order_date", &e.OrderDate), number("filled_before", &e.FilledBefore),
		text("on_behalf_of", &onBehalfOf), text("on_behalf_of_sub", &onBehalfOfSub),
		field{cursor.Column{Name: "client"}, func(c *cursor.Cursor, i int) { e.Parties = event.NewParties(onBehalfOf, onBehalfOfSub, c.Text(i)) }})...)
}

func (ref *reference) cancels() *table {
	e := new(event.Canceled)
	return eventTable("cancels", e, ref.product("symbol", &e.Instrument), ref.member(&e.Member),
		number("order_id", &e.Order), word("side", &e.Side), number("price", &e.Price), number("qty", &e.Qty),
		word("reason", &e.Reason), number("protection_seq", &e.Cause),
		number("left_qty", &e.Left), number("avoided_price", &e.AvoidedPrice), number("avoided_qty", &e.AvoidedQty))
}

func (ref *reference) bbo() *table {
	e := new(event.BBO)
	venue, national := &e.Venue, &e.National
	return eventTable("bbo", e, ref.product("symbol", &e.Instrument),
		number("bid", &venue.Bid), number("bid_qty", &venue.BidQty), number("ask", &venue.Ask), number("ask_qty", &venue.AskQty),
		number("nbb", &national.Bid), number("nbb_qty", &national.BidQty), number("nbo", &national.Ask), number("nbo_qty", &national.AskQty))
}

func (ref *reference) executions() *table {
	e := new(event.Executed)
	fields := []field{
		ref.product("symbol", &e.Instrument), ref.member(&e.Member), ref.product("strategy", &e.Strategy),
		number("trade_id", &e.Trade), number("exec_id", &e.Exec), number("order_id", &e.Order), number("client_order_id", &e.ClientID),
		word("action", &e.Action), number("amends", &e.Amends), word("side", &e.Side), number("price", &e.Price), number("qty", &e.Qty),
		word("liquidity", &e.Liquidity), word("origin", &e.Origin), word("contra_origin", &e.ContraOrigin), flag("hidden", &e.Hidden),
		number("order_qty", &e.OrderQty), stated("arm_added", &e.ARMAdded, &e.ARMCounted), number("arm_level", &e.ARMLevel),
		number("transaction_id", &e.Transaction), flag("uncrossed", &e.Uncrossed),
		characters("liquidity_code", e.Code[:]), letter("market_center", &e.Center), number("slice_id", &e.Slice), flag("nbbo_setter", &e.Setter),
	}
	for prefix, top := range map[string]*event.Top{"": &e.AtTrade, "receipt_": &e.AtReceipt} {
		fields = append(fields, number(prefix+"bid", &top.Venue.Bid), number(prefix+"ask", &top.Venue.Ask),
			number(prefix+"nbb", &top.National.Bid), number(prefix+"nbo", &top.National.Ask))
	}
	return eventTable("executions", e, fields...)
}

func (ref *reference) reprices() *table {
	e := new(event.Repriced)
	return eventTable("reprices", e, ref.product("symbol", &e.Instrument), ref.member(&e.Member),
		number("order_id", &e.Order), word("side", &e.Side), number("price", &e.Price), number("display_price", &e.Shown), number("qty", &e.Open),
		number("displayed_qty", &e.Displayed), number("slice_id", &e.Slice), flag("refilled", &e.Refilled), flag("kept_place", &e.Kept), flag("nbbo_setter", &e.Setter))
}

func (ref *reference) underlyingPrices() *table {
	e := new(event.Underlying)
	return eventTable("underlying_prices", e, ref.class(&e.Class), number("price", &e.Price))
}

func (ref *reference) rejects() *table {
	e := new(event.Rejected)
	return eventTable("rejects", e, ref.product("symbol", &e.Instrument), ref.class(&e.Class), ref.member(&e.Member),
		word("request", &e.Request), word("reason", &e.Reason), word("side", &e.Side), number("price", &e.Price), number("qty", &e.Qty),
		number("client_order_id", &e.ClientID), text("client_ref", &e.ClientRef))
}

func (ref *reference) protections() *table {
	e := new(event.Protection)
	return eventTable("protections", e, ref.product("symbol", &e.Instrument), ref.class(&e.Class), ref.member(&e.Member),
		word("kind", &e.Kind), word("action", &e.Action), word("scope", &e.Scope), word("side", &e.Side),
		number("value", &e.Value), number("threshold", &e.Limit), milliseconds("period_ms", &e.Period), number("since_seq", &e.Since),
		number("pulled_orders", &e.PulledOrders), number("pulled_qty", &e.PulledQty), number("order_id", &e.Order),
		slap("slap_codes", &e.SLAP), slap("slap_held", &e.SLAPHeld), word("measure", &e.Measure), flag("fix", &e.FIX), letter("purge_group", &e.PurgeGroup))
}

func riskNotices() *table {
	e := new(event.Risk)
	return eventTable("risk_notices", e, word("action", &e.Action), number("notice_id", &e.ID),
		text("group_id", &e.Group), text("metric_id", &e.Name), text("route_id", &e.Route), text("mpids", &e.MPIDs), flag("fix", &e.FIX),
		word("measure", &e.Measure), word("response", &e.Response), number("value", &e.Value), number("peak", &e.Peak),
		number("threshold", &e.Limit), milliseconds("period_ms", &e.Period), number("warn_percent", &e.WarnPercent))
}

func (ref *reference) settings() *table {
	e := new(event.Setting)
	fields := []field{
		ref.product("symbol", &e.Instrument), ref.class(&e.Class), ref.member(&e.Member),
		word("kind", &e.Kind), number("threshold", &e.Limit), milliseconds("period_ms", &e.Period),
		flag("net", &e.Net), flag("reset_on_quote", &e.ResetOnQuote), flag("by_venue", &e.ByVenue),
		{cursor.Column{Name: "action"}, func(c *cursor.Cursor, i int) { e.Deleted = c.Text(i) == "delete" }},
	}
	for i := range e.Multipliers {
		fields = append(fields, number(market.Origin(i+1).String()+"_multiplier", &e.Multipliers[i]))
	}
	return eventTable("settings", e, fields...)
}

func (ref *reference) status() *table {
	e := new(event.Status)
	return eventTable("status", e, ref.product("symbol", &e.Instrument), ref.class(&e.Class),
		word("state", &e.State), flag("manual", &e.Manual), number("expected_ts", &e.Expected))
}

func (ref *reference) instruments() *table {
	e := new(event.Listed)
	return eventTable("instruments", e, text("symbol", &e.Symbol), text("underlying", &e.Underlying), word("product", &e.Product),
		number("expiry", &e.Expiry), number("strike", &e.Strike), word("put_call", &e.PutCall), number("multiplier", &e.Multiplier),
		word("ticks", &e.Ticks), flag("closing_only", &e.ClosingOnly),
		field{cursor.Column{Name: "product_id"}, func(c *cursor.Cursor, i int) {
			e.ID = market.InstrumentID(c.Value(i))
			e.Legs = ref.legs[e.ID]
		}})
}

func slap(name string, to *event.SLAPCodes) field {
	return set(name, to, func(bit event.SLAPCodes) string { return strconv.Itoa(bits.Len8(uint8(bit))) })
}
