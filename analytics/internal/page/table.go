package page

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/nacre-markets/nacre/internal/tabular"
)

// Table is a query's result as templates use it.
type Table struct {
	*tabular.Table
	// Omitted counts the rows at the end of a long list that are only in its files.
	Omitted int
}

// Row is one of a Table's.
type Row struct {
	table *tabular.Table
	cells []tabular.Cell
}

// Len is the number of rows.
func (t Table) Len() int { return len(t.Table.Rows) + t.Omitted }

// Rows returns every row.
func (t Table) Rows() []Row {
	rows := make([]Row, len(t.Table.Rows))
	for i, cells := range t.Table.Rows {
		rows[i] = Row{t.Table, cells}
	}
	return rows
}

// First returns the first row, which must exist.
func (t Table) First() Row { return Row{t.Table, t.Table.Rows[0]} }

// Head returns at most n rows.
func (t Table) Head(n int) Table {
	return Table{Table: &tabular.Table{Columns: t.Columns, Rows: t.Table.Rows[:min(n, len(t.Table.Rows))]}}
}

// Each returns at most n rows for each value of a column.
func (t Table) Each(column string, n int) Table {
	seen := map[string]int{}
	return t.filter(func(r Row) bool {
		seen[r.Text(column)]++
		return seen[r.Text(column)] <= n
	})
}

// Where returns the rows in which a column has one of some values.
func (t Table) Where(column string, values ...string) Table {
	return t.filter(func(r Row) bool { return slices.Contains(values, r.Text(column)) })
}

func (t Table) filter(keep func(Row) bool) Table {
	kept := &tabular.Table{Columns: t.Columns}
	for _, r := range t.Rows() {
		if keep(r) {
			kept.Rows = append(kept.Rows, r.cells)
		}
	}
	return Table{Table: kept}
}

// Groups is a table split by the values of some columns.
type Groups struct {
	columns []tabular.Column
	rows    map[string][][]tabular.Cell
}

// By splits the table.
func (t Table) By(columns ...string) Groups {
	g := Groups{t.Columns, map[string][][]tabular.Cell{}}
	values := make([]string, len(columns))
	for _, r := range t.Rows() {
		for i, name := range columns {
			values[i] = r.Text(name)
		}
		key := strings.Join(values, "\x00")
		g.rows[key] = append(g.rows[key], r.cells)
	}
	return g
}

// Of returns the rows that have the given values.
func (g Groups) Of(values ...string) Table {
	return Table{Table: &tabular.Table{Columns: g.columns, Rows: g.rows[strings.Join(values, "\x00")]}}
}

// Has reports whether a value is known.
func (r Row) Has(column string) bool { return r.cells[r.table.Index(column)] != nil }

// Text returns a value as the query gave it, or "" if it is null.
func (r Row) Text(column string) string {
	if cell := r.cells[r.table.Index(column)]; cell != nil {
		return *cell
	}
	return ""
}

// Number is for drawing and choosing words, not for figures. Null is NaN.
func (r Row) Number(column string) float64 {
	n, err := strconv.ParseFloat(r.Text(column), 64)
	if err != nil {
		return math.NaN()
	}
	return n
}

// Time returns a timestamp in New York.
func (r Row) Time(column string) time.Time { return parseTime(r.Text(column)) }

// Show returns a value as a page prints it.
func (r Row) Show(column string) string {
	if !r.Has(column) {
		return unavailable
	}
	text := r.figure(column).format(r.Text(column))
	if r.table.Columns[r.table.Index(column)].Kind == tabular.Number {
		return r.inCurrency(text)
	}
	if slices.Contains(moments, column) && r.IsRange() {
		return r.Time(column).Format("2 Jan ") + text
	}
	return text
}

// ShowAs prints a value in the manner of another column.
func (r Row) ShowAs(column, other string) string {
	if !r.Has(column) {
		return unavailable
	}
	return figureOf(other).format(r.Text(column))
}

// Count prints a value that is a percentage for ARM but a count for other protections.
func (r Row) Count(column string) string { return count(r.Text(column)) }

// Grid is some of a table's columns, laid out for the "grid" template.
type Grid struct {
	Head []GridCell
	Body [][]GridCell
}

// GridCell is text with its style class.
type GridCell struct{ Text, Class string }

// Grid picks columns. "volume=Contracts" gives one its own heading.
func (t Table) Grid(columns ...string) (g Grid) {
	g.Body = make([][]GridCell, len(t.Table.Rows))
	rows := t.Rows()
	for _, column := range columns {
		name, heading, renamed := strings.Cut(column, "=")
		if !renamed && len(rows) > 0 {
			heading = rows[0].Label(name)
		}
		class := ""
		if t.Columns[t.Index(name)].Kind == tabular.Number {
			class = "n"
		} else if name == "text" {
			class = "words"
		}
		g.Head = append(g.Head, GridCell{heading, class})
		for i, r := range rows {
			cell := GridCell{r.Show(name), class}
			if !r.Has(name) {
				cell.Class += " na"
			}
			g.Body[i] = append(g.Body[i], cell)
		}
	}
	return g
}

// Facts picks figures for the "facts" template, as label and value.
func (r Row) Facts(columns ...string) (facts [][2]string) {
	for _, name := range columns {
		facts = append(facts, [2]string{r.Label(name), r.Show(name)})
	}
	return facts
}
