package kafka

import (
	"compress/gzip"
	"encoding/json"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/segmentio/kafka-go"

	"github.com/nacre-markets/nacre/drop/columnar"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/journal"
	"github.com/nacre-markets/nacre/engine/market"
)

// The records in testdata were published, in format 1, from this stored day.
const storedDay = "../../cmd/nacre/testdata/format1/"

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func storedRecords() (records []kafka.Message) {
	file := must(os.Open("testdata/format1-events.json.gz"))
	defer file.Close()
	must(0, json.NewDecoder(must(gzip.NewReader(file))).Decode(&records))
	return records
}

func TestFormat1RecordsStillDecodeToTheSameRows(t *testing.T) {
	want, sealed := string(must(os.ReadFile(storedDay+"digests.csv"))), false
	got := "table,rows,digest\n"
	for _, m := range storedRecords() {
		// A mirror or a tracer can add headers of its own.
		m.Headers = slices.Insert(m.Headers, 0, kafka.Header{Key: "traceparent", Value: []byte("x")})
		piece := must(Decode(&m))
		if sealed = piece.Sealed; !sealed {
			var d columnar.Digest
			d.Add(piece.Stream, piece.Rows)
			got += fmt.Sprintf("%s,%d,%016x\n", piece.Table.Name, d.Rows, d.Sum)
		}
	}
	if got != want || !sealed {
		t.Errorf("sealed is %v, with\n%s\nwant\n%s", sealed, got, want)
	}
}

func TestJSONRecordsKeepEveryFieldOfFormat1(t *testing.T) {
	stream := journal.List(storedDay + "data")[0]
	file := must(os.Open(storedDay + "data/" + journal.Path(stream)))
	defer file.Close()
	in, rows := journal.NewReader(file, "journal"), columnar.NewBuilder()
	for in.Next(rows.Add) == nil {
		continue
	}
	batch := rows.Flush()
	for i, line := range slices.Collect(strings.Lines(string(must(os.ReadFile("testdata/format1-records.jsonl"))))) {
		record := batch.Records[slices.IndexFunc(batch.Records, func(r columnar.Record) bool { return r.Table.Name == jsonTables[i] })]
		var got, want map[string]any
		must(0, json.Unmarshal(jsonMessages(stream, RunOf(batch.Session.Input), record)[0].Value, &got))
		must(0, json.Unmarshal([]byte(line), &want))
		for field, value := range want {
			if now, ok := got[field]; !ok || now != value {
				t.Errorf("%s.%s was %v and is now %v", jsonTables[i], field, value, now)
			}
		}
	}
}

func TestJSONKeepsWhatADoubleCannot(t *testing.T) {
	rows := columnar.NewBuilder()
	rows.Add(&event.Start{Head: event.Head{Seq: 1}, Session: market.Session{Members: []market.Member{{MPID: "A", Firm: "\"\n"}}}})
	rows.Add(&event.Canceled{Head: event.Head{Seq: 2, Time: 1_773_667_800_000_000_001}, Member: 1, Order: 1<<53 + 1, Price: 999_999_999_999_000_001, Qty: 5})
	m := jsonMessages(market.Stream{Venue: "v", Engine: 3}, "r", rows.Flush().Records[2])[0]
	for _, want := range []string{
		`"id":"1970-01-01/v/3/2"`, `"order_id":"9007199254740993"`, `"ts":"2026-03-16T13:30:00.000000001Z"`,
		`"price":"999999999999.000001"`, `"qty":5`, `"firm":"\"\n"`, `"symbol":null`,
	} {
		if !strings.Contains(string(m.Value), want) || string(m.Key) != "A" {
			t.Errorf("%s lacks %s", m.Value, want)
		}
	}
}

func TestAnyChangeToARecordIsNoticed(t *testing.T) {
	for i := range storedRecords()[1].Headers {
		m := storedRecords()[1]
		m.Headers[i].Value[len(m.Headers[i].Value)-1] ^= 2
		if _, err := Decode(&m); err == nil {
			t.Errorf("%s was changed to %s unnoticed", m.Headers[i].Key, m.Headers[i].Value)
		} else if i == 0 && !strings.Contains(err.Error(), "upgrade Nacre") {
			t.Errorf("a newer format gives %v", err)
		}
	}
}

// FuzzDecode signs what it mutates, as the checksum would otherwise stop everything.
func FuzzDecode(f *testing.F) {
	m := storedRecords()[3]
	piece := must(Decode(&m))
	f.Add(m.Value)
	f.Fuzz(func(t *testing.T, value []byte) {
		got, err := Decode(new(piece.message(value)))
		if err != nil {
			return
		}
		var d columnar.Digest
		if d.Add(got.Stream, got.Rows); d.Rows == 0 {
			t.Error("a piece with no rows was accepted")
		}
	})
}
