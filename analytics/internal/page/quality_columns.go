package page

import (
	"cmp"
	"time"
)

var qualityFigures = map[string]figure{
	"order_type": {"", qualityPhrase}, "order_size": {"Size", plain}, "filled_qty": {"Size filled", count},
	"seconds_to_fill": {"Mean time to fill", duration(time.Second)},

	"filled_in_100us": {"100 µs", percent}, "filled_in_1ms": {"1 ms", percent}, "filled_in_10ms": {"10 ms", percent},
	"filled_in_1s": {"1 s", percent}, "filled_in_10s": {"10 s", percent}, "filled_in_30s": {"30 s", percent}, "filled_in_5m": {"5 min", percent},

	"quoted_at_receipt": {"Quoted spread at receipt", cents}, "improvement_dollars": {"Net price improvement", money},
	"share_improved": {"Improved", percent}, "share_at_quote": {"At the quote", percent}, "share_outside": {"Outside the quote", percent},
	"improved_by": {"", cents}, "outside_by": {"", cents}, "price_improvement": {"", cents},

	"realized_50ms": {"Realized at 50 ms", cents}, "realized_1s": {"Realized at 1 s", cents}, "realized_15s": {"Realized at 15 s", cents},
	"realized_1m": {"Realized at 1 min", cents}, "realized_5m": {"Realized at 5 min", cents},
	"impact_50ms": {"Impact at 50 ms", cents}, "impact_1s": {"Impact at 1 s", cents}, "impact_15s": {"Impact at 15 s", cents},
	"impact_1m": {"Impact at 1 min", cents}, "impact_5m": {"Impact at 5 min", cents},

	"lost_to": {"What happened", qualityPhrase}, "races_lost": {"", count}, "missed_qty": {"Size", count}, "missed_dollars": {"Cost at 1 s", money},
	"gap_ns": {"Late by", duration(time.Nanosecond)}, "median_gap_ns": {"Median gap", duration(time.Nanosecond)},
	"within_ns": {"Late by up to", duration(time.Nanosecond)},
}

var qualityPhrases = map[string]string{
	"inside_quote": "Inside the quote", "at_quote": "At the quote", "near_quote": "Near the quote", "away_from_quote": "Farther away", "quote": "Quotes",
	"faster_taker": "Another order took it", "quote_pulled": "Quote canceled or moved", "late_cancel": "Hit before your cancel",
}

func qualityPhrase(code string) string { return cmp.Or(qualityPhrases[code], phrase(code)) }
