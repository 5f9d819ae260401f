package chart

import (
	"html/template"
	"math"
	"slices"
)

// Frontier plots choices by cost and benefit. It joins those that no other
// beats on both, and dashes the line on which the two are equal.
type Frontier struct {
	Title, Cost, Benefit string
	Width, Height        float64
	Format               func(float64) string
	Choices              []Choice
}

// Choice is a labeled point, with its cost as X and its benefit as Y.
type Choice struct {
	Point
	Label string
	Color int
}

// HTML returns the chart as a figure, or nothing if no two choices differ.
func (f Frontier) HTML() template.HTML {
	choices := slices.DeleteFunc(slices.Clone(f.Choices), func(c Choice) bool { return math.IsNaN(c.X + c.Y) })
	var x, y Axis
	for _, p := range choices {
		x.Min, x.Max, y.Min, y.Max = min(x.Min, p.X), max(x.Max, p.X), min(y.Min, p.Y), max(y.Max, p.Y)
	}
	if x.Min == x.Max && y.Min == y.Max {
		return ""
	}
	padded := func(a Axis) Axis { return Fit(a.Min-(a.Max-a.Min)/20, a.Max+(a.Max-a.Min)/20, f.Format) }
	c := &Chart{Width: f.Width, Height: f.Height, X: padded(x), Y: padded(y)}
	const caption = 18 // room for an axis's name
	c.printf(`<figure><figcaption>%s</figcaption><svg viewBox="0 %d %.0f %.0f" role="img" aria-label="%s">`,
		f.Title, -caption, c.Width, c.Height+2*caption, f.Title)
	c.drawAxes()
	c.printf(`<text x="0" y="-4">↑ %s</text><text x="%.0f" y="%.0f" text-anchor="end">%s →</text>`, f.Benefit, c.Width-right, c.Height+12, f.Cost)
	low, high := max(c.X.Min, c.Y.Min), min(c.X.Max, c.Y.Max)
	c.printf(`<path class="zero" d="M%.1f %dV%.1f"/>`, c.x(0), top, c.Height-bottom)
	c.printf(`<path class="rule" d="M%.1f %.1fL%.1f %.1f"/><g class="s0">`, c.x(low), c.y(low), c.x(high), c.y(high))
	c.drawLine(unbeaten(choices))
	c.printf(`</g>`)
	// Backwards, so that where choices coincide the first shows.
	for _, p := range slices.Backward(choices) {
		c.printf(`<circle class="s%d" cx="%.1f" cy="%.1f" r="5"><title>%s</title></circle>`, p.Color, c.x(p.X), c.y(p.Y), p.Tip)
	}
	c.drawLabels(choices)
	c.printf(`</svg></figure>`)
	return template.HTML(c.svg.String())
}

func unbeaten(choices []Choice) (edge []Point) {
	for _, p := range choices {
		if !slices.ContainsFunc(choices, func(q Choice) bool { return q.X <= p.X && q.Y >= p.Y && (q.X < p.X || q.Y > p.Y) }) {
			edge = append(edge, Point{X: p.X, Y: p.Y})
		}
	}
	slices.SortFunc(edge, func(a, b Point) int { return int(math.Copysign(1, a.X-b.X)) })
	return edge
}

// drawLabels gives points that nearly touch one label between them. The first
// choice is the one that others crowd around, so its label goes below.
func (c *Chart) drawLabels(choices []Choice) {
	const label = `<text x="%.1f" y="%.1f" text-anchor="%s" style="fill:var(--ink);font-weight:600;stroke:#fff;stroke-width:4;paint-order:stroke">%s</text>`
	c.printf(label, c.x(choices[0].X)-6, c.y(choices[0].Y)+15, "end", choices[0].Label)
	var groups []Choice
	for _, p := range choices[1:] {
		near := func(g Choice) bool { return math.Abs(c.x(g.X)-c.x(p.X)) < 24 && math.Abs(c.y(g.Y)-c.y(p.Y)) < 12 }
		if i := slices.IndexFunc(groups, near); i >= 0 {
			groups[i].Label += ", " + p.Label
		} else {
			groups = append(groups, p)
		}
	}
	for _, g := range groups {
		anchor, shift := "start", 7.0
		if c.x(g.X)+7*float64(len(g.Label)+1) > c.Width {
			anchor, shift = "end", -7
		}
		c.printf(label, c.x(g.X)+shift, c.y(g.Y)-7, anchor, g.Label)
	}
}
