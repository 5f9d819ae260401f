package table

import (
	"io"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/nacre-markets/nacre/engine/market"
)

type csvEncoder struct {
	out  io.Writer
	line []byte
	// Formatting a time is slow, and most rows share their second with the last.
	second int64
	prefix []byte
}

func newCSV(out io.Writer, columns []Column) (encoder, error) {
	var names []string
	for _, c := range columns {
		names = append(names, c.Name)
	}
	_, err := io.WriteString(out, strings.Join(names, ",")+"\n")
	return &csvEncoder{out: out, second: null}, err
}

func (e *csvEncoder) write(batch []column) error {
	for row := range batch[0].values {
		line := e.line[:0]
		for i := range batch {
			if v := batch[i].values[row]; v != null {
				line = e.append(line, &batch[i], v)
			}
			line = append(line, ',')
		}
		line[len(line)-1], e.line = '\n', line
		if _, err := e.out.Write(line); err != nil {
			return err
		}
	}
	return nil
}

func (e *csvEncoder) append(line []byte, c *column, v int64) []byte {
	switch c.Type {
	case Price:
		return market.Price(v).Append(line)
	case Time:
		if v/1e9 != e.second {
			e.second, e.prefix = v/1e9, time.Unix(v/1e9, 0).UTC().AppendFormat(e.prefix[:0], "2006-01-02T15:04:05")
		}
		line = append(line, e.prefix...)
		point := len(line)
		line = strconv.AppendInt(line, 1e9+v%1e9, 10) // the 1 keeps the zeros, and becomes the point
		line[point] = '.'
		return append(line, 'Z')
	case Date:
		return market.Date(v).UTC().AppendFormat(line, time.DateOnly)
	case Bool:
		return strconv.AppendBool(line, v != 0)
	case Float:
		return strconv.AppendFloat(line, math.Float64frombits(uint64(v)), 'g', -1, 64)
	case Text:
		if word := c.words[v]; strings.ContainsAny(word, ",\"\r\n") {
			return append(line, `"`+strings.ReplaceAll(word, `"`, `""`)+`"`...)
		}
		return append(line, c.words[v]...)
	}
	return strconv.AppendInt(line, v, 10)
}

func (e *csvEncoder) close() error { return nil }
