package report

import (
	"html/template"

	"github.com/nacre-markets/nacre/analytics/internal/chart"
	"github.com/nacre-markets/nacre/analytics/internal/page"
)

// VenueDaysChart shows the venue's volume on each day of a range.
func (p sheet) VenueDaysChart() template.HTML {
	days := p.T["days"]
	c := &chart.Chart{
		Title: "Volume each day", Width: page.FullWidth, Height: page.ChartHeight, Style: chart.Bars, BarWidth: 0.8,
		X: chart.Axis{Max: float64(days.Len())}, Format: page.AxisLabel(1, ""), Series: make([]chart.Series, 1),
	}
	for i, r := range days.Rows() {
		day := page.ShortDate(r.Text("trade_date"))
		c.Series[0].Points = append(c.Series[0].Points, chart.Point{X: float64(i) + 0.1, Y: r.Number("volume"), Tip: day + ": " + r.Show("volume")})
		if i%(1+days.Len()/12) == 0 {
			c.X.Ticks = append(c.X.Ticks, chart.Tick{At: float64(i) + 0.5, Label: day})
		}
	}
	return c.HTML()
}
