package table

import (
	"errors"
	"io"
	"math"

	"github.com/apache/arrow-go/v18/parquet"
	"github.com/apache/arrow-go/v18/parquet/compress"
	"github.com/apache/arrow-go/v18/parquet/file"
	"github.com/apache/arrow-go/v18/parquet/schema"
)

// parquetEncoder writes a row group for each batch. It drives the column
// writers itself, which is about three times as fast as going through Arrow.
type parquetEncoder struct {
	file   *file.Writer
	levels []int16
	ints   []int64
	texts  []parquet.ByteArray
}

func newParquet(out io.Writer, columns []Column) (encoder, error) {
	options := []parquet.WriterProperty{
		parquet.WithCompression(compress.Codecs.Zstd), parquet.WithCompressionLevel(1),
		parquet.WithDictionaryDefault(false), parquet.WithBatchSize(1 << 14),
	}
	var fields schema.FieldList
	for _, c := range columns {
		logical, physical := schema.LogicalType(schema.NoLogicalType{}), parquet.Types.Int64
		switch c.Type {
		case Price:
			logical = schema.NewDecimalLogicalType(18, 6)
		case Time:
			logical = schema.NewTimestampLogicalType(true, schema.TimeUnitNanos)
		case Date:
			logical, physical = schema.DateLogicalType{}, parquet.Types.Int32
		case Bool:
			physical = parquet.Types.Boolean
		case Float:
			physical = parquet.Types.Double
		case Text:
			logical, physical = schema.StringLogicalType{}, parquet.Types.ByteArray
			options = append(options, parquet.WithDictionaryFor(c.Name, true))
		}
		if physical == parquet.Types.Int64 {
			options = append(options, parquet.WithEncodingFor(c.Name, parquet.Encodings.DeltaBinaryPacked))
		}
		options = append(options, parquet.WithStatsFor(c.Name, c.Type == Time))
		fields = append(fields, schema.MustPrimitive(schema.NewPrimitiveNodeLogical(c.Name, parquet.Repetitions.Optional, logical, physical, -1, -1)))
	}
	root := schema.MustGroup(schema.NewGroupNode("schema", parquet.Repetitions.Required, fields, -1))
	w, err := file.NewParquetWriterWithError(out, root, file.WithWriterProps(parquet.NewWriterProperties(options...)))
	return &parquetEncoder{file: w}, err
}

func (e *parquetEncoder) write(batch []column) error {
	group, err := e.file.AppendRowGroupChecked()
	if err != nil {
		return err
	}
	for i := range batch {
		chunk, err := group.NextColumn()
		if err != nil {
			return err
		}
		if err := errors.Join(e.writeChunk(chunk, &batch[i]), chunk.Close()); err != nil {
			return err
		}
	}
	return group.Close()
}

func (e *parquetEncoder) writeChunk(chunk file.ColumnChunkWriter, c *column) (err error) {
	e.levels, e.ints = e.levels[:0], e.ints[:0]
	for _, v := range c.values {
		if v == null {
			e.levels = append(e.levels, 0)
		} else {
			e.levels, e.ints = append(e.levels, 1), append(e.ints, v)
		}
	}
	switch chunk := chunk.(type) {
	case *file.Int64ColumnChunkWriter:
		_, err = chunk.WriteBatch(e.ints, e.levels, nil)
	case *file.Int32ColumnChunkWriter:
		_, err = chunk.WriteBatch(convert(nil, e.ints, func(v int64) int32 { return int32(v) }), e.levels, nil)
	case *file.BooleanColumnChunkWriter:
		_, err = chunk.WriteBatch(convert(nil, e.ints, func(v int64) bool { return v != 0 }), e.levels, nil)
	case *file.Float64ColumnChunkWriter:
		_, err = chunk.WriteBatch(convert(nil, e.ints, func(v int64) float64 { return math.Float64frombits(uint64(v)) }), e.levels, nil)
	case *file.ByteArrayColumnChunkWriter:
		words := convert(nil, c.words, func(word string) parquet.ByteArray { return []byte(word) })
		e.texts = convert(e.texts, e.ints, func(v int64) parquet.ByteArray { return words[v] })
		_, err = chunk.WriteBatch(e.texts, e.levels, nil)
	}
	return err
}

// convert reuses the memory of to.
func convert[From, To any](to []To, from []From, each func(From) To) []To {
	to = append(to[:0], make([]To, len(from))...)
	for i, v := range from {
		to[i] = each(v)
	}
	return to
}

func (e *parquetEncoder) close() error { return e.file.Close() }
