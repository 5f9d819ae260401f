package columnar

import (
	"fmt"
	"slices"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/array"

	"github.com/nacre-markets/nacre/engine/market"
)

// Batch holds the rows made from the events First to Last of one stream.
type Batch struct {
	market.Stream
	First, Last uint64
	// Session is set on a stream's first batch, or by an import on the last of each commit.
	Session *market.Session
	// Records are in sequence within each table, and a table can have several.
	Records []Record
}

// Record is some rows of one table.
type Record struct {
	Table *Table
	Rows  arrow.RecordBatch
}

// Slice returns the rows from i up to j, sharing memory.
func (r Record) Slice(i, j int64) Record { return Record{r.Table, r.Rows.NewSlice(i, j)} }

// Every table has engine, seq and ts first.
func (r Record) seqs() []int64 { return r.Rows.Column(1).(*array.Int64).Int64Values() }

// After returns the rows of the events that follow seq.
func (r Record) After(seq uint64) Record {
	i, _ := slices.BinarySearch(r.seqs(), int64(seq)+1)
	return r.Slice(int64(i), r.Rows.NumRows())
}

// Check reports whether rows from elsewhere, with the table's schema, are sound and of the events first to last.
func (r Record) Check(first, last uint64) error {
	for i, column := range r.Rows.Columns() {
		if err := array.ValidateFull(column); err != nil {
			return err
		}
		if r.Table.Columns[i].Required && column.NullN() > 0 {
			return fmt.Errorf("%s has nulls", r.Table.Columns[i].Name)
		}
	}
	seqs := r.seqs()
	if len(seqs) == 0 || !slices.IsSorted(seqs) || seqs[0] < int64(first) || seqs[len(seqs)-1] > int64(last) {
		return fmt.Errorf("seq does not run from %d to %d", first, last)
	}
	return nil
}
