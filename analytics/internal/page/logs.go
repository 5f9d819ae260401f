package page

import (
	"slices"
	"strings"

	"github.com/nacre-markets/nacre/internal/tabular"
)

const dollars = "USD"

var logFigures = map[string]figure{
	"currency": {"", plain}, "unstated_volume": {"Liquidity not stated", count}, "last_market": {"Market", plain},
	"exec_ref": {"ExecID", plain}, "text": {"In its words", plain},
}

// IsLog reports whether a row of venue/summary is of days that came from members' own logs.
func (r Row) IsLog() bool { return r.Has("shows_orders") }

// Shows reports whether a row of venue/summary is of days that record orders, nbbo or protections.
func (r Row) Shows(what string) bool { return r.Text("shows_"+what) != "false" }

// inCurrency swaps the dollar sign of a printed figure for its row's currency.
func (r Row) inCurrency(figure string) string {
	named := slices.ContainsFunc(r.table.Columns, func(c tabular.Column) bool { return c.Name == "currency" })
	if !named || !strings.Contains(figure, "$") || !r.Has("currency") || r.Text("currency") == dollars {
		return figure
	}
	return strings.Replace(figure, "$", "", 1) + "\u00a0" + r.Text("currency")
}

// KnownGrid is Grid without the columns that would say nothing: those that are
// null in every row, and the currency if it is always dollars.
func (t Table) KnownGrid(columns ...string) Grid {
	return t.Grid(slices.DeleteFunc(columns, func(column string) bool {
		name, _, _ := strings.Cut(column, "=")
		return !slices.ContainsFunc(t.Rows(), func(r Row) bool {
			return r.Has(name) && (name != "currency" || r.Text(name) != dollars)
		})
	})...)
}
