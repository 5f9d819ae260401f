package casepage

import (
	"fmt"
	"html/template"
	"math"
	"slices"
	"strings"

	"github.com/nacre-markets/nacre/analytics/internal/chart"
	"github.com/nacre-markets/nacre/analytics/internal/page"
)

// panel is one instrument during one episode.
type panel struct {
	page.Row
	Quotes, Depth, Orders, Fills, Ladder page.Table
	evidence                             page.Table // the whole episode's
}

// timeline is a panel being drawn, with price going up.
type timeline struct {
	canvas
	*panel
	prices chart.Axis
	row    float64 // how tall a price level can be drawn
}

// Timeline draws the book, with the orders and fills over it.
func (p *panel) Timeline() template.HTML {
	t := &timeline{panel: p, canvas: canvas{from: when(p.Row, "from_ns"), to: when(p.Row, "to_ns"), width: 720, height: 300, left: 52}}
	if !t.fitPrices() {
		return ""
	}
	t.begin("The book and orders in " + p.Show("symbol"))
	for _, tick := range t.prices.Ticks {
		t.printf(`<path class="grid" d="M%.0f %.1fH%.0f"/>`, t.left, t.y(tick.At), t.width-right)
		t.printf(`<text x="%.0f" y="%.1f" text-anchor="end">%s</text>`, t.left-6, t.y(tick.At)+4, tick.Label)
	}
	t.drawDepth()
	t.protections(p.evidence)
	if p.Ladder.Len() > 0 {
		t.moment("soft", "ladder", when(p.Row, "key_ns"))
	}
	t.drawQuote("national", "nbb", "nbo")
	t.drawOrders()
	t.drawQuote("venue", "bid", "ask")
	t.drawFills()
	t.labelEvidence()
	return t.end()
}

// Quoted reports whether the data has any quote for the span.
func (p *panel) Quoted() bool {
	return slices.ContainsFunc(p.Quotes.Rows(), func(r page.Row) bool { return r.Has("bid") || r.Has("ask") || r.Has("nbb") || r.Has("nbo") })
}

// fitPrices covers the evidence and the national quote, and whatever else lies near them.
func (t *timeline) fitPrices() bool {
	low, high := math.Inf(1), math.Inf(-1)
	cover := func(from, to float64, rows []page.Row, columns ...string) {
		for _, r := range rows {
			for _, column := range columns {
				if price := r.Number(column); from <= price && price <= to {
					low, high = min(low, price), max(high, price)
				}
			}
		}
	}
	anywhere := math.Inf(1)
	cover(-anywhere, anywhere, cited(t.Orders), "price")
	cover(-anywhere, anywhere, t.Fills.Rows(), "price")
	cover(-anywhere, anywhere, t.Quotes.Rows(), "nbb", "nbo")
	from, to := -anywhere, anywhere
	if low <= high {
		from, to = low-max(high-low, 0.05), high+max(high-low, 0.05)
	}
	cover(from, to, t.Quotes.Rows(), "bid", "ask")
	cover(from, to, t.Orders.Rows(), "price")
	if low > high {
		return false
	}
	margin := max((high-low)/8, (0.05-(high-low))/2, 0.005)
	t.prices = chart.Fit(low-margin, high+margin, func(price float64) string { return fmt.Sprintf("%.2f", price) })
	t.prices.Min, t.prices.Max = low-margin, high+margin
	t.prices.Ticks = slices.DeleteFunc(t.prices.Ticks, func(tick chart.Tick) bool { return !t.within(tick.At) || low >= 0 && tick.At < 0 })
	t.row = min(max(t.y(low)-t.y(low+0.01)-1, 5), 18)
	return true
}

func cited(t page.Table) []page.Row {
	return slices.DeleteFunc(t.Rows(), func(r page.Row) bool { return !r.Has("role") })
}

func largestQty(t page.Table) float64 {
	most := 1.0
	for _, r := range t.Rows() {
		most = max(most, r.Number("qty"))
	}
	return most
}

