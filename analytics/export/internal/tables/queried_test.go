package tables

import (
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/nacre-markets/nacre/analytics/export/internal/job"
	"github.com/nacre-markets/nacre/analytics/export/internal/output"
	"github.com/nacre-markets/nacre/analytics/export/internal/table"
	"github.com/nacre-markets/nacre/analytics/export/internal/tape"
	"github.com/nacre-markets/nacre/analytics/internal/duck"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/queries"
)

func openSQL(t *testing.T, sql string) *duck.DB {
	t.Helper()
	db, err := duck.Open(t.Context(), 0, sql)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { db.Close() })
	return db
}

func TestImpliedDeviationRecoversTheOneThatMadeThePrice(t *testing.T) {
	normal := func(x float64) float64 { return math.Erfc(-x/math.Sqrt2) / 2 }
	// No deviation gives these.
	rows := []string{"(-1e0, 0e0, 0e0)", "(-2e0, 0.1e0, -0.01e0)", "(-3e0, 0e0, 1e0)", "(-4e0, 1e0, 0.61e0)", "(-5e0, 0e0, NULL)"}
	solvable := 0
	for _, strike := range []float64{100, 100.01, 101, 110, 150, 400, 5000} {
		for deviation := 0.0002; deviation < 6; deviation *= 1.5 {
			d1 := math.Log(100/strike)/deviation + deviation/2
			if call := 100*normal(d1) - strike*normal(d1-deviation); call > 1e-6 {
				rows = append(rows, fmt.Sprintf("(%.17e, %.17e, %.17e)", deviation, math.Log(strike/100), call/math.Sqrt(100*strike)))
				solvable++
			}
		}
	}
	model, _ := queries.Get("export/black")
	db := openSQL(t, model.SQL+"CREATE TABLE p AS FROM (VALUES "+strings.Join(rows, ",")+") t(id, distance, worth)")
	var solved int
	var worst float64
	err := db.QueryRowContext(t.Context(), "SELECT count(*), max(abs(deviation / id - 1)) FROM implied_deviations('p')").Scan(&solved, &worst)
	if err != nil || solved != solvable || worst > 1e-7 {
		t.Errorf("solved %d of %d, off by up to %g: %v", solved, solvable, worst, err)
	}
}

// The session is 13:30 to 20:00 UTC, and class H is halted from 15:00.
const smallDay = `
CREATE MACRO t(clock) AS ('2026-03-16 ' || clock)::TIMESTAMP_NS;
CREATE TABLE one AS SELECT DATE '2026-03-16' AS date, 'v' AS venue, 1 AS engine;
CREATE TABLE sessions AS SELECT *, 'simulated' AS source, t('13:30') AS opens, t('20:00') AS closes FROM one;
CREATE TABLE status AS SELECT *, NULL::VARCHAR AS symbol, NULL::BOOLEAN AS manual FROM one,
	(VALUES (1, t('13:30'), 'H', 'open'), (2, t('15:00'), 'H', 'halted')) v(seq, ts, underlying, state);
CREATE TABLE underlying_prices AS SELECT *, 1 AS seq, t('13:30') AS ts, unnest(['A', 'H']) AS underlying, 49::DECIMAL(18,6) AS price FROM one;
CREATE TABLE quoted AS FROM one, (VALUES
	('A     hull', 'A', 'call', 50, DATE '2026-08-03', 2.35, 2.45),
	('A     under', 'A', 'call', 40, DATE '2026-08-03', 8.90, 9.10),
	('A     nobid', 'A', 'call', 90, DATE '2026-08-03', NULL, 0.05),
	('A1    adjusted', 'A', 'call', 50, DATE '2026-08-03', 2.35, 2.45),
	('A     expiring', 'A', 'call', 49, DATE '2026-03-16', 0.05, 0.10),
	('H     halted', 'H', 'call', 50, DATE '2026-08-03', 2.35, 2.45),
	('B     call', 'B', 'call', 50, DATE '2027-03-16', 5.00, 5.20),
	('B     put', 'B', 'put', 50, DATE '2027-03-16', 3.00, 3.20)) v(symbol, underlying, put_call, k, expiry, b, a);
CREATE TABLE instruments AS SELECT *, 'option' AS product, k::DECIMAL(18,6) AS strike, 100::BIGINT AS multiplier FROM quoted;
ALTER TABLE instruments DROP k;
CREATE TABLE bbo AS SELECT date, venue, engine, symbol, underlying, 1 AS seq, t('13:31') AS ts, b::DECIMAL(18,6) AS bid, a::DECIMAL(18,6) AS ask,
	bid AS nbb, ask AS nbo, 1::BIGINT AS bid_qty, bid_qty AS ask_qty, bid_qty AS nbb_qty, bid_qty AS nbo_qty FROM quoted;
DROP TABLE quoted;
CREATE TABLE executions AS SELECT *, t(clock) AS ts, p::DECIMAL(18,6) AS price, 'A     hull' AS symbol, 'A' AS underlying, 'buy' AS side,
	'taker' AS liquidity, false AS hidden, 0 AS bid, 0 AS ask, 0 AS nbb, 0 AS nbo,
	seq AS exec_id, NULL::BIGINT AS amends, NULL::VARCHAR AS source_file, NULL::VARCHAR AS exact_price, NULL::DECIMAL(18,6) AS stated_fee,
	NULL::VARCHAR AS currency
FROM one, (VALUES
	(1, '13:29:59.999999999', 1, 'trade', 2.00, 1), (2, '13:30', 2, 'trade', 9.00, 5), (3, '13:30', 3, 'trade', 2.10, 1), (4, '13:30', 4, 'trade', 2.20, 1),
	(5, '14:30', 5, 'trade', 7.00, 1), (6, '15:00', 2, 'bust', 9.00, 5), (7, '15:00', 5, 'bust', 7.00, 1), (8, '15:00', 4, 'correction', 2.05, 2)
) v(seq, clock, trade_id, action, p, qty);
CREATE VIEW orders AS FROM bbo; CREATE VIEW rejects AS FROM bbo; CREATE VIEW cancels AS FROM bbo; CREATE VIEW protections AS FROM bbo;`

