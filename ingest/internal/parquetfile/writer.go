// Package parquetfile writes and reads one table's Parquet file.
//
// It drives the column writers directly, because pqarrow hashes every string
// again and gives up its dictionary when two batches' dictionaries differ.
// Memory is one row group, however long the file.
package parquetfile

import (
	"io"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/array"
	"github.com/apache/arrow-go/v18/parquet"
	"github.com/apache/arrow-go/v18/parquet/compress"
	"github.com/apache/arrow-go/v18/parquet/file"
	"github.com/apache/arrow-go/v18/parquet/schema"

	"github.com/nacre-markets/nacre/drop/columnar"
)

// Enough to compress well, and few enough that every table of every engine can hold one in memory.
const rowGroupRows = 60_000

// Writer writes record batches of one table to a file.
type Writer struct {
	table   *columnar.Table
	file    *file.Writer
	columns []pending
	rows    int
	scratch []int64
}

// NewWriter starts a file, noting the given format version in its footer.
func NewWriter(out io.Writer, table *columnar.Table, version string) (*Writer, error) {
	options := []parquet.WriterProperty{
		parquet.WithCompression(compress.Codecs.Zstd), parquet.WithCompressionLevel(1),
		parquet.WithDictionaryDefault(false), parquet.WithBatchSize(1 << 14),
	}
	w := &Writer{table: table, columns: takeColumns(table)}
	var fields schema.FieldList
	for _, c := range table.Columns {
		fields = append(fields, node(c))
		switch c.Type {
		case columnar.Text:
			options = append(options, parquet.WithDictionaryFor(c.Name, !c.Distinct), parquet.WithStatsFor(c.Name, false))
		case columnar.Integer, columnar.Timestamp, columnar.Decimal:
			options = append(options, parquet.WithEncodingFor(c.Name, parquet.Encodings.DeltaBinaryPacked))
		}
	}
	root := schema.MustGroup(schema.NewGroupNode("schema", parquet.Repetitions.Required, fields, -1))
	// The wrapper hides any Close, which would come before the caller's Sync.
	var err error
	w.file, err = file.NewParquetWriterWithError(struct{ io.Writer }{out}, root, file.WithWriterProps(parquet.NewWriterProperties(options...)))
	if err != nil {
		return nil, err
	}
	return w, w.file.AppendKeyValueMetadata("nacre.format", version)
}

func node(c columnar.Column) schema.Node {
	logical, physical := schema.LogicalType(schema.NoLogicalType{}), parquet.Types.Int64
	switch c.Type {
	case columnar.Decimal:
		logical = schema.NewDecimalLogicalType(18, 6)
	case columnar.Timestamp:
		logical = schema.NewTimestampLogicalType(false, schema.TimeUnitNanos)
	case columnar.Date:
		logical, physical = schema.DateLogicalType{}, parquet.Types.Int32
	case columnar.Boolean:
		physical = parquet.Types.Boolean
	case columnar.Text:
		logical, physical = schema.StringLogicalType{}, parquet.Types.ByteArray
	}
	repetition := parquet.Repetitions.Optional
	if c.Required {
		repetition = parquet.Repetitions.Required
	}
	return schema.MustPrimitive(schema.NewPrimitiveNodeLogical(c.Name, repetition, logical, physical, -1, -1))
}

// Write copies a record batch with the table's schema.
func (w *Writer) Write(record arrow.RecordBatch) error {
	for i := range w.columns {
		if column := record.Column(i); column.NullN() == column.Len() {
			w.columns[i].addNulls(column.Len())
			continue
		}
		var words *array.String
		w.scratch, words = columnar.AppendValues(w.scratch[:0], record.Column(i))
		w.columns[i].add(w.scratch, words)
	}
	if w.rows += int(record.NumRows()); w.rows >= rowGroupRows {
		return w.flush()
	}
	return nil
}

func (w *Writer) flush() error {
	if w.rows == 0 {
		return nil
	}
	w.rows = 0
	group, err := w.file.AppendRowGroupChecked()
	if err != nil {
		return err
	}
	for i := range w.columns {
		chunk, err := group.NextColumn()
		if err != nil {
			return err
		}
		if err := w.columns[i].write(chunk); err != nil {
			return err
		}
	}
	return group.Close()
}

// Close finishes the file.
func (w *Writer) Close() error {
	if err := w.flush(); err != nil {
		return err
	}
	giveColumns(w.table, w.columns)
	w.columns = nil
	return w.file.Close()
}
