package page

import (
	"slices"
	"strings"

	"github.com/nacre-markets/nacre/internal/tabular"
)

// Known returns the rows in which a column is not null, which leaves out a row of totals.
func (t Table) Known(column string) Table {
	return t.filter(func(r Row) bool { return r.Has(column) })
}

// Ends returns at most the first n rows and the last n.
func (t Table) Ends(n int) Table {
	rows := t.Table.Rows
	if len(rows) <= 2*n {
		return t
	}
	return Table{Table: &tabular.Table{Columns: t.Columns, Rows: slices.Concat(rows[:n], rows[len(rows)-n:])}}
}

// Magnitude is Show without the sign, for a sentence that says "made" or "lost".
func (r Row) Magnitude(column string) string { return strings.TrimLeft(r.Show(column), "−\u2060") }
