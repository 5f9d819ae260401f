package chart

import (
	"html/template"
	"math"
	"slices"
)

// Spark returns a word-sized line with a dot on each value from marked on, or
// nothing if there are too few values to make a shape. A NaN leaves a gap.
func Spark(title string, values []float64, marked int) template.HTML {
	known := slices.DeleteFunc(slices.Clone(values), math.IsNaN)
	if len(known) < 3 {
		return ""
	}
	const width, height, margin = 96, 30, 3
	low, high := slices.Min(known), slices.Max(known)
	if low == high {
		low, high = low-1, high+1
	}
	x := func(i int) float64 { return margin + float64(i)/float64(len(values)-1)*(width-2*margin) }
	y := func(v float64) float64 { return margin + (high-v)/(high-low)*(height-2*margin) }

	var c Chart
	c.printf(`<svg class="spark s0" viewBox="0 0 %d %d" role="img" aria-label="%s"><path class="line" d="`, width, height, title)
	for i, v := range values {
		if math.IsNaN(v) {
			continue
		}
		pen := "L"
		if i == 0 || math.IsNaN(values[i-1]) {
			pen = "M"
		}
		c.printf("%s%.1f %.1f", pen, x(i), y(v))
	}
	c.printf(`"/>`)
	for i, v := range values {
		if i >= marked && !math.IsNaN(v) {
			c.printf(`<circle cx="%.1f" cy="%.1f" r="2.5"/>`, x(i), y(v))
		}
	}
	c.printf(`</svg>`)
	return template.HTML(c.svg.String())
}
