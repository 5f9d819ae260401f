package main

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/nacre-markets/nacre/analytics/surveil"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/internal/tabular"
)

// skips gathers the patterns that could not run, so that days which lack the same things share a note.
type skips struct {
	notes []surveil.Skip // each names all the patterns with that lack
	dates map[surveil.Skip][]string
}

func (s *skips) add(day *surveil.Day) {
	var reasons []surveil.Skip
	patterns := map[surveil.Skip][]string{}
	for _, skip := range day.Skipped {
		reason := surveil.Skip{Venue: skip.Venue, Lacks: skip.Lacks}
		if patterns[reason] = append(patterns[reason], skip.Pattern); len(patterns[reason]) == 1 {
			reasons = append(reasons, reason)
		}
	}
	for _, r := range reasons {
		r.Pattern = strings.Join(patterns[r], ", ")
		if s.dates[r] = append(s.dates[r], day.Date.String()); len(s.dates[r]) == 1 {
			s.notes = append(s.notes, r)
		}
	}
}

func (s *skips) note(cmd *cobra.Command) {
	for _, r := range s.notes {
		dates := s.dates[r]
		when := dates[0]
		if len(dates) > 1 {
			when = fmt.Sprintf("%d days from %s to %s", len(dates), dates[0], dates[len(dates)-1])
		}
		cmd.PrintErrf("note: could not run %s on %s: the data does not show %s\n", r.Pattern, strings.TrimSpace(when+" "+r.Venue), r.Lacks)
	}
}

// noteGaps says what else a day's list of alerts does not show.
func noteGaps(cmd *cobra.Command, day *surveil.Day) {
	for _, a := range day.Lapsed {
		cmd.PrintErrf("note: %s (%s, %s) is no longer raised; `nacre surveil history %[1]s` has its dispositions\n", a.ID, a.Pattern, a.Latest().Status)
	}
	for _, a := range day.Unchecked {
		cmd.PrintErrf("note: %s (%s) is not listed because %s did not run; it stays stored\n", a.ID, a.Latest().Status, a.Pattern)
	}
	for _, a := range day.Alerts {
		if d := a.Latest(); a.Grown() {
			cmd.PrintErrf("note: %s has grown from %d to %d episodes since it was marked %s\n", a.ID, d.Episodes, len(a.Episodes), d.Status)
		}
	}
}

func (a *app) printAlerts(cmd *cobra.Command, alerts []*surveil.Alert) error {
	if a.forReading() {
		var rows [][]tabular.Cell
		for i, alert := range alerts {
			rows = append(rows, alertForReading(alert, i < len(alerts)-1))
		}
		return a.print(cmd, "id #score pattern mpid symbol time explanation", rows...)
	}
	var t tabular.Table
	for name := range strings.FieldsSeq("id pattern score firm mpid symbol underlying date venue starts ends episodes explanation " +
		"kind other_firm other_mpid status note disposed_by disposed_at page events") {
		kinds := map[string]tabular.Kind{"score": tabular.Number, "episodes": tabular.Number, "events": tabular.JSON}
		t.Columns = append(t.Columns, tabular.Column{Name: name, Kind: kinds[name]})
	}
	for _, x := range alerts {
		var ids []string
		for _, e := range x.Evidence() {
			ids = append(ids, e.ID())
		}
		events, _ := json.Marshal(ids) // strings always marshal
		d, at := x.Latest(), ""
		if !d.At.IsZero() {
			at = d.At.Format(time.RFC3339)
		}
		t.Rows = append(t.Rows, tabular.Cells(x.ID, x.Pattern, x.Score, orNull(x.Firm), orNull(x.MPID), orNull(x.Symbol), orNull(x.Underlying),
			x.Date, x.Venue, x.Starts.Format(lakeTime), x.Ends.Format(lakeTime), len(x.Episodes), x.Explanation,
			x.Kind, orNull(x.OtherFirm), orNull(x.OtherMPID), d.Status, orNull(d.Note), orNull(d.By), orNull(at), orNull(x.Page), string(events)))
	}
	w, err := tabular.NewWriter(cmd.OutOrStdout(), a.format)
	if err != nil {
		return err
	}
	return t.WriteAll(w)
}

// As `query` prints a ts.
const lakeTime = "2006-01-02 15:04:05.000000000"

// alertForReading stacks related facts in a cell, to leave the explanation room.
func alertForReading(a *surveil.Alert, spaced bool) []tabular.Cell {
	stack := func(lines ...string) string {
		return strings.Join(slices.Compact(slices.DeleteFunc(lines, func(line string) bool { return line == "" })), "\n")
	}
	clock := func(t time.Time) string { return t.In(market.NewYork).Format(time.TimeOnly) }
	var other, episodes string
	if name := cmp.Or(a.OtherMPID, a.OtherFirm); name != "" {
		other = "with " + name
	}
	if len(a.Episodes) > 1 {
		episodes = fmt.Sprint(len(a.Episodes), " episodes")
	}
	d, story := a.Latest(), a.Explanation
	if d.Note != "" {
		story += "\n" + d.By + ": " + d.Note
	}
	if story = wrap(story, 48); spaced {
		story += "\n"
	}
	return tabular.Cells(stack(a.ID, d.Status), a.Score, stack(a.Pattern, episodes), stack(a.MPID, a.Firm, other),
		cmp.Or(a.Symbol, a.Underlying), stack(clock(a.Starts), clock(a.Ends)), story)
}

func (a *app) printScores(cmd *cobra.Command, scores []*surveil.Score) error {
	share := func(part, whole int) any {
		if whole == 0 {
			return nil
		}
		return fmt.Sprintf("%.3f", float64(part)/float64(whole))
	}
	var rows [][]tabular.Cell
	for _, s := range scores {
		rows = append(rows, tabular.Cells(s.Pattern, s.Planted, s.Found, s.Alerts, s.Alerts-s.Right, share(s.Right, s.Alerts), share(s.Found, s.Planted), s.LookAlikes))
	}
	return a.print(cmd, "pattern #planted #found #alerts #false_alerts #precision #recall #look_alikes", rows...)
}

func (a *app) printMistakes(cmd *cobra.Command, mistakes []surveil.Mistake) error {
	var rows [][]tabular.Cell
	for _, m := range mistakes {
		row := tabular.Cells(m.Pattern, "missed", m.Cause, orNull(m.Firm), orNull(cmp.Or(m.Symbol, m.Underlying)), m.Starts.UTC().Format(lakeTime), nil, nil)
		if m.Alert != nil {
			row[1] = new("false_alert")
			copy(row[6:], tabular.Cells(m.Alert.Score, m.Alert.Explanation))
		}
		if a.forReading() {
			row[2], row = new(wrap(m.Cause, 40)), row[:7]
		}
		rows = append(rows, row)
	}
	if a.forReading() {
		return a.print(cmd, "pattern mistake cause firm symbol starts #score", rows...)
	}
	return a.print(cmd, "pattern mistake cause firm symbol starts #score explanation", rows...)
}
