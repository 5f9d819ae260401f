package page

import "strings"

var headlineFigures = map[string]figure{"deleted_qty": {"Size deleted", count}, "finding": {"", sentence}}

// The word joiner keeps a line from breaking after a minus.
func sentence(text string) string { return strings.ReplaceAll(text, "−", "−\u2060") }

var units = map[string]func(string) string{
	"money": money, "cents": cents, "percent": percent,
	// A median, or a day's share of a longer period, need not be whole.
	"count": func(text string) string { return strings.TrimSuffix(scaled(1, 1, "")(text), ".0") },
}

// InUnit prints a value in the unit that the row's own unit column names.
func (r Row) InUnit(column string) string {
	if !r.Has(column) {
		return unavailable
	}
	return units[r.Text("unit")](r.Text(column))
}
