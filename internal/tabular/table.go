package tabular

import "slices"

// Table is a Writer that keeps its rows.
type Table struct {
	Columns []Column
	Rows    [][]Cell
}

// Header sets the columns.
func (t *Table) Header(columns []Column) { t.Columns = columns }

// Row adds a row.
func (t *Table) Row(cells []Cell) error {
	t.Rows = append(t.Rows, slices.Clone(cells))
	return nil
}

// Close does nothing.
func (*Table) Close() error { return nil }

// Index returns a column's position. Naming one that is absent is a bug, and panics.
func (t *Table) Index(name string) int {
	i := slices.IndexFunc(t.Columns, func(c Column) bool { return c.Name == name })
	if i < 0 {
		panic("tabular: no column " + name)
	}
	return i
}

// WriteAll writes the table and closes w.
func (t *Table) WriteAll(w Writer) error {
	w.Header(t.Columns)
	for _, row := range t.Rows {
		if err := w.Row(row); err != nil {
			return err
		}
	}
	return w.Close()
}
