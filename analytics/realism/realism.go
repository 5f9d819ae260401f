// Package realism puts a simulated day's stylized facts beside those of a real
// LOBSTER day, or with none beside published rules of thumb. The SQL in
// queries/realism measures both sides over the same hours and depth of book, and
// gives the verdicts. It reads lakes and never changes them.
package realism

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/nacre-markets/nacre/analytics/internal/duck"
	"github.com/nacre-markets/nacre/analytics/internal/page"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/ingest/lake"
	"github.com/nacre-markets/nacre/internal/tabular"
	"github.com/nacre-markets/nacre/queries"
)

// Options picks the two days. Every field can be left out.
type Options struct {
	// Date, Venue and Symbol pick the day to judge, by default the latest simulated one.
	// With a Venue it can be an imported or replayed day too.
	Date          market.Date
	Venue, Symbol string
	// RealFile is a LOBSTER file. Without it the real day is one imported into the lake, picked by RealDate and RealSymbol.
	RealFile   string
	RealDate   market.Date
	RealSymbol string
	// Memory is the bytes to stay within, or zero for DuckDB's own limit.
	Memory int64
}

// Study is a finished comparison.
type Study struct {
	judged, real *side // real is nil if there is none
	window       window
	tables       map[string]page.Table
}

// Compare measures and judges a day of the snapshot.
func Compare(ctx context.Context, snapshot *lake.Snapshot, o Options) (_ *Study, err error) {
	db, err := duck.Open(ctx, o.Memory, "")
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, db.Close()) }()
	reference := snapshot
	if o.RealFile != "" {
		if reference, err = importAside(ctx, filepath.Join(db.Scratch, "real"), o.RealFile); err != nil {
			return nil, err
		}
		defer reference.Close()
	}
	s := new(Study)
	if s.judged, s.real, err = choose(snapshot, reference, o); err != nil {
		return nil, err
	}
	if s.window, err = s.sharedHours(ctx, db); err != nil {
		return nil, err
	}
	// The real side goes first, because it sets the depth.
	if s.real != nil {
		if err := s.real.measure(ctx, db, "real", s.window, o.Memory); err != nil {
			return nil, err
		}
		s.window.levels = s.real.levels
	}
	if err := s.judged.measure(ctx, db, "measured", s.window, o.Memory); err != nil {
		return nil, err
	}
	return s, s.judge(ctx, db)
}

func sqlOf(name string) string {
	q, _ := queries.Get("realism/" + name) // it is embedded
	return strings.TrimRight(q.SQL, ";\n")
}

// judge runs the rules over what measure left in db.
func (s *Study) judge(ctx context.Context, db *duck.DB) error {
	scope, measured, realFacts := "stock", "FROM measured_facts", "FROM real_facts"
	results := map[string]string{
		"facts":  sqlOf("verdicts"),
		"curves": "SELECT 'measured' AS side, * FROM measured_curves UNION ALL SELECT 'real', * FROM real_curves",
	}
	if s.judged.isOptions() {
		scope, measured = "options", `FROM measured_facts UNION ALL BY NAME FROM measured_options UNION ALL BY NAME
			SELECT 'static_arbitrage' AS fact, sum(violations) AS value, sum(checks)::BIGINT AS observations FROM measured_arbitrage`
		results["arbitrage"] = "FROM measured_arbitrage"
		results["arbitrage_totals"] = `SELECT kind, sum(checks) AS checks, sum(violations) AS violations, max(worst) AS worst,
			arg_max(worst_symbol, (worst, underlying)) AS worst_symbol, arg_max(worst_ts, (worst, underlying)) AS worst_ts
			FROM measured_arbitrage GROUP BY ALL ORDER BY ALL`
	}
	if s.real == nil {
		realFacts, results["curves"] = "FROM measured_facts LIMIT 0", "SELECT 'measured' AS side, * FROM measured_curves"
	}
	err := db.Run(ctx, fmt.Sprintf("CREATE TABLE rules AS\n%s;\nCREATE TABLE measured AS %s; CREATE TABLE real AS %s; CREATE TABLE study AS SELECT '%s' AS scope, %t AS has_real",
		sqlOf("rules"), measured, realFacts, scope, s.real != nil))
	if err != nil {
		return err
	}
	s.tables = map[string]page.Table{}
	for name, sql := range results {
		result, err := db.Compute(ctx, sql)
		if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		rows, err := result.All(ctx)
		if err != nil {
			return err
		}
		s.tables[name] = page.Table{Table: rows}
	}
	return nil
}

// Print writes the verdicts with the misses first: as a "table" to read, or unrounded as "csv" or "json".
func (s *Study) Print(out io.Writer, format string) error {
	if !strings.EqualFold(format, "table") {
		return s.tables["facts"].Write(out, format)
	}
	t := &tabular.Table{Columns: []tabular.Column{
		{Name: "fact"}, {Name: s.judged.stream.Source, Kind: tabular.Number}, {Name: "real", Kind: tabular.Number}, {Name: "verdict"}, {Name: "rule"}, {Name: "note"},
	}}
	for _, f := range s.facts() {
		t.Rows = append(t.Rows, tabular.Cells(f.Text("label"), f.Value(), f.Real(), f.Text("verdict"), f.Rule(), f.Note()))
	}
	if s.real == nil {
		t.Columns = slices.Delete(t.Columns, 2, 3)
		for i, row := range t.Rows {
			t.Rows[i] = slices.Delete(row, 2, 3)
		}
	}
	return page.Table{Table: t}.Write(out, format)
}
