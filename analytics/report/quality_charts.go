package report

import (
	"cmp"
	"html/template"
	"math"
	"slices"

	"github.com/nacre-markets/nacre/analytics/internal/chart"
	"github.com/nacre-markets/nacre/analytics/internal/page"
)

// The style sheet has a color for this many curves. Further classes stay in the CSV.
const curvesMax = 6

// An origin or a way of trading keeps its color on every chart.
var fixedColors = map[string][]string{
	"contra_origin": {"priority_customer", "broker_dealer", "non_priority_customer", "market_maker", "firm", "away_market_maker"},
	"display":       {"displayed", "hidden", "midpoint"},
}

// markoutCurve is the markouts of one origin or class, by horizon.
type markoutCurve struct {
	Name     string
	Color    int
	Horizons []page.Row
	Minute   page.Row // the row at one minute, by which curves are ranked
}

// markoutCurves is one side of a member's trading, split by origin or by class. The costliest comes first.
type markoutCurves struct {
	Heading string
	Curves  []markoutCurve
	Omitted int
	largest float64
}

// MarkoutCurves splits a table of markouts by a column. Of many, it keeps those that gained or lost the most.
func (sheet) MarkoutCurves(t page.Table, column, heading string) (m markoutCurves) {
	m.Heading = heading
	groups := t.By(column)
	for _, minute := range t.Where("horizon_ms", "60000").Rows() {
		m.Curves = append(m.Curves, markoutCurve{Name: minute.Show(column), Horizons: groups.Of(minute.Text(column)).Rows(), Minute: minute})
	}
	dollars := func(c markoutCurve) float64 {
		if !c.Minute.Has("markout_dollars") {
			return 0
		}
		return c.Minute.Number("markout_dollars")
	}
	slices.SortStableFunc(m.Curves, func(a, b markoutCurve) int { return cmp.Compare(math.Abs(dollars(b)), math.Abs(dollars(a))) })
	m.Omitted = max(len(m.Curves)-curvesMax, 0)
	m.Curves = m.Curves[:len(m.Curves)-m.Omitted]
	// Classes take their colors in order of name, so that the maker's and taker's charts agree.
	slices.SortFunc(m.Curves, func(a, b markoutCurve) int { return cmp.Compare(a.Name, b.Name) })
	for i, c := range m.Curves {
		m.Curves[i].Color = i
		if color := slices.Index(fixedColors[column], c.Minute.Text(column)); color >= 0 {
			m.Curves[i].Color = color
		}
		for _, r := range c.Horizons {
			if r.Has("markout") {
				m.largest = max(m.largest, math.Abs(r.Number("markout")))
			}
		}
	}
	slices.SortStableFunc(m.Curves, func(a, b markoutCurve) int { return cmp.Compare(dollars(a), dollars(b)) })
	return m
}

// FlowCurves splits one side's markouts by the other side's origin or, since stocks have none, by how they traded.
func (p sheet) FlowCurves(liquidity string) markoutCurves {
	if p.Stocks {
		return p.MarkoutCurves(p.T["markouts_by_display"].Where("liquidity", liquidity), "display", "Traded")
	}
	return p.MarkoutCurves(p.T["markouts_by_origin"].Where("liquidity", liquidity), "contra_origin", "Other side")
}

// Chart draws the curves.
func (m markoutCurves) Chart(title string) template.HTML {
	c := &chart.Chart{Title: title, Width: page.HalfWidth, Height: page.ChartHeight, Format: page.AxisLabel(100, "¢")}
	if len(m.Curves) == 1 { // a lone curve has no key
		c.Title += ": " + m.Curves[0].Name
	}
	for _, curve := range m.Curves {
		s := chart.Series{Name: curve.Name, Color: curve.Color}
		c.X = chart.Axis{Min: -0.3, Max: float64(len(curve.Horizons)) - 0.7}
		for i, r := range curve.Horizons {
			tip := curve.Name + ", " + r.Show("horizon_ms") + ": " + r.Show("markout")
			s.Points = append(s.Points, chart.Point{X: float64(i), Y: r.Number("markout"), Tip: tip})
			c.X.Ticks = append(c.X.Ticks, chart.Tick{At: float64(i), Label: r.Show("horizon_ms")})
		}
		c.Series = append(c.Series, s)
	}
	return c.HTML()
}

// Shade is the style class of a markout's cell: darker the larger it is among these curves.
func (m markoutCurves) Shade(r page.Row) string {
	markout := r.Number("markout")
	switch {
	case !r.Has("markout"):
		return "na"
	case markout < -m.largest/2:
		return "loss deep"
	case markout < 0:
		return "loss"
	case markout > m.largest/2:
		return "gain deep"
	case markout > 0:
		return "gain"
	}
	return ""
}

// GapChart counts the races lost by how late the member was.
func (p sheet) GapChart() template.HTML {
	gaps := p.T["missed_gaps"]
	c := &chart.Chart{
		Title: "Races lost, by the gap (up to)", Width: page.HalfWidth, Height: page.ChartHeight, Style: chart.Bars, BarWidth: 1, Format: page.AxisLabel(1, ""),
	}
	place := map[string]float64{}
	for i, r := range gaps.Each("within_ns", 1).Rows() {
		place[r.Text("within_ns")] = float64(i)
		c.X.Ticks = append(c.X.Ticks, chart.Tick{At: float64(i) + 0.5, Label: r.Show("within_ns")})
	}
	c.X.Max = float64(len(place))
	for color, cause := range []string{"faster_taker", "quote_pulled", "late_cancel"} {
		s := chart.Series{Color: color}
		for _, r := range gaps.Where("lost_to", cause).Rows() {
			s.Name = r.Show("lost_to")
			s.Points = append(s.Points, chart.Point{
				X: place[r.Text("within_ns")], Y: r.Number("races_lost"), Tip: s.Name + ": " + r.Show("races_lost") + ", costing " + r.Show("missed_dollars"),
			})
		}
		if s.Points != nil {
			c.Series = append(c.Series, s)
		}
	}
	return c.HTML()
}
