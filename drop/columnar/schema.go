// Package columnar turns a stream's events into Arrow record batches, one
// table per kind of event. It is the one place that defines those tables.
//
// Text is dictionary-encoded, prices are decimal(18,6), and ts is nanoseconds
// in UTC with no zone attached. What a source does not say is null. The date
// and venue belong to a Batch, not to its rows. Later versions only add
// tables, and columns at a table's end. A new column is null for every event
// that an earlier version could record, so that digests stay as they were.
package columnar

import (
	"slices"

	"github.com/apache/arrow-go/v18/arrow"
)

// Type is what a column holds.
type Type uint8

// The column types.
const (
	Integer Type = iota
	Decimal
	Timestamp
	Date
	Boolean
	Text
)

func (t Type) arrow(isCode bool) arrow.DataType {
	words := &arrow.DictionaryType{IndexType: arrow.PrimitiveTypes.Int32, ValueType: arrow.BinaryTypes.String}
	if isCode { // it has few values, and a narrow index makes a batch smaller
		words.IndexType = arrow.PrimitiveTypes.Int8
	}
	return [...]arrow.DataType{
		Integer:   arrow.PrimitiveTypes.Int64,
		Decimal:   &arrow.Decimal64Type{Precision: 18, Scale: 6},
		Timestamp: &arrow.TimestampType{Unit: arrow.Nanosecond},
		Date:      arrow.FixedWidthTypes.Date32,
		Boolean:   arrow.FixedWidthTypes.Boolean,
		Text:      words,
	}[t]
}

// Column describes one column.
type Column struct {
	Name     string
	Type     Type
	Required bool
	Doc      string
	// Distinct marks text that seldom repeats, which a dictionary would only slow down.
	Distinct bool
}

// Table describes one table.
type Table struct {
	Name    string
	Doc     string // what a row is
	Columns []Column
	Schema  *arrow.Schema
	// Key, if set, is a column whose value several imported files of one day
	// can each report. A view keeps the first such row.
	Key string
	// Revised says that an import which adds to a stream can state its row again. A view keeps the last.
	Revised bool
}

// Tables lists every table.
func Tables() []*Table { return tables }

// Named returns the table with a name, or nil.
func Named(name string) *Table {
	if i := slices.IndexFunc(tables, func(t *Table) bool { return t.Name == name }); i >= 0 {
		return tables[i]
	}
	return nil
}

var tables = []*Table{
	&sessions.Table, &members.Table, &feeRates.Table, &instruments.Table, &legs.Table,
	&orders.Table, &reprices.Table, &rejects.Table, &executions.Table, &cancels.Table,
	&protections.Table, &settings.Table, &bbo.Table, &status.Table, &underlyingPrices.Table, &riskNotices.Table,
	&earlyAmendments.Table, &routes.Table, &conditions.Table,
}
