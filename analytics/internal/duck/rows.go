package duck

import (
	"context"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/nacre-markets/nacre/internal/tabular"
)

// Column is a column's name and SQL type.
type Column struct{ Name, Type string }

// Describe returns the columns of anything that can follow FROM.
func (db *DB) Describe(ctx context.Context, from string) (columns []Column, err error) {
	err = db.Scan(ctx, "DESCRIBE FROM "+from, func(cells []tabular.Cell) error {
		columns = append(columns, Column{*cells[0], *cells[1]})
		return nil
	})
	return columns, err
}

var (
	numberType = regexp.MustCompile(`^(U?(TINY|SMALL|BIG|HUGE)INT|U?INTEGER|FLOAT|DOUBLE|DECIMAL\(\d+,\d+\))$`)
	nestedType = regexp.MustCompile(`^(BOOLEAN|JSON|STRUCT\(.*|MAP\(.*|.*\])$`)
)

// AsText returns a select list in which DuckDB turns each column into text,
// because the driver cannot scan every type and rounds some.
func AsText(columns []Column) (list string, header []tabular.Column) {
	var values []string
	for i, c := range columns {
		value, column := "#"+strconv.Itoa(i+1), tabular.Column{Name: c.Name}
		if numberType.MatchString(c.Type) {
			column.Kind = tabular.Number
		} else if nestedType.MatchString(c.Type) {
			column.Kind, value = tabular.JSON, "to_json("+value+")"
		}
		values, header = append(values, value+"::VARCHAR"), append(header, column)
	}
	return strings.Join(values, ", "), header
}

// Retyped returns a select list that casts the columns of one type to another.
func Retyped(columns []Column, from, to string) string {
	var values []string
	for i, c := range columns {
		value := "#" + strconv.Itoa(i+1)
		if c.Type == from {
			value += "::" + to
		}
		values = append(values, value+" AS "+Identifier(c.Name))
	}
	return strings.Join(values, ", ")
}

// A sum is a HUGEINT, which Parquet would get as a float.
const (
	Sum       = "HUGEINT"
	StoredSum = "DECIMAL(38,0)"
)

// Scan lends each row of a query whose columns are all text to visit.
func (db *DB) Scan(ctx context.Context, query string, visit func([]tabular.Cell) error) error {
	rows, err := db.QueryContext(ctx, query)
	if err != nil {
		return err
	}
	defer rows.Close()
	names, err := rows.Columns()
	if err != nil {
		return err
	}
	cells, values, targets := make([]tabular.Cell, len(names)), make([]any, len(names)), make([]any, len(names))
	for i := range values {
		targets[i] = &values[i]
	}
	for rows.Next() {
		if err := rows.Scan(targets...); err != nil {
			return err
		}
		texts := make([]string, len(values))
		for i, value := range values {
			if cells[i] = nil; value != nil {
				texts[i], cells[i] = value.(string), &texts[i]
			}
		}
		if err := visit(cells); err != nil {
			return err
		}
	}
	return rows.Err()
}

// Result is a query's rows, held in order by the database, which can spill them.
type Result struct {
	Columns []tabular.Column
	Len     int64

	db          *DB
	table, list string
}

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
	r.list, r.Columns = AsText(columns)
	return r, db.QueryRowContext(ctx, "SELECT count(*) FROM "+r.table).Scan(&r.Len)
}

// The driver holds all of a statement's rows, outside the memory limit.
const pageRows = 1 << 16

// Each lends visit the rows that meet an SQL condition, in order.
func (r *Result) Each(ctx context.Context, condition string, visit func([]tabular.Cell) error) error {
	for first := int64(0); first < r.Len; first += pageRows {
		query := fmt.Sprintf("SELECT %s FROM %s WHERE rowid >= %d AND rowid < %d AND (%s)", r.list, r.table, first, first+pageRows, condition)
		if err := r.db.Scan(ctx, query, visit); err != nil {
			return err
		}
	}
	return nil
}

// All returns every row.
func (r *Result) All(ctx context.Context) (*tabular.Table, error) {
	table := &tabular.Table{Columns: r.Columns}
	return table, r.Each(ctx, "true", table.Row)
}
