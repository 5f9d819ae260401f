package report

import (
	"cmp"
	"fmt"
	"html/template"
	"math"
	"slices"
	"strconv"

	"github.com/nacre-markets/nacre/analytics/internal/armtext"
	"github.com/nacre-markets/nacre/analytics/internal/chart"
	"github.com/nacre-markets/nacre/analytics/internal/page"
)

// ARMText has the sentences that open an ARM page.
func (p sheet) ARMText() armtext.Tables { return p.T }

// TriggerStory tells what happened in one trigger.
func (sheet) TriggerStory(trigger page.Row, sweepers page.Table) []string {
	return armtext.Trigger(trigger, sweepers)
}

// CostliestTriggers picks the n triggers with the worst markouts, and keeps them in order of time.
func (p sheet) CostliestTriggers(n int) page.Table {
	rows := p.T["triggers"].Rows()
	cost := func(r page.Row) float64 {
		if !r.Has("markout_1m") {
			return math.Inf(1)
		}
		return r.Number("markout_1m")
	}
	slices.SortStableFunc(rows, func(a, b page.Row) int { return cmp.Compare(cost(a), cost(b)) })
	var ids []string
	for _, r := range rows[:min(n, len(rows))] {
		ids = append(ids, r.Text("id"))
	}
	return p.T["triggers"].Where("id", ids...)
}

// TriggerChart shows when ARM tripped or nearly did, with a row for each of a column's busiest values.
func (p sheet) TriggerChart(column string) template.HTML {
	const rowsMax = 20
	triggers, near := p.T["triggers"], p.T["near_misses"]
	var names []string
	for _, r := range append(triggers.Rows(), near.Rows()...) {
		names = append(names, r.Text(column))
	}
	slices.Sort(names)
	names = slices.Compact(names)
	title := "When ARM tripped"
	if by := triggers.By(column); len(names) > rowsMax {
		slices.SortStableFunc(names, func(a, b string) int { return by.Of(b).Len() - by.Of(a).Len() })
		names, title = names[:rowsMax], fmt.Sprintf("%s, for the busiest %d", title, rowsMax)
	}
	c := &chart.Chart{
		Title: title, Width: page.FullWidth, Height: 44 + 30*float64(len(names)), Style: chart.Dots,
		X: p.hours(page.FullWidth), Y: chart.Axis{Min: 0.5 - float64(len(names)), Max: 0.5},
		Series: []chart.Series{{Name: "Trigger"}, {Name: "Near miss", Color: 1}},
	}
	for i, name := range names {
		c.Y.Ticks = append(c.Y.Ticks, chart.Tick{At: -float64(i), Label: name})
	}
	for s, t := range []page.Table{triggers, near} {
		for _, r := range t.Where(column, names...).Rows() {
			// Near misses sit just under the line, so that they hide no trigger.
			c.Series[s].Points = append(c.Series[s].Points, chart.Point{
				X: page.Seconds(r.Time("ts")), Y: -float64(slices.Index(names, r.Text(column))) - 0.3*float64(s),
				Tip: fmt.Sprint(r.Show("ts"), " ", r.Text("underlying"), " ", r.Show("level")),
			})
		}
	}
	return c.HTML()
}

// EngagementChart climbs fill by fill to a trigger.
func (sheet) EngagementChart(trigger page.Row, fills page.Table) template.HTML {
	c := &chart.Chart{
		Title: "Engagement, fill by fill", Width: page.AsideWidth, Height: 160, Style: chart.Steps, Format: page.AxisLabel(1, "%"),
		X:      chart.Axis{Max: float64(fills.Len()) + 0.4},
		Rule:   &chart.Tick{At: trigger.Number("threshold"), Label: "limit " + trigger.Show("threshold")},
		Series: []chart.Series{{Points: []chart.Point{{}}}},
	}
	for i, r := range fills.Rows() {
		n := float64(i + 1)
		c.Series[0].Points = append(c.Series[0].Points, chart.Point{X: n, Y: r.Number("arm_level"), Tip: r.Show("arm_level")})
		if i%(1+fills.Len()/10) == 0 {
			c.X.Ticks = append(c.X.Ticks, chart.Tick{At: n, Label: strconv.Itoa(i + 1)})
		}
	}
	return c.HTML()
}
