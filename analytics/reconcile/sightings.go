package reconcile

import (
	"context"
	"database/sql/driver"
	"errors"
	"math/big"
	"time"

	"github.com/duckdb/duckdb-go/v2"

	"github.com/nacre-markets/nacre/ingest"
)

// One row per message that reported an execution. An import keeps each execution once, so only these show the repeats.
const sightingsTable = `CREATE TABLE sightings (
	n BIGINT, copy INTEGER, file VARCHAR, line BIGINT, protocol VARCHAR, connection INTEGER, resent BOOLEAN, action VARCHAR,
	counterparty VARCHAR, recipient VARCHAR, mpid VARCHAR, symbol VARCHAR, side VARCHAR,
	exec VARCHAR, amends VARCHAR, trade VARCHAR, "order" VARCHAR, client_ref VARCHAR,
	price DECIMAL(18,6), qty BIGINT, cum_qty BIGINT, ts TIMESTAMP_NS, date DATE)`

// sight adds the executions that read sees to the sightings.
func (r *Result) sight(ctx context.Context, number int, read func(see func(ingest.Execution)) error) error {
	conn, err := r.db.Conn(ctx)
	if err != nil {
		return err
	}
	defer conn.Close()
	return conn.Raw(func(raw any) error {
		rows, err := duckdb.NewAppenderFromConn(raw.(driver.Conn), "", "sightings")
		if err != nil {
			return err
		}
		n, failed := int64(number)<<48, error(nil)
		err = read(func(x ingest.Execution) {
			if n++; failed != nil {
				return
			}
			side, ts := "", time.Unix(0, int64(x.Time)).UTC()
			if x.Side != 0 {
				side = x.Side.String()
			}
			failed = rows.AppendRow(n, int32(number), x.File, x.Line, x.Protocol, int32(x.Connection), x.Resent, x.Action.String(),
				stated(x.Counterparty), stated(x.Recipient), stated(x.Member), stated(x.Symbol), stated(side),
				stated(x.ExecID), stated(x.RefExecID), stated(x.TradeID), stated(x.OrderID), stated(x.ClOrdID),
				duckdb.Decimal{Width: 18, Scale: 6, Value: big.NewInt(int64(x.Price))}, stated(int64(x.Qty)), stated(int64(x.CumQty)), ts, x.Date.UTC())
		})
		return errors.Join(err, failed, rows.Close())
	})
}

// stated makes a zero null.
func stated[T comparable](v T) driver.Value {
	if v == *new(T) {
		return nil
	}
	return v
}
