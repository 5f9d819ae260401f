package bench

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/array"
	"github.com/apache/arrow-go/v18/arrow/decimal128"
	"github.com/apache/arrow-go/v18/arrow/memory"
	"github.com/apache/arrow-go/v18/parquet"
	"github.com/apache/arrow-go/v18/parquet/compress"
	"github.com/apache/arrow-go/v18/parquet/pqarrow"
)

const bareRows, bareGroups = 1 << 17, 16

// bareParquet returns the rows a second at which one thread writes a ready-made
// 12-column table of orders with pqarrow, tuned: dictionaries and no statistics
// on strings, delta encoding on integers, decimals as integers, zstd level 1. It
// takes the best of three, and neither building the table nor syncing is timed.
func bareParquet() (rate float64, err error) {
	record := bareTable()
	options := []parquet.WriterProperty{
		parquet.WithCompression(compress.Codecs.Zstd), parquet.WithCompressionLevel(1),
		parquet.WithDictionaryDefault(false), parquet.WithStoreDecimalAsInteger(true), parquet.WithBatchSize(1 << 14),
	}
	for _, field := range record.Schema().Fields() {
		if field.Type.ID() == arrow.STRING {
			options = append(options, parquet.WithDictionaryFor(field.Name, true), parquet.WithStatsFor(field.Name, false))
		} else {
			options = append(options, parquet.WithEncodingFor(field.Name, parquet.Encodings.DeltaBinaryPacked))
		}
	}
	for range 3 {
		file, err := os.CreateTemp("", "nacre-bench-")
		if err != nil {
			return 0, err
		}
		seconds, _, err := measure(func() error {
			w, err := pqarrow.NewFileWriter(record.Schema(), file, parquet.NewWriterProperties(options...), pqarrow.DefaultWriterProps())
			if err != nil {
				return err
			}
			for i := 0; i < bareGroups && err == nil; i++ {
				err = w.Write(record)
			}
			return errors.Join(err, w.Close())
		})
		if err = errors.Join(err, os.Remove(file.Name())); err != nil {
			return 0, err
		}
		rate = max(rate, bareRows*bareGroups/seconds)
	}
	return rate, nil
}

func bareTable() arrow.RecordBatch {
	integer, text := arrow.PrimitiveTypes.Int64, arrow.BinaryTypes.String
	b := array.NewRecordBuilder(memory.DefaultAllocator, arrow.NewSchema([]arrow.Field{
		{Name: "seq", Type: integer}, {Name: "ts", Type: integer}, {Name: "order_id", Type: integer},
		{Name: "client_order_id", Type: integer}, {Name: "qty", Type: integer}, {Name: "engine", Type: integer},
		{Name: "product_id", Type: integer},
		{Name: "symbol", Type: text}, {Name: "mpid", Type: text}, {Name: "side", Type: text}, {Name: "origin", Type: text},
		{Name: "price", Type: &arrow.Decimal128Type{Precision: 18, Scale: 6}},
	}, nil))
	random, ts := rand.New(rand.NewPCG(1, 1)), int64(1_773_667_800e9)
	for i := range int64(bareRows) {
		ts += random.Int64N(2_000_000)
		series := random.Int64N(200)
		for column, n := range []int64{i, ts, i, random.Int64N(4), 1 + random.Int64N(100), 1, series} {
			b.Field(column).(*array.Int64Builder).Append(n)
		}
		for column, s := range []string{
			fmt.Sprintf("ACME  260320C%08d", series*500), fmt.Sprintf("MM%02d", random.IntN(10)),
			[]string{"buy", "sell"}[random.IntN(2)], []string{"market_maker", "firm"}[random.IntN(20)/19],
		} {
			b.Field(7 + column).(*array.StringBuilder).Append(s)
		}
		b.Field(11).(*array.Decimal128Builder).Append(decimal128.FromI64((series*10 + random.Int64N(20)) * 10_000))
	}
	return b.NewRecordBatch()
}
