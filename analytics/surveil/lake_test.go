package surveil_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/nacre-markets/nacre/analytics/surveil"
	"github.com/nacre-markets/nacre/engine/config"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/ingest/lake"
	"github.com/nacre-markets/nacre/ingest/record"
	"github.com/nacre-markets/nacre/queries"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

var monday = must(market.ParseDate("2026-03-16"))

// The first two MPIDs are one firm's.
const own1, own2, rival market.MemberID = 1, 2, 3

// fill is an order that trades at once, some seconds and a nanosecond after the open.
type fill struct {
	member  market.MemberID
	seconds int
	qty     market.Qty
}

// dropCopy adds a day of orders and fills with no contra sides and no quotes. The orders' ids count from 1.
func dropCopy(t *testing.T, dir string, date market.Date, fills ...fill) *lake.Snapshot {
	t.Helper()
	return imported(t, dir, date, func(opens market.Time, emit event.Sink) {
		for i, f := range fills {
			head := event.Head{Time: opens.Add(time.Duration(f.seconds)*time.Second + 1)}
			id := event.OrderID(i + 1)
			emit(&event.Accepted{Head: head, Member: f.member, Instrument: 1, Order: id, Open: f.qty,
				Terms: event.Terms{Side: market.Buy, Qty: f.qty, Price: market.Dollar, Type: event.Limit, TIF: event.Day, Origin: market.OriginFirm}})
			emit(&event.Executed{Head: head, Member: f.member, Instrument: 1, Order: id, Trade: uint64(id), Exec: uint64(id), Action: event.Trade,
				Side: market.Buy, Price: market.Dollar, Qty: f.qty, Liquidity: event.Taker, Origin: market.OriginFirm})
		}
	})
}

// imported adds a day with one series and the events that write emits.
func imported(t *testing.T, dir string, date market.Date, write func(opens market.Time, emit event.Sink)) *lake.Snapshot {
	t.Helper()
	s := market.Session{
		Stream: market.Stream{Date: date, Venue: market.PearlOptions, Engine: 1}, Source: market.Imported, Underlyings: []string{"IBM"},
		Members: []market.Member{{MPID: "OWN1", Firm: "OWN"}, {MPID: "OWN2", Firm: "OWN"}, {MPID: "RIVL", Firm: "RIVAL"}},
	}
	s.Opens, s.Closes = date.Hours()
	l := must(lake.Open(dir, queries.Views()))
	txn := must(l.Begin())
	defer txn.Close()
	must(0, record.Events(txn, s.Stream, func(emit event.Sink) error {
		head := event.Head{Time: s.Opens}
		emit(&event.Start{Head: head, Session: s})
		emit(&event.Listed{Head: head, ID: 1, Instrument: market.Series("IBM", "IBM", date+4, market.Call, 50*market.Dollar, market.Penny)})
		write(s.Opens, emit)
		return nil
	}))
	must(0, txn.Commit(t.Context()))
	snapshot := must(l.Snapshot(t.Context()))
	t.Cleanup(func() { snapshot.Close() })
	dates := surveil.Dates(snapshot)
	return dates[len(dates)-1]
}

const largeFills = `-- Large fills.
-- kind: conduct
-- needs: members
-- threshold: min_qty = 10  The smallest fill that counts; it's not $10.
SELECT venue, firm, mpid, underlying, symbol, ts AS starts, ts AS ends, qty AS score,
    mpid || ' paid $each for ' || qty || '.' AS explanation,
    [{venue: venue, engine: engine, seq: seq, order_id: order_id, role: 'fill'}] AS events
FROM fills
WHERE qty >= $min_qty;
`

// large loads largeFills from a folder, with overrides such as min_qty=5.
func large(t *testing.T, overrides ...string) []*surveil.Pattern {
	t.Helper()
	settings := config.Surveillance{Patterns: t.TempDir()}
	must(0, os.WriteFile(filepath.Join(settings.Patterns, "large.sql"), []byte(largeFills), 0o666))
	for _, o := range overrides {
		name, value, _ := strings.Cut(o, "=")
		settings.Thresholds = append(settings.Thresholds, config.Threshold{Pattern: "large", Name: name, Value: value})
	}
	patterns, broken, err := surveil.Load(settings, "large")
	if err != nil || broken != nil {
		t.Fatal(err, broken)
	}
	return patterns
}

func run(t *testing.T, date *lake.Snapshot, patterns []*surveil.Pattern) *surveil.Day {
	t.Helper()
	return must(surveil.Run(t.Context(), date, surveil.Options{Patterns: patterns}))
}

// brief gives each alert as MPID:SCORE[ORDERS].
func brief(alerts []*surveil.Alert) string {
	var all []string
	for _, a := range alerts {
		var orders []int64
		for _, e := range a.Evidence() {
			orders = append(orders, e.OrderID)
		}
		all = append(all, fmt.Sprintf("%s:%d%v", a.MPID, a.Score, orders))
	}
	return strings.Join(all, " ")
}

func same[T comparable](t *testing.T, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func says(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want an error with %q", err, want)
	}
}
