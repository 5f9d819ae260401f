package report

import (
	"html/template"
	"math"
	"slices"

	"github.com/nacre-markets/nacre/analytics/internal/chart"
	"github.com/nacre-markets/nacre/analytics/internal/page"
)

func (p sheet) hours(width float64) chart.Axis {
	return page.Hours(p.Day.Time("opens"), p.Day.Time("closes"), width)
}

// overTime plots a column of a timeline, shifted by offset seconds.
func overTime(t page.Table, column string, offset float64) (s chart.Series) {
	s.Name = page.Label(column)
	for _, r := range t.Rows() {
		s.Name = r.Label(column)
		s.Points = append(s.Points, chart.Point{
			X: page.Seconds(r.Time("starts")) + offset, Y: r.Number(column), Tip: r.Show("starts") + ": " + r.Show(column),
		})
	}
	return s
}

// DayCharts show an underlying's price, volume and spread through the day.
func (p sheet) DayCharts(timeline page.Table) (charts []template.HTML) {
	const period = 5 * 60
	price := chart.Chart{Title: "VWAP", Series: []chart.Series{overTime(timeline, "vwap", period/2)}}
	// An average over different options says little, so their stock stands in.
	if !p.Stocks && timeline.Known("underlying_price").Len() > 0 {
		stock := overTime(timeline, "underlying_price", period)
		stock.Points = slices.DeleteFunc(stock.Points, func(p chart.Point) bool { return !known(p) })
		price = chart.Chart{Title: "Underlying price", Series: []chart.Series{stock}}
	}
	price.Floats, price.Format = true, page.AxisLabel(1, "")
	for _, c := range []*chart.Chart{
		&price,
		{Title: "Volume", Style: chart.Bars, BarWidth: period, Format: page.AxisLabel(1, ""), Series: []chart.Series{overTime(timeline, "volume", 0)}},
		{Title: "Quoted spread", Format: page.AxisLabel(100, "¢"), Series: []chart.Series{overTime(timeline, "spread", period/2)}},
	} {
		c.Width, c.Height, c.X = page.ThirdWidth, 190, p.hours(page.ThirdWidth)
		charts = append(charts, c.HTML())
	}
	return charts
}

func known(p chart.Point) bool { return !math.IsNaN(p.Y) }
