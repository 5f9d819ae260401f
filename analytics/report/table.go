package report

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/nacre-markets/nacre/internal/tabular"
)

// table and row are a query's result as templates use it.
type table struct{ *tabular.Table }

type row struct {
	table *tabular.Table
	cells []tabular.Cell
}

func (t table) Len() int { return len(t.Table.Rows) }

func (t table) Rows() []row {
	rows := make([]row, t.Len())
	for i, cells := range t.Table.Rows {
		rows[i] = row{t.Table, cells}
	}
	return rows
}

func (t table) First() row { return row{t.Table, t.Table.Rows[0]} }

// Head returns at most n rows.
func (t table) Head(n int) table {
	return table{&tabular.Table{Columns: t.Columns, Rows: t.Table.Rows[:min(n, t.Len())]}}
}

// Each returns at most n rows for each value of a column.
func (t table) Each(column string, n int) table {
	seen := map[string]int{}
	return t.filter(func(r row) bool {
		seen[r.Text(column)]++
		return seen[r.Text(column)] <= n
	})
}

// Where returns the rows in which a column has one of some values.
func (t table) Where(column string, values ...string) table {
	return t.filter(func(r row) bool { return slices.Contains(values, r.Text(column)) })
}

func (t table) filter(keep func(row) bool) table {
	kept := &tabular.Table{Columns: t.Columns}
	for _, r := range t.Rows() {
		if keep(r) {
			kept.Rows = append(kept.Rows, r.cells)
		}
	}
	return table{kept}
}

// groups is a table split by the values of some columns.
type groups struct {
	columns []tabular.Column
	rows    map[string][][]tabular.Cell
}

func (t table) By(columns ...string) groups {
	g := groups{t.Columns, map[string][][]tabular.Cell{}}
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

func (g groups) Of(values ...string) table {
	return table{&tabular.Table{Columns: g.columns, Rows: g.rows[strings.Join(values, "\x00")]}}
}

// Has reports whether a value is known.
func (r row) Has(column string) bool { return r.cells[r.table.Index(column)] != nil }

// Text returns a value as the query gave it, or "" if it is null.
func (r row) Text(column string) string {
	if cell := r.cells[r.table.Index(column)]; cell != nil {
		return *cell
	}
	return ""
}

// Number is for drawing and choosing words, not for figures. Null is NaN.
func (r row) Number(column string) float64 {
	n, err := strconv.ParseFloat(r.Text(column), 64)
	if err != nil {
		return math.NaN()
	}
	return n
}

func (r row) time(column string) time.Time { return parseTime(r.Text(column)) }

// Show returns a value as a page prints it.
func (r row) Show(column string) string {
	if !r.Has(column) {
		return unavailable
	}
	return figureOf(column).format(r.Text(column))
}

// Count prints a value that is a percentage for ARM but a count for other protections.
func (r row) Count(column string) string { return count(r.Text(column)) }

// grid is some of a table's columns, laid out for the "grid" template.
type grid struct {
	Head []gridCell
	Body [][]gridCell
}

type gridCell struct{ Text, Class string }

// Grid picks columns. "volume=Contracts" gives one its own heading.
func (t table) Grid(columns ...string) (g grid) {
	g.Body = make([][]gridCell, t.Len())
	rows := t.Rows()
	for _, column := range columns {
		name, heading, renamed := strings.Cut(column, "=")
		if !renamed {
			heading = figureOf(name).label
		}
		class := ""
		if t.Columns[t.Index(name)].Kind == tabular.Number {
			class = "n"
		}
		g.Head = append(g.Head, gridCell{heading, class})
		for i, r := range rows {
			cell := gridCell{r.Show(name), class}
			if !r.Has(name) {
				cell.Class += " na"
			}
			g.Body[i] = append(g.Body[i], cell)
		}
	}
	return g
}

// Facts picks figures for the "facts" template, as label and value.
func (r row) Facts(columns ...string) (facts [][2]string) {
	for _, name := range columns {
		facts = append(facts, [2]string{figureOf(name).label, r.Show(name)})
	}
	return facts
}
