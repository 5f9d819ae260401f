package export_test

import (
	"bytes"
	"fmt"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/apache/arrow-go/v18/arrow/array"
	"github.com/apache/arrow-go/v18/arrow/ipc"

	"github.com/nacre-markets/nacre/analytics/export"
)

// checkEncodings reads the Parquet files with DuckDB and the Arrow files with Arrow, and wants what the CSV files hold.
func (s *source) checkEncodings(csvDir string) {
	parquetDir, arrowDir := s.export(export.Request{Format: "parquet"}), s.export(export.Request{Format: "arrow"})
	for _, table := range []string{"instruments", "events", "quotes", "trades"} {
		want := readCSV(glob(csvDir, table+"/*")[0])
		same := func(format string, row int, got []string) {
			if !slices.EqualFunc(got, want[row+1], func(a, b string) bool { return a == b || plain(a) == plain(b) }) {
				s.Fatalf("%s row %d: %s has %v, and csv %v", table, row, format, got, want[row+1])
			}
		}
		list := "*"
		if want[0][0] == "ts" {
			list = "* REPLACE (epoch_ns(ts) AS ts)"
		}
		rows := s.query(fmt.Sprintf("SELECT %s FROM '%s/%s/*.parquet'", list, parquetDir, table))
		for i, row := range rows {
			same("parquet", i, row)
		}
		file, n := must(ipc.NewFileReader(bytes.NewReader(must(os.ReadFile(glob(arrowDir, table+"/*")[0]))))), 0
		for i := range file.NumRecords() {
			batch := must(file.RecordBatch(i))
			for at := 0; at < int(batch.NumRows()); at += 13 {
				var row []string
				for _, column := range batch.Columns() {
					if times, ok := column.(*array.Timestamp); ok {
						row = append(row, fmt.Sprint(times.Value(at)))
					} else {
						row = append(row, strings.TrimSuffix(column.ValueStr(at), array.NullValueStr))
					}
				}
				same("arrow", n+at, row)
			}
			n += int(batch.NumRows())
		}
		if len(rows) != len(want)-1 || n != len(rows) {
			s.Errorf("%s has %d rows in csv, %d in parquet and %d in arrow", table, len(want)-1, len(rows), n)
		}
	}
	const columns = "SELECT epoch_ns(ts), symbol, seq, bid, bid_qty, ask, ask_qty, nbb, nbb_qty, nbo, nbo_qty FROM "
	s.none("quotes differ", fmt.Sprintf("(%[1]s bbo EXCEPT ALL %[1]s %[2]s) UNION ALL (%[1]s %[2]s EXCEPT ALL %[1]s bbo)", columns, "'"+parquetDir+"/quotes/*.parquet'"))
	times := readCSV(glob(csvDir, "events/*")[0])[1:]
	if !slices.IsSortedFunc(times, func(a, b []string) int { return strings.Compare(a[0], b[0]) }) {
		s.Error("the engines' events are not merged by time")
	}
}

// plain spells times and decimals in one way.
func plain(text string) string {
	if strings.HasSuffix(text, "Z") {
		return fmt.Sprint(must(time.Parse(time.RFC3339Nano, text)).UnixNano())
	} else if strings.Contains(text, ".") {
		return strings.TrimSuffix(strings.TrimRight(text, "0"), ".")
	}
	return text
}

// checkDepth sums the events in SQL, and wants the latest snapshot to show the same levels.
func (s *source) checkDepth() {
	for _, interval := range []time.Duration{0, 7 * time.Minute} {
		dir := s.export(export.Request{Format: "parquet", Depth: 2, Interval: interval})
		opens, _ := testDate.Hours()
		s.none(fmt.Sprint("depth differs at an interval of ", interval), fmt.Sprintf(`
			WITH due AS (SELECT %d + range * 7 * 60000000000 AS due FROM range(0, 60, 6)),
			want AS (
				SELECT due, symbol, side, price, sum(if(kind = 'add', qty, -qty)) AS size, sum((kind = 'add')::INT - (left_qty = 0)::INT) AS orders
				FROM '%s/events/*.parquet', due WHERE epoch_ns(ts) <= due AND order_id IS NOT NULL GROUP BY ALL HAVING size > 0),
			ranked AS (SELECT *, rank() OVER (PARTITION BY due, symbol, side ORDER BY if(side = 'buy', -price, price)) AS level FROM want QUALIFY level <= 2),
			latest AS (FROM '%[2]s/depth/*.parquet', due WHERE epoch_ns(ts) <= due QUALIFY snapshot = max(snapshot) OVER (PARTITION BY due, symbol)),
			got AS (
				SELECT due, symbol, 'buy', bid, bid_qty, bid_orders, level FROM latest WHERE bid IS NOT NULL UNION ALL
				SELECT due, symbol, 'sell', ask, ask_qty, ask_orders, level FROM latest WHERE ask IS NOT NULL)
			(FROM got EXCEPT ALL FROM ranked) UNION ALL (FROM ranked EXCEPT ALL FROM got)`, opens, dir))
		s.some(fmt.Sprintf("FROM '%s/depth/*.parquet' WHERE level = 2", dir))
		if interval > 0 {
			s.none("snapshots off the interval", fmt.Sprintf("FROM '%s/depth/*.parquet' WHERE (epoch_ns(ts) - %d) %% %d != 0", dir, opens, interval))
		}
	}
}
