package columnar

import (
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

var protections = define("protections", "trigger, warning or reset", symbol[event.Protection](), mpid[event.Protection](),
	word("kind", "`arm`, `mass_cancel`, `arm2_class`, `arm2_firm`, `ssp`, `slap`, `rpm`, `disconnect`, `kill_switch` or `halt`",
		func(e *event.Protection) event.ProtectionKind { return e.Kind }),
	word("action", "`trigger`, `warning` or `reset`", func(e *event.Protection) event.ProtectionAction { return e.Action }),
	word("scope", "`hybrid` blocks orders that can rest; `standard` blocks all", func(e *event.Protection) event.Scope { return e.Scope }),
	word("side", "set, with `symbol`, if only one side of a series is affected", func(e *event.Protection) market.Side { return e.Side }),
	number("value", Decimal, "level reached: percent for ARM", func(e *event.Protection) int64 { return when(e.Limit != 0, e.Value) }),
	number("threshold", Decimal, "the limit in force", func(e *event.Protection) int64 { return nonzero(e.Limit) }),
	number("period_ms", Integer, "counting period", func(e *event.Protection) int64 { return milliseconds(e.Period) }),
	number("since_seq", Integer, "`seq` of the oldest execution that counted", func(e *event.Protection) int64 { return nonzero(e.Since) }),
	number("pulled_orders", Integer, "orders canceled", func(e *event.Protection) int64 { return when(e.Action == event.Trigger, e.PulledOrders) }),
	number("pulled_qty", Integer, "their open size", func(e *event.Protection) int64 { return when(e.Action == event.Trigger, e.PulledQty) }),
)

var settings = define("settings", "change of a protection setting; no `mpid` is the venue's default, no `underlying` the MPID's",
	underlying[event.Setting](), mpid[event.Setting](),
	word("kind", "as in `protections`", func(e *event.Setting) event.ProtectionKind { return e.Kind }),
	text("action", "`set` or `delete`", func(e *event.Setting) string {
		if e.Deleted {
			return "delete"
		}
		return "set"
	}),
	number("threshold", Decimal, "percent for ARM", func(e *event.Setting) int64 { return nonzero(e.Limit) }),
	number("period_ms", Integer, "counting period", func(e *event.Setting) int64 { return milliseconds(e.Period) }),
	multipliers(),
	boolean("net", "whether buys offset sells", func(e *event.Setting) bool { return e.Net }),
	boolean("reset_on_quote", "whether quoting a side again drops its fills", func(e *event.Setting) bool { return e.ResetOnQuote }),
)

func multipliers() (columns []column[event.Setting]) {
	for i := range market.Origins {
		columns = append(columns, number(market.Origin(i+1).String()+"_multiplier", Integer, "tenths",
			func(e *event.Setting) int64 { return when(e.Kind == event.KindARM && !e.Deleted, e.Multipliers[i]) })...)
	}
	return columns
}
