package columnar

import (
	"fmt"
	"slices"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/array"
	"github.com/apache/arrow-go/v18/arrow/memory"
)

// nulls makes arrays with no values. They share one run of zeros.
type nulls struct{ zeros []byte }

func (z *nulls) array(t arrow.DataType, n int) arrow.Array {
	if len(z.zeros) < 8*n {
		z.zeros = make([]byte, 2*8*n)
	}
	width := t.(arrow.FixedWidthDataType).BitWidth()
	buffers := []*memory.Buffer{memory.NewBufferBytes(z.zeros[:(n+7)/8]), memory.NewBufferBytes(z.zeros[:(n*width+7)/8])}
	if t.ID() == arrow.DICTIONARY {
		empty := dictionary{offsets: []int32{0}}
		return array.MakeFromData(array.NewDataWithDictionary(t, n, buffers, n, 0, empty.data()))
	}
	return array.MakeFromData(array.NewData(t, n, buffers, nil, n, 0))
}

// Widen gives rows stored by an earlier version the columns added since, as nulls.
func (t *Table) Widen(rows arrow.RecordBatch) (arrow.RecordBatch, error) {
	have, want := rows.Schema().Fields(), t.Schema.Fields()
	switch {
	case len(have) > len(want):
		return nil, fmt.Errorf("%s has columns from a later version: upgrade Nacre", t.Name)
	case len(have) == len(want):
		return rows, nil
	}
	var zeros nulls
	columns := slices.Clone(rows.Columns())
	for _, f := range want[len(have):] {
		have, columns = append(have, f), append(columns, zeros.array(f.Type, int(rows.NumRows())))
	}
	return array.NewRecordBatch(arrow.NewSchema(have, nil), columns, rows.NumRows()), nil
}