func (t *timeline) within(price float64) bool { return t.prices.Min <= price && price <= t.prices.Max }

func (t *timeline) y(price float64) float64 {
	return top + (t.prices.Max-price)/(t.prices.Max-t.prices.Min)*(t.height-top-bottom)
}

func (t *timeline) drawDepth() {
	most := largestQty(t.Depth)
	t.printf(`<g class="depth">`)
	for _, d := range t.Depth.Rows() {
		if x := t.x(when(d, "starts_ns")); t.within(d.Number("price")) {
			t.printf(`<rect x="%.1f" y="%.1f" width="%.1f" height="%.1f" opacity="%.2f"/>`,
				x, t.y(d.Number("price"))-t.row/2, t.x(when(d, "ends_ns"))-x, t.row, 0.05+0.22*math.Sqrt(d.Number("qty")/most))
		}
	}
	t.printf(`</g>`)
}

func (t *timeline) drawQuote(class string, sides ...string) {
	quotes := t.Quotes.Rows()
	var path strings.Builder
	for _, side := range sides {
		joined := false
		for i, q := range quotes {
			price, until := q.Number(side), t.to
			if i+1 < len(quotes) {
				until = when(quotes[i+1], "ns")
			}
			switch {
			case !t.within(price):
			case joined:
				fmt.Fprintf(&path, "V%.1fH%.1f", t.y(price), t.x(until))
			default:
				fmt.Fprintf(&path, "M%.1f %.1fH%.1f", t.x(when(q, "ns")), t.y(price), t.x(until))
			}
			joined = t.within(price)
		}
	}
	t.printf(`<path class="%s" d="%s"/>`, class, path.String())
}

func (t *timeline) drawOrders() {
	most, few := largestQty(t.Orders), len(cited(t.Orders)) <= 60
	for _, o := range t.Orders.Rows() {
		if !t.within(o.Number("price")) {
			continue
		}
		starts, ends, fate := when(o, "starts_ns"), t.to, "still open"
		if o.Has("ends_ns") {
			ends = when(o, "ends_ns")
			fate = "lasted " + lasting(starts, ends)
		}
		if o.Has("reason") {
			fate += "; canceled: " + o.Show("reason")
		}
		x, y, height := t.x(starts), t.y(o.Number("price")), max(t.row*math.Sqrt(o.Number("qty")/most), 3)
		t.printf(`<rect class="%s" x="%.1f" y="%.1f" width="%.1f" height="%.1f"><title>%s; order %s, %s filled, %s</title></rect>`,
			manner(o), x, y-height/2, max(t.x(ends)-x, 2), height, tip(o), o.Text("order_id"), o.Show("filled"), fate)
		if o.Has("role") {
			t.taken = append(t.taken, box{x, y - height/2, t.x(ends), y + height/2})
		}
		// A cross on each of hundreds of orders would hide them.
		if o.Has("role") && o.Has("reason") && ends <= t.to && o.Text("reason") != "unfilled" && few {
			t.cross(t.x(ends), y)
		}
	}
}

func (t *timeline) drawFills() {
	most := largestQty(t.Fills)
	for _, f := range t.Fills.Rows() {
		radius, text := 2.0, "a trade between others: "+f.Show("qty")+" at "+f.Show("price")
		if manner(f) != "market" {
			radius, text = 3+3.5*math.Sqrt(f.Number("qty")/most), tip(f)
		}
		if x, y := t.x(when(f, "ns")), t.y(f.Number("price")); f.Has("role") {
			t.taken = append(t.taken, box{x - radius, y - radius, x + radius, y + radius})
		}
		t.printf(`<circle class="%s" cx="%.1f" cy="%.1f" r="%.1f"><title>%s, filled at %s</title></circle>`,
			manner(f), t.x(when(f, "ns")), t.y(f.Number("price")), radius, text, clock(when(f, "ns"), 6))
	}
}
