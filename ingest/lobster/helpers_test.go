package lobster

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/apache/arrow-go/v18/arrow"

	"github.com/nacre-markets/nacre/drop/columnar"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/ingest/lake"
)

// The tests' usual request is XYZ from 09:30 to 10:30 on a winter day, at depth 1.
const (
	messageName   = "XYZ_2024-01-02_34200000_37800000_message_1.csv"
	orderbookName = "XYZ_2024-01-02_34200000_37800000_orderbook_1.csv"
	oneTrade      = "34200.1,1,11,100,100000,1\n34200.2,4,11,40,100000,1\n"
	oneTradeBook  = "9999999999,0,100000,100\n9999999999,0,100000,60\n"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func newLake(t *testing.T) *lake.Lake { return must(lake.Open(filepath.Join(t.TempDir(), "data"), "")) }

// write saves a file, gzipped if its name says so, and returns its path.
func write(t testing.TB, dir, name, text string) string {
	t.Helper()
	data := []byte(text)
	if strings.HasSuffix(name, ".gz") {
		var packed bytes.Buffer
		w := gzip.NewWriter(&packed)
		must(w.Write(data))
		w.Close()
		data = packed.Bytes()
	}
	path := filepath.Join(dir, name)
	if err := os.WriteFile(path, data, 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}

func mustImport(t *testing.T, l *lake.Lake, paths ...string) []Imported {
	t.Helper()
	imported, err := Import(t.Context(), l, paths, Options{})
	if err != nil {
		t.Fatal(err)
	}
	return imported
}

func wantError(t *testing.T, err error, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if err == nil || !strings.Contains(err.Error(), phrase) {
			t.Errorf("got error %v, want one with %q", err, phrase)
		}
	}
}

// scan lends every batch of one table to visit, stream by stream.
func scan(t *testing.T, l *lake.Lake, table string, visit func(arrow.RecordBatch)) {
	t.Helper()
	snapshot := must(l.Snapshot(t.Context()))
	defer snapshot.Close()
	for i := range snapshot.Streams {
		err := snapshot.Scan(t.Context(), &snapshot.Streams[i], func(name string, rows arrow.RecordBatch) error {
			if name == table {
				visit(rows)
			}
			return nil
		})
		if err != nil {
			t.Fatal(err)
		}
	}
}

func columnOf(rows arrow.RecordBatch, name string) arrow.Array {
	return rows.Column(rows.Schema().FieldIndices(name)[0])
}

// selectRows prints some columns of a table, a row to a line, with times in UTC and "-" for null.
func selectRows(t *testing.T, l *lake.Lake, table, columns string) string {
	t.Helper()
	var all []string
	scan(t, l, table, func(rows arrow.RecordBatch) {
		lines := make([]string, rows.NumRows())
		for name := range strings.FieldsSeq(columns) {
			column := columnOf(rows, name)
			values, words := columnar.AppendValues(nil, column)
			for i, v := range values {
				text := fmt.Sprint(v)
				switch kind := column.DataType().ID(); {
				case v == columnar.Null:
					text = "-"
				case words != nil:
					text = words.Value(int(v))
				case kind == arrow.DECIMAL128:
					text = market.Price(v).String()
				case kind == arrow.TIMESTAMP:
					text = time.Unix(0, v).UTC().Format("15:04:05.999999999")
				}
				lines[i] = strings.TrimSpace(lines[i] + " " + text)
			}
		}
		all = append(all, lines...)
	})
	return strings.Join(all, "\n")
}

func wantRows(t *testing.T, l *lake.Lake, table, columns string, want ...string) {
	t.Helper()
	if got := selectRows(t, l, table, columns); got != strings.Join(want, "\n") {
		t.Errorf("%s (%s):\n%s\nwant:\n%s", table, columns, got, strings.Join(want, "\n"))
	}
}

// listing describes everything in the data directory, and is empty if there is none.
func listing(l *lake.Lake) (text string) {
	_ = filepath.WalkDir(l.Dir(), func(path string, entry fs.DirEntry, err error) error {
		if err == nil {
			text += path + "\n"
			if !entry.IsDir() {
				text += string(must(os.ReadFile(path)))
			}
		}
		return err
	})
	return text
}
