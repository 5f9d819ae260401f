package report

import (
	"html/template"
	"strconv"

	"github.com/nacre-markets/nacre/analytics/internal/chart"
	"github.com/nacre-markets/nacre/analytics/internal/page"
)

// More dots than this would only overlap.
const quotingDotsMax = 200

// QuotingChart ranks the series that count toward the obligation by their time two-sided.
func (p sheet) QuotingChart() template.HTML {
	var rows []page.Row
	for _, r := range p.T["quoting_series"].Rows() {
		if !r.Has("exemption") {
			rows = append(rows, r)
		}
	}
	if len(rows) < 2 {
		return ""
	}
	var s chart.Series
	for i, dots := 0, min(len(rows), quotingDotsMax); i < dots; i++ {
		rank := i * (len(rows) - 1) / (dots - 1)
		r := rows[rank]
		s.Points = append(s.Points, chart.Point{X: float64(rank), Y: r.Number("two_sided"), Tip: r.Show("symbol") + ": " + r.Show("two_sided")})
	}
	last := float64(len(rows) - 1)
	c := &chart.Chart{
		Title: "Time two-sided in each series, lowest first", Width: page.HalfWidth, Height: page.ChartHeight, Style: chart.Dots,
		Series: []chart.Series{s}, Format: page.AxisLabel(100, "%"), Floats: true,
		X: chart.Axis{Min: -0.03 * last, Max: 1.03 * last, Ticks: []chart.Tick{{Label: "1"}, {At: last, Label: strconv.Itoa(len(rows))}}},
	}
	if terms := p.T["obligation"].First(); terms.Has("required_time_percent") {
		c.Rule = &chart.Tick{At: terms.Number("required_time_percent") / 100, Label: terms.Show("required_time_percent") + " required"}
		// The line stays in view, with room for its label below.
		high := max(c.Rule.At, s.Points[len(s.Points)-1].Y)
		c.Y = chart.Fit(min(s.Points[0].Y, c.Rule.At-(high-c.Rule.At)/10), high, c.Format)
	}
	return c.HTML()
}
