package columnar

import (
	"fmt"
	"slices"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/array"
)

// AppendValues appends a column's values as plain integers, with Null for the
// missing ones. For Text they are indexes into the dictionary it returns.
func AppendValues(values []int64, column arrow.Array) ([]int64, *array.String) {
	start := len(values)
	switch a := column.(type) {
	case *array.Int64:
		values = append(values, a.Int64Values()...)
	case *array.Timestamp:
		values = appendWidened(values, a.TimestampValues())
	case *array.Date32:
		values = appendWidened(values, a.Date32Values())
	case *array.Dictionary:
		values, _ = AppendValues(values, a.Indices())
		return values, a.Dictionary().(*array.String)
	case *array.Int32:
		values = appendWidened(values, a.Int32Values())
	case *array.Int8:
		values = appendWidened(values, a.Int8Values())
	case *array.Decimal64:
		values = appendWidened(values, a.Values())
	case *array.Decimal128: // as Parquet is read
		for _, v := range a.Values() {
			values = append(values, int64(v.LowBits()))
		}
	case *array.Boolean:
		for i := range a.Len() {
			values = append(values, 0)
			if a.Value(i) {
				values[start+i] = 1
			}
		}
	default:
		panic(fmt.Sprintf("columnar: no table has a column of %v", column.DataType()))
	}
	if column.NullN() > 0 {
		valid, offset := column.NullBitmapBytes(), column.Data().Offset()
		for i := range values[start:] {
			if bit := offset + i; valid[bit>>3]&(1<<(bit&7)) == 0 {
				values[start+i] = Null
			}
		}
	}
	return values, nil
}

func appendWidened[N ~int8 | ~int32 | ~int64](values []int64, more []N) []int64 {
	values = slices.Grow(values, len(more))[:len(values)+len(more)]
	added := values[len(values)-len(more):]
	for i, v := range more {
		added[i] = int64(v)
	}
	return values
}
