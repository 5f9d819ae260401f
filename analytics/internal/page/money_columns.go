package page

import (
	"cmp"
	"strings"
	"time"
)

var moneyFigures = map[string]figure{
	"tier": {"", count}, "tier_volume": {"From", count}, "to_next_tier": {"", count},
	"month": {"", calendar("January 2006")}, "through": {"", calendar("2 January")}, "month_days": {"Days recorded", count},
	"month_volume": {"Volume this month", count}, "firm_volume": {"The firm's volume", count},
	"month_fees": {"Month to date", money}, "brought_forward": {"", money}, "true_up": {"True-up", money},
	"tier_saving": {"Better by", money}, "next_tier_saving": {"", money}, "fee": {"", money},

	"clearing_firm": {"", clearingFirm}, "clearing_account": {"", plain}, "account": {"", plain}, "open_close": {"Open or close", phrase},
	"premium_paid": {"", money}, "premium_received": {"", money}, "net_settlement": {"", money},

	"bought": {"", count}, "sold": {"", count}, "position": {"", count}, "long_qty": {"Long", count}, "short_qty": {"Short", count},
	"mark": {"", mark}, "mark_basis": {"Marked at", markBasis}, "fallback_marks": {"", count},
	"realized_pnl": {"Realized", money}, "unrealized_pnl": {"Still open", money},
	"trading_pnl": {"Trading", money}, "holding_pnl": {"Holding", money}, "overnight_pnl": {"Overnight", money},
	"gross_pnl": {"Before fees", money}, "venue_fees": {"Net fees", money}, "net_pnl": {"After fees", money},
}

func calendar(layout string) func(string) string {
	return func(text string) string {
		date, _ := time.Parse(time.DateOnly, text) // the column is a date
		return date.Format(layout)
	}
}

func clearingFirm(code string) string {
	if code == "own" {
		return "Your own"
	}
	return code
}

// A midpoint can have a seventh decimal, which a price cannot.
func mark(text string) string { return price(strings.ReplaceAll(scaled(1, 6, "")(text), ",", "")) }

func markBasis(code string) string {
	return cmp.Or(map[string]string{"intrinsic": "Expiry value", "bid": "Closing bid", "offer": "Closing offer"}[code], phrase(code))
}
