package bench

import (
	"context"
	"fmt"
	"os"
	"path/filepath"

	"github.com/nacre-markets/nacre/analytics/export"
	"github.com/nacre-markets/nacre/ingest/lake"
)

// exports times a whole day's export in each kind of format.
func exports(ctx context.Context, o Options, day stored) (results []Result, err error) {
	for _, run := range []struct{ name, format string }{
		{"export", "parquet"}, {"export-lobster", "lobster"}, {"export-hftbacktest", "hftbacktest"}, {"export-nautilus", "nautilus"},
	} {
		var wrote *export.Summary
		out := filepath.Join(day.dir, run.format)
		r, err := day.time(run.name, func() (err error) {
			wrote, err = export.Write(ctx, day.snapshot, export.Request{Format: run.format, Dir: out, Progress: o.Progress})
			return err
		})
		if err != nil {
			return nil, err
		}
		// Most orders come to rest, and each that does has at least two rows in any format.
		if got, orders := wrote.Days[0].Rows, storedRows(day.snapshot, "orders"); got < orders {
			return nil, fmt.Errorf("the %s export has %d rows for %d orders", run.format, got, orders)
		}
		r.BytesPerEvent = new(float64(wrote.Days[0].Bytes) / float64(day.summary.Events))
		results = append(results, r)
		if err := os.RemoveAll(out); err != nil {
			return nil, err
		}
	}
	return results, nil
}

func storedRows(snapshot *lake.Snapshot, table string) (rows int64) {
	for _, stream := range snapshot.Streams {
		for _, part := range stream.Parts {
			for _, f := range part.Files {
				if f.Table == table {
					rows += f.Rows
				}
			}
		}
	}
	return rows
}
