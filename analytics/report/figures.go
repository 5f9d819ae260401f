package report

import (
	"cmp"
	"fmt"
	"math/big"
	"strconv"
	"strings"
	"time"

	"github.com/nacre-markets/nacre/engine/market"
)

const unavailable = "n/a"

// figure is how pages head and print a column, wherever it appears.
type figure struct {
	label  string
	format func(string) string
}

var figures = map[string]figure{
	"mpid": {"MPID", plain}, "firm": {"", plain}, "underlying": {"", plain}, "applies_to": {"", plain},
	"symbol": {"Series", series}, "date": {"", longDate}, "venue": {"", venueName},
	"ts": {"Time", clock("15:04:05.000000")}, "starts": {"", clock("15:04")}, "opens": {"", clock("15:04")}, "closes": {"", clock("15:04")},
	"reset_ts": {"Reset", clock("15:04:05.000")}, "requote_ts": {"Quoting again", clock("15:04:05.000")},
	"from_ts": {"From", clock("15:04:05")}, "to_ts": {"To", clock("15:04:05")}, "as_of": {"", clock("15:04:05")},
	"traded_ts": {"Traded", clock("15:04:05.000")}, "released_ts": {"Released", clock("15:04:05.000")},
	"buyer": {"", plain}, "seller": {"", plain}, "trade_id": {"Trade", plain}, "slap_codes": {"", plain},
	"kind": {"Protection", phrase}, "also_blocked_by": {"Also blocked by", phraseList},

	"volume": {"", count}, "maker_volume": {"As maker", count}, "taker_volume": {"As taker", count},
	"hidden_volume": {"Of it hidden", count}, "marked_volume": {"Volume marked", count},
	"auction_volume": {"At openings", count}, "routed_volume": {"Routed away", count}, "unpriced_volume": {"Volume with no rate", count},
	"warnings": {"", count}, "mpids": {"MPIDs", count}, "classes": {"", count}, "halts": {"", count},
	"old_qty": {"", count}, "new_qty": {"", count}, "old_price": {"", price}, "new_price": {"", price},
	"arm2_triggers": {"ARM² triggers", count}, "fills": {"", count}, "trades": {"", count}, "orders": {"Orders accepted", count}, "instruments": {"Listed", count},
	"qty": {"Size", count}, "order_qty": {"Of", count}, "ordered_qty": {"Size ordered", count},
	"cancels": {"", count}, "rejects": {"", count}, "series": {"", count}, "triggers": {"", count},
	"arm_triggers": {"ARM triggers", count}, "mass_cancels": {"", count},
	"pulled_orders": {"Orders pulled", count}, "pulled_qty": {"Size pulled", count},

	"notional": {"", money}, "fees": {"", money}, "rebates": {"", money}, "net_fees": {"", money}, "amount": {"", money},
	"markout_1m": {"Markout at 1 min", money}, "markout_dollars": {"In all", money},
	"price": {"", price}, "fee_rate": {"Rate", price}, "low": {"", price}, "high": {"", price}, "underlying_price": {"", price},
	"vwap": {"VWAP", scaled(1, 6, "")},

	"effective_spread": {"", cents}, "earned_spread": {"Spread earned", cents}, "spread": {"Quoted spread", cents},
	"markout": {"Per share", cents},

	"maker_share": {"", percent}, "market_share": {"Share of venue", percent},
	"fill_rate": {"", scaled(100, 2, "%")}, "effective_over_quoted": {"", percent},
	"orders_per_fill": {"", scaled(1, 1, "")}, "order_to_trade": {"Order-to-trade ratio", scaled(1, 1, "")},

	"level": {"Reached", scaled(1, 1, "%")}, "threshold": {"Limit", scaled(1, 0, "%")},
	"arm_added": {"Added", scaled(1, 1, "%")}, "arm_level": {"Engagement", scaled(1, 1, "%")},
	"period_ms": {"Period", duration(time.Millisecond)}, "span_ms": {"Within", duration(time.Millisecond)},
	"horizon_ms": {"After", duration(time.Millisecond)}, "seconds_to_reset": {"To reset", duration(time.Second)},
	"seconds": {"Lasted", duration(time.Second)}, "seconds_held": {"Held for", duration(time.Second)}, "seconds_halted": {"", duration(time.Second)},
	"seconds_out": {"Time out", duration(time.Second)}, "median_seconds_out": {"Median time out", duration(time.Second)},
}

