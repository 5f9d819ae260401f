package casepage

import (
	"fmt"
	"html/template"
	"slices"

	"github.com/nacre-markets/nacre/analytics/internal/page"
	"github.com/nacre-markets/nacre/engine/market"
)

const laneHeight, lanesMax = 20, 16

// Lanes draws an episode's evidence with a line for each instrument, if it has more than its charts show.
func (s *scene) Lanes() template.HTML {
	var symbols []string
	for _, e := range s.Evidence.Rows() {
		if e.Has("symbol") && !slices.Contains(symbols, e.Text("symbol")) {
			symbols = append(symbols, e.Text("symbol"))
		}
	}
	if len(symbols) <= len(s.Panels) || len(s.Panels) == 0 {
		return ""
	}
	lanes, span := min(len(symbols), lanesMax), s.Panels[0].Row
	c := &canvas{from: when(span, "from_ns"), to: when(span, "to_ns"), width: page.FullWidth, height: float64(top + lanes*laneHeight + bottom), left: 190}
	y := func(lane int) float64 { return top + (float64(min(lane, lanes-1))+0.5)*laneHeight }
	c.begin("The evidence in each instrument")
	for lane := range lanes {
		name := page.Show("symbol", symbols[lane])
		if lane == lanes-1 && len(symbols) > lanes {
			name = fmt.Sprint(len(symbols)-lane, " more")
		}
		c.printf(`<path class="grid" d="M%.0f %.1fH%.0f"/><text x="%.0f" y="%.1f" text-anchor="end">%s</text>`, c.left, y(lane), c.width-right, c.left-8, y(lane)+4, name)
	}
	c.protections(s.Evidence)
	for _, e := range s.Evidence.Rows() {
		lane, class := slices.Index(symbols, e.Text("symbol")), "cited "+e.Text("side")
		if e.Text("firm") != s.firm {
			class = "cited theirs"
		}
		switch x := c.x(when(e, "ns")); e.Text("event") {
		case "fill":
			c.printf(`<circle class="%s" cx="%.1f" cy="%.1f" r="4.5"><title>%s</title></circle>`, class, x, y(lane), tip(e))
		case "cancel":
			c.cross(x, y(lane))
		case "order", "replacement":
			c.printf(`<rect class="%s" x="%.1f" y="%.1f" width="3" height="12"><title>%s</title></rect>`, class, x-1.5, y(lane)-6, tip(e))
		}
	}
	return c.end()
}

// Overview draws each episode of an alert at its time, as tall as its score.
func (f *file) Overview() template.HTML {
	margin := max((f.Ends-f.Starts)/20, market.Time(1000))
	c := &canvas{from: f.Starts - margin, to: f.Ends + margin, width: page.FullWidth, height: 110, left: 52}
	y := func(score float64) float64 { return top + (1-score/100)*(c.height-top-bottom) }
	c.begin("The episodes over time")
	for _, score := range []float64{0, 50, 100} {
		c.printf(`<path class="grid" d="M%.0f %.1fH%.0f"/><text x="%.0f" y="%.1f" text-anchor="end">%.0f</text>`, c.left, y(score), c.width-right, c.left-6, y(score)+4, score)
	}
	for _, s := range f.Scenes {
		class := map[bool]string{true: "cited", false: "other"}[s.drawn]
		c.printf(`<rect class="%s s5" x="%.1f" y="%.1f" width="%.1f" height="%.1f"><title>%s</title></rect>`,
			class, c.x(s.Starts), y(s.Score), max(c.x(s.Ends)-c.x(s.Starts), 3), y(0)-y(s.Score), s.Explanation)
		c.label("s5", fmt.Sprint(s.Number), c.x(s.Starts)-2, y(s.Score)-4)
	}
	return c.end()
}
