// Package armtext puts the results of the ARM queries into plain sentences,
// for pages and the terminal alike. It works out no figure of its own.
package armtext

import (
	"fmt"
	"strings"

	"github.com/nacre-markets/nacre/analytics/internal/page"
)

type sentences []string

func (s *sentences) add(format string, args ...any) { *s = append(*s, fmt.Sprintf(format, args...)) }

// some counts things, as in "1 fill" and "2 fills".
func some(r page.Row, column, one, many string) string {
	if r.Number(column) == 1 {
		return "1 " + one
	}
	return r.Show(column) + " " + many
}

func counted(n int, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return fmt.Sprint(n, " ", many)
}

// Trigger tells the story of a row of arm/triggers, given its rows of arm/sweepers.
func Trigger(t page.Row, sweepers page.Table) []string {
	var s sentences
	s.level(t)
	if t.Text("confirmed") != "true" {
		s.add("The fills and settings in the data do not account for this trigger; see nacre arm audit.")
	}
	if t.Has("fills") {
		s.cause(t, sweepers)
	}
	if t.Has("pulled_orders") {
		s.add("ARM pulled %s for %s.", some(t, "pulled_orders", "order", "orders"), some(t, "pulled_qty", "contract", "contracts"))
	}
	s.outage(t)
	s.market(t)
	return s
}

func (s *sentences) cause(t page.Row, sweepers page.Table) {
	switch {
	case t.Number("fills") == 1 && t.Text("confirmed") == "true" && t.Number("strays") == 0:
		s.add("One fill was enough.")
	case t.Number("fills") > 1:
		s.add("%s fills in %s series came within %s, inside the %s period.", t.Show("fills"), t.Show("series"), t.Show("span_ms"), t.Show("period_ms"))
	}
	setting := map[string]string{"Venue default": "the venue's default", "MPID default": "the MPID's default",
		"Assumed default": "taken to be the venue's published default"}[t.Text("applies_to")]
	if setting == "" {
		setting = "the MPID's own for " + t.Text("underlying")
	}
	if t.Text("net") == "true" {
		setting += ", with buys offsetting sells"
	}
	if t.Text("reset_on_quote") == "true" {
		setting += ", and quoting a side again dropped its fills"
	}
	s.add("The setting was %s.", setting)
	var origins []string
	for _, r := range sweepers.Rows() {
		origin := "not stated"
		if r.Has("contra_origin") {
			origin = strings.ToLower(r.Show("contra_origin"))
		}
		origins = append(origins, fmt.Sprintf("%s (%s)", origin, some(r, "volume", "contract", "contracts")))
	}
	s.add("The other side was %s.", strings.Join(origins, ", "))
}

func (s *sentences) outage(t page.Row) {
	if t.Has("also_blocked_by") {
		s.add("While blocked, the class also came under %s.", t.Show("also_blocked_by"))
	}
	switch {
	case t.Has("reset_ts") && t.Has("requote_ts"):
		s.add("The reset came after %s and the next quote at %s, for %s out of the market.", t.Show("seconds_to_reset"), t.Show("requote_ts"), t.Show("seconds_out"))
	case t.Has("reset_ts"):
		s.add("The reset came after %s, but no quote is on record since.", t.Show("seconds_to_reset"))
	default:
		s.add("No reset is on record, and the time out of the market comes to %s.", t.Show("seconds_out"))
	}
	if t.Number("seconds_halted") > 0 {
		s.add("The time out leaves aside %s in which the class was halted.", t.Show("seconds_halted"))
	}
}

func (s *sentences) market(t page.Row) {
	if t.Has("underlying_at") {
		s.add("%s stood at %s. It moved %s in the 15 seconds before and %s in the minute after.",
			t.Text("underlying"), t.Show("underlying_at"), t.Show("move_before"), t.Show("move_after"))
	}
	if t.Has("markout_1m") {
		s.add("The markout a minute later was %s.", t.Show("markout_1m"))
	}
	if t.Number("cascade_triggers") > 1 {
		s.add("It was one of a cascade of %s triggers, across %s and %s.",
			t.Show("cascade_triggers"), some(t, "cascade_members", "MPID", "MPIDs"), some(t, "cascade_classes", "class", "classes"))
	}
}
