package columnar

import (
	"bytes"
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/array"
	"github.com/apache/arrow-go/v18/arrow/ipc"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

func sample() []event.Event {
	call := market.Series("IBM", "IBM", 20_000, market.Call, 50*market.Dollar, market.Penny)
	spread := market.Instrument{Product: market.Strategy, Symbol: "S1", Underlying: "IBM", Legs: []market.Leg{
		{Instrument: 7, Side: market.Sell, Ratio: 1}, {Side: market.Buy, Ratio: 100},
	}}
	events := []event.Event{
		&event.Start{Session: market.Session{Stream: market.Stream{Venue: "v", Engine: 1}, Underlyings: []string{"IBM"},
			Members: []market.Member{{MPID: "A", Firm: "Alpha"}}}},
		&event.Listed{ID: 7, Instrument: call},
		&event.Listed{ID: 8, Instrument: spread},
		&event.Accepted{Member: 1, Instrument: 8, Order: 101, Open: 2, Terms: event.Terms{
			Side: market.Buy, Price: -50_000, Qty: 2, Type: event.Limit, Instructions: event.ISO | event.DoNotRoute}},
		&event.Accepted{Member: 1, Instrument: 7, Order: 201, Open: 3, Terms: event.Terms{Side: market.Sell, Qty: 3, Type: event.Market}},
		&event.BBO{Instrument: 7, Top: event.Top{Venue: market.Quote{Ask: market.Dollar, AskQty: 4}}},
	}
	for i, e := range events {
		e.Header().Seq = uint64(i + 1)
	}
	return events
}

// expectColumns compares columns, after a trip through Arrow IPC, with their values joined by bars.
func expectColumns(t *testing.T, events []event.Event, columns map[string]string) {
	t.Helper()
	b := NewBuilder()
	for _, e := range events {
		b.Add(e)
	}
	got := map[string]string{}
	for _, record := range b.Flush().Records {
		var stream bytes.Buffer
		if err := ipc.NewWriter(&stream, ipc.WithSchema(record.Table.Schema)).Write(record.Rows); err != nil {
			t.Fatal(err)
		}
		r, err := ipc.NewReader(&stream)
		if err != nil || !r.Next() {
			t.Fatal(err)
		}
		for c, column := range r.RecordBatch().Columns() {
			var values []string
			for row := range column.Len() {
				values = append(values, column.ValueStr(row))
			}
			got[record.Table.Name+"."+record.Table.Columns[c].Name] = strings.Join(values, "|")
		}
	}
	for column, want := range columns {
		if got[column] != want {
			t.Errorf("%s: got %q, want %q", column, got[column], want)
		}
	}
}

func TestRowsSurviveArrowIPC(t *testing.T) {
	expectColumns(t, sample(), map[string]string{
		"members.firm": "Alpha", "instruments.expiry": "2024-10-04|(null)", "instruments.closing_only": "false|false",
		"legs.symbol": "S1|S1", "legs.leg_symbol": "IBM   241004C00050000|(null)", "legs.ratio": "1|100",
		"orders.seq": "4|5", "orders.underlying": "IBM|IBM", "orders.mpid": "A|A", "orders.side": "buy|sell",
		"orders.price": "-0.05|(null)", "orders.instructions": "iso do_not_route|(null)", "orders.origin": "(null)|(null)",
		"bbo.bid": "(null)", "bbo.ask": "1", "bbo.ask_qty": "4", "orders.port": "(null)|(null)", "orders.cmta": "(null)|(null)",
	})
}

func TestWhatIsNotStatedIsNull(t *testing.T) {
	events := sample()[:2]
	events[0].(*event.Start).Ports = []market.Port{{Username: "A1"}}
	expectColumns(t, append(events,
		&event.Accepted{Terms: event.Terms{Source: event.Source{Port: 1, Sent: 1e9}, OwnMVP: true, SLAP: 0x81, CMTA: 12, Text: "hi"}},
		&event.Accepted{Terms: event.Terms{MVP: 3}},
		&event.Repriced{Instrument: 7, Price: 10_000},
		&event.Rejected{Reason: event.UnknownMPID},
		&event.Executed{Liquidity: event.Routed},
		&event.Status{State: event.SystemStart},
		&event.Status{Instrument: 7, State: event.Inactive, Manual: true},
		&event.Protection{Member: 1, Kind: event.KindRPM, Action: event.Lifted, Limit: 5e6, Measure: event.ContractsTraded},
		&event.Setting{Kind: event.KindAssignment, Instrument: 7},
		&event.Setting{Kind: event.KindARM, ByVenue: true},
	), map[string]string{
		"orders.port": "A1|(null)", "orders.client_message_id": "0|(null)", "orders.bulk_index": "0|(null)", "orders.mvp": "0|(null)",
		"orders.slap_codes": "1 8|(null)", "orders.cmta": "12|(null)", "orders.text": "hi|(null)", "orders.covered": "(null)|(null)",
		"reprices.price": "0.01", "reprices.display_price": "(null)", "rejects.mpid": "(null)", "executions.contra_origin": "(null)",
		"status.underlying": "(null)|IBM", "status.manual": "(null)|true", "status.expected_ts": "(null)|(null)",
		"protections.underlying": "(null)", "protections.value": "(null)", "protections.threshold": "5", "protections.measure": "contracts",
		"settings.underlying": "IBM|(null)", "settings.net": "(null)|false", "settings.by_venue": "(null)|true",
	})
}

func TestRowsOfAnotherVersion(t *testing.T) {
	b := NewBuilder()
	b.Add(&event.Status{State: event.Open})
	r := b.Flush().Records[0]
	old := array.NewRecordBatch(arrow.NewSchema(r.Table.Schema.Fields()[:5], nil), r.Rows.Columns()[:5], 1)
	if wide, err := r.Table.Widen(old); err != nil || !array.RecordEqual(wide, r.Rows) {
		t.Errorf("got %v, %v", wide, err)
	}
	if _, err := Named("underlying_prices").Widen(r.Rows); err == nil || !strings.Contains(err.Error(), "upgrade Nacre") {
		t.Errorf("too many columns give %v", err)
	}
}

func TestDigestSeesValuesButNotBatching(t *testing.T) {
	digest := func(events []event.Event, batch int) (d Digest) {
		b := NewBuilder()
		for chunk := range slices.Chunk(events, batch) {
			for _, e := range chunk {
				b.Add(e)
			}
			batch := b.Flush()
			for _, record := range batch.Records {
				d.Add(batch.Stream, record.Rows)
			}
		}
		return d
	}
	whole := digest(sample(), 100)
	if got := digest(sample(), 1); got != whole || whole.Rows != 9 {
		t.Errorf("one at a time gives %v, and all at once %v", got, whole)
	}
	swapped := sample()
	swapped[3].(*event.Accepted).Side, swapped[4].(*event.Accepted).Side = market.Sell, market.Buy
	if digest(swapped, 100) == whole {
		t.Error("two rows swapped a value unnoticed")
	}
}

var update = flag.Bool("update", false, "rewrite the tables in docs/tables.md")

func TestTheTableReferenceIsCurrent(t *testing.T) {
	const path, marker = "../../docs/tables.md", "<!-- From here on: go test ./drop/columnar -update -->\n"
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	want, _, _ := strings.Cut(string(text), marker)
	want += marker
	for _, table := range Tables() {
		want += fmt.Sprintf("\n### %s\n\nOne row per %s.\n\n| Column | Type | Meaning |\n|---|---|---|\n", table.Name, table.Doc)
		for _, c := range table.Columns[3:] {
			want += fmt.Sprintf("| `%s` | %s | %s |\n", c.Name, []string{"integer", "decimal", "timestamp", "date", "boolean", "text"}[c.Type], c.Doc)
		}
	}
	if *update {
		err = os.WriteFile(path, []byte(want), 0o666)
	} else if string(text) != want {
		t.Error("docs/tables.md is out of date: run go test ./drop/columnar -update")
	}
	if err != nil {
		t.Fatal(err)
	}
}
