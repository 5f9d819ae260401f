package tabular

import (
	"bufio"
	"encoding/json"
)

type jsonWriter struct {
	out     *bufio.Writer
	columns []Column
	keys    [][]byte
	rows    int
}

func (w *jsonWriter) Header(columns []Column) {
	w.columns = columns
	for _, c := range columns {
		w.keys = append(w.keys, append(quote(c.Name), ": "...))
	}
}

func (w *jsonWriter) Row(cells []Cell) error {
	line := append(w.out.AvailableBuffer(), ",\n{"...)
	if w.rows++; w.rows == 1 {
		line[0] = '['
	}
	for i, cell := range cells {
		if i > 0 {
			line = append(line, ", "...)
		}
		switch line = append(line, w.keys[i]...); {
		case cell == nil:
			line = append(line, "null"...)
		case w.columns[i].Kind != Text && json.Valid([]byte(*cell)): // JSON has no NaN
			line = append(line, *cell...)
		default:
			line = append(line, quote(*cell)...)
		}
	}
	_, err := w.out.Write(append(line, '}'))
	return err
}

func quote(s string) []byte {
	quoted, _ := json.Marshal(s) // a string always marshals
	return quoted
}

func (w *jsonWriter) Close() error {
	end := "\n]\n"
	if w.rows == 0 {
		end = "[]\n"
	}
	_, _ = w.out.WriteString(end) // Flush reports it
	return w.out.Flush()
}
