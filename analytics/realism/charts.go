package realism

import (
	"html/template"
	"math"
	"slices"
	"time"

	"github.com/nacre-markets/nacre/analytics/internal/chart"
	"github.com/nacre-markets/nacre/analytics/internal/page"
	"github.com/nacre-markets/nacre/engine/market"
)

// plot is how one of realism/curves is drawn.
type plot struct {
	topic, curve, title string
	x, y                string // units
	// A cumulative distribution gets a logarithmic axis.
	cumulative bool
}

var plots = []plot{
	{"calibration", "spread", "Seconds with a spread up to", "dollars", "percent", true},
	{"calibration", "order_size", "Orders of up to this size", "number", "percent", true},
	{"returns", "kurtosis", "Excess kurtosis, by horizon", "seconds", "number", false},
	{"returns", "returns_memory", "Return autocorrelation, by lag", "number", "number", false},
	{"returns", "sizes_memory", "The same of absolute returns", "number", "number", false},
	{"volume", "intraday", "Volume against the day's mean", "clock", "times", false},
	{"volume", "signs_memory", "Autocorrelation of order signs, by lag", "number", "number", false},
	{"orders", "placement", "Orders placed up to this far behind the best", "dollars", "percent", false},
	{"orders", "depth", "Seconds with up to this depth at the best", "number", "percent", true},
	{"timing", "gap", "Orders that follow within", "seconds", "percent", true},
	{"timing", "to_cancel", "Cancels that come within", "seconds", "percent", true},
	{"timing", "to_fill", "First fills that come within", "seconds", "percent", true},
}

// charts draws a topic's curves, each with both sides.
func (s *Study) charts(topic string) (drawn []template.HTML) {
	mine := slices.DeleteFunc(slices.Clone(plots), func(p plot) bool { return p.topic != topic })
	for _, p := range mine {
		c := chart.Chart{Title: p.title, Width: page.HalfWidth, Height: 180, Format: func(n float64) string { return show(p.y, n) }}
		if len(mine) == 3 {
			c.Width = page.ThirdWidth
		}
		if p.cumulative {
			c.Style = chart.Steps
		}
		low, high := math.Inf(1), math.Inf(-1)
		for color, side := range []string{"measured", "real"} {
			series := chart.Series{Color: color}
			for _, r := range s.tables["curves"].Where("curve", p.curve).Where("side", side).Rows() {
				point := s.point(p, r.Number("x"), r.Number("y"))
				series.Points, low, high = append(series.Points, point), min(low, point.X), max(high, point.X)
			}
			c.Series = append(c.Series, series)
		}
		if low > high {
			continue
		}
		c.X = s.axis(p, low, high, c.Width)
		for i := range c.Series {
			if points := c.Series[i].Points; p.cumulative && len(points) > 0 {
				c.Series[i].Points = slices.Concat([]chart.Point{{X: c.X.Min}}, points, []chart.Point{{X: c.X.Max, Y: 1}})
			}
			c.Series[i].Name = []string{s.title(), "Real"}[i]
		}
		c.Series = slices.DeleteFunc(c.Series, func(s chart.Series) bool { return len(s.Points) == 0 })
		drawn = append(drawn, c.HTML())
	}
	return drawn
}

func (s *Study) point(p plot, x, y float64) chart.Point {
	switch {
	case p.cumulative:
		return chart.Point{X: math.Log10(x), Y: y}
	case p.x == "clock":
		at := s.clock(s.window.from + time.Duration(x*float64(time.Minute)))
		return chart.Point{X: page.Seconds(at), Y: y, Tip: "Around " + at.Format("15:04") + ": " + show(p.y, y)}
	}
	return chart.Point{X: x, Y: y, Tip: show(p.x, x) + ": " + show(p.y, y)}
}

// clock is a time of the judged day, in New York.
func (s *Study) clock(sinceOpen time.Duration) time.Time {
	opens, _ := s.judged.stream.Date.Hours()
	return time.Unix(0, int64(opens.Add(sinceOpen))).In(market.NewYork)
}

func (s *Study) axis(p plot, low, high, width float64) chart.Axis {
	switch {
	case p.x == "clock":
		return page.Hours(s.clock(s.window.from), s.clock(s.window.to), width)
	case p.curve == "kurtosis":
		return chart.Fit(0, high, page.AxisLabel(1, " s"))
	case !p.cumulative:
		return chart.Fit(low, high, func(n float64) string { return show(p.x, n) })
	}
	a := chart.Axis{Min: math.Floor(low + 1e-6), Max: math.Ceil(high - 1e-6)}
	a.Max = max(a.Max, a.Min+1)
	step := math.Ceil((a.Max - a.Min) * 60 / (width - 76))
	for power := math.Ceil(a.Min/step) * step; power <= a.Max; power += step {
		label := show(p.x, math.Pow(10, power))
		if p.x == "seconds" && power > 0 {
			label = page.AxisLabel(1, " s")(math.Pow(10, power))
		}
		a.Ticks = append(a.Ticks, chart.Tick{At: power, Label: label})
	}
	return a
}
