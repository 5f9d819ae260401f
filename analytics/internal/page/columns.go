package page

import (
	"cmp"
	"strings"
	"time"
)

// figure is how pages head and print a column, wherever it appears.
type figure struct {
	label  string
	format func(string) string
}

var commonFigures = map[string]figure{
	"mpid": {"MPID", plain}, "firm": {"", plain}, "underlying": {"Class", plain}, "applies_to": {"", plain},
	"symbol": {"Series", series}, "date": {"", LongDate}, "venue": {"", VenueName},
	"ts": {"Time", clock("15:04:05.000000")}, "starts": {"", clock("15:04")}, "opens": {"", clock("15:04")}, "closes": {"", clock("15:04")},
	"reset_ts": {"Reset", clock("15:04:05.000")}, "requote_ts": {"Quoting again", clock("15:04:05.000")},
	"from_ts": {"From", clock("15:04:05")}, "to_ts": {"To", clock("15:04:05")}, "as_of": {"", clock("15:04:05")},
	"traded_ts": {"Traded", clock("15:04:05.000")}, "released_ts": {"Released", clock("15:04:05.000")},
	"buyer": {"", plain}, "seller": {"", plain}, "trade_id": {"Trade", plain}, "slap_codes": {"", plain},
	"members": {"MPIDs", func(list string) string { return strings.ReplaceAll(list, " ", ", ") }}, "roles": {"Role", phraseList},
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

var figures = merge(
	commonFigures,
	moneyFigures,
	qualityFigures,
	quotingFigures,
	headlineFigures,
	armFigures,
	whatIfFigures,
	logFigures,
	stockFigures,
)

// A column means one thing everywhere, so it is listed once.
func merge(topics ...map[string]figure) map[string]figure {
	all := map[string]figure{}
	for _, topic := range topics {
		for column, f := range topic {
			if _, twice := all[column]; twice {
				panic("page: column " + column + " is listed twice")
			}
			all[column] = f
		}
	}
	return all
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

// Label is the heading that pages give a column.
func Label(column string) string { return figureOf(column).label }

// Show prints a value as pages print that column.
func Show(column, text string) string { return figureOf(column).format(text) }
