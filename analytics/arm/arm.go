// Package arm audits and explains the Aggregate Risk Manager. Both rest on one
// recomputation in SQL, from fills, orders and settings, so they need nothing
// that only the engine knows. This package narrows and presents what the
// queries in arm/ return. One goroutine owns an Analysis.
package arm

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/nacre-markets/nacre/analytics"
	"github.com/nacre-markets/nacre/analytics/internal/armtext"
	"github.com/nacre-markets/nacre/analytics/internal/page"
	"github.com/nacre-markets/nacre/ingest/lake"
	"github.com/nacre-markets/nacre/internal/tabular"
)

// Filter narrows an analysis. With an MPID, no result names another member.
type Filter struct{ MPID, Underlying string }

// Analysis is ARM recomputed over a snapshot, which must stay open as long as it does.
type Analysis struct {
	db     *analytics.DB
	filter Filter
	kept   bool // whether arm_triggers has been computed
}

// Open recomputes every member's engagement. It refuses a filter that names nothing in the snapshot.
func Open(ctx context.Context, snapshot *lake.Snapshot, f Filter) (*Analysis, error) {
	db, err := analytics.Open(ctx, snapshot)
	if err != nil {
		return nil, err
	}
	a := &Analysis{db: db, filter: Filter{strings.ToUpper(f.MPID), strings.ToUpper(f.Underlying)}}
	err = errors.Join(a.check(ctx, "MPID", a.filter.MPID, "mpid FROM members"), a.check(ctx, "underlying", a.filter.Underlying, "underlying FROM instruments"))
	if err == nil {
		err = db.Keep(ctx, "arm_engagement", "arm_trips")
	}
	if err != nil {
		return nil, errors.Join(err, db.Close())
	}
	return a, nil
}

// Close frees the analysis.
func (a *Analysis) Close() error { return a.db.Close() }

func (a *Analysis) check(ctx context.Context, what, name, source string) error {
	if name == "" {
		return nil
	}
	var found tabular.Table
	if err := a.db.Query(ctx, "SELECT DISTINCT "+source+" ORDER BY 1", &found); err != nil {
		return err
	}
	var names []string
	for _, row := range found.Rows {
		if row[0] != nil {
			names = append(names, *row[0])
		}
	}
	const shown = 20
	switch {
	case slices.Contains(names, name):
		return nil
	case len(names) == 0:
		return fmt.Errorf("this day's data names no %s; leave the filter out", what)
	case len(names) > shown:
		names = append(names[:shown], "and more")
	}
	return fmt.Errorf("there is no %s %q on this day; there are %s", what, name, strings.Join(names, ", "))
}

// rows runs a query in arm/ and applies the filter. A row with no underlying is about every class.
func (a *Analysis) rows(ctx context.Context, name string) (page.Table, error) {
	result, err := a.db.Named(ctx, "arm/"+name)
	t := page.Table{Table: result}
	if err == nil && a.filter.MPID != "" {
		t = t.Where("mpid", a.filter.MPID)
	}
	if err == nil && a.filter.Underlying != "" {
		t = t.Where("underlying", a.filter.Underlying, "")
	}
	return t, err
}

// Assumptions says what had to be assumed of imported data. A venue's own needs none.
func (a *Analysis) Assumptions(ctx context.Context) ([]string, error) {
	rows, err := a.rows(ctx, "assumptions")
	if err != nil {
		return nil, err
	}
	return armtext.Assumptions(rows), nil
}

// Audit is how the recorded triggers compare with the recomputed ones.
type Audit struct {
	// Differences has a row for each trigger that was missed, unwarranted or misstated.
	Differences *tabular.Table
	// Fills counted toward ARM. FillsWithoutOrder could not be judged, because their orders are not in the data.
	Fills, FillsWithoutOrder int
	Recomputed, Recorded     int
	// Where a capture lacks what a recomputation needs, Bounded counts the recorded triggers
	// that the fills can account for, and Undecided the differences that the lack could.
	Bounded, Undecided int
}

// Audit compares the triggers.
func (a *Analysis) Audit(ctx context.Context) (Audit, error) {
	differences, err := a.rows(ctx, "audit")
	if err != nil {
		return Audit{}, err
	}
	coverage, err := a.rows(ctx, "coverage")
	if err != nil {
		return Audit{}, err
	}
	audit := Audit{Differences: differences.Table}
	for _, r := range coverage.Rows() {
		audit.Fills += int(r.Number("fills"))
		audit.FillsWithoutOrder += int(r.Number("fills_without_order"))
		audit.Recomputed += int(r.Number("recomputed"))
		audit.Recorded += int(r.Number("recorded"))
		audit.Bounded += int(r.Number("bounded"))
		audit.Undecided += int(r.Number("undecided"))
	}
	return audit, nil
}
