// Package table writes rows as Arrow IPC, Parquet or CSV, holding one batch in
// memory. A row is one call for each column, in order, and then EndRow. The
// first error sticks, and Close returns it.
package table

import (
	"math"

	"github.com/nacre-markets/nacre/analytics/export/internal/output"
	"github.com/nacre-markets/nacre/engine/market"
)

// Type is what a column holds.
type Type uint8

// The types.
const (
	Int   Type = iota // 64 bits
	Price             // decimal(18,6)
	Time              // nanoseconds in UTC
	Date
	Bool
	Float
	Text
)

// Column is a name and a type. Any value can be null.
type Column struct {
	Name string
	Type Type
}

// The encodings, which are also the files' extensions.
const (
	Arrow   = "arrow"
	Parquet = "parquet"
	CSV     = "csv"
)

const (
	null = math.MinInt64
	// A batch has about this many values, however wide its rows.
	batchValues = 1 << 19
)

// column is a batch's values. Text is an index into words, and a float its bits.
type column struct {
	Column
	values []int64
	words  []string
	index  map[string]int64
}

type encoder interface {
	write(batch []column) error
	close() error
}

// Writer writes one file.
type Writer struct {
	file    *output.File
	encoder encoder
	columns []column
	next    int
	rows    int64
	err     error
}

// Create starts the file name.encoding.
func Create(dir *output.Dir, name, encoding string, columns []Column) (*Writer, error) {
	file, err := dir.Create(name + "." + encoding)
	if err != nil {
		return nil, err
	}
	w := &Writer{file: file}
	for _, c := range columns {
		w.columns = append(w.columns, column{Column: c, index: map[string]int64{}})
	}
	switch encoding {
	case Arrow:
		w.encoder, err = newArrow(file, columns)
	case Parquet:
		w.encoder, err = newParquet(file, columns)
	default:
		w.encoder, err = newCSV(file, columns)
	}
	return w, err
}

// Int adds an integer.
func (w *Writer) Int(v int64) {
	c := &w.columns[w.next]
	c.values = append(c.values, v)
	w.next++
}

// Null adds a null of any type.
func (w *Writer) Null() { w.Int(null) }

// IntIf adds an integer, price, time or date if it is known, and otherwise a null.
func (w *Writer) IntIf(known bool, v int64) {
	if !known {
		v = null
	}
	w.Int(v)
}

// Price adds a price.
func (w *Writer) Price(p market.Price) { w.Int(int64(p)) }

// Time adds a time.
func (w *Writer) Time(t market.Time) { w.Int(int64(t)) }

// Date adds a date.
func (w *Writer) Date(d market.Date) { w.Int(int64(d)) }

// Bool adds a truth value.
func (w *Writer) Bool(v bool) {
	if v {
		w.Int(1)
	} else {
		w.Int(0)
	}
}

// Float adds a number, or a null if it is not finite.
func (w *Writer) Float(v float64) {
	if v == 0 {
		v = 0 // the bits of -0 stand for null
	}
	w.IntIf(!math.IsNaN(v) && !math.IsInf(v, 0), int64(math.Float64bits(v)))
}

// Text adds a word, or a null if it is empty.
func (w *Writer) Text(word string) {
	c := &w.columns[w.next]
	if n := len(c.values); word == "" {
		w.Null()
	} else if n > 0 && c.values[n-1] != null && c.words[c.values[n-1]] == word {
		w.Int(c.values[n-1])
	} else if i, ok := c.index[word]; ok {
		w.Int(i)
	} else {
		c.index[word], c.words = int64(len(c.words)), append(c.words, word)
		w.Int(int64(len(c.words) - 1))
	}
}

// EndRow ends a row.
func (w *Writer) EndRow() {
	if w.next != len(w.columns) {
		panic("table: a row is short of columns")
	}
	w.next = 0
	if w.rows++; len(w.columns[0].values)*len(w.columns) >= batchValues {
		w.flush()
	}
}

func (w *Writer) flush() {
	if w.err == nil && len(w.columns[0].values) > 0 {
		w.err = w.encoder.write(w.columns)
	}
	for i := range w.columns {
		c := &w.columns[i]
		c.values, c.words = c.values[:0], c.words[:0]
		clear(c.index)
	}
}

// Err returns the first error so far.
func (w *Writer) Err() error { return w.err }

// Close finishes the file.
func (w *Writer) Close() error {
	if w.flush(); w.err != nil {
		return w.err
	}
	if err := w.encoder.close(); err != nil {
		return err
	}
	return w.file.Finish(w.rows)
}
