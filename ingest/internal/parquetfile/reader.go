package parquetfile

import (
	"cmp"
	"context"
	"os"
	"slices"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/memory"
	"github.com/apache/arrow-go/v18/parquet"
	"github.com/apache/arrow-go/v18/parquet/file"
	"github.com/apache/arrow-go/v18/parquet/pqarrow"
)

// Read lends each record batch of a file to visit, with text dictionary-encoded.
// If columns are named, it reads only those of them that the file has.
func Read(ctx context.Context, path string, visit func(arrow.RecordBatch) error, columns ...string) error {
	source, err := os.Open(path)
	if err != nil {
		return err
	}
	defer source.Close()
	in, err := file.NewParquetReader(source)
	if err != nil {
		return err
	}
	properties := pqarrow.ArrowReadProperties{BatchSize: 2 * rowGroupRows}
	var chosen []int
	for i, c := range in.MetaData().Schema.Columns() {
		if slices.Contains(columns, c.Name()) {
			chosen = append(chosen, i)
		}
		properties.SetReadDict(i, c.PhysicalType() == parquet.Types.ByteArray)
	}
	reader, err := pqarrow.NewFileReader(in, properties, memory.DefaultAllocator)
	if err != nil {
		return err
	}
	// A dictionary lasts for one row group, so each is read on its own.
	for group := range in.NumRowGroups() {
		records, err := reader.GetRecordReader(ctx, chosen, []int{group})
		if err != nil {
			return err
		}
		for err == nil && records.Next() {
			err = visit(records.RecordBatch())
		}
		err = cmp.Or(err, records.Err(), ctx.Err())
		if records.Release(); err != nil {
			return err
		}
	}
	return nil
}
