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
	sql, err := db.project(ctx, query, func(value, name, sqlType string) string {
		if sqlType == "HUGEINT" { // the type of a sum, which Parquet would get as a float
			value += "::DECIMAL(38,0)"
		}
		return value + " AS " + identifier(name)
	})
	if err != nil {
		return err
	}
	path := filepath.Join(db.scratch, "result.parquet")
	if _, err := db.conn.ExecContext(ctx, "COPY ("+sql+") TO "+literal(path)+" (FORMAT parquet, COMPRESSION zstd)"); err != nil {
		return err
	}
	in, err := os.Open(path)
	if err != nil {
		return err
	}
	defer in.Close()
	return use(in)
}
