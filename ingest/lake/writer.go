package lake

import (
	"bufio"
	"errors"
	"fmt"
	"hash/crc32"
	"strconv"

	"github.com/apache/arrow-go/v18/arrow"

	"github.com/nacre-markets/nacre/drop/columnar"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/ingest/internal/parquetfile"
	"github.com/nacre-markets/nacre/internal/disk"
)

// A part this long makes files of some tens of megabytes.
const partEvents = 8 << 20

// Writer stages one stream's batches in a Txn. One goroutine owns a Writer,
// and a Txn's Writers can work side by side.
type Writer struct {
	txn    *Txn
	stream Stream // what is staged, to follow event after
	after  uint64
	part   partWriter
}

// Write adds the stream's next batch.
func (w *Writer) Write(batch *columnar.Batch) error {
	if batch.Stream != w.stream.Stream || batch.First != w.stream.Last+1 {
		return fmt.Errorf("%v from event %d cannot follow %v at event %d", batch.Stream, batch.First, w.stream.Stream, w.stream.Last)
	}
	if s := batch.Session; s != nil {
		w.stream.Source, w.stream.Input, w.stream.Underlyings = s.Source, s.Input, s.Underlyings
		w.stream.Opens, w.stream.Closes = s.Opens, s.Closes
	}
	for _, record := range batch.Records {
		if err := w.part.write(record.Table, record.Rows); err != nil {
			return err
		}
	}
	if w.stream.Last = batch.Last; w.stream.Last+1-w.part.first >= partEvents {
		return w.Flush()
	}
	return nil
}

// Flush finishes the files written so far. Commit does so too.
func (w *Writer) Flush() error {
	if w.stream.Last < w.part.first {
		return nil
	}
	part, err := w.part.finish(w.stream.Last)
	w.stream.Parts = append(w.stream.Parts, part)
	return err
}

// partWriter writes the files of one Part after another.
type partWriter struct {
	txn    *Txn
	stream market.Stream
	first  uint64
	tables map[*columnar.Table]*tableFile
}

type tableFile struct {
	File
	staged  string
	disk    disk.File
	buffer  *bufio.Writer
	parquet *parquetfile.Writer
}

func (f *tableFile) Write(p []byte) (int, error) {
	f.Bytes += int64(len(p))
	f.CRC32C = crc32.Update(f.CRC32C, castagnoli, p)
	return f.buffer.Write(p)
}

func (p *partWriter) write(table *columnar.Table, record arrow.RecordBatch) (err error) {
	if p.tables == nil {
		p.tables = map[*columnar.Table]*tableFile{}
	}
	f := p.tables[table]
	if f == nil {
		f = &tableFile{File: File{Table: table.Name, Columns: len(table.Columns)}}
		if f.disk, f.staged, err = p.txn.create(); err != nil {
			return err
		}
		f.buffer = bufio.NewWriterSize(f.disk, 1<<16)
		if f.parquet, err = parquetfile.NewWriter(f, table, strconv.Itoa(format)); err != nil {
			return err
		}
		p.tables[table] = f
	}
	f.Rows += record.NumRows()
	return f.parquet.Write(record)
}

func (p *partWriter) finish(last uint64) (Part, error) {
	part := Part{First: p.first, Last: last}
	for _, table := range columnar.Tables() {
		f := p.tables[table]
		if f == nil {
			continue
		}
		if err := errors.Join(f.parquet.Close(), f.buffer.Flush(), f.disk.Sync(), f.disk.Close()); err != nil {
			return part, err
		}
		part.Files = append(part.Files, f.File)
		p.txn.place(f.staged, filePath(p.stream, &part, f.Table))
	}
	p.first, p.tables = last+1, nil
	return part, nil
}
