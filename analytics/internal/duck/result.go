package duck

import (
	"context"
	"fmt"
	"strings"

	"github.com/nacre-markets/nacre/internal/tabular"
)

// Result is a query's rows, held in order by the database, which can spill them.
type Result struct {
	Columns []tabular.Column
	Len     int64

	db          *DB
	table, list string
	packed      bool
}

// The driver is slow for each value, so a long result crosses as one text a
// row, unless its own text has these marks.
const (
	separator, null = "\x1f", "\x1e"
	packedRows      = 2000
)

// Compute runs a query, planning it only once.
func (db *DB) Compute(ctx context.Context, query string) (*Result, error) {
	r := &Result{db: db, table: fmt.Sprint("result_", db.results.Add(1))}
	if err := db.Run(ctx, "CREATE TABLE "+r.table+" AS\n"+query); err != nil {
		return nil, err
	}
	columns, err := db.Describe(ctx, r.table)
	if err != nil {
		return nil, err
	}
	values, header := AsText(columns)
	r.list, r.Columns = strings.Join(values, ", "), header
	if err := db.QueryRowContext(ctx, "SELECT count(*) FROM "+r.table).Scan(&r.Len); err != nil || r.Len < packedRows {
		return r, err
	}
	var texts []string
	for i, c := range columns {
		if c.Type == "VARCHAR" || strings.HasPrefix(c.Type, "ENUM") {
			texts = append(texts, values[i])
		}
		values[i] = "coalesce(" + values[i] + ", " + Literal(null) + ")"
	}
	err = db.QueryRowContext(ctx, fmt.Sprintf("SELECT NOT bool_or(contains(text, '%s') OR contains(text, '%s')) FROM (SELECT concat(%s) AS text FROM %s)",
		separator, null, strings.Join(append(texts, "''"), ", "), r.table)).Scan(&r.packed)
	if r.packed {
		r.list = "concat_ws(" + Literal(separator) + ", " + strings.Join(values, ", ") + ")"
	}
	return r, err
}

// The driver holds all of a statement's rows, outside the memory limit.
const pageRows = 1 << 16

// Each lends visit the rows that meet an SQL condition, in order.
func (r *Result) Each(ctx context.Context, condition string, visit func([]tabular.Cell) error) error {
	if r.packed {
		visit = unpack(len(r.Columns), visit)
	}
	for first := int64(0); first < r.Len; first += pageRows {
		query := fmt.Sprintf("SELECT %s FROM %s WHERE rowid >= %d AND rowid < %d AND (%s)", r.list, r.table, first, first+pageRows, condition)
		if err := r.db.Scan(ctx, query, visit); err != nil {
			return err
		}
	}
	return nil
}

func unpack(width int, visit func([]tabular.Cell) error) func([]tabular.Cell) error {
	cells := make([]tabular.Cell, width)
	return func(packed []tabular.Cell) error {
		texts := strings.SplitN(*packed[0], separator, width)
		for i := range texts {
			if cells[i] = &texts[i]; texts[i] == null {
				cells[i] = nil
			}
		}
		return visit(cells)
	}
}

// All returns every row.
func (r *Result) All(ctx context.Context) (*tabular.Table, error) {
	table := &tabular.Table{Columns: r.Columns}
	return table, r.Each(ctx, "true", table.Row)
}

// Drop frees the rows.
func (r *Result) Drop(ctx context.Context) error { return r.db.Run(ctx, "DROP TABLE "+r.table) }
