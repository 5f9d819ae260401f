package tables

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/nacre-markets/nacre/analytics/export/internal/job"
	"github.com/nacre-markets/nacre/analytics/export/internal/table"
	"github.com/nacre-markets/nacre/analytics/internal/daily"
	"github.com/nacre-markets/nacre/analytics/internal/duck"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/internal/tabular"
	"github.com/nacre-markets/nacre/queries"
)

// queried names the tables that come from queries/export, and not from the tape.
var queried = []string{"bars", "chains"}

const (
	sampledEvery = time.Minute
	chainRowsMax = 100_000_000
)

// Chains are computed this many rows at a time, because some of their steps cannot spill to disk.
var chainRowsAtOnce int64 = 1 << 17

// writeQueried writes those of the queried tables that the job names.
func writeQueried(ctx context.Context, j *job.Job, encoding string) error {
	for _, name := range queried {
		if !slices.Contains(j.Tables, name) {
			continue
		}
		q := query{Job: j, name: name, encoding: encoding, interval: cmp.Or(j.Interval, sampledEvery)}
		if err := q.write(ctx); err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
	}
	return nil
}

// query is one such table being written.
type query struct {
	*job.Job
	name, encoding string
	interval       time.Duration
	columns        []table.Column
	out            *table.Writer
}

func (q *query) write(ctx context.Context) error {
	named, _ := queries.Get("export/" + q.name)
	step, err := q.prepare(ctx, named.SQL)
	if err != nil || step == 0 {
		return err
	}
	// The queries need a first pass even if the interval is longer than the day.
	for first := q.Opens.Add(q.interval); q.out == nil || first <= q.Closes; first = first.Add(step) {
		err := q.DB.Run(ctx, fmt.Sprintf(`CREATE OR REPLACE TABLE sampling AS
			SELECT %d::BIGINT AS interval_ns, '%g'::DOUBLE AS rate, %d AS first_ns, %d AS last_ns;
			CREATE OR REPLACE TABLE sampled AS
			%s`, q.interval, q.Rate, first, first.Add(step)-1, named.SQL))
		if err != nil {
			return err
		}
		if err := q.copy(ctx); err != nil {
			return err
		}
	}
	return q.out.Close()
}

// prepare defines what the query reads. It returns how much of the day to take at once; zero if there is nothing to write.
func (q *query) prepare(ctx context.Context, sql string) (step time.Duration, err error) {
	var symbols, expiries []string
	for _, in := range q.Instruments {
		if in.Product == market.Option {
			_, expires := in.Expiry.Hours()
			expiries = append(expiries, fmt.Sprintf("(DATE '%s', %d)", in.Expiry, expires))
		}
		symbols = append(symbols, duck.Literal(in.Symbol))
	}
	if q.name == "chains" && len(expiries) == 0 {
		return 0, nil
	}
	if err := (daily.Defined{}).Add(ctx, q.DB, sql); err != nil {
		return 0, err
	}
	err = q.DB.Run(ctx, fmt.Sprintf("CREATE OR REPLACE TABLE exported AS SELECT DATE '%s' AS date, %s AS venue, unnest([%s]::VARCHAR[]) AS symbol",
		q.Date, duck.Literal(q.Venue), strings.Join(symbols, ", ")))
	if err != nil || q.name != "chains" {
		return 24 * time.Hour, err
	}
	series := int64(len(expiries))
	if snapshots := int64(q.Closes-q.Opens) / int64(q.interval); snapshots > chainRowsMax/series {
		return 0, fmt.Errorf("%d series every %s is more than %d rows a day; lengthen --interval, or choose fewer series", series, q.interval, chainRowsMax)
	}
	slices.Sort(expiries)
	model, _ := queries.Get("export/black")
	err = q.DB.Run(ctx, model.SQL+"CREATE OR REPLACE TABLE expiries AS FROM (VALUES "+strings.Join(slices.Compact(expiries), ", ")+") AS t(expiry, expires_ns)")
	if err != nil {
		return 0, err
	}
	// A series brings the rest of its expiry with it, for the forward.
	err = q.DB.QueryRowContext(ctx, `SELECT count(*) FROM instruments
		SEMI JOIN (FROM instruments SEMI JOIN exported USING (date, venue, symbol)) USING (date, venue, underlying, expiry)`).Scan(&series)
	return q.interval * time.Duration(max(min(chainRowsAtOnce/max(series, 1), int64(24*time.Hour/q.interval)), 1)), err
}

// How each SQL type is stored, and read as an integer where it is one.
var stored = map[string]struct {
	as   table.Type
	cast string
}{
	"BIGINT":        {table.Int, "%s"},
	"DECIMAL(18,6)": {table.Price, "(%s::DECIMAL(30,6) * 1000000)::BIGINT"},
	"TIMESTAMP_NS":  {table.Time, "epoch_ns(%s)"},
	"DATE":          {table.Date, "(%s - DATE '1970-01-01')"},
	"DOUBLE":        {table.Float, "%s"},
	"VARCHAR":       {table.Text, "%s"},
}

// copy adds the rows of `sampled` to the file.
func (q *query) copy(ctx context.Context) error {
	columns, err := q.DB.Describe(ctx, "sampled")
	if err != nil {
		return err
	}
	var values []string
	q.columns = nil
	for _, c := range columns {
		s, ok := stored[c.Type]
		if !ok {
			return fmt.Errorf("%s is a %s, which cannot be exported", c.Name, c.Type)
		}
		values, q.columns = append(values, fmt.Sprintf(s.cast, duck.Identifier(c.Name))), append(q.columns, table.Column{Name: c.Name, Type: s.as})
	}
	if q.out == nil {
		if q.out, err = table.Create(q.Out, fmt.Sprintf("%s/%s_%s", q.name, q.Date, q.Venue), q.encoding, q.columns); err != nil {
			return err
		}
	}
	result, err := q.DB.Compute(ctx, "SELECT "+strings.Join(values, ", ")+" FROM sampled")
	if err != nil {
		return err
	}
	if err := result.Each(ctx, "true", q.row); err != nil {
		return err
	}
	return result.Drop(ctx)
}

func (q *query) row(cells []tabular.Cell) error {
	for i, cell := range cells {
		switch {
		case cell == nil:
			q.out.Null()
		case q.columns[i].Type == table.Text:
			q.out.Text(*cell)
		case q.columns[i].Type == table.Float:
			v, err := strconv.ParseFloat(*cell, 64)
			if err != nil {
				return err
			}
			q.out.Float(v)
		default:
			v, err := strconv.ParseInt(*cell, 10, 64)
			if err != nil {
				return err
			}
			q.out.Int(v)
		}
	}
	q.out.EndRow()
	return q.out.Err()
}
