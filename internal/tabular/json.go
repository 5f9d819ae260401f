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
		w.keys = append(w.keys, append(appendQuoted(nil, c.Name), ": "...))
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
		case w.columns[i].Kind == Number && finite(*cell), w.columns[i].Kind == JSON && json.Valid([]byte(*cell)):
			line = append(line, *cell...)
		default:
			line = appendQuoted(line, *cell)
		}
	}
	_, err := w.out.Write(append(line, '}'))
	return err
}

// JSON has no NaN or infinity, and only they end in a letter.
func finite(number string) bool {
	return number != "" && '0' <= number[len(number)-1] && number[len(number)-1] <= '9'
}

func appendQuoted(line []byte, s string) []byte {
	for _, b := range []byte(s) {
		if b < ' ' || b > '~' || b == '"' || b == '\\' || b == '<' || b == '>' || b == '&' {
			quoted, _ := json.Marshal(s) // a string always marshals
			return append(line, quoted...)
		}
	}
	return append(append(append(line, '"'), s...), '"')
}

func (w *jsonWriter) Close() error {
	end := "\n]\n"
	if w.rows == 0 {
		end = "[]\n"
	}
	_, _ = w.out.WriteString(end) // Flush reports it
	return w.out.Flush()
}
