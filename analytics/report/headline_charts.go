package report

import (
	"html/template"

	"github.com/nacre-markets/nacre/analytics/internal/chart"
	"github.com/nacre-markets/nacre/analytics/internal/page"
)

// TrendLine shows a headline day by day, and marks the days reported.
func (sheet) TrendLine(headline page.Row, days page.Table) template.HTML {
	var values []float64
	for _, day := range days.Rows() {
		values = append(values, day.Number("value"))
	}
	return chart.Spark(headline.Text("label")+", day by day", values, days.Where("earlier", "true").Len())
}