// sample exports one table of smallDay as CSV, and returns its rows by column name.
func sample(t *testing.T, name string, interval time.Duration) (rows []map[string]string) {
	t.Helper()
	date, _ := market.ParseDate("2026-03-16")
	day := &tape.Day{Date: date, Venue: "v"}
	day.Opens, day.Closes = date.Hours()
	for symbol, days := range map[string]market.Date{
		"A     hull": 140, "A     under": 140, "A     nobid": 140, "A1    adjusted": 140, "A     expiring": 0, "H     halted": 140, "B     call": 365,
	} {
		day.Instruments = append(day.Instruments, &tape.Instrument{Instrument: market.Instrument{Product: market.Option, Symbol: symbol, Expiry: date + days}})
	}
	j := &job.Job{Day: day, Options: job.Options{Tables: []string{name}, Interval: interval, Rate: 0.05}, Out: &output.Dir{Root: t.TempDir()}, DB: openSQL(t, smallDay)}
	if err := writeQueried(t.Context(), j, table.CSV); err != nil {
		t.Fatal(err)
	}
	text, _ := os.ReadFile(filepath.Join(j.Out.Root, j.Out.Entries[0].Path))
	lines, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for _, line := range lines[1:] {
		row := map[string]string{}
		for i, column := range lines[0] {
			row[column] = line[i]
		}
		rows = append(rows, row)
	}
	return rows
}

func TestBarsFollowBustsAndCorrections(t *testing.T) {
	var got []string
	for _, b := range sample(t, "bars", time.Hour) {
		got = append(got, strings.Join([]string{b["starts"][11:16], b["ts"][11:16], b["open"], b["high"], b["low"], b["close"], b["volume"], b["vwap"], b["trades"]}, " "))
	}
	// (2.10 + 2 × 2.05) / 3, and the only trade from 14:30 was busted.
	want := "12:30 13:30 2.00 2.00 2.00 2.00 1 2.00 1; 13:30 14:30 2.10 2.10 2.05 2.05 3 2.066667 2"
	if strings.Join(got, "; ") != want {
		t.Errorf("got %q, want %s", got, want)
	}
}

func TestChainAtTheClose(t *testing.T) {
	chain := map[string]map[string]string{}
	for _, row := range sample(t, "chains", 390*time.Minute) {
		chain[strings.Fields(row["symbol"])[1]] = row
	}
	near := func(series, column string, want, within float64) {
		if got, err := strconv.ParseFloat(chain[series][column], 64); err != nil || math.Abs(got-want) > within {
			t.Errorf("%s: %s is %q, want %g", series, column, chain[series][column], want)
		}
	}
	// Hull's running example of the greeks: stock 49, strike 50, 5%, 20 weeks, and 2.40 at a volatility of 20%.
	near("hull", "iv", 0.20, 0.0005)
	near("hull", "delta", 0.522, 0.001)
	near("hull", "gamma", 0.066, 0.001)
	near("hull", "vega", 0.121, 0.001)
	near("hull", "theta", -4.31/365, 0.0001)
	near("hull", "rho", 0.0891, 0.0005)
	// The put counts toward the forward though it is not exported.
	near("call", "forward", 50+2*math.Exp(0.05), 1e-9)
	if len(chain) != 7 || chain["hull"]["forward_basis"] != "underlying" || chain["call"]["forward_basis"] != "parity" {
		t.Errorf("got %v", chain)
	}
	for _, series := range []string{"under", "nobid", "adjusted", "expiring", "halted"} {
		if row := chain[series]; row["nbo"] == "" || row["iv"]+row["delta"]+row["gamma"]+row["vega"]+row["theta"]+row["rho"] != "" {
			t.Errorf("%s should have an offer but no volatility: %v", series, row)
		}
	}
}

func TestAChainInPiecesHasEverySnapshotOnce(t *testing.T) {
	defer func(usual int64) { chainRowsAtOnce = usual }(chainRowsAtOnce)
	chainRowsAtOnce = 40
	rows := sample(t, "chains", 30*time.Minute)
	if len(rows) != 7*13 {
		t.Fatalf("%d rows", len(rows))
	}
	for i := 7; i < len(rows); i++ {
		if rows[i]["ts"] <= rows[i-7]["ts"] || rows[i]["symbol"] != rows[i-7]["symbol"] {
			t.Fatalf("row %d, %v, follows %v", i, rows[i], rows[i-7])
		}
	}
}
