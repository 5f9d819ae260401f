package whatif

import (
	"fmt"
	"slices"
	"time"

	"github.com/nacre-markets/nacre/analytics/internal/page"
	"github.com/nacre-markets/nacre/internal/tabular"
)

// The delays, in the order of Options.delays.
var habitNames = [4]string{"Trigger to reset", "Reset to re-quote", "Reaction to the market", "Hold to release"}

// model says what the figures assume.
func (s *Study) model() []string {
	return []string{
		"With your own settings the re-run gave every recorded fill and trigger exactly.",
		fmt.Sprintf("After a new trigger you reset in %s, and %s later enter again what you then had resting in the record. "+
			"An ARM² hold is released in %s. A trigger that recurs within 100ms keeps its recorded reset and re-quotes.", s.delay(0), s.delay(1), s.delay(3)),
		fmt.Sprintf("Where a recorded trigger no longer fires, your orders stay, and follow the away midpoint with a lag of %s until your recorded quoting resumes.", s.delay(2)),
		"Other participants do not react: they send the orders that they sent, whatever you now show. Nor do you re-price, refill or hedge for fills that you did not have.",
		fmt.Sprintf("Fills are marked against the other exchanges' midpoint, at the trade and %v later. The net leaves out fees, rebates and what time out does to your quoting obligation.", s.options.Horizon),
	}
}

// delay gives a habit's range over the days, and where it comes from.
func (s *Study) delay(habit int) string {
	var medians []time.Duration
	var bases []string
	for _, d := range s.days {
		medians, bases = append(medians, delays(&d.habits)[habit].Median), append(bases, s.basis(d, habit))
	}
	text := brief(slices.Min(medians))
	if most := brief(slices.Max(medians)); most != text {
		text += " to " + most
	}
	if slices.Sort(bases); len(slices.Compact(bases)) > 1 {
		return text + " (the recorded median, or a default on days with none)"
	}
	return text + " (" + bases[0] + ")"
}

func (s *Study) basis(d *day, habit int) string {
	switch {
	case s.options.delays()[habit] != nil:
		return "as given"
	case delays(&d.habits)[habit].Seen == 0:
		return "a default, with none recorded"
	}
	return "the recorded median"
}

// brief rounds to three digits.
func brief(d time.Duration) string {
	unit := time.Duration(1)
	for d/unit >= 1000 {
		unit *= 10
	}
	return d.Round(unit).String()
}

func (s *Study) habits() page.Table {
	t := &tabular.Table{Columns: []tabular.Column{
		{Name: "date"}, {Name: "habit"}, {Name: "seconds", Kind: tabular.Number}, {Name: "habit_basis"}, {Name: "cases", Kind: tabular.Number},
	}}
	for _, d := range s.days {
		for i, delay := range delays(&d.habits) {
			t.Rows = append(t.Rows, tabular.Cells(d.date, habitNames[i], fmt.Sprintf("%.9f", delay.Median.Seconds()), s.basis(d, i), delay.Seen))
		}
	}
	return page.Table{Table: t}
}
