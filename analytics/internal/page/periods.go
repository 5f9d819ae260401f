package page

import (
	"slices"
	"time"

	"github.com/nacre-markets/nacre/internal/tabular"
)

// ShortDate prints YYYY-MM-DD as in "2 Jan".
func ShortDate(text string) string { return reformat(text, "2 Jan") }

func reformat(date, layout string) string {
	t, err := time.Parse(time.DateOnly, date)
	if err != nil {
		return date
	}
	return t.Format(layout)
}

// Period spells out a day or a range of days.
func Period(from, to string) string {
	if from == to {
		return LongDate(from)
	}
	return reformat(from, "2 January 2006") + " to " + reformat(to, "2 January 2006")
}

// Period spells out the days that a row covers.
func (r Row) Period() string { return Period(r.Text("date"), r.Text("to_date")) }

// IsRange reports whether a row belongs to a report of several days.
func (r Row) IsRange() bool {
	return slices.ContainsFunc(r.table.Columns, func(c tabular.Column) bool { return c.Name == "to_date" }) && r.Text("to_date") != r.Text("date")
}

// These say when something happened, which in a range takes its date too.
var moments = []string{"ts", "from_ts", "as_of"}
