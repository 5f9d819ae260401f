package duck

import (
	"context"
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
func AsText(columns []Column) (values []string, header []tabular.Column) {
	for i, c := range columns {
		value, column := "#"+strconv.Itoa(i+1), tabular.Column{Name: c.Name}
		if numberType.MatchString(c.Type) {
			column.Kind = tabular.Number
		} else if nestedType.MatchString(c.Type) {
			column.Kind, value = tabular.JSON, "to_json("+value+")"
		}
		values, header = append(values, value+"::VARCHAR"), append(header, column)
	}
	return values, header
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
