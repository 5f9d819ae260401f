package analytics

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"

	"github.com/apache/arrow-go/v18/arrow/ipc"
	"github.com/apache/arrow-go/v18/arrow/memory"
	"github.com/apache/arrow-go/v18/parquet/file"
	"github.com/apache/arrow-go/v18/parquet/pqarrow"

	"github.com/nacre-markets/nacre/analytics/internal/duck"
)

// Parquet runs one SELECT and writes its rows as a Parquet file.
func (db *DB) Parquet(ctx context.Context, query string, out io.Writer) error {
	return db.viaParquet(ctx, query, func(in *os.File) error {
		_, err := io.Copy(out, in)
		return err
	})
}

// Arrow runs one SELECT and writes its rows as an Arrow IPC file. It goes by
// way of Parquet because the driver's own Arrow support needs a build tag.
func (db *DB) Arrow(ctx context.Context, query string, out io.Writer) error {
	return db.viaParquet(ctx, query, func(in *os.File) error {
		source, err := file.NewParquetReader(in)
		if err != nil {
			return err
		}
		reader, err := pqarrow.NewFileReader(source, pqarrow.ArrowReadProperties{BatchSize: 1 << 16}, memory.DefaultAllocator)
		if err != nil {
			return err
		}
		records, err := reader.GetRecordReader(ctx, nil, nil)
		if err != nil {
			return err
		}
		defer records.Release()
		w, err := ipc.NewFileWriter(out, ipc.WithSchema(records.Schema()))
		if err != nil {
			return err
		}
		for err == nil && records.Next() {
			err = w.Write(records.RecordBatch())
		}
		return errors.Join(err, records.Err(), w.Close())
	})
}

func (db *DB) viaParquet(ctx context.Context, query string, use func(*os.File) error) error {
	from, columns, err := db.source(ctx, query)
	if err != nil {
		return err
	}
	path := filepath.Join(db.duck.Scratch, "result.parquet")
	sql := "SELECT " + duck.Retyped(columns, duck.Sum, duck.StoredSum) + " FROM " + from
	if err := db.duck.Run(ctx, "COPY ("+sql+") TO "+duck.Literal(path)+" (FORMAT parquet, COMPRESSION zstd)"); err != nil {
		return err
	}
	in, err := os.Open(path)
	if err != nil {
		return err
	}
	defer in.Close()
	return use(in)
}
