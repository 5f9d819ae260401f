package page

import (
	"cmp"
	"slices"
	"strings"

	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/internal/tabular"
)

var stockFigures = map[string]figure{
	"liquidity_code": {"Code", plain}, "display": {"Traded", displayPhrase}, "feature": {"", featurePhrase}, "short_sale": {"Marked", phrase},
	"midpoint_volume": {"At the midpoint", count}, "setter_volume": {"Set the NBBO", count}, "sold_short": {"", count},
	"own_share": {"Of your shares", percent}, "value_percent": {"Below $1", func(text string) string { return price(text) + "% of value" }},
	"canceled_qty": {"", count}, "paid": {"", money}, "received": {"", money},
}

// stockLabels and stockPhrases replace the options' words on a stock venue's pages.
var stockLabels = map[string]string{
	"underlying": "Stock", "symbol": "Stock", "qty": "Shares", "volume": "Shares", "missed_qty": "Shares", "order_size": "Shares",
	"ordered_qty": "Shares ordered", "deleted_qty": "Shares deleted", "filled_qty": "Shares filled", "pulled_qty": "Shares pulled",
	"maker_volume": "Added", "taker_volume": "Removed", "maker_share": "Added", "hidden_volume": "Hidden", "fee_rate": "Rate a share",
}

var stockPhrases = map[string]string{
	"eem": "Equity member", "maker": "Added", "taker": "Removed", "routed": "Routed away",
	"post_only": "Post-only would trade", "luld": "Outside the LULD bands", "not_trading": "Stock closed",
	"wrong_instrument": "Order is in another stock", "series_inactive": "Stock deactivated",
}

var featurePhrases = map[string]string{
	"ioc": "Immediate or cancel", "iso": "Intermarket sweep", "post_only": "Post-only", "hidden": "Not displayed", "min_qty": "Minimum quantity",
	"short": "Short sale", "short_exempt": "Short sale, exempt", "route_once": "Route once", "route_reroutable": "Re-routable",
	"route_primary_auction": "To the listing market's auctions", "min_qty_each": "Minimum from each order", "setter_only": "Only if it sets the NBBO",
	"not_when_locked": "Not in a locked market",
}

func featurePhrase(code string) string { return cmp.Or(featurePhrases[code], phrase(code)) }

var codeMeanings = map[string]string{
	"AA": "Adds displayed liquidity, tape A", "AB": "Adds displayed liquidity, tape B", "AC": "Adds displayed liquidity, tape C",
	"Aa": "Adds hidden liquidity, tape A", "Ab": "Adds hidden liquidity, tape B", "Ac": "Adds hidden liquidity, tape C",
	"RA": "Removes displayed liquidity, tape A", "RB": "Removes displayed liquidity, tape B", "RC": "Removes displayed liquidity, tape C",
	"Ra": "Removes hidden liquidity, tape A", "Rb": "Removes hidden liquidity, tape B", "Rc": "Removes hidden liquidity, tape C",
	"Ap": "Midpoint peg adds liquidity", "Rp": "Midpoint peg removes liquidity",
	"AR": "Retail order adds displayed liquidity", "Ar": "Retail order adds hidden liquidity",
	"RR": "Retail order removes displayed liquidity", "Rr": "Retail order removes hidden liquidity",
	"RT": "Removes displayed retail liquidity", "Rt": "Removes hidden retail liquidity",
}

// CodeMeaning spells out the row's liquidity code, or failing that its liquidity.
func (r Row) CodeMeaning() string {
	return cmp.Or(codeMeanings[r.Text("liquidity_code")], r.Show("liquidity"))
}

// shareRate has the four decimals in which such rates are quoted, and any more that it needs.
func shareRate(text string) string {
	digits := strings.TrimSuffix(strings.TrimSuffix(scaled(1, 6, "")(text), "0"), "0")
	return strings.Replace("$"+digits, "$−", "−\u2060$", 1)
}

// An opening's or a routed fill's liquidity has said it all.
func displayPhrase(code string) string {
	if code == "auction" || code == "routed" {
		return ""
	}
	return phrase(code)
}

// ForStocks reports whether a row is of a venue whose members trade stocks.
func (r Row) ForStocks() bool {
	return slices.ContainsFunc(r.table.Columns, func(c tabular.Column) bool { return c.Name == "venue" }) && r.Text("venue") == market.PearlEquities
}

// Label is the heading of a column, in the words of the row's venue.
func (r Row) Label(column string) string { return r.figure(column).label }

func (r Row) figure(column string) figure {
	f := figureOf(column)
	if !r.ForStocks() {
		return f
	}
	f.label = cmp.Or(stockLabels[column], f.label)
	if column == "fee_rate" {
		f.format = shareRate
	} else if slices.Contains([]string{"roles", "liquidity", "reason"}, column) {
		f.format = func(codes string) string {
			list := strings.Fields(codes)
			for i, code := range list {
				list[i] = cmp.Or(stockPhrases[code], phrase(code))
			}
			return strings.Join(list, ", ")
		}
	}
	return f
}
