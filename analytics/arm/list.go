package arm

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/nacre-markets/nacre/analytics/internal/page"
	"github.com/nacre-markets/nacre/internal/tabular"
)

// Topic is something that can be listed.
type Topic string

// The topics.
const (
	Triggers   Topic = "triggers"
	NearMisses Topic = "near-misses"
	Cascades   Topic = "cascades"
	Headroom   Topic = "headroom"
)

// List returns a topic's rows. Brief keeps only the columns that fit a terminal, as pages print them.
func (a *Analysis) List(ctx context.Context, topic Topic, brief bool) (*tabular.Table, error) {
	var t page.Table
	var columns string
	var err error
	switch {
	case topic == Triggers:
		t, err = a.triggers(ctx)
		columns = "id ts mpid underlying level threshold fills volume markout_1m seconds_out"
	case topic == NearMisses:
		t, err = a.rows(ctx, "near_misses")
		columns = "ts mpid underlying level threshold period_ms"
	case topic == Headroom:
		t, err = a.rows(ctx, "headroom")
		columns = "mpid kind underlying arm2_limit period_ms arm2_peak headroom ts"
	case topic == Cascades && a.filter.MPID == "":
		t, err = a.cascades(ctx)
		columns = "ts span_ms triggers first_mpid tripped_mpids tripped_classes pulled_qty"
	case topic == Cascades:
		t, err = a.rows(ctx, "own_cascades")
		columns = "id ts underlying cascade_triggers cascade_members cascade_classes"
	default:
		err = fmt.Errorf("there is no list %q: use triggers, near-misses, cascades or headroom", topic)
	}
	if err != nil || !brief {
		return t.Table, err
	}
	return shown(t, strings.Fields(columns)...), nil
}

func (a *Analysis) triggers(ctx context.Context) (page.Table, error) {
	if !a.kept {
		if err := a.db.Keep(ctx, "class_days", "arm_fills", "arm_triggers"); err != nil {
			return page.Table{}, err
		}
		a.kept = true
	}
	return a.rows(ctx, "triggers")
}

func (a *Analysis) cascades(ctx context.Context) (page.Table, error) {
	all, err := a.db.Named(ctx, "arm/cascades")
	if err == nil && a.filter.Underlying != "" {
		classes := all.Index("tripped_classes")
		all.Rows = slices.DeleteFunc(all.Rows, func(row []tabular.Cell) bool {
			return !slices.Contains(strings.Fields(*row[classes]), a.filter.Underlying)
		})
	}
	return page.Table{Table: all}, err
}

// shown picks columns, with the headings and formats that pages give them.
func shown(t page.Table, columns ...string) *tabular.Table {
	grid, out := t.Grid(columns...), new(tabular.Table)
	for _, head := range grid.Head {
		column := tabular.Column{Name: head.Text}
		if head.Class == "n" {
			column.Kind = tabular.Number
		}
		out.Columns = append(out.Columns, column)
	}
	for _, row := range grid.Body {
		var cells []tabular.Cell
		for _, cell := range row {
			cells = append(cells, new(plain.Replace(cell.Text)))
		}
		out.Rows = append(out.Rows, cells)
	}
	return out
}

// Terminals disagree on the width of a word joiner.
var plain = strings.NewReplacer("\u2060", "")
