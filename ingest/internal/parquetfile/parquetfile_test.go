package parquetfile

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/apache/arrow-go/v18/arrow"

	"github.com/nacre-markets/nacre/drop/columnar"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// Batches whose dictionaries differ share a row group, and a column can be null for a whole one.
func TestRowsComeBackAcrossBatchesAndRowGroups(t *testing.T) {
	const rows = 2*rowGroupRows + 20_000
	account := func(i int) string {
		if i%3 == 0 || i < rowGroupRows+5000 {
			return ""
		}
		return fmt.Sprint("é", i/700)
	}
	file, err := os.Create(filepath.Join(t.TempDir(), "orders.parquet"))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	w, err := NewWriter(file, columnar.Named("orders"), "1")
	builder := columnar.NewBuilder()
	for i := 0; i < rows && err == nil; i++ {
		builder.Add(&event.Accepted{Terms: event.Terms{Price: market.Price(i-100) * 1e12, Account: account(i)}})
		if i%5000 == 4999 {
			err = w.Write(builder.Flush().Records[0].Rows)
		}
	}
	if err != nil || w.Close() != nil {
		t.Fatal(err)
	}

	i := 0
	err = Read(t.Context(), file.Name(), func(record arrow.RecordBatch) error {
		prices, _ := columnar.AppendValues(nil, record.Column(record.Schema().FieldIndices("price")[0]))
		accounts, words := columnar.AppendValues(nil, record.Column(record.Schema().FieldIndices("account")[0]))
		for r := range prices {
			got := ""
			if accounts[r] != columnar.Null {
				got = words.Value(int(accounts[r]))
			}
			if got != account(i) || prices[r] != int64(i-100)*1e12 {
				return fmt.Errorf("row %d is %q at %d", i, got, prices[r])
			}
			i++
		}
		return nil
	})
	if err != nil || i != rows {
		t.Errorf("read %d of %d rows: %v", i, rows, err)
	}
}
