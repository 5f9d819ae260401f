package reconcile

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/nacre-markets/nacre/analytics/internal/daily"
	"github.com/nacre-markets/nacre/analytics/internal/duck"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/ingest"
	"github.com/nacre-markets/nacre/ingest/lake"
	"github.com/nacre-markets/nacre/queries"
)

// file is one copy as the user named it, and what reading it came to.
type file struct {
	Path string
	ingest.Result
}

func (r *Result) readFiles(ctx context.Context, paths []string) error {
	if err := r.db.Run(ctx, sightingsTable+"; CREATE TABLE seen_members (mpid VARCHAR); CREATE TABLE captures (file VARCHAR)"); err != nil {
		return err
	}
	for i, path := range paths {
		f := &file{Path: path}
		r.files = append(r.files, f)
		if err := r.readFile(ctx, f, i+1, len(paths)); err != nil {
			return err
		}
	}
	return nil
}

func (r *Result) readFile(ctx context.Context, f *file, number, of int) error {
	aside, err := lake.Open(filepath.Join(r.db.Scratch, fmt.Sprint("copy-", number)), queries.Views())
	if err != nil {
		return err
	}
	o := r.options.Import
	if report := o.Progress; report != nil {
		o.Progress = func(fraction float64) { report((float64(number-1) + fraction) / float64(of)) }
	}
	err = r.sight(ctx, number, func(see func(ingest.Execution)) (err error) {
		o.OnExecution = see
		f.Result, err = ingest.Import(ctx, aside, []string{f.Path}, o)
		return err
	})
	switch {
	case err != nil:
		return err
	case f.Summary == nil:
		return fmt.Errorf("%s is no drop copy; give a FIX log, or a capture of FIX, CTD or MEO", f.Path)
	}
	snapshot, err := aside.Snapshot(ctx)
	if err != nil {
		return err
	}
	defer snapshot.Close()
	if err := r.load(ctx, snapshot, number, "FROM executions"); err != nil {
		return err
	}
	return r.db.Run(ctx, "INSERT INTO seen_members SELECT mpid FROM members; INSERT INTO captures "+values(f.Captures))
}

// load adds some of a lake's executions to the reports, as those of a copy.
func (r *Result) load(ctx context.Context, snapshot *lake.Snapshot, number int, candidates string) error {
	if err := r.db.Run(ctx, strings.TrimSuffix(snapshot.Catalog(), queries.Views())); err != nil {
		return fmt.Errorf("the lake cannot be read (`nacre verify` checks its files): %w", err)
	}
	into := "INSERT INTO reports"
	// The views, once defined, read whichever tables came last.
	if number == 1 {
		into = "CREATE TABLE reports AS"
		if err := (daily.Defined{}).Add(ctx, r.db, "FROM amendments SELECT imported_fill(), total()"); err != nil {
			return err
		}
	}
	return r.db.Run(ctx, fmt.Sprintf("CREATE OR REPLACE TABLE reading AS SELECT %d AS copy, %t AS is_file;\nCREATE OR REPLACE TABLE candidates AS\n%s;\n%s\n%s",
		number, number <= len(r.files), candidates, into, sqlOf("reports")))
}

// values returns a query with one row for each text.
func values[T any](list []T) string {
	texts := make([]string, len(list))
	for i, v := range list {
		texts[i] = duck.Literal(fmt.Sprint(v))
	}
	return "SELECT unnest([" + strings.Join(texts, ", ") + "]::VARCHAR[])"
}

func (r *Result) readLake(ctx context.Context, snapshot *lake.Snapshot) error {
	r.lakeDir = snapshot.Lake().Dir()
	days, narrowed := r.days(), *snapshot
	narrowed.Streams = slices.DeleteFunc(slices.Clone(snapshot.Streams), func(s lake.Stream) bool {
		// An import files a bust with its fill, up to a month before the day that reported it.
		earlier := s.Source == market.Imported && s.Date < days[len(days)-1] && s.Date >= days[0]-31
		return !slices.Contains(days, s.Date) && !earlier
	})
	if err := r.load(ctx, &narrowed, 2, sqlOf("candidates")); err != nil {
		return err
	}
	var shared bool
	var held string
	err := r.db.QueryRowContext(ctx, `SELECT EXISTS (FROM reports WHERE copy = 2 AND date IN (FROM days))
		OR EXISTS (FROM members WHERE mpid IN (FROM parties_compared) AND date IN (FROM days)),
		(SELECT coalesce(array_to_string(list(DISTINCT mpid ORDER BY mpid)[:12], ', '), '') FROM members WHERE date IN (FROM days))`).Scan(&shared, &held)
	switch {
	case err != nil || shared:
		return err
	case held == "":
		return fmt.Errorf("the lake has no member's records for %s; give --data, or name a second file to compare with", span(days))
	}
	return fmt.Errorf("the lake has none of the file's members on %s, but has %q; choose the tag that names them with --member-tag, or give --mpid", span(days), held)
}

// days returns those compared, in order.
func (r *Result) days() (days []market.Date) {
	if r.options.Date != 0 {
		return []market.Date{r.options.Date}
	}
	for _, f := range r.files {
		days = append(days, f.Summary.Days...)
	}
	slices.Sort(days)
	return slices.Compact(days)
}

func span(days []market.Date) string {
	if len(days) == 1 {
		return days[0].String()
	}
	return fmt.Sprintf("%d days from %s to %s", len(days), days[0], days[len(days)-1])
}

// chooseScope tells the queries what was asked for.
func (r *Result) chooseScope(ctx context.Context) error {
	o, names := &r.options, r.names()
	members := "SELECT DISTINCT mpid FROM (FROM seen_members UNION ALL SELECT mpid FROM reports) WHERE mpid IS NOT NULL"
	if len(o.MPIDs) > 0 {
		// A name is taken as typed if a file has it so, and otherwise as an MPID, which is in capitals.
		members = "SELECT DISTINCT if(typed IN (FROM seen_members), typed, upper(typed)) AS mpid FROM (" + values(o.MPIDs) + ") t(typed)"
	}
	err := r.db.Run(ctx, fmt.Sprintf(`CREATE TABLE days AS SELECT date::DATE AS date FROM (%s) t(date); CREATE TABLE parties_compared AS %s;
		CREATE TABLE request AS SELECT %s AS scope, nullif(%s, '')::TIME AS from_time, nullif(%s, '')::TIME AS to_time, %d AS tolerance_ns,
			%t AS with_lake, %s AS name, %s AS other_name`,
		values(r.days()), members, duck.Literal(o.Scope), duck.Literal(o.From), duck.Literal(o.To), int64(o.Tolerance),
		len(r.files) == 1, duck.Literal(names[0]), duck.Literal(names[1])))
	if err != nil {
		return err
	}
	var known bool
	if err := r.db.QueryRowContext(ctx, "SELECT EXISTS (FROM days) AND EXISTS (FROM parties_compared)").Scan(&known); err != nil || known {
		return err
	}
	return errors.New("no member's order or execution was read, so there is nothing to go by; for a drop copy that should not be empty, give --mpid and --date")
}

// names returns what sentences call the two copies.
func (r *Result) names() [2]string {
	if len(r.files) == 1 {
		return [2]string{"the file", "the lake"}
	}
	return [2]string{"the first file", "the second file"}
}
