package columnar

import (
	"strings"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

var protections = define("protections", "trigger, warning or reset; one with no `underlying` covers the MPID, and a row follows for each class that it purged",
	symbol[event.Protection](), mpid[event.Protection](),
	word("kind", "`arm`, `mass_cancel`, `arm2_class`, `arm2_firm`, `ssp`, `slap`, `rpm`, `disconnect`, `kill_switch`, `operator`, `system_failure`, `halt`, `credit` or `order_rate`",
		func(e *event.Protection) event.ProtectionKind { return e.Kind }),
	word("action", "`trigger`, `warning` or `reset`", func(e *event.Protection) event.ProtectionAction { return e.Action }),
	word("scope", "`hybrid` blocks orders that can rest; `standard` blocks all; `selective` blocks some SLAP codes", func(e *event.Protection) event.Scope { return e.Scope }),
	word("side", "set, with `symbol`, if only one side of a series is affected", func(e *event.Protection) market.Side { return e.Side }),
	number("value", Decimal, "level reached: percent for ARM, dollars for `credit`, otherwise a count", func(e *event.Protection) int64 {
		return when(e.Limit != 0 && e.Value != 0, e.Value)
	}),
	number("threshold", Decimal, "the limit in force", func(e *event.Protection) int64 { return nonzero(e.Limit) }),
	number("period_ms", Integer, "counting period", func(e *event.Protection) int64 { return milliseconds(e.Period) }),
	number("since_seq", Integer, "`seq` of the oldest execution that counted", func(e *event.Protection) int64 { return nonzero(e.Since) }),
	number("pulled_orders", Integer, "orders canceled", func(e *event.Protection) int64 { return when(e.Action == event.Trigger, e.PulledOrders) }),
	number("pulled_qty", Integer, "their open size", func(e *event.Protection) int64 { return when(e.Action == event.Trigger, e.PulledQty) }),
	number("order_id", Integer, "the order whose fill tripped single side protection", func(e *event.Protection) int64 { return nonzero(e.Order) }),
	slap("slap_codes", "the codes that a SLAP purge or reset named", func(e *event.Protection) event.SLAPCodes { return e.SLAP }),
	slap("slap_held", "all the codes blocked after it", func(e *event.Protection) event.SLAPCodes { return e.SLAPHeld }),
	word("measure", "what was counted: `orders` or `contracts`; for `credit`, `gross_` or `net_` and then `traded`, `open` or `total`", func(e *event.Protection) event.Measure { return e.Measure }),
	mark("fix", "true if it concerns FIX orders alone, otherwise null; with an `underlying` it blocks nothing", func(e *event.Protection) bool { return e.FIX }),
	letter("purge_group", "the group of stock orders that a mass cancel named", func(e *event.Protection) byte { return e.PurgeGroup }),
)

var riskNotices = define("risk_notices", "notification of the Risk Protection Monitor; every engine has a copy, so count those of engine 1",
	word("action", "`trigger`, `warning`, `reset`, `add`, `delete`, `pause`, `resume` or `status`", func(e *event.Risk) event.RiskAction { return e.Action }),
	number("notice_id", Integer, "counts the venue's notifications of the day; null for `status`", func(e *event.Risk) int64 { return nonzero(e.ID) }),
	text("group_id", "", func(e *event.Risk) string { return e.Group }),
	text("metric_id", "", func(e *event.Risk) string { return e.Name }),
	text("route_id", "", func(e *event.Risk) string { return e.Route }),
	text("mpids", "the group's, separated by spaces", func(e *event.Risk) string { return e.MPIDs }),
	boolean("fix", "whether FIX orders are counted, and not binary ones", func(e *event.Risk) bool { return e.FIX }),
	word("measure", "`orders` or `contracts`", func(e *event.Risk) event.Measure { return e.Measure }),
	word("response", "`notify`, `block` or `cancel`", func(e *event.Risk) market.RPMResponse { return e.Response }),
	number("value", Integer, "the count within the period", func(e *event.Risk) int64 { return e.Value }),
	number("peak", Integer, "its highest since the last `status`", func(e *event.Risk) int64 { return e.Peak }),
	number("threshold", Integer, "the most allowed", func(e *event.Risk) int64 { return e.Limit }),
	number("period_ms", Integer, "counting period", func(e *event.Risk) int64 { return milliseconds(e.Period) }),
	number("warn_percent", Integer, "share of the threshold that brings a warning", func(e *event.Risk) int64 { return nonzero(e.WarnPercent) }),
)

// slap is not a word, because there are more sets of codes than a narrow index holds.
func slap[E any](name, doc string, value func(*E) event.SLAPCodes) []column[E] {
	return []column[E]{{
		Column: Column{Name: name, Type: Text, Doc: doc},
		value:  func(_ *reference, r *row[E]) int64 { return int64(value(&r.e)) },
		name: func(_ *reference, set int64) string {
			var codes []string
			for bit := range 8 {
				if set>>bit&1 == 1 {
					codes = append(codes, "12345678"[bit:bit+1])
				}
			}
			return strings.Join(codes, " ")
		},
	}}
}

var settings = define("settings", "change of a setting; no `mpid` is the venue's default, no `underlying` the MPID's",
	underlying[event.Setting](), mpid[event.Setting](),
	word("kind", "`arm`, `arm2_class`, `self_trade`, `assignment` or `relief`", func(e *event.Setting) event.ProtectionKind { return e.Kind }),
	text("action", "`set` or `delete`", func(e *event.Setting) string {
		if e.Deleted {
			return "delete"
		}
		return "set"
	}),
	number("threshold", Decimal, "percent for ARM, triggers for ARM², and for relief the multiple of the opening width", func(e *event.Setting) int64 { return nonzero(e.Limit) }),
	number("period_ms", Integer, "counting period", func(e *event.Setting) int64 { return milliseconds(e.Period) }),
	multipliers(),
	armOption("net", "whether buys offset sells", func(e *event.Setting) bool { return e.Net }),
	armOption("reset_on_quote", "whether quoting a side again drops its fills", func(e *event.Setting) bool { return e.ResetOnQuote }),
	mark("by_venue", "true if carried over from the day before or made by an operator, otherwise null", func(e *event.Setting) bool { return e.ByVenue }),
	ownSymbol[event.Setting]("the call of an assignment, which covers its put too"),
)

func armOption(name, doc string, on func(*event.Setting) bool) []column[event.Setting] {
	return number(name, Boolean, doc, func(e *event.Setting) int64 {
		if on(e) {
			return 1
		}
		return when(e.Kind == event.KindARM, 0)
	})
}

func multipliers() (columns []column[event.Setting]) {
	for i := range market.Origins {
		columns = append(columns, number(market.Origin(i+1).String()+"_multiplier", Integer, "tenths",
			func(e *event.Setting) int64 { return when(e.Kind == event.KindARM && !e.Deleted, e.Multipliers[i]) })...)
	}
	return columns
}
