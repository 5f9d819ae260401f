package columnar

import (
	"fmt"
	"slices"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/array"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// Rows gathers one table's rows a cell at a time, for sources that say things
// that no event does. A cell that is not set is null, and a column that is
// never set costs nothing. One goroutine at a time owns a Rows.
type Rows struct {
	table   *Table
	n       int
	columns []cells
	nulls   nulls
}

type cells struct {
	values []int64 // up to the last row that was set
	latest int64   // the index of the word set last, which the next row tends to repeat
	vector
}

// NewRows returns no rows of a table.
func NewRows(t *Table) *Rows {
	r := &Rows{table: t, columns: make([]cells, len(t.Columns))}
	r.Reset()
	return r
}

// Index returns a column's place in the table, or -1.
func (t *Table) Index(column string) int {
	return slices.IndexFunc(t.Columns, func(c Column) bool { return c.Name == column })
}

// Reset drops the rows and keeps their memory.
func (r *Rows) Reset() {
	r.n = 0
	for i := range r.columns {
		r.columns[i].values = r.columns[i].values[:0]
		r.columns[i].words.reset()
	}
}

// Add starts a row.
func (r *Rows) Add(engine int, seq uint64, ts market.Time) {
	r.n++
	r.Set(0, int64(engine))
	r.Set(1, int64(seq))
	r.Set(2, int64(ts))
}

// Set puts a number, or Null, in the latest row.
func (r *Rows) Set(column int, value int64) {
	c := &r.columns[column]
	if len(c.values) != r.n-1 {
		c.pad(r.n - 1)
	}
	c.values = append(c.values, value)
}

func (c *cells) pad(n int) {
	for len(c.values) < n {
		c.values = append(c.values, Null)
	}
	c.values = c.values[:n]
}

// SetText puts valid UTF-8 in the latest row. No text is null.
func (r *Rows) SetText(column int, text []byte) {
	if len(text) == 0 {
		return
	}
	c := &r.columns[column]
	switch d := &c.words; {
	case len(d.bytes) > 0 && string(d.bytes[d.offsets[c.latest]:d.offsets[c.latest+1]]) == string(text):
	case r.table.Columns[column].Distinct:
		c.latest = int64(len(d.offsets) - 1)
		d.bytes = append(d.bytes, text...)
		d.offsets = append(d.offsets, int32(len(d.bytes)))
	default:
		var ok bool
		if c.latest, ok = d.indexes[string(text)]; !ok {
			c.latest = d.index(string(text))
		}
	}
	r.Set(column, c.latest)
}

// SetWord is SetText for a word that a small key always stands for in that column.
func (r *Rows) SetWord(column, key int, word string) {
	if word == "" {
		return
	}
	d := &r.columns[column].words
	if missing := key + 1 - len(d.byKey); missing > 0 {
		d.byKey = append(d.byKey, make([]int64, missing)...)
	}
	if d.byKey[key] == 0 {
		d.byKey[key], d.keys = d.add(word)+1, append(d.keys, int64(key))
	}
	r.Set(column, d.byKey[key]-1)
}

// SetFrom fills the latest row as a Builder would from the table's own kind of
// value, but for the symbol, underlying, MPID and firm.
func (r *Rows) SetFrom(value any) {
	switch v := value.(type) {
	case *market.Session:
		sessions.set(r, v)
	case *market.Member:
		members.set(r, &membership{Member: *v})
	case *market.FeeRate:
		feeRates.set(r, v)
	case *market.Leg:
		legs.set(r, v)
	case *event.Listed:
		instruments.set(r, &listed{Listed: *v})
	case *event.Protection:
		protections.set(r, v)
	case *event.Setting:
		settings.set(r, v)
	case *event.BBO:
		bbo.set(r, v)
	case *event.Conditioned:
		conditions.set(r, v)
	case *event.Status:
		status.set(r, v)
	default:
		panic(fmt.Sprintf("columnar: SetFrom cannot take a %T", value))
	}
}

var nobody = reference{instruments: []listing{{}}}

func (t *table[E]) set(r *Rows, e *E) {
	from := &row[E]{e: *e}
	for i := 3; i < len(t.columns); i++ {
		switch c := &t.columns[i]; {
		case c.group != nil && !c.group.stated(e):
		case c.text != nil:
			r.SetText(i, []byte(c.text(from)))
		case c.name != nil:
			key := c.value(&nobody, from)
			r.SetWord(i, int(key), c.name(&nobody, key))
		default:
			r.Set(i, c.value(&nobody, from))
		}
	}
}

// Record ends the rows and lends them until Reset.
func (r *Rows) Record() Record {
	arrays := make([]arrow.Array, len(r.columns))
	for i := range r.columns {
		c, t := &r.columns[i], r.table.Schema.Field(i).Type
		if len(c.values) == 0 {
			arrays[i] = r.nulls.array(t, r.n)
			continue
		}
		c.pad(r.n)
		words, isText := t.(*arrow.DictionaryType)
		arrays[i] = c.array(r.table.Columns[i].Type, isText && words.IndexType.ID() == arrow.INT8, t, c.values)
	}
	return Record{r.table, array.NewRecordBatch(r.table.Schema, arrays, int64(r.n))}
}
