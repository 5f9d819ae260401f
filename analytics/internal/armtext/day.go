package armtext

import (
	"fmt"
	"strings"

	"github.com/nacre-markets/nacre/analytics/internal/page"
)

// Tables are the results of the queries in arm/, by name.
type Tables map[string]page.Table

// StoodOut says what mattered in one MPID's day.
func (t Tables) StoodOut() []string {
	var s sentences
	day := t["summary"].First()
	if day.Number("triggers") == 0 {
		s.add("ARM did not trip on this day.")
	} else {
		class := t["classes"].First()
		s.add("ARM tripped %s (%s in %s) and kept you out of the market for %s, summed over classes.",
			some(day, "triggers", "time", "times"), class.Show("triggers"), class.Text("underlying"), day.Show("seconds_out"))
		if day.Has("markout_1m") {
			which := "the triggers"
			if day.Number("marked_triggers") < day.Number("triggers") {
				which = "the " + some(day, "marked_triggers", "trigger", "triggers") + " with a markout"
			}
			s.add("A minute later the fills behind %s stood at %s; %s of the %s showed a loss.",
				which, day.Show("markout_1m"), day.Show("losing_triggers"), day.Show("marked_triggers"))
		}
	}
	if t["origins"].Len() > 0 && t["origins"].First().Has("contra_origin") {
		origin := t["origins"].First()
		s.add("Orders of %s origin added %s of the engagement behind them.", strings.ToLower(origin.Show("contra_origin")), origin.Show("engagement_share"))
	}
	if day.Number("shared_triggers") > 0 {
		s.add("%s came in a cascade with another MPID's.", some(day, "shared_triggers", "trigger", "triggers"))
	}
	if t["near_misses"].Len() > 0 {
		closest := t["near_misses"].First()
		s.add("You had %s; the closest reached %s of a %s limit in %s.",
			some(day, "near_misses", "near miss", "near misses"), closest.Show("level"), closest.Show("threshold"), closest.Text("underlying"))
	}
	s.arm2(day, t["headroom"])
	s.differences(t["audit"])
	return s
}

// differences matter most on a day with no trigger, where each is one that was missed.
func (s *sentences) differences(audit page.Table) {
	if audit.Len() > 0 {
		s.add("The audit disagrees with the record. Differences, listed in audit.csv: %d.", audit.Len())
	}
}

func (s *sentences) arm2(day page.Row, headroom page.Table) {
	if day.Number("arm2_triggers") > 0 {
		s.add("ARM² tripped %s, which only the operator can release.", some(day, "arm2_triggers", "time", "times"))
	} else if headroom.Len() > 0 && headroom.First().Number("headroom") == 1 && headroom.First().Number("arm2_peak") > 0 {
		s.add("At %s you were one trigger short of %s.", headroom.First().Show("ts"), headroom.First().Show("kind"))
	}
}

// ToChange suggests what one MPID could try. These are rules of thumb, for a what-if to test.
func (t Tables) ToChange() []string {
	var s sentences
	day := t["summary"].First()
	triggers := day.Number("triggers")
	switch {
	case triggers == 0:
		return nil
	case day.Number("markout_1m") < 0:
		s.add("These fills lost money, so ARM was stopping harmful flow. Try a lower limit, to stop it sooner.")
	case day.Has("markout_1m"):
		s.add("These fills did not lose money, so ARM may be costing you trades. Try a higher limit or a shorter period.")
	}
	if 2*day.Number("one_fill_triggers") >= triggers {
		s.add("A single fill caused %s. Only a limit above what one full fill adds will prevent that.", some(day, "one_fill_triggers", "trigger", "triggers"))
	}
	var losing, gaining []string
	for _, r := range t["origins"].Rows() {
		if origin := strings.ToLower(r.Show("contra_origin")); r.Number("markout_1m") < 0 {
			losing = append(losing, origin)
		} else if r.Number("markout_1m") > 0 {
			gaining = append(gaining, origin)
		}
	}
	if losing != nil && gaining != nil {
		s.add("You lost to some origins (%s) and gained from others (%s). Try higher multipliers for the first and lower for the second.",
			strings.Join(losing, ", "), strings.Join(gaining, ", "))
	}
	if day.Number("median_seconds_to_reset") > 2 {
		s.add("Your median reset took %s. A quicker one cuts the time out without changing the limit.", day.Show("median_seconds_to_reset"))
	}
	return s
}

// WhatIf is a command that tries half and twice the limit of one MPID's first trigger. There must be one.
func (t Tables) WhatIf() string {
	first := t["triggers"].First()
	if !first.Has("threshold") || !first.Has("period_ms") {
		return "nacre arm whatif --help"
	}
	const percentMax = 65_535
	limit := int(first.Number("threshold"))
	return fmt.Sprintf("nacre arm whatif --date %s --mpid %s --percent %d,%d,%d --period %sms",
		first.Text("date"), first.Text("mpid"), max(limit/2, 1), limit, min(2*limit, percentMax), first.Text("period_ms"))
}

// Venue says what mattered across all members. It names them.
func (t Tables) Venue() []string {
	var s sentences
	if t["triggers"].Len() == 0 {
		s.add("ARM did not trip on this day.")
		s.differences(t["audit"])
		return s
	}
	most := t["summary"].First()
	for _, r := range t["summary"].Rows() {
		if r.Number("triggers") > most.Number("triggers") {
			most = r
		}
	}
	s.add("%s had the most triggers: %s of the venue's %d.", most.Text("mpid"), most.Show("triggers"), t["triggers"].Len())
	if t["cascades"].Len() > 0 {
		largest := t["cascades"].First()
		s.add("The largest cascade began at %s with %s: %s triggers in %s pulled %s contracts within %s.", largest.Show("ts"),
			largest.Text("first_mpid"), largest.Show("triggers"), largest.Show("tripped_classes"), largest.Show("pulled_qty"), largest.Show("span_ms"))
	}
	if n := t["arm2_triggers"].Len(); n > 0 {
		s.add("ARM² triggers, each of which needs your release: %d.", n)
	}
	if s.differences(t["audit"]); t["audit"].Len() == 0 {
		s.add("The audit, recomputed from fills, orders and settings, agrees with every trigger and finds none missed.")
	}
	return s
}
