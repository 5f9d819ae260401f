package ledger

import (
	"fmt"
	"unsafe"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/array"

	"github.com/nacre-markets/nacre/drop/columnar"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/ingest/internal/parquetfile"
	"github.com/nacre-markets/nacre/ingest/lake"
)

// cursor is one row of a table in the lake. A column that was not read is null.
type cursor struct {
	t      *table
	row    int
	values [][]int64
	words  []*array.String

	r          Record
	instrument market.Instrument
}

// read visits a stream's rows of one table, with the columns named or else all.
func (l *Ledger) read(snapshot *lake.Snapshot, s *lake.Stream, t *table, columns []string, visit func(*cursor) error) error {
	paths, err := snapshot.Paths(s, t.Name)
	if err != nil {
		return err
	}
	c := &cursor{t: t, values: make([][]int64, len(t.Columns)), words: make([]*array.String, len(t.Columns))}
	for _, path := range paths {
		err := parquetfile.Read(l.ctx, path, func(rows arrow.RecordBatch) error {
			for i := range c.values {
				c.values[i] = c.values[i][:0]
			}
			for i, column := range rows.Columns() {
				if at := t.Index(rows.ColumnName(i)); at >= 0 && column.NullN() < column.Len() {
					c.values[at], c.words[at] = columnar.AppendValues(c.values[at], column)
				}
			}
			for c.row = range int(rows.NumRows()) {
				if err := visit(c); err != nil {
					return err
				}
			}
			return nil
		}, columns...)
		if err != nil {
			return fmt.Errorf("reading %s: %w", path, err)
		}
	}
	return nil
}

func (c *cursor) has(column int) bool {
	return column >= 0 && len(c.values[column]) > 0 && c.values[column][c.row] != columnar.Null
}

func (c *cursor) number(column int) int64 {
	if !c.has(column) {
		return 0
	}
	return c.values[column][c.row]
}

// word and text lend a cell until the visit ends.
func (c *cursor) word(column int) string {
	if !c.has(column) {
		return ""
	}
	return c.words[column].Value(int(c.values[column][c.row]))
}

func (c *cursor) text(column int) []byte {
	word := c.word(column)
	return unsafe.Slice(unsafe.StringData(word), len(word))
}

// parse returns the code that a cell names.
func parse[C interface {
	~uint8
	String() string
}](c *cursor, column int) C {
	if word := c.word(column); word != "" {
		for code := C(1); code.String() != ""; code++ {
			if code.String() == word {
				return code
			}
		}
	}
	return 0
}

var actionKinds = [...]Kind{event.Trade: Fill, event.Bust: Bust, event.Correction: Correction}

// record lends as much of the Record behind a row as its fact or notice needs.
func (c *cursor) record() *Record {
	t := c.t
	c.instrument.Symbol = c.word(t.symbol)
	c.r = Record{
		Line: c.number(t.line), Time: market.Time(c.number(tsColumn)), Instrument: &c.instrument, Strategy: c.text(t.strategy),
		Counterparty: c.text(t.counterparty), Recipient: c.text(t.recipient), Native: c.number(t.native) != 0, Member: c.text(t.mpid),
		OrderID: c.text(t.orderRef), ClOrdID: c.text(t.clientRef), ExecID: c.text(t.execRef), RefExecID: c.text(t.amendsRef),
		TradeID: c.text(t.tradeRef), ClientID: uint64(c.number(t.client)), Currency: c.text(t.currency),
		Side: parse[market.Side](c, t.side), Price: market.Price(c.number(t.price)), Priced: c.has(t.price), ExactPrice: c.text(t.exactPrice),
		Qty: market.Qty(c.number(t.qty)), Fee: market.Price(c.number(t.fee)), HasFee: c.has(t.fee),
		Liquidity: parse[event.Liquidity](c, t.liquidity), Origin: parse[market.Origin](c, t.origin), ContraOrigin: parse[market.Origin](c, t.contra),
	}
	switch r := &c.r; t {
	case orders:
		r.Kind, r.Qty = Order, market.Qty(c.number(t.enteredQty))
	case cancels:
		r.Kind, r.CancelReason = Cancel, parse[event.CancelReason](c, t.reason)
	case rejects:
		r.Kind, r.Request = Reject, parse[event.Request](c, t.request)
	default:
		r.Kind = actionKinds[parse[event.ExecAction](c, t.action)]
	}
	return &c.r
}

// Every table has engine, seq and ts first.
const seqColumn, tsColumn = 1, 2
