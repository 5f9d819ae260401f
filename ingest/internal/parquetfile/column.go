package parquetfile

import (
	"slices"
	"strings"
	"sync"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/array"
	"github.com/apache/arrow-go/v18/arrow/bitutil"
	"github.com/apache/arrow-go/v18/arrow/memory"
	"github.com/apache/arrow-go/v18/parquet"
	"github.com/apache/arrow-go/v18/parquet/file"

	"github.com/nacre-markets/nacre/drop/columnar"
)

// pending is one column of the row group being gathered.
type pending struct {
	columnar.Column
	present []int16 // Parquet's definition levels
	values  []int64 // for Text, indexes into words
	words   []string
	indexes map[string]int64
	remap   []int64
	bytes   []byte // a Distinct column's texts, end to end; values are then where each ends
}

// A live stream starts new files every few seconds, so their buffers are reused.
var spareColumns sync.Map // of a *sync.Pool for each table

func takeColumns(table *columnar.Table) []pending {
	pool, _ := spareColumns.LoadOrStore(table, new(sync.Pool))
	if spare, ok := pool.(*sync.Pool).Get().(*[]pending); ok {
		return *spare
	}
	columns := make([]pending, len(table.Columns))
	for i, c := range table.Columns {
		columns[i].Column = c
	}
	return columns
}

func giveColumns(table *columnar.Table, columns []pending) {
	pool, _ := spareColumns.Load(table)
	pool.(*sync.Pool).Put(&columns)
}

func (p *pending) add(values []int64, words *array.String) {
	start := len(p.values)
	if p.values = grow(p.values, len(values)); p.Required {
		p.values = append(p.values, values...)
		return
	}
	p.present = grow(p.present, len(values))
	kept, present, n := p.values[start:start+len(values)], p.present[len(p.present):len(p.present)+len(values)], 0
	for i, v := range values {
		// Written so that the compiler needs no branch, as nulls fall at random.
		level := 0
		if v != columnar.Null {
			level = 1
		}
		kept[n], present[i] = v, int16(level)
		n += level
	}
	p.values, p.present = p.values[:start+n], p.present[:len(p.present)+len(values)]
	if words == nil {
		return
	}
	if p.Distinct {
		for i, index := range kept[:n] {
			p.bytes = append(p.bytes, words.Value(int(index))...)
			kept[i] = int64(len(p.bytes))
		}
		return
	}
	if p.indexes == nil {
		p.indexes = map[string]int64{}
	}
	p.remap = p.remap[:0]
	for i := range words.Len() {
		index, ok := p.indexes[words.Value(i)]
		if !ok {
			word := strings.Clone(words.Value(i)) // the batch is only lent
			index = int64(len(p.words))
			p.indexes[word], p.words = index, append(p.words, word)
		}
		p.remap = append(p.remap, index)
	}
	remap := p.remap
	for i, index := range kept[:n] {
		kept[i] = remap[index]
	}
}

func (p *pending) addNulls(n int) {
	start := len(p.present)
	p.present = grow(p.present, n)[:start+n]
	clear(p.present[start:])
}

// grow makes room for n more. A busy column goes straight to a row group's
// size, because the garbage of growing there in steps is what sets peak memory.
func grow[T any](s []T, n int) []T {
	if len(s)+n > max(cap(s), rowGroupRows/4) {
		n += max(rowGroupRows+rowGroupRows/8-len(s), 0)
	}
	return slices.Grow(s, n)
}

func (p *pending) write(chunk file.ColumnChunkWriter) (err error) {
	switch w := chunk.(type) {
	case *file.Int64ColumnChunkWriter:
		_, err = w.WriteBatch(p.values, p.present, nil)
	case *file.Int32ColumnChunkWriter:
		_, err = w.WriteBatch(convert(p.values, func(v int64) int32 { return int32(v) }), p.present, nil)
	case *file.BooleanColumnChunkWriter:
		_, err = w.WriteBatch(convert(p.values, func(v int64) bool { return v != 0 }), p.present, nil)
	case *file.ByteArrayColumnChunkWriter:
		err = p.writeText(w)
	}
	p.present, p.values, p.words = p.present[:0], p.values[:0], p.words[:0]
	p.bytes = p.bytes[:0]
	clear(p.indexes)
	return err
}

func (p *pending) writeText(w *file.ByteArrayColumnChunkWriter) error {
	if len(p.values) == 0 {
		_, err := w.WriteBatch(nil, p.present, nil)
		return err
	}
	if p.Distinct {
		return p.writeDistinct(w)
	}
	words := array.NewStringBuilder(memory.DefaultAllocator)
	words.AppendValues(p.words, nil)
	encoder := w.CurrentEncoder().(interface{ PutDictionary(arrow.Array) error })
	if err := encoder.PutDictionary(words.NewArray()); err != nil {
		return err
	}
	// The writer wants an index for every row, with the null ones marked.
	rows, nulls := len(p.present), len(p.present)-len(p.values)
	var valid []byte
	if nulls > 0 {
		valid = make([]byte, (rows+7)/8)
		next := len(p.values)
		p.values = slices.Grow(p.values, nulls)[:rows]
		for i := rows - 1; i >= 0; i-- {
			if p.present[i] == 1 {
				next--
				p.values[i] = p.values[next]
				bitutil.SetBit(valid, i)
			}
		}
	}
	buffers := []*memory.Buffer{memory.NewBufferBytes(valid), memory.NewBufferBytes(arrow.GetBytes(p.values))}
	indexes := array.MakeFromData(array.NewData(arrow.PrimitiveTypes.Int64, rows, buffers, nil, nulls, 0))
	return w.WriteDictIndices(indexes, p.present, nil)
}

func (p *pending) writeDistinct(w *file.ByteArrayColumnChunkWriter) error {
	var start int64
	texts, ends := make([]parquet.ByteArray, 0, 1024), p.values
	for present := range slices.Chunk(p.present, cap(texts)) {
		texts = texts[:0]
		for _, level := range present {
			if level == 1 {
				texts, start, ends = append(texts, p.bytes[start:ends[0]]), ends[0], ends[1:]
			}
		}
		if _, err := w.WriteBatch(texts, present, nil); err != nil {
			return err
		}
	}
	return nil
}

func convert[T any](values []int64, to func(int64) T) []T {
	converted := make([]T, len(values))
	for i, v := range values {
		converted[i] = to(v)
	}
	return converted
}
