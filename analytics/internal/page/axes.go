package page

import (
	"strconv"
	"strings"
	"time"

	"github.com/nacre-markets/nacre/analytics/internal/chart"
)

// Charts are drawn for the width they get on a desktop, so that text keeps its size.
const (
	FullWidth   = 960
	HalfWidth   = 470
	ThirdWidth  = 320
	AsideWidth  = 250
	ChartHeight = 210
)

// AxisLabel prints a tick with as few decimals as it needs.
func AxisLabel(scale float64, unit string) func(float64) string {
	return func(n float64) string {
		digits := strings.TrimRight(strings.TrimRight(scaled(1, 4, "")(strconv.FormatFloat(n*scale, 'f', 6, 64)), "0"), ".")
		return digits + unit
	}
}

// Seconds places a time on an axis.
func Seconds(t time.Time) float64 { return float64(t.UnixMicro()) / 1e6 }

// Hours is the axis of the trading day, with about as many ticks as fit the width.
func Hours(opens, closes time.Time, width float64) (a chart.Axis) {
	opens, closes = opens.Truncate(5*time.Minute), closes.Add(5*time.Minute-1).Truncate(5*time.Minute)
	step := 2 * time.Hour
	for _, finer := range []time.Duration{time.Hour, 30 * time.Minute, 15 * time.Minute, 5 * time.Minute} {
		if float64(closes.Sub(opens)/finer) <= width/60 {
			step = finer
		}
	}
	for t := opens.Add(step - 1).Truncate(step); !t.After(closes); t = t.Add(step) {
		a.Ticks = append(a.Ticks, chart.Tick{At: Seconds(t), Label: t.Format("15:04")})
	}
	a.Min, a.Max = Seconds(opens), max(Seconds(closes), Seconds(opens)+1)
	return a
}
