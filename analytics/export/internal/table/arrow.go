package table

import (
	"io"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/array"
	"github.com/apache/arrow-go/v18/arrow/bitutil"
	"github.com/apache/arrow-go/v18/arrow/ipc"
	"github.com/apache/arrow-go/v18/arrow/memory"
)

// Plain strings and 128-bit decimals, because every reader takes those.
var arrowTypes = [...]arrow.DataType{
	Int:   arrow.PrimitiveTypes.Int64,
	Price: &arrow.Decimal128Type{Precision: 18, Scale: 6},
	Time:  &arrow.TimestampType{Unit: arrow.Nanosecond, TimeZone: "UTC"},
	Date:  arrow.FixedWidthTypes.Date32,
	Bool:  arrow.FixedWidthTypes.Boolean,
	Float: arrow.PrimitiveTypes.Float64,
	Text:  arrow.BinaryTypes.String,
}

// arrowEncoder leaves its buffers uncompressed, so that the file can be mapped into memory.
type arrowEncoder struct {
	file    *ipc.FileWriter
	schema  *arrow.Schema
	buffers []buffers
}

type buffers struct {
	valid, bytes []byte
	narrow       []int32
	wide         []int64
}

func newArrow(out io.Writer, columns []Column) (encoder, error) {
	var fields []arrow.Field
	for _, c := range columns {
		fields = append(fields, arrow.Field{Name: c.Name, Type: arrowTypes[c.Type], Nullable: true})
	}
	schema := arrow.NewSchema(fields, nil)
	file, err := ipc.NewFileWriter(out, ipc.WithSchema(schema))
	return &arrowEncoder{file, schema, make([]buffers, len(columns))}, err
}

func (e *arrowEncoder) write(batch []column) error {
	arrays := make([]arrow.Array, len(batch))
	for i := range batch {
		arrays[i] = e.buffers[i].array(&batch[i])
	}
	return e.file.Write(array.NewRecordBatch(e.schema, arrays, int64(len(batch[0].values))))
}

func (b *buffers) array(c *column) arrow.Array {
	bits := (len(c.values) + 7) / 8
	b.valid = append(b.valid[:0], make([]byte, bits)...)
	b.bytes, b.narrow, b.wide = b.bytes[:0], b.narrow[:0], b.wide[:0]
	if c.Type == Bool {
		b.bytes = append(b.bytes, b.valid...)
	}
	nulls := 0
	for i, v := range c.values {
		known := v != null
		if known {
			bitutil.SetBit(b.valid, i)
		} else {
			v, nulls = 0, nulls+1
		}
		switch c.Type {
		case Price:
			b.wide = append(b.wide, v, v>>63)
		case Date:
			b.narrow = append(b.narrow, int32(v))
		case Bool:
			bitutil.SetBitTo(b.bytes, i, v != 0)
		case Text:
			if b.narrow = append(b.narrow, int32(len(b.bytes))); known {
				b.bytes = append(b.bytes, c.words[v]...)
			}
		default:
			b.wide = append(b.wide, v)
		}
	}
	parts := [][]byte{b.valid, arrow.GetBytes(b.wide)}
	switch c.Type {
	case Date:
		parts[1] = arrow.GetBytes(b.narrow)
	case Bool:
		parts[1] = b.bytes
	case Text:
		b.narrow = append(b.narrow, int32(len(b.bytes)))
		parts = [][]byte{b.valid, arrow.GetBytes(b.narrow), b.bytes}
	}
	var wrapped []*memory.Buffer
	for _, part := range parts {
		wrapped = append(wrapped, memory.NewBufferBytes(part))
	}
	return array.MakeFromData(array.NewData(arrowTypes[c.Type], len(c.values), wrapped, nil, nulls, 0))
}

func (e *arrowEncoder) close() error { return e.file.Close() }
