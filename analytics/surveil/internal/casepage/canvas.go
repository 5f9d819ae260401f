package casepage

import (
	"fmt"
	"html"
	"html/template"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/nacre-markets/nacre/analytics/internal/page"
	"github.com/nacre-markets/nacre/engine/market"
)

// canvas is an SVG whose horizontal axis is time.
type canvas struct {
	from, to            market.Time
	width, height, left float64
	svg                 strings.Builder
	taken               []box // by labels and evidence
}

type box struct{ left, top, right, bottom float64 }

const right, top, bottom = 14, 20, 26

// Labels are set at 11.5 pixels, at which a character is about this wide.
const letterWidth, boldWidth = 6.6, 7.2

// when reads nanoseconds, which a float would round.
func when(r page.Row, column string) market.Time {
	ns, _ := strconv.ParseInt(r.Text(column), 10, 64) // null is zero
	return market.Time(ns)
}

func clock(t market.Time, decimals int) string {
	return time.Unix(0, int64(t)).In(market.NewYork).Format(strings.TrimSuffix("15:04:05."+strings.Repeat("0", decimals), "."))
}

func lasting(from, to market.Time) string {
	return page.Show("seconds", strconv.FormatFloat(time.Duration(to-from).Seconds(), 'f', -1, 64))
}

func (c *canvas) printf(format string, args ...any) {
	for i, arg := range args {
		if s, ok := arg.(string); ok {
			args[i] = html.EscapeString(s)
		}
	}
	fmt.Fprintf(&c.svg, format, args...)
}

func (c *canvas) x(t market.Time) float64 {
	return c.left + float64(min(max(t, c.from), c.to)-c.from)/float64(c.to-c.from)*(c.width-c.left-right)
}

var roundSteps = func() (steps []time.Duration) {
	for unit := 100 * time.Nanosecond; unit <= time.Second; unit *= 10 {
		steps = append(steps, unit, 2*unit, 5*unit)
	}
	for _, seconds := range []time.Duration{10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200} {
		steps = append(steps, seconds*time.Second)
	}
	return steps
}()

// begin opens the picture and marks round times, with as many decimals as tell them apart.
func (c *canvas) begin(title string) {
	c.printf(`<svg viewBox="0 0 %.0f %.0f" role="img" aria-label="%s">`, c.width, c.height, title)
	var step market.Time
	var decimals int
	var room float64
	for _, round := range roundSteps {
		step, decimals = market.Time(round), max(10-len(strconv.FormatInt(int64(round), 10)), 0)
		if room = float64(9+decimals) * letterWidth; float64(step)/float64(c.to-c.from)*(c.width-c.left) >= room+20 {
			break
		}
	}
	for t := (c.from + step - 1) / step * step; t <= c.to; t += step {
		c.printf(`<path class="grid" d="M%.1f %dV%.0f"/>`, c.x(t), top, c.height-bottom+4)
		if c.x(t)+room/2 <= c.width {
			c.printf(`<text x="%.1f" y="%.0f" text-anchor="middle">%s</text>`, c.x(t), c.height-6, clock(t, decimals))
		}
	}
}

// label writes text unless it would cover something that is taken.
func (c *canvas) label(class, text string, x, y float64) bool {
	width := float64(len([]rune(text))) * boldWidth
	x = max(min(x, c.width-width), c.left+2)
	b := box{x - 3, y - 10, x + width + 3, y + 2}
	if slices.ContainsFunc(c.taken, func(o box) bool { return b.left < o.right && o.left < b.right && b.top < o.bottom && o.top < b.bottom }) {
		return false
	}
	c.taken = append(c.taken, b)
	c.printf(`<text class="label %s" x="%.1f" y="%.1f">%s</text>`, class, x, y, text)
	return true
}

func (c *canvas) cross(x, y float64) {
	c.printf(`<path class="cancel" d="M%.1f %.1fl7 7m0 -7l-7 7"/>`, x-3.5, y-3.5)
}

// moment draws a labeled line across the picture.
func (c *canvas) moment(class, text string, t market.Time) {
	c.printf(`<path class="moment %s" d="M%.1f %dV%.0f"/>`, class, c.x(t), top-4, c.height-bottom)
	if x := c.x(t) - float64(len(text))*boldWidth/2; !c.label(class, text, x, top-8) {
		c.label(class, text, x, top+8)
	}
}

// protections marks the triggers and resets that the evidence cites.
func (c *canvas) protections(evidence page.Table) {
	for _, e := range evidence.Where("event", "trigger", "warning", "reset").Head(20).Rows() {
		c.moment("alarm", strings.TrimSpace(e.Text("mpid")+" "+e.Show("detail")+" "+e.Text("event")), when(e, "ns"))
	}
}

func (c *canvas) end() template.HTML {
	c.printf(`</svg>`)
	return template.HTML(c.svg.String())
}
