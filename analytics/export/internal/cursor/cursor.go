// Package cursor reads chosen columns of a lake table a row at a time, with
// one file open and one page of each column in memory. Every value is an
// integer or free text, and a null or a column that the file is too old to have
// is zero or empty.
package cursor

import (
	"errors"
	"fmt"
	"io"

	"github.com/apache/arrow-go/v18/parquet"
	"github.com/apache/arrow-go/v18/parquet/file"
)

const batchRows = 2048

// Column names a column to read.
type Column struct {
	Name string
	// Code is asked once for each distinct word of a text column. Without one the column
	// is free text, which may have too many words to remember, and is read with Text.
	Code func(word string) int64
	// Null is the value of a null, for a column in which zero means something.
	Null int64
}

type column struct {
	Column
	chunk  file.ColumnChunkReader
	codes  map[string]int64
	values []int64
	texts  []string // of the batch, and values count into them from 1
}

// Cursor stands before its first row until Next is called.
type Cursor struct {
	paths   []string
	columns []column
	file    *file.Reader
	path    string
	group   int
	unread  int64 // rows of the row group
	at, n   int   // in the batch
	err     error

	levels [batchRows]int16
	narrow [batchRows]int32
	flags  [batchRows]bool
	words  [batchRows]parquet.ByteArray
}

// New reads files one after another.
func New(paths []string, columns ...Column) *Cursor {
	c := &Cursor{paths: paths}
	for _, spec := range columns {
		c.columns = append(c.columns, column{Column: spec, codes: map[string]int64{}, values: make([]int64, batchRows)})
	}
	return c
}

// Next moves to the next row, and reports whether there is one. If not, see Err.
func (c *Cursor) Next() bool {
	if c.at++; c.at < c.n {
		return true
	}
	c.at, c.n = 0, 0
	if c.err == nil {
		if c.err = c.fill(); c.err != nil && !errors.Is(c.err, io.EOF) {
			c.err = fmt.Errorf("reading %s: %w", c.path, c.err)
		}
	}
	return c.err == nil
}

// Value returns the row's value in the column with that place in the call to New.
func (c *Cursor) Value(column int) int64 { return c.columns[column].values[c.at] }

// Text is Value for a column of free text.
func (c *Cursor) Text(column int) string {
	if at := c.Value(column); at > 0 {
		return c.columns[column].texts[at-1]
	}
	return ""
}

// Err returns what stopped Next short of the end.
func (c *Cursor) Err() error {
	if errors.Is(c.err, io.EOF) {
		return nil
	}
	return c.err
}

// Close lets go of the file.
func (c *Cursor) Close() {
	c.closeChunks()
	if c.file != nil {
		_ = c.file.Close() // it was only read
		c.file = nil
	}
}

func (c *Cursor) closeChunks() {
	for i := range c.columns {
		if col := &c.columns[i]; col.chunk != nil {
			_ = col.chunk.Close() // it only returns buffers to their pool
			col.chunk = nil
		}
	}
}

func (c *Cursor) fill() error {
	for c.unread == 0 {
		if err := c.nextGroup(); err != nil {
			return err
		}
	}
	c.n = int(min(c.unread, batchRows))
	c.unread -= int64(c.n)
	for i := range c.columns {
		if err := c.read(&c.columns[i]); err != nil {
			return err
		}
	}
	return nil
}

func (c *Cursor) nextGroup() (err error) {
	for c.file == nil || c.group == c.file.NumRowGroups() {
		if c.Close(); len(c.paths) == 0 {
			return io.EOF
		}
		c.path, c.paths, c.group = c.paths[0], c.paths[1:], 0
		if c.file, err = file.OpenParquetFile(c.path, false); err != nil {
			return err
		}
	}
	c.closeChunks()
	group := c.file.RowGroup(c.group)
	c.group, c.unread = c.group+1, group.NumRows()
	for i := range c.columns {
		if at := c.file.MetaData().Schema.ColumnIndexByName(c.columns[i].Name); at >= 0 {
			if c.columns[i].chunk, err = group.Column(at); err != nil {
				return err
			}
		}
	}
	return nil
}

func (c *Cursor) read(col *column) (err error) {
	var rows int64
	var known int
	values, want := col.values[:c.n], int64(c.n)
	switch chunk := col.chunk.(type) {
	case *file.Int64ColumnChunkReader:
		rows, known, err = chunk.ReadBatch(want, values, c.levels[:], nil)
	case *file.Int32ColumnChunkReader:
		rows, known, err = chunk.ReadBatch(want, c.narrow[:], c.levels[:], nil)
		for i, v := range c.narrow[:known] {
			values[i] = int64(v)
		}
	case *file.BooleanColumnChunkReader:
		rows, known, err = chunk.ReadBatch(want, c.flags[:], c.levels[:], nil)
		for i, set := range c.flags[:known] {
			if values[i] = 0; set {
				values[i] = 1
			}
		}
	case *file.ByteArrayColumnChunkReader:
		rows, known, err = chunk.ReadBatch(want, c.words[:], c.levels[:], nil)
		col.encode(c.words[:known])
	default:
		for i := range values {
			values[i] = col.Null
		}
		return nil
	}
	if err == nil && rows != want {
		err = fmt.Errorf("column %s ends early", col.Name)
	}
	// The values come packed, so spread them out from the end.
	for i := c.n - 1; err == nil && i >= known; i-- {
		if c.levels[i] == 0 {
			values[i] = col.Null
		} else {
			known--
			values[i] = values[known]
		}
	}
	return err
}

func (col *column) encode(words []parquet.ByteArray) {
	col.texts = col.texts[:0]
	for i, word := range words {
		if i > 0 && string(word) == string(words[i-1]) {
			col.values[i] = col.values[i-1]
			continue
		}
		if col.Code == nil {
			col.texts = append(col.texts, string(word))
			col.values[i] = int64(len(col.texts))
			continue
		}
		code, seen := col.codes[string(word)]
		if !seen {
			code = col.Code(string(word))
			col.codes[string(word)] = code
		}
		col.values[i] = code
	}
}

// Words codes a column's words by their place in a list that it adds to. A null is the empty word.
type Words []string

// Code is a Column's.
func (w *Words) Code(word string) int64 {
	*w = append(*w, word)
	return int64(len(*w))
}

// Word undoes Code.
func (w *Words) Word(code int64) string {
	if code == 0 {
		return ""
	}
	return (*w)[code-1]
}

// Enum codes the words of an enumeration as its values, and any other as zero.
func Enum[T interface {
	~uint8
	String() string
}](word string) int64 {
	for v := T(1); v != 0; v++ {
		if v.String() == word {
			return int64(v)
		}
	}
	return 0
}
