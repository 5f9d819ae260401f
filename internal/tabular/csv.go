package tabular

import (
	"encoding/csv"
	"strings"
)

type csvWriter struct {
	out     *csv.Writer
	columns []Column
	record  []string
}

func (w *csvWriter) Header(columns []Column) {
	w.columns = columns
	for _, c := range columns {
		w.record = append(w.record, inert(c.Name))
	}
	_ = w.out.Write(w.record) // Close reports it
}

func (w *csvWriter) Row(cells []Cell) error {
	for i, cell := range cells {
		switch {
		case cell == nil:
			w.record[i] = ""
		case w.columns[i].Kind == Text:
			w.record[i] = inert(*cell)
		default:
			w.record[i] = *cell
		}
	}
	return w.out.Write(w.record)
}

// inert keeps a spreadsheet from running text as a formula.
func inert(s string) string {
	if trimmed := strings.TrimLeft(s, " "); trimmed != "" && strings.ContainsRune("=+-@\t\r", rune(trimmed[0])) {
		return "'" + s
	}
	return s
}

func (w *csvWriter) Close() error {
	w.out.Flush()
	return w.out.Error()
}
