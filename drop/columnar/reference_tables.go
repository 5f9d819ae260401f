package columnar

import (
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

var sessions = define("sessions", "engine's day, LOBSTER file or imported day; an import that adds to a day states the row again, and the view keeps the last",
	text("source", "`simulated`, `served`, `replayed` or `imported`", func(s *market.Session) string { return s.Source }),
	text("note", "what the data is and what it lacks", func(s *market.Session) string { return s.Note }),
	number("opens", Timestamp, "start of the hours covered", func(s *market.Session) int64 { return int64(s.Opens) }),
	number("closes", Timestamp, "their end", func(s *market.Session) int64 { return int64(s.Closes) }),
	text("fee_schedule", "name of the schedule in `fee_rates`", func(s *market.Session) string { return s.FeeSchedule }),
	number("required_time_percent", Integer, "of its open time, how much a market maker must be two-sided in a series", func(s *market.Session) int64 {
		return nonzero(s.Rules.Obligation.TimePercent)
	}),
	number("required_series_percent", Integer, "in how many of its series", func(s *market.Session) int64 {
		return nonzero(s.Rules.Obligation.SeriesPercent)
	}),
	number("exempt_months", Integer, "series that expire later are exempt from that", func(s *market.Session) int64 {
		return nonzero(s.Rules.Obligation.ExemptMonths)
	}),
	mark("exempt_adjusted", "true if adjusted series are exempt, otherwise null", func(s *market.Session) bool { return s.Rules.Obligation.ExemptAdjusted }),
	mark("exempt_added", "likewise for series listed after their class opened", func(s *market.Session) bool { return s.Rules.Obligation.ExemptAdded }),
	text("seed", "the simulator's seed, as digits because it can take all 64 bits", func(s *market.Session) string {
		if s.Recipe == (market.Recipe{}) {
			return ""
		}
		return strconv.FormatUint(s.Recipe.Seed, 10)
	}),
	text("configuration", "the simulator's [other settings](export.md#the-manifest), as JSON", func(s *market.Session) string { return s.Recipe.Configuration }),
	text("late_close", "the engine's underlyings that trade 15 minutes longer, separated by spaces", func(s *market.Session) string {
		return strings.Join(slices.DeleteFunc(slices.Clone(s.Underlyings), func(u string) bool { return !slices.Contains(s.Rules.LateClose, u) }), " ")
	}),
).revised()

// membership is an MPID with the ARM² limit that its firm has arranged.
type membership struct {
	market.Member
	arm2 market.Rate
}

var members = define("members", "MPID", mpid[membership](),
	word("role", "`market_maker` or `eem`", func(m *membership) market.Role { return m.Role }),
	number("arm2_classes", Integer, "ARM triggers in this many classes trip the firm's ARM²; null if it has no such limit",
		func(m *membership) int64 { return nonzero(m.arm2.Count) }),
	number("arm2_period_ms", Integer, "the period within which they count", func(m *membership) int64 { return milliseconds(m.arm2.Period) }),
	number("clearing_number", Integer, "OCC number of the firm that clears its trades", func(m *membership) int64 { return nonzero(m.ClearingNumber) }),
).keyed("mpid")

var feeRates = define("fee_rates", "tier and origin and kind of class, or tier and liquidity code, in the day's fee schedule",
	word("origin", "origin of the order that pays", func(f *market.FeeRate) market.Origin { return f.Origin }),
	number("penny", Boolean, "whether the rate is for classes quoted in cents", func(f *market.FeeRate) int64 {
		if f.Penny {
			return 1
		}
		return when(f.Code == "", 0)
	}),
	number("maker", Decimal, "dollars a contract; a rebate is negative", func(f *market.FeeRate) int64 { return when(f.Code == "", f.Maker) }),
	number("taker", Decimal, "likewise", func(f *market.FeeRate) int64 { return when(f.Code == "", f.Taker) }),
	number("opening", Decimal, "likewise, at an opening or reopening; null if there is no rate", func(f *market.FeeRate) int64 { return optional(f.Opening) }),
	number("routed", Decimal, "likewise, on another exchange", func(f *market.FeeRate) int64 { return optional(f.Routed) }),
	number("tier", Integer, "from 1; null in a schedule without tiers", func(f *market.FeeRate) int64 { return nonzero(f.Tier) }),
	number("tier_volume", Integer, "the firm's volume in a month that reaches the tier", func(f *market.FeeRate) int64 { return when(f.Tier > 0, f.TierVolume) }),
	text("liquidity_code", "the code that pays, in a schedule for stocks", func(f *market.FeeRate) string { return f.Code }),
	number("rate", Decimal, "its dollars a share", func(f *market.FeeRate) int64 { return when(f.Code != "", f.Rate) }),
	number("sub_dollar_percent", Decimal, "the percentage of the value that it pays below $1; null if `rate` applies there too",
		func(f *market.FeeRate) int64 { return optional(f.SubDollarPercent) }),
)

func optional(rate *market.Price) int64 {
	if rate == nil {
		return Null
	}
	return int64(*rate)
}

var instruments = define("instruments", "series, stock or strategy", symbol[listed](),
	word("product", "`option`, `stock` or `strategy`", func(e *listed) market.Product { return e.Product }),
	number("product_id", Integer, "the venue's id for the day", func(e *listed) int64 { return int64(e.ID) }),
	number("expiry", Date, "", func(e *listed) int64 { return nonzero(e.Expiry) }),
	number("strike", Decimal, "", func(e *listed) int64 { return nonzero(e.Strike) }),
	word("put_call", "`put` or `call`", func(e *listed) market.PutCall { return e.PutCall }),
	number("multiplier", Integer, "shares that one unit delivers", func(e *listed) int64 { return nonzero(e.Multiplier) }),
	word("ticks", "`penny`, `penny_nickel`, `nickel_dime` or `sub_dollar`", func(e *listed) market.Ticks { return e.Ticks }),
	boolean("closing_only", "", func(e *listed) bool { return e.ClosingOnly }),
	imported[listed](one("currency", Text, "imported: that of the day's first report; a fill has its own")),
	stockTerms,
).keyed("symbol")

var legs = define("legs", "leg of a strategy", symbol[market.Leg](),
	symbolOf("leg_symbol", "null for the stock leg", func(r *row[market.Leg]) market.InstrumentID { return r.e.Instrument }),
	word("side", "side of the leg when the strategy is bought", func(l *market.Leg) market.Side { return l.Side }),
	number("ratio", Integer, "contracts or shares in one unit", func(l *market.Leg) int64 { return l.Ratio }),
)

var status = define("status", "change in the state of a class, of a series if `symbol` is set, or of the engine if neither is", underlying[event.Status](),
	word("state", "a class: `pre_open`, `open`, `halted`, `limit_state`, `straddle_state` or `closed`. A series: `active`, `inactive` or `restricted`. "+
		"An engine: `system_start`, `orders_open`, `assignments_open`, `assignments_closed`, `orders_closed` or `system_end`",
		func(e *event.Status) event.State { return e.State }),
	ownSymbol[event.Status]("the series, if the change is to one alone"),
	mark("manual", "true if an operator made the change, otherwise null", func(e *event.Status) bool { return e.Manual }),
	number("expected_ts", Timestamp, "on notice of an opening or reopening, when it will start", func(e *event.Status) int64 { return nonzero(e.Expected) }),
)

var underlyingPrices = define("underlying_prices", "price of an options class's stock or index, or on a stock venue last sale elsewhere", underlying[event.Underlying](),
	number("price", Decimal, "", func(e *event.Underlying) int64 { return int64(e.Price) }),
)

var bbo = define("bbo", "change of the venue's or the national best bid or offer", symbol[event.BBO](),
	number("bid", Decimal, "the venue's best bid", func(e *event.BBO) int64 { return bid(&e.Venue) }),
	number("bid_qty", Integer, "", func(e *event.BBO) int64 { return nonzero(e.Venue.BidQty) }),
	number("ask", Decimal, "the venue's best offer", func(e *event.BBO) int64 { return ask(&e.Venue) }),
	number("ask_qty", Integer, "", func(e *event.BBO) int64 { return nonzero(e.Venue.AskQty) }),
	number("nbb", Decimal, "national best bid, the venue's included", func(e *event.BBO) int64 { return bid(&e.National) }),
	number("nbb_qty", Integer, "", func(e *event.BBO) int64 { return nonzero(e.National.BidQty) }),
	number("nbo", Decimal, "national best offer", func(e *event.BBO) int64 { return ask(&e.National) }),
	number("nbo_qty", Integer, "", func(e *event.BBO) int64 { return nonzero(e.National.AskQty) }),
)

func bid(q *market.Quote) int64 { return when(q.BidQty > 0, q.Bid) }
func ask(q *market.Quote) int64 { return when(q.AskQty > 0, q.Ask) }

func milliseconds(d time.Duration) int64 { return nonzero(d.Milliseconds()) }