// A column that is not listed holds a code word, or a multiplier in tenths.
func figureOf(column string) figure {
	f, listed := figures[column]
	if origin, ok := strings.CutSuffix(column, "_multiplier"); ok {
		f = figure{phrase(origin), scaled(0.1, 1, "×")}
	} else if !listed {
		f.format = phrase
	}
	f.label = cmp.Or(f.label, phrase(column))
	return f
}

func plain(s string) string { return s }

func venueName(venue string) string {
	parts := strings.Split(venue, "-")
	for i := range parts {
		parts[i] = phrase(parts[i])
	}
	return strings.Join(parts, " ")
}

// series spells out an OSI symbol, as in "ACME 18 Dec 26 182.5 call".
func series(symbol string) string {
	if len(symbol) != 21 {
		return symbol
	}
	expiry, badDate := time.Parse("060102", symbol[6:12])
	strike, badStrike := strconv.Atoi(symbol[13:])
	right := map[byte]string{'C': "call", 'P': "put"}[symbol[12]]
	if badDate != nil || badStrike != nil || right == "" {
		return symbol
	}
	return fmt.Sprint(strings.TrimSpace(symbol[:6]), expiry.Format(" 2 Jan 06 "), float64(strike)/1000, " ", right)
}

// scaled rounds in exact arithmetic, halves away from zero, and groups thousands.
func scaled(factor float64, decimals int, unit string) func(string) string {
	return func(text string) string {
		n, ok := new(big.Rat).SetString(text)
		if !ok {
			return unavailable
		}
		digits, negative := strings.CutPrefix(n.Mul(n, big.NewRat(int64(factor*10), 10)).FloatString(decimals), "-")
		point := strings.IndexByte(digits+".", '.')
		for i := point - 3; i > 0; i -= 3 {
			digits = digits[:i] + "," + digits[i:]
		}
		if negative && strings.Trim(digits, "0.") != "" {
			digits = "−" + digits
		}
		return digits + unit
	}
}

var (
	count   = scaled(1, 0, "")
	cents   = scaled(100, 2, "¢")
	percent = scaled(100, 1, "%")
)

// The word joiner keeps a line from breaking after the minus.
func money(text string) string {
	return strings.Replace("$"+scaled(1, 2, "")(text), "$−", "−\u2060$", 1)
}

func price(text string) string {
	p, err := market.ParsePrice(text)
	if err != nil {
		return text
	}
	return strings.Replace(p.String(), "-", "−", 1)
}

func duration(unit time.Duration) func(string) string {
	return func(text string) string {
		n, _ := strconv.ParseFloat(text, 64) // the column is numeric
		switch d := time.Duration(n * float64(unit)); {
		case d == 0:
			return "0 s"
		case d < time.Millisecond:
			return threeDigits(d.Seconds()*1e6) + " µs"
		case d < time.Second:
			return threeDigits(d.Seconds()*1e3) + " ms"
		case d < time.Minute:
			return threeDigits(d.Seconds()) + " s"
		default:
			seconds := int(d.Round(time.Second).Seconds())
			return strings.TrimSuffix(fmt.Sprintf("%d min %d s", seconds/60, seconds%60), " 0 s")
		}
	}
}

func parseTime(text string) time.Time {
	t, _ := time.Parse(time.DateTime, text) // the column is a timestamp
	return t.In(market.NewYork)
}

func clock(layout string) func(string) string {
	return func(text string) string { return parseTime(text).Format(layout) }
}

func longDate(text string) string {
	date, err := market.ParseDate(text)
	if err != nil {
		return text
	}
	return date.UTC().Format("Monday 2 January 2006")
}

func threeDigits(n float64) string {
	n, _ = strconv.ParseFloat(fmt.Sprintf("%.3g", n), 64) // it has just been printed
	return strconv.FormatFloat(n, 'f', -1, 64)
}
