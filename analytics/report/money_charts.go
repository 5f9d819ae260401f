package report

import (
	"html/template"
	"slices"
	"time"

	"github.com/nacre-markets/nacre/analytics/internal/chart"
	"github.com/nacre-markets/nacre/analytics/internal/page"
)

// VolumeChart shows the trading day, with a range's days added together.
func (p sheet) VolumeChart() template.HTML {
	const quarter = 15 * time.Minute
	timeline := p.T["timeline"]
	var series []chart.Series
	for i, column := range []string{"maker_volume", "taker_volume", "auction_volume", "routed_volume", "unstated_volume"} {
		s := overTime(timeline, column, 0)
		if s.Color = i; i < 2 && !p.Day.IsLog() || slices.ContainsFunc(s.Points, func(p chart.Point) bool { return p.Y > 0 }) {
			series = append(series, s)
		}
	}
	if len(series) == 1 && series[0].Name == page.Label("unstated_volume") {
		series[0].Name, series[0].Color = p.Day.Label("volume"), 0
	}
	// The timeline is on the first day's clock, and the period closes on the last day's.
	opens, last := p.Day.Time("opens"), p.Day.Time("closes")
	closes := time.Date(opens.Year(), opens.Month(), opens.Day(), last.Hour(), last.Minute(), last.Second(), 0, opens.Location())
	for _, r := range timeline.Rows() {
		starts := r.Time("starts")
		if starts.Before(opens) {
			opens = starts
		}
		if starts.Add(quarter).After(closes) {
			closes = starts.Add(quarter)
		}
	}
	return (&chart.Chart{
		Title: "Volume by time of day, in quarters of an hour", Width: page.FullWidth, Height: page.ChartHeight, Style: chart.Bars, BarWidth: quarter.Seconds(),
		X: page.Hours(opens, closes, page.FullWidth), Format: page.AxisLabel(1, ""), Series: series,
	}).HTML()
}
