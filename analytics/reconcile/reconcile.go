// Package reconcile compares a drop copy with the lake, or with another drop
// copy, execution by execution, and finds those that are missing, extra,
// duplicated or mismatched.
//
// A file is read just as an import would read it, into a temporary lake, so the
// real one is never changed. The rules are the SQL in queries/reconcile. Memory
// is bounded by spilling to the temporary folder. One goroutine owns a Result.
package reconcile

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/nacre-markets/nacre/analytics/internal/duck"
	"github.com/nacre-markets/nacre/analytics/internal/page"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/ingest"
	"github.com/nacre-markets/nacre/ingest/lake"
	"github.com/nacre-markets/nacre/queries"
)

// Options narrow a comparison. The zero value compares all that the files can speak for.
type Options struct {
	// Import says how to read the files.
	Import ingest.Options
	MPIDs  []string
	Date   market.Date
	// From and To are times of day in New York, as HH:MM or HH:MM:SS. To itself is left out.
	From, To string
	// Scope is "fix" or "meo" for one kind of order, or "all" for every order and engine.
	// Empty or "auto" goes by the files' protocols.
	Scope string
	// Tolerance is how far a fill's two times may differ. Zero is one second.
	Tolerance time.Duration
	// Memory is the limit in bytes. Zero leaves it to DuckDB.
	Memory int64
}

// Result is a finished comparison. Close it.
type Result struct {
	options Options
	db      *duck.DB
	files   []*file // one, if the other copy is the lake
	lakeDir string
	tables  map[string]page.Table
	breaks  *duck.Result
}

// WithLake compares a file, folder or archive with a snapshot.
func WithLake(ctx context.Context, path string, snapshot *lake.Snapshot, o Options) (*Result, error) {
	return compare(ctx, []string{path}, snapshot, o)
}

// Files compares one file with another, which takes the place of the lake.
func Files(ctx context.Context, path, other string, o Options) (*Result, error) {
	if path == "-" && other == "-" {
		return nil, errors.New("standard input can be only one of the two copies; save the other as a file")
	}
	return compare(ctx, []string{path, other}, nil, o)
}

func compare(ctx context.Context, paths []string, snapshot *lake.Snapshot, o Options) (_ *Result, err error) {
	if err := o.check(); err != nil {
		return nil, err
	}
	r := &Result{options: o}
	if r.db, err = duck.Open(ctx, o.Memory, ""); err != nil {
		return nil, err
	}
	defer func() {
		if err != nil {
			err = errors.Join(err, r.Close())
		}
	}()
	if err := r.readFiles(ctx, paths); err != nil {
		return nil, err
	}
	if err := r.chooseScope(ctx); err != nil {
		return nil, err
	}
	if snapshot != nil {
		if err := r.readLake(ctx, snapshot); err != nil {
			return nil, err
		}
	}
	return r, r.judge(ctx)
}

func (o *Options) check() error {
	o.Scope, o.Tolerance = strings.ToLower(cmp.Or(o.Scope, "auto")), cmp.Or(o.Tolerance, time.Second)
	if !slices.Contains([]string{"auto", "all", "fix", "meo"}, o.Scope) {
		return fmt.Errorf("there is no --scope %q: use auto, all, fix or meo", o.Scope)
	}
	if o.Tolerance < 0 {
		return errors.New("--tolerance is negative; give a length of time, such as 5s")
	}
	for _, clock := range []*string{&o.From, &o.To} {
		t, err := time.Parse(time.TimeOnly, *clock)
		if err != nil {
			t, err = time.Parse("15:04", *clock)
		}
		if err == nil {
			*clock = t.Format(time.TimeOnly)
		} else if *clock != "" {
			return fmt.Errorf("%q is not a time of day; give New York's, as HH:MM or HH:MM:SS", *clock)
		}
	}
	if o.To != "" && o.To <= o.From {
		return errors.New("--to must be later than --from")
	}
	return nil
}

func sqlOf(name string) string {
	q, _ := queries.Get("reconcile/" + name) // it is embedded
	return q.SQL
}

func (r *Result) judge(ctx context.Context) (err error) {
	for _, step := range []string{"repeats", "pairs", "compared"} {
		if err := r.db.Run(ctx, sqlOf(step)); err != nil {
			return fmt.Errorf("reconcile/%s: %w", step, err)
		}
	}
	r.tables = map[string]page.Table{}
	for _, name := range []string{"summary", "left_out", "totals", "positions"} {
		result, err := r.db.Compute(ctx, sqlOf(name))
		if err != nil {
			return fmt.Errorf("reconcile/%s: %w", name, err)
		}
		rows, err := result.All(ctx)
		if err != nil {
			return err
		}
		r.tables[name] = page.Table{Table: rows}
	}
	// Calling that clean would let a mistyped flag pass for a reconciled day.
	if s := r.summary(); s.Number("reports")+s.Number("other_reports") == 0 {
		return fmt.Errorf("neither copy has an execution to compare (%s); widen --mpid, --from, --to or --scope", r.scope())
	}
	r.breaks, err = r.db.Compute(ctx, sqlOf("breaks"))
	return err
}

func (r *Result) summary() page.Row { return r.tables["summary"].First() }

// Breaks returns how many there are.
func (r *Result) Breaks() int64 { return r.breaks.Len }

// Close frees the comparison and its temporary files.
func (r *Result) Close() error { return r.db.Close() }
