package whatif

import (
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/nacre-markets/nacre/analytics"
	"github.com/nacre-markets/nacre/analytics/internal/page"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/rerun"
	"github.com/nacre-markets/nacre/ingest/lake"
	"github.com/nacre-markets/nacre/internal/tabular"
	"github.com/nacre-markets/nacre/queries"
)

// input is a table that the queries read. Its rows reach DuckDB as a temporary CSV file.
type input struct {
	name, columns string
	rows          func(row func(values ...any))
}

func (s *Study) inputs() []input {
	const run, price = "date: 'DATE', setting_no: 'INT', ", ": 'DECIMAL(18,6)', "
	multipliers := ""
	for origin := market.Origin(1); origin <= market.Origins; origin++ {
		multipliers += ", " + origin.String() + "_multiplier: 'INT'"
	}
	return []input{
		{"rerun_days", "date: 'DATE', sample: 'TEXT', mpid: 'TEXT'", func(row func(...any)) {
			for _, d := range s.days {
				row(d.date, d.sample, s.member.MPID)
			}
		}},
		{"rerun_settings", "setting_no: 'INT', setting: 'TEXT', threshold: 'INT', period_ms: 'INT'" + multipliers, func(row func(...any)) {
			for i, c := range s.changes {
				values := []any{i, name(c), known(c.Percent, c.Percent != 0), known(c.Period.Milliseconds(), c.Period != 0)}
				for origin := market.Origin(1); origin <= market.Origins; origin++ {
					tenths, given := c.Multipliers[origin]
					values = append(values, known(tenths, given))
				}
				row(values...)
			}
		}},
		{
			"rerun_fills", run + "ns: 'BIGINT', side: 'TEXT', price" + price + "bid" + price + "ask" + price + "later_bid" + price + "later_ask" + price +
				"qty: 'BIGINT', multiplier: 'BIGINT'",
			s.eachRun(func(o *rerun.Outcome, row func(...any)) {
				for _, f := range o.Fills {
					row(int64(f.Time), f.Side, f.Price, known(f.Then.Bid, f.Then.BidQty > 0), known(f.Then.Ask, f.Then.AskQty > 0),
						known(f.Later.Bid, f.Later.BidQty > 0), known(f.Later.Ask, f.Later.AskQty > 0), f.Qty, f.Multiplier)
				}
			}),
		},
		{"rerun_triggers", run + "kind: 'TEXT'", s.eachRun(func(o *rerun.Outcome, row func(...any)) {
			for _, t := range o.Triggers {
				row(t.Kind)
			}
		})},
		{"rerun_outages", run + "underlying: 'TEXT', from_ns: 'BIGINT', to_ns: 'BIGINT'", s.eachRun(func(o *rerun.Outcome, row func(...any)) {
			for _, out := range o.Outages {
				row(out.Underlying, int64(out.From), int64(out.To))
			}
		})},
	}
}

// known returns a value, or what CSV reads as null.
func known(value any, ok bool) any {
	if !ok {
		return ""
	}
	return value
}

// eachRun starts each of an outcome's rows with its date and setting.
func (s *Study) eachRun(rows func(*rerun.Outcome, func(...any))) func(func(...any)) {
	return func(row func(...any)) {
		for _, d := range s.days {
			for i, o := range d.outcomes {
				rows(o, func(values ...any) { row(append([]any{d.date, i}, values...)...) })
			}
		}
	}
}

// write returns the SQL that reads the table back.
func (in input) write(dir string) (string, error) {
	file, err := os.Create(filepath.Join(dir, in.name+".csv"))
	if err != nil {
		return "", err
	}
	out := csv.NewWriter(file)
	var cells []string
	in.rows(func(values ...any) {
		cells = cells[:0]
		for _, v := range values {
			cells = append(cells, fmt.Sprint(v))
		}
		_ = out.Write(cells) // Error reports it
	})
	out.Flush()
	return fmt.Sprintf("FROM read_csv('%s', header = false, auto_detect = false, hive_partitioning = false, columns = {%s})",
		strings.ReplaceAll(file.Name(), "'", "''"), in.columns), errors.Join(out.Error(), file.Close())
}

func (s *Study) measure(ctx context.Context, snapshot *lake.Snapshot) error {
	dir, err := os.MkdirTemp("", "nacre-whatif-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	var with []string
	for _, in := range s.inputs() {
		sql, err := in.write(dir)
		if err != nil {
			return err
		}
		with = append(with, in.name+" AS ("+sql+")")
	}
	for _, step := range []string{"blocks", "days", "settings", "recorded"} {
		q, _ := queries.Get("whatif/" + step) // it is embedded
		with = append(with, "whatif_"+step+" AS (\n"+strings.TrimRight(q.SQL, ";\n")+")")
	}
	db, err := analytics.Open(ctx, snapshot)
	if err != nil {
		return err
	}
	defer db.Close()
	sql := "WITH " + strings.Join(with, ",\n")
	rows := page.Table{Table: new(tabular.Table)}
	if err := db.Query(ctx, sql+" FROM whatif_settings", rows.Table); err != nil {
		return err
	}
	s.settings, s.daily, s.recorded = rows.Where("date", ""), rows.Where("day_count", ""), page.Table{Table: new(tabular.Table)}
	return db.Query(ctx, sql+" FROM whatif_recorded", s.recorded.Table)
}
