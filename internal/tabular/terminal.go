package tabular

import (
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode"

	"github.com/jedib0t/go-pretty/v6/table"
	"github.com/jedib0t/go-pretty/v6/text"
)

// A table needs its rows to size its columns, so a long one comes in pages.
const pageRows = 10_000

type tableWriter struct {
	out     io.Writer
	columns []Column
	page    []table.Row
	printed bool
}

func (w *tableWriter) Header(columns []Column) { w.columns = columns }

func (w *tableWriter) Row(cells []Cell) error {
	row := make(table.Row, len(cells))
	for i, cell := range cells {
		if row[i] = ""; cell != nil {
			row[i] = printable(*cell)
		}
	}
	if w.page = append(w.page, row); len(w.page) < pageRows {
		return nil
	}
	return w.Close()
}

// printable keeps a cell from sending commands to the terminal.
func printable(s string) string {
	if strings.ContainsFunc(s, func(r rune) bool { return r != '\n' && unicode.IsControl(r) }) {
		return strconv.Quote(s)
	}
	return s
}

func (w *tableWriter) Close() error {
	if w.printed && len(w.page) == 0 {
		return nil
	}
	t := table.NewWriter()
	t.SetStyle(table.StyleLight)
	t.Style().Format.Header = text.FormatDefault
	var header table.Row
	var configs []table.ColumnConfig
	for i, c := range w.columns {
		header = append(header, printable(c.Name))
		if c.Kind == Number {
			configs = append(configs, table.ColumnConfig{Number: i + 1, Align: text.AlignRight, AlignHeader: text.AlignRight})
		}
	}
	t.AppendHeader(header)
	t.SetColumnConfigs(configs)
	t.AppendRows(w.page)
	w.page, w.printed = nil, true
	_, err := fmt.Fprintln(w.out, t.Render())
	return err
}
