package ledger

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/apache/arrow-go/v18/arrow"

	"github.com/nacre-markets/nacre/drop/columnar"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/ingest/lake"
)

var monday = market.DateOf(time.Date(2026, 3, 16, 0, 0, 0, 0, time.UTC))

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// message reads a line such as "fill exec=1 qty=5". By default BROKER tells FIRM, on Monday
// at 10:00, of a buy of XYZ, and a fill is 10 at 1.50. at is in seconds, and day in days.
func message(t testing.TB, line string) *Record {
	t.Helper()
	words, v := strings.Fields(line), map[string]string{"from": "BROKER", "to": "FIRM", "member": "FIRM", "symbol": "XYZ", "side": "buy"}
	if words[0] == "fill" {
		v["qty"], v["price"] = "10", "1.5"
	}
	for _, word := range words[1:] {
		name, value, _ := strings.Cut(word, "=")
		v[name] = value
	}
	number := func(name string) int64 {
		n, err := strconv.ParseInt(cmp.Or(v[name], "0"), 10, 64)
		check(t, err)
		return n
	}
	text := func(name string) []byte { return []byte(v[name]) }
	has := func(name string) bool { _, ok := v[name]; return ok }
	share := market.Share(v["symbol"])
	r := &Record{
		Kind: Kind(slices.Index(strings.Fields("order replace cancel reject fill bust correction other"), words[0]) + 1),
		Time: (monday + market.Date(number("day"))).At(10*time.Hour + time.Duration(number("at"))*time.Second),
		Side: market.Side(slices.Index([]string{"buy", "sell"}, v["side"]) + 1), Instrument: &share, Strategy: text("strategy"),
		Counterparty: text("from"), Recipient: text("to"), Member: text("member"), Currency: text("currency"),
		OrderID: text("order"), ClOrdID: text("client"), OrigClOrdID: text("orig"), ExecID: text("exec"), RefExecID: text("ref"), TradeID: text("trade"),
		Qty: market.Qty(number("qty")), OrderQty: market.Qty(number("size")), CumQty: market.Qty(number("cum")),
		Native: has("native"), Resent: has("resent"),
	}
	r.SetPrice(text("price"))
	switch {
	case has("arm") && r.Kind == Cancel:
		r.CancelReason = event.ByARM
	case has("arm"):
		r.Event, r.Instrument, r.Underlying = &event.Protection{Kind: event.KindARM, Action: event.Trigger}, nil, v["symbol"]
	case has("bid"):
		r.Event, r.Member = &event.BBO{Top: event.Top{Venue: market.Quote{Bid: market.Price(number("bid")), BidQty: 1}}}, nil
	}
	return r
}

type rig struct {
	testing.TB
	lake    *lake.Lake
	options Options
}

func newRig(t testing.TB) *rig {
	l, err := lake.Open(t.TempDir(), "")
	check(t, err)
	return &rig{TB: t, lake: l}
}

func (r *rig) open() *Ledger {
	l, err := Open(r.Context(), r.lake, r.options)
	check(r, err)
	r.Cleanup(l.Close)
	return l
}

// add takes a file whose messages are separated by semicolons.
func (r *rig) add(l *Ledger, file string) {
	r.Helper()
	l.File("log")
	for i, line := range strings.Split(file, ";") {
		m := message(r, line)
		m.Line = int64(i + 1)
		check(r, l.Add(m))
	}
}

func (r *rig) record(files ...string) Summary {
	r.Helper()
	l := r.open()
	defer l.Close()
	for _, file := range files {
		r.add(l, file)
	}
	check(r, l.Commit())
	s := l.Summary()
	if want := int64(strings.Count(strings.Join(files, ";"), ";") + 1); s.Read != want || s.Recorded+s.Duplicate+s.Skipped != want {
		r.Errorf("%d messages were counted as %+v", want, s)
	}
	return s
}

// rows returns some columns of a table, a row to a string, with "-" for null. "day" counts from Monday.
func (r *rig) rows(table, columns string) (found []string) {
	r.Helper()
	snapshot, err := r.lake.Snapshot(r.Context())
	check(r, err)
	defer snapshot.Close()
	for _, s := range snapshot.Streams {
		var events uint64
		check(r, snapshot.Scan(r.Context(), &s, func(name string, rows arrow.RecordBatch) error {
			if name != "members" && name != "fee_rates" && name != "legs" {
				events += uint64(rows.NumRows())
			}
			if name == table {
				found = append(found, cells(rows, s.Date, columns)...)
			}
			return nil
		}))
		if events != s.Last {
			r.Errorf("%v has %d events, and its sequence runs to %d", s.Stream, events, s.Last)
		}
	}
	return found
}

func cells(rows arrow.RecordBatch, date market.Date, columns string) []string {
	lines := make([]string, rows.NumRows())
	for _, name := range strings.Fields(columns) {
		for i := range lines {
			if name == "day" {
				lines[i] += fmt.Sprint(" ", int(date-monday))
			} else if column := rows.Column(rows.Schema().FieldIndices(name)[0]); column.IsNull(i) {
				lines[i] += " -"
			} else {
				lines[i] += " " + column.ValueStr(i)
			}
		}
	}
	for i := range lines {
		lines[i] = lines[i][1:]
	}
	return lines
}

func (r *rig) want(table, columns string, want ...string) {
	r.Helper()
	if got := r.rows(columnar.Named(table).Name, columns); !slices.Equal(got, want) {
		r.Errorf("%s (%s):\n got %q\nwant %q", table, columns, got, want)
	}
}

func noted(s Summary, text string) bool {
	return slices.ContainsFunc(s.Notes, func(r Remark) bool { return r.Text == text })
}
