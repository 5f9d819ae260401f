package report

import (
	"fmt"
	"html/template"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/nacre-markets/nacre/analytics/internal/chart"
)

// Charts are drawn for the width they get on a desktop, so that text keeps its size.
const (
	fullWidth, halfWidth, thirdWidth, asideWidth = 960, 470, 320, 250
	chartHeight                                  = 210
)

func axisLabel(scale float64, unit string) func(float64) string {
	return func(n float64) string {
		digits := strings.TrimRight(strings.TrimRight(scaled(1, 4, "")(strconv.FormatFloat(n*scale, 'f', 6, 64)), "0"), ".")
		return digits + unit
	}
}

func seconds(t time.Time) float64 { return float64(t.UnixMicro()) / 1e6 }

// hours is the axis of the trading day, with about as many ticks as fit the width.
func (p page) hours(width float64) (a chart.Axis) {
	opens, closes := p.Day.time("opens").Truncate(5*time.Minute), p.Day.time("closes").Add(5*time.Minute-1).Truncate(5*time.Minute)
	step := 2 * time.Hour
	for _, finer := range []time.Duration{time.Hour, 30 * time.Minute, 15 * time.Minute, 5 * time.Minute} {
		if float64(closes.Sub(opens)/finer) <= width/60 {
			step = finer
		}
	}
	for t := opens.Add(step - 1).Truncate(step); !t.After(closes); t = t.Add(step) {
		a.Ticks = append(a.Ticks, chart.Tick{At: seconds(t), Label: t.Format("15:04")})
	}
	a.Min, a.Max = seconds(opens), max(seconds(closes), seconds(opens)+1)
	return a
}

// overTime plots a column of a timeline, shifted by offset seconds.
func overTime(t table, column string, offset float64) (s chart.Series) {
	s.Name = figureOf(column).label
	for _, r := range t.Rows() {
		s.Points = append(s.Points, chart.Point{
			X: seconds(r.time("starts")) + offset, Y: r.Number(column), Tip: r.Show("starts") + ": " + r.Show(column),
		})
	}
	return s
}

func (p page) VolumeChart() template.HTML {
	var series []chart.Series
	for i, column := range []string{"maker_volume", "taker_volume", "auction_volume", "routed_volume"} {
		s := overTime(p.T["timeline"], column, 0)
		if s.Color = i; i < 2 || p.T["summary"].First().Number(column) > 0 {
			series = append(series, s)
		}
	}
	return (&chart.Chart{
		Title: "Volume in each quarter of an hour", Width: fullWidth, Height: chartHeight, Style: chart.Bars, BarWidth: 15 * 60,
		X: p.hours(fullWidth), Format: axisLabel(1, ""), Series: series,
	}).HTML()
}

func (p page) MarkoutChart() template.HTML {
	c := &chart.Chart{Title: "Gain per share after the fill", Width: halfWidth, Height: chartHeight + 30, Format: axisLabel(100, "¢")}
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
func (p page) TriggerChart(column string) template.HTML {
	var names []string
	for _, r := range p.T["triggers"].Rows() {
		names = append(names, r.Text(column))
	}
	slices.Sort(names)
	names = slices.Compact(names)
	c := &chart.Chart{
		Title: "When ARM tripped", Width: fullWidth, Height: 44 + 26*float64(len(names)), Style: chart.Dots,
		X: p.hours(fullWidth), Y: chart.Axis{Min: 0.5 - float64(len(names)), Max: 0.5}, Series: make([]chart.Series, 1),
	}
	for i, name := range names {
		c.Y.Ticks = append(c.Y.Ticks, chart.Tick{At: -float64(i), Label: name})
	}
	for _, r := range p.T["triggers"].Rows() {
		i, _ := slices.BinarySearch(names, r.Text(column))
		c.Series[0].Points = append(c.Series[0].Points, chart.Point{
			X: seconds(r.time("ts")), Y: -float64(i), Tip: fmt.Sprint(r.Show("ts"), " ", r.Text("underlying"), " ", r.Show("level")),
		})
	}
	return c.HTML()
}

// EngagementChart climbs fill by fill to a trigger.
func (page) EngagementChart(trigger row, fills table) template.HTML {
	c := &chart.Chart{
		Title: "Engagement, fill by fill", Width: asideWidth, Height: 160, Style: chart.Steps, Format: axisLabel(1, "%"),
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
func (p page) DayCharts(timeline table) (charts []template.HTML) {
	const period = 5 * 60
	price := chart.Chart{Title: "VWAP", Series: []chart.Series{overTime(timeline, "vwap", period/2)}}
	// An average over different options says little, so their stock stands in.
	if stock := overTime(timeline, "underlying_price", period); slices.ContainsFunc(stock.Points, known) {
		stock.Points = slices.DeleteFunc(stock.Points, func(p chart.Point) bool { return !known(p) })
		price = chart.Chart{Title: "Underlying price", Series: []chart.Series{stock}}
	}
	price.Floats, price.Format = true, axisLabel(1, "")
	for _, c := range []*chart.Chart{
		&price,
		{Title: "Volume", Style: chart.Bars, BarWidth: period, Format: axisLabel(1, ""), Series: []chart.Series{overTime(timeline, "volume", 0)}},
		{Title: "Quoted spread", Format: axisLabel(100, "¢"), Series: []chart.Series{overTime(timeline, "spread", period/2)}},
	} {
		c.Width, c.Height, c.X = thirdWidth, 190, p.hours(thirdWidth)
		charts = append(charts, c.HTML())
	}
	return charts
}

func known(p chart.Point) bool { return !math.IsNaN(p.Y) }
