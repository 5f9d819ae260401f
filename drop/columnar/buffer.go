package columnar

import (
	"slices"
	"strings"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/array"
	"github.com/apache/arrow-go/v18/arrow/bitutil"
	"github.com/apache/arrow-go/v18/arrow/memory"
)

// buffer holds one table's rows until they become a record batch. Arrow's own
// builders take a row at a time and are several times slower than filling
// plain slices and wrapping them.
type buffer[E any] struct {
	table   *table[E]
	rows    []row[E]
	vectors []vector
	values  []int64
	nulls   nulls
}

func (b *buffer[E]) add(about subject, e *E) { b.rows = append(b.rows, row[E]{about, *e}) }

type anyBuffer interface {
	flush(records []Record, ref *reference) []Record
	discard()
}

func (b *buffer[E]) of(t *table[E]) anyBuffer {
	b.table = t
	return b
}

func (b *buffer[E]) discard() { b.rows = b.rows[:0] }

func (b *buffer[E]) flush(records []Record, ref *reference) []Record {
	t := b.table
	if len(b.rows) == 0 {
		return records
	}
	if b.vectors == nil {
		b.vectors = make([]vector, len(t.columns))
	}
	arrays := make([]arrow.Array, len(t.columns))
	b.values = resize(b.values, len(b.rows))
	var (
		current *group[E]
		skip    bool
	)
	for i := range t.columns {
		c, v := &t.columns[i], &b.vectors[i]
		if c.group != current {
			current, skip = c.group, c.group != nil && !b.any(c.group.stated)
		}
		if skip {
			arrays[i] = b.nulls.array(t.Schema.Field(i).Type, len(b.rows))
			continue
		}
		v.words.reset()
		if c.text != nil {
			for r := range b.rows {
				b.values[r] = v.words.index(c.text(&b.rows[r]))
			}
		} else {
			for r := range b.rows {
				b.values[r] = c.value(ref, &b.rows[r])
			}
		}
		if c.name != nil {
			v.words.translate(b.values, ref, c.name)
		}
		arrays[i] = v.array(c.Type, c.isCode, t.Schema.Field(i).Type, b.values)
	}
	b.discard()
	return append(records, Record{&t.Table, array.NewRecordBatch(t.Schema, arrays, int64(len(b.values)))})
}

func (b *buffer[E]) any(stated func(*E) bool) bool {
	for r := range b.rows {
		if stated(&b.rows[r].e) {
			return true
		}
	}
	return false
}

func resize[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }

// vector is the reusable memory behind one Arrow array.
type vector struct {
	valid, bits []byte
	wide        []int64
	narrow      []int32
	words       dictionary
}

// array lays values out as Arrow wants them, and may overwrite them.
func (v *vector) array(t Type, isCode bool, dataType arrow.DataType, values []int64) arrow.Array {
	n, nulls := len(values), 0
	v.valid = resize(v.valid, (n+7)/8)
	valid := v.valid
	memory.Set(valid, 0xff)
	for i, value := range values {
		if value == Null {
			valid[i>>3] &^= 1 << (i & 7)
			values[i] = 0
			nulls++
		}
	}

	var data []byte
	switch {
	case isCode:
		v.bits = narrowed(v.bits, values)
		data = v.bits
	case t == Date, t == Text:
		v.narrow = narrowed(v.narrow, values)
		data = arrow.GetBytes(v.narrow)
	case t == Boolean:
		v.bits = resize(v.bits, len(v.valid))
		for i, value := range values {
			bitutil.SetBitTo(v.bits, i, value != 0)
		}
		data = v.bits
	default:
		v.wide = append(v.wide[:0], values...)
		data = arrow.GetBytes(v.wide)
	}

	buffers := []*memory.Buffer{memory.NewBufferBytes(v.valid), memory.NewBufferBytes(data)}
	if t == Text {
		return array.MakeFromData(array.NewDataWithDictionary(dataType, n, buffers, nulls, 0, v.words.data()))
	}
	return array.MakeFromData(array.NewData(dataType, n, buffers, nil, nulls, 0))
}

func narrowed[N byte | int32](into []N, values []int64) []N {
	into = resize(into, len(values))
	for i, value := range values {
		into[i] = N(value)
	}
	return into
}

// dictionary holds just the words that one batch uses, so that a batch stays
// small however many series are listed.
type dictionary struct {
	indexes map[string]int64
	offsets []int32
	bytes   []byte
	byKey   []int64 // 1 more than the index, or 0 for a key not met in this batch
	keys    []int64
}

func (d *dictionary) reset() {
	clear(d.indexes)
	for _, key := range d.keys {
		d.byKey[key] = 0
	}
	d.offsets, d.bytes, d.keys = append(d.offsets[:0], 0), d.bytes[:0], d.keys[:0]
}

func (d *dictionary) index(word string) int64 {
	if word == "" {
		return Null
	}
	i, ok := d.indexes[word]
	if !ok {
		if d.indexes == nil {
			d.indexes = map[string]int64{}
		}
		i = d.add(word)
		d.indexes[word] = i
	}
	return i
}

func (d *dictionary) add(word string) int64 {
	d.bytes = append(d.bytes, strings.ToValidUTF8(word, "\uFFFD")...)
	d.offsets = append(d.offsets, int32(len(d.bytes)))
	return int64(len(d.offsets) - 2)
}

// translate turns keys into indexes, looking each key up once.
func (d *dictionary) translate(keys []int64, ref *reference, name func(*reference, int64) string) {
	for i, key := range keys {
		if missing := int(key) + 1 - len(d.byKey); missing > 0 {
			d.byKey = append(d.byKey, make([]int64, missing)...)
		}
		if d.byKey[key] == 0 {
			d.byKey[key] = d.index(name(ref, key)) + 1
			d.keys = append(d.keys, key)
		}
		keys[i] = d.byKey[key] - 1
	}
}

func (d *dictionary) data() *array.Data {
	buffers := []*memory.Buffer{nil, memory.NewBufferBytes(arrow.GetBytes(d.offsets)), memory.NewBufferBytes(d.bytes)}
	return array.NewData(arrow.BinaryTypes.String, len(d.offsets)-1, buffers, nil, 0, 0)
}
