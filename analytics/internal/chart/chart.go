// Package chart draws small charts as inline SVG that needs no script. Colors
// and fonts come from the page's style sheet, and all text is escaped.
package chart

import (
	"fmt"
	"html"
	"html/template"
	"math"
	"strings"
)

// Style is how a chart marks its points.
type Style uint8

// The styles.
const (
	Lines Style = iota
	Steps       // holds each value until the next point
	Bars        // stacks the series; a bar covers X to X+BarWidth
	Dots
)

// Point is a value with its tooltip. A Y of NaN leaves a gap.
type Point struct {
	X, Y float64
	Tip  string
}

// Series is the points in one color.
type Series struct {
	Name   string
	Color  int // picks the class s0, s1 and so on
	Points []Point
}

// Tick labels a place on an axis.
type Tick struct {
	At    float64
	Label string
}

// Axis is a range with its ticks.
type Axis struct {
	Min, Max float64
	Ticks    []Tick
}

// Chart is one plot.
type Chart struct {
	Title         string
	Width, Height float64
	Style         Style
	Series        []Series
	BarWidth      float64
	X             Axis
	// Y is fitted to the data and labeled with Format, unless it has ticks.
	Y      Axis
	Format func(float64) string
	Floats bool  // the fitted Y need not include zero
	Rule   *Tick // a labeled horizontal line
	svg    strings.Builder
}

const left, right, top, bottom = 56, 20, 12, 26

func (c *Chart) x(v float64) float64 {
	return left + (v-c.X.Min)/(c.X.Max-c.X.Min)*(c.Width-left-right)
}

func (c *Chart) y(v float64) float64 {
	return top + (c.Y.Max-v)/(c.Y.Max-c.Y.Min)*(c.Height-top-bottom)
}

func (c *Chart) printf(format string, args ...any) {
	for i, arg := range args {
		if s, ok := arg.(string); ok {
			args[i] = html.EscapeString(s)
		}
	}
	fmt.Fprintf(&c.svg, format, args...)
}

// HTML returns the chart as a figure, or nothing if it has no values.
func (c *Chart) HTML() template.HTML {
	low, high := c.extent()
	if low > high {
		return ""
	}
	if c.Y.Ticks == nil {
		c.Y = Fit(low, high, c.Format)
	}
	c.printf(`<figure><figcaption>%s`, c.Title)
	for _, s := range c.Series {
		if len(c.Series) > 1 {
			c.printf(` <span class="key s%d">%s</span>`, s.Color, s.Name)
		}
	}
	c.printf(`</figcaption><svg viewBox="0 0 %.0f %.0f" role="img" aria-label="%s">`, c.Width, c.Height, c.Title)
	c.drawAxes()
	stacked := map[float64]float64{}
	for _, s := range c.Series {
		c.printf(`<g class="s%d">`, s.Color)
		if c.Style == Bars {
			c.drawBars(s.Points, stacked)
		} else {
			c.drawLine(s.Points)
		}
		c.printf(`</g>`)
	}
	c.printf(`</svg></figure>`)
	return template.HTML(c.svg.String())
}

func (c *Chart) extent() (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	stacked := map[float64]float64{}
	for _, s := range c.Series {
		for _, p := range s.Points {
			if math.IsNaN(p.Y) {
				continue
			}
			if c.Style == Bars {
				stacked[p.X] += p.Y
				p.Y = stacked[p.X]
			}
			low, high = min(low, p.Y), max(high, p.Y)
		}
	}
	if low <= high && !c.Floats {
		low, high = min(low, 0), max(high, 0)
	}
	return low, high
}

// Fit returns an axis that covers low to high with a few round ticks.
func Fit(low, high float64, format func(float64) string) (a Axis) {
	if low == high {
		high = low + 1
	}
	rough := (high - low) / 5
	step := math.Pow(10, math.Floor(math.Log10(rough)))
	for _, factor := range []float64{2, 2.5, 2} {
		if step < rough {
			step *= factor
		}
	}
	first, last := math.Floor(low/step), math.Ceil(high/step)
	for n := first; n <= last; n++ {
		a.Ticks = append(a.Ticks, Tick{n * step, format(n * step)})
	}
	a.Min, a.Max = first*step, last*step
	return a
}

func (c *Chart) drawAxes() {
	for _, t := range c.Y.Ticks {
		class := "grid"
		if t.At == 0 && c.Style != Dots {
			class = "zero"
		}
		c.printf(`<path class="%s" d="M%d %.1fH%.0f"/>`, class, left, c.y(t.At), c.Width-right)
		c.printf(`<text x="%d" y="%.1f" text-anchor="end">%s</text>`, left-8, c.y(t.At)+4, t.Label)
	}
	for _, t := range c.X.Ticks {
		c.printf(`<text x="%.1f" y="%.0f" text-anchor="middle">%s</text>`, c.x(t.At), c.Height-6, t.Label)
	}
	if r := c.Rule; r != nil {
		c.printf(`<path class="rule" d="M%d %.1fH%.0f"/>`, left, c.y(r.At), c.Width-right)
		c.printf(`<text class="rule" x="%d" y="%.1f">%s</text>`, left+4, c.y(r.At)+13, r.Label)
	}
}

func (c *Chart) drawBars(points []Point, stacked map[float64]float64) {
	for _, p := range points {
		base := stacked[p.X]
		stacked[p.X] += p.Y
		width := c.x(p.X+c.BarWidth) - c.x(p.X)
		c.printf(`<rect x="%.1f" y="%.1f" width="%.1f" height="%.1f"><title>%s</title></rect>`,
			c.x(p.X)+0.08*width, c.y(base+p.Y), 0.84*width, c.y(base)-c.y(base+p.Y), p.Tip)
	}
}

func (c *Chart) drawLine(points []Point) {
	var path strings.Builder
	for i, p := range points {
		switch {
		case math.IsNaN(p.Y):
		case i == 0 || math.IsNaN(points[i-1].Y):
			fmt.Fprintf(&path, "M%.1f %.1f", c.x(p.X), c.y(p.Y))
		case c.Style == Steps:
			fmt.Fprintf(&path, "H%.1fV%.1f", c.x(p.X), c.y(p.Y))
		default:
			fmt.Fprintf(&path, "L%.1f %.1f", c.x(p.X), c.y(p.Y))
		}
	}
	if c.Style != Dots {
		c.printf(`<path class="line" d="%s"/>`, path.String())
	}
	radius := 3.5
	if c.Style != Dots && len(points) > 24 {
		radius = 1.5
	}
	for _, p := range points {
		if !math.IsNaN(p.Y) && p.Tip != "" {
			c.printf(`<circle cx="%.1f" cy="%.1f" r="%.1f"><title>%s</title></circle>`, c.x(p.X), c.y(p.Y), radius, p.Tip)
		}
	}
}
