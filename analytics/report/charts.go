package report

import (
	"fmt"
	"html/template"
	"math"
	"slices"
	"strconv"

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
		s.Points = append(s.Points, chart.Point{
			X: page.Seconds(r.Time("starts")) + offset, Y: r.Number(column), Tip: r.Show("starts") + ": " + r.Show(column),
		})
	}
	return s
}

func (p sheet) VolumeChart() template.HTML {
	var series []chart.Series
	for i, column := range []string{"maker_volume", "taker_volume", "auction_volume", "routed_volume"} {
		s := overTime(p.T["timeline"], column, 0)
		if s.Color = i; i < 2 || p.T["summary"].First().Number(column) > 0 {
			series = append(series, s)
		}
	}
	return (&chart.Chart{
		Title: "Volume in each quarter of an hour", Width: page.FullWidth, Height: page.ChartHeight, Style: chart.Bars, BarWidth: 15 * 60,
		X: p.hours(page.FullWidth), Format: page.AxisLabel(1, ""), Series: series,
	}).HTML()
}

func (p sheet) MarkoutChart() template.HTML {
	c := &chart.Chart{Title: "Gain per share after the fill", Width: page.HalfWidth, Height: page.ChartHeight + 30, Format: page.AxisLabel(100, "¢")}
	byLiquidity := p.T["markouts"].By("liquidity")
	for color, liquidity := range []string{"maker", "taker"} {
		s := chart.Series{Name: "As " + liquidity, Color: color}
		var ticks []chart.Tick
		for i, r := range byLiquidity.Of(liquidity).Rows() {
			s.Points = append(s.Points, chart.Point{X: float64(i), Y: r.Number("markout"), Tip: r.Show("horizon_ms") + ": " + r.Show("markout")})
			ticks = append(ticks, chart.Tick{At: float64(i), Label: r.Show("horizon_ms")})
		}
		if c.Series = append(c.Series, s); ticks != nil {
			c.X = chart.Axis{Min: -0.3, Max: float64(len(ticks)) - 0.7, Ticks: ticks}
		}
	}
	return c.HTML()
}

// TriggerChart shows when ARM tripped, with a row for each value of a column.
func (p sheet) TriggerChart(column string) template.HTML {
	var names []string
	for _, r := range p.T["triggers"].Rows() {
		names = append(names, r.Text(column))
	}
	slices.Sort(names)
	names = slices.Compact(names)
	c := &chart.Chart{
		Title: "When ARM tripped", Width: page.FullWidth, Height: 44 + 26*float64(len(names)), Style: chart.Dots,
		X: p.hours(page.FullWidth), Y: chart.Axis{Min: 0.5 - float64(len(names)), Max: 0.5}, Series: make([]chart.Series, 1),
	}
	for i, name := range names {
		c.Y.Ticks = append(c.Y.Ticks, chart.Tick{At: -float64(i), Label: name})
	}
	for _, r := range p.T["triggers"].Rows() {
		i, _ := slices.BinarySearch(names, r.Text(column))
		c.Series[0].Points = append(c.Series[0].Points, chart.Point{
			X: page.Seconds(r.Time("ts")), Y: -float64(i), Tip: fmt.Sprint(r.Show("ts"), " ", r.Text("underlying"), " ", r.Show("level")),
		})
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

// DayCharts show an underlying's price, volume and spread through the day.
func (p sheet) DayCharts(timeline page.Table) (charts []template.HTML) {
	const period = 5 * 60
	price := chart.Chart{Title: "VWAP", Series: []chart.Series{overTime(timeline, "vwap", period/2)}}
	// An average over different options says little, so their stock stands in.
	if stock := overTime(timeline, "underlying_price", period); slices.ContainsFunc(stock.Points, known) {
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
