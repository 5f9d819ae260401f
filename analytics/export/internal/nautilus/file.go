package nautilus

import (
	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/array"
	"github.com/apache/arrow-go/v18/arrow/memory"
	"github.com/apache/arrow-go/v18/parquet"
	"github.com/apache/arrow-go/v18/parquet/compress"
	"github.com/apache/arrow-go/v18/parquet/pqarrow"

	"github.com/nacre-markets/nacre/analytics/export/internal/output"
)

const groupRows = 1 << 15

// file is one Parquet file of the catalog. A row is appended to its fields, and then ended.
type file struct {
	*array.RecordBuilder
	out     *output.File
	parquet *pqarrow.FileWriter
	rows    int64
}

func create(dir *output.Dir, name string, schema *arrow.Schema) (*file, error) {
	out, err := dir.Create(name)
	if err != nil {
		return nil, err
	}
	// Snappy is what NautilusTrader writes, so every build of it can read that.
	options := []parquet.WriterProperty{parquet.WithCompression(compress.Codecs.Snappy), parquet.WithDictionaryDefault(false), parquet.WithStats(false)}
	for _, f := range schema.Fields() {
		switch f.Type.ID() {
		case arrow.UINT64:
			options = append(options, parquet.WithEncodingFor(f.Name, parquet.Encodings.DeltaBinaryPacked), parquet.WithStatsFor(f.Name, true))
		case arrow.UINT8, arrow.FIXED_SIZE_BINARY:
			options = append(options, parquet.WithDictionaryFor(f.Name, true))
		}
	}
	w, err := pqarrow.NewFileWriter(schema, out, parquet.NewWriterProperties(options...), pqarrow.NewArrowWriterProperties(pqarrow.WithStoreSchema()))
	return &file{RecordBuilder: array.NewRecordBuilder(memory.DefaultAllocator, schema), out: out, parquet: w}, err
}

func (f *file) endRow() error {
	if f.rows++; f.rows%groupRows != 0 {
		return nil
	}
	return f.flush()
}

func (f *file) flush() error {
	batch := f.NewRecordBatch()
	defer batch.Release()
	if batch.NumRows() == 0 {
		return nil
	}
	return f.parquet.Write(batch)
}

func (f *file) finish() error {
	if err := f.flush(); err != nil {
		return err
	}
	if err := f.parquet.Close(); err != nil {
		return err
	}
	return f.out.Finish(f.rows)
}
