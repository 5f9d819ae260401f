package whatif

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/rerun"
)

// Each setting is a whole day's matching, and more of them only find more luck.
const settingsMax = 100

// Grid is every combination of some values. What has none stays as the member had it.
type Grid struct {
	Underlying  string // empty for every class
	Percents    []int
	Periods     []time.Duration
	Multipliers map[market.Origin][]int // tenths
}

// changes returns the member's own setting, and then the grid's.
func (g Grid) changes() ([]rerun.Change, error) {
	switch {
	case len(g.Percents)+len(g.Periods)+len(g.Multipliers) == 0:
		return nil, errors.New("there is nothing to try; give --percent, --period or --multiplier")
	case slices.Contains(g.Percents, 0):
		return nil, errors.New("the venue would refuse 0%: use 1 to 65535")
	case slices.Contains(g.Periods, 0):
		return nil, errors.New("the venue would refuse a period of 0s: use 100ms to 15s, in steps of 100ms")
	}
	grid := []rerun.Change{{Underlying: g.Underlying}}
	grid = cross(grid, g.Percents, func(c *rerun.Change, percent int) { c.Percent = percent })
	grid = cross(grid, g.Periods, func(c *rerun.Change, period time.Duration) { c.Period = period })
	for _, origin := range slices.Sorted(maps.Keys(g.Multipliers)) {
		grid = cross(grid, g.Multipliers[origin], func(c *rerun.Change, tenths int) {
			own := map[market.Origin]int{}
			maps.Copy(own, c.Multipliers)
			own[origin], c.Multipliers = tenths, own
		})
	}
	if len(grid) > settingsMax {
		return nil, fmt.Errorf("those values make more than %d settings; try a coarse grid first, then a finer one around the best", settingsMax)
	}
	return append([]rerun.Change{{}}, grid...), nil
}

// cross stops growing once the grid is too large.
func cross[T int | time.Duration](grid []rerun.Change, values []T, set func(*rerun.Change, T)) (crossed []rerun.Change) {
	if len(values) == 0 || len(grid) > settingsMax {
		return grid
	}
	for _, c := range grid {
		for _, value := range slices.Compact(slices.Sorted(slices.Values(values))) {
			set(&c, value)
			crossed = append(crossed, c)
		}
	}
	return crossed
}

func times(tenths int) string { return fmt.Sprintf("%d.%d", tenths/10, tenths%10) }

// name is how pages and the terminal show a setting.
func name(c rerun.Change) string {
	var parts []string
	switch {
	case c.Percent != 0 && c.Period != 0:
		parts = append(parts, fmt.Sprintf("%d%% in %v", c.Percent, c.Period))
	case c.Percent != 0:
		parts = append(parts, fmt.Sprintf("%d%%", c.Percent))
	case c.Period != 0:
		parts = append(parts, c.Period.String())
	}
	for _, origin := range slices.Sorted(maps.Keys(c.Multipliers)) {
		parts = append(parts, origin.String()+" ×"+times(c.Multipliers[origin]))
	}
	if parts == nil {
		return "as recorded"
	}
	return strings.Join(parts, ", ")
}
