package casepage

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/nacre-markets/nacre/analytics/internal/page"
)

// manner gives the style of an order or fill: its side, and whose it is.
func manner(r page.Row) string {
	switch own := r.Text("own") == "true" || !r.Has("mpid"); {
	case r.Has("role") && own:
		return "cited " + r.Text("side")
	case r.Has("role"):
		return "cited theirs"
	case r.Text("own") == "true":
		return "other " + r.Text("side")
	}
	return "market"
}

func words(code string) string { return strings.ReplaceAll(code, "_", " ") }

// detail spells out code words, as in "priority customer, IOC".
func detail(codes string) string {
	list := strings.Fields(codes)
	for i, code := range list {
		switch list[i] = page.Show("detail", code); {
		case code == "ioc" || code == "iso" || code == "gtc":
			list[i] = strings.ToUpper(code)
		case len(list[i]) > 1 && unicode.IsLower(rune(list[i][1])):
			list[i] = strings.ToLower(list[i][:1]) + list[i][1:]
		}
	}
	return strings.Join(list, ", ")
}

// tip describes an order or fill, as in "decoy: ALPA sell 600 at 1.05".
func tip(r page.Row) string {
	text := strings.TrimSpace(fmt.Sprint(r.Text("mpid"), " ", r.Text("side"), " ", r.Show("qty"), " at ", r.Show("price")))
	if r.Has("role") {
		return words(r.Text("role")) + ": " + text
	}
	return text
}

// cluster is orders or fills of one role and side that lie close enough to share a label.
type cluster struct {
	page.Row // the first
	x        float64
	fill     bool
	n, qty   int
	rank     int // among those of its role, from the left
}

// These keep a busy chart readable. What has no label still has its tip.
const clusterWidth, clustersMax = 130, 3

func (t *timeline) clusters(rows []page.Row, at string) (all []*cluster) {
	slices.SortStableFunc(rows, func(a, b page.Row) int { return cmp.Compare(when(a, at), when(b, at)) })
	latest := map[string]*cluster{}
	for _, r := range rows {
		key, x := r.Text("role")+manner(r)+r.Text("side"), t.x(when(r, at))
		if c := latest[key]; c == nil || x-c.x > clusterWidth {
			latest[key] = &cluster{Row: r, x: x, fill: at == "ns"}
			if all = append(all, latest[key]); c != nil {
				latest[key].rank = c.rank + 1
			}
		}
		c := latest[key]
		if c.qty += int(r.Number("qty")); c.fill {
			c.n += int(r.Number("fills"))
		} else {
			c.n++
		}
	}
	return all
}

// text is as in "decoy: 2 bids for 900" or "genuine: sold 100".
func (c *cluster) text() string {
	qty, side := page.Show("qty", fmt.Sprint(c.qty)), c.Text("side")
	text := map[string]string{"buy": "bid", "sell": "offer"}[side]
	switch {
	case c.fill:
		text = map[string]string{"buy": "bought ", "sell": "sold "}[side] + qty
		if c.n > 1 {
			text += fmt.Sprint(" in ", c.n, " fills")
		}
	case c.n > 1:
		text = fmt.Sprint(c.n, " ", text, "s for ", qty)
	default:
		text += " for " + qty
	}
	if manner(c.Row) == "cited theirs" {
		text = c.Text("mpid") + " " + text
	}
	if role := c.Text("role"); role != "fill" && role != "cancel" && role != "" { // the marks say as much
		return words(role) + ": " + text
	}
	return text
}

func (t *timeline) labelEvidence() {
	orders := slices.DeleteFunc(cited(t.Orders), func(o page.Row) bool { return !o.Has("price") })
	all := append(t.clusters(cited(t.Fills), "ns"), t.clusters(orders, "starts_ns")...)
	slices.SortStableFunc(all, func(a, b *cluster) int { return a.rank - b.rank })
	for _, c := range all {
		if c.rank < clustersMax {
			t.callOut(manner(c.Row), c.text(), c.x, t.y(c.Number("price")), c.Text("side") == "sell")
		}
	}
}

// callOut labels a point from the nearest free place, trying one direction first, and ties the two with a line.
func (t *timeline) callOut(class, text string, x, y float64, above bool) {
	away := map[bool]float64{true: -1, false: 1}[above]
	for distance := 18.0; distance < t.height; distance += 13 {
		for _, middle := range []float64{y + away*distance, y - away*distance} {
			if middle > top+6 && middle < t.height-bottom-4 && t.label(class, text, x-4, middle+4) {
				t.printf(`<path class="leader %s" d="M%.1f %.1fV%.1f"/>`, class, x, y, middle+math.Copysign(6, y-middle))
				return
			}
		}
	}
}
