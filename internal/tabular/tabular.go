// Package tabular prints rows as a table, CSV or JSON. Cells arrive as text,
// so decimals and 64-bit integers stay exact, and memory does not grow with
// the number of rows.
package tabular

import (
	"bufio"
	"encoding/csv"
	"fmt"
	"io"
	"strings"
)

// Kind says how a column's cells are written.
type Kind uint8

// The kinds of column.
const (
	Text Kind = iota
	Number
	JSON // a boolean, list or struct, already in JSON
)

// Column names a column.
type Column struct {
	Name string
	Kind Kind
}

// Cell is a value, or nil for null.
type Cell = *string

// Cells prints each value with fmt. A nil value is null.
func Cells(values ...any) []Cell {
	cells := make([]Cell, len(values))
	for i, v := range values {
		if v != nil {
			cells[i] = new(fmt.Sprint(v))
		}
	}
	return cells
}

// Writer takes the columns once, then rows. The slice of cells is only lent.
type Writer interface {
	Header(columns []Column)
	Row(cells []Cell) error
	Close() error
}

// NewWriter returns a Writer of "table", "csv" or "json".
func NewWriter(out io.Writer, format string) (Writer, error) {
	switch strings.ToLower(format) {
	case "table":
		return &tableWriter{out: out}, nil
	case "csv":
		return &csvWriter{out: csv.NewWriter(out)}, nil
	case "json":
		return &jsonWriter{out: bufio.NewWriter(out)}, nil
	}
	return nil, fmt.Errorf("there is no format %q: use table, csv or json", format)
}
