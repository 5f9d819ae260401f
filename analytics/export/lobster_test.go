package export_test

import (
	"bytes"
	"compress/gzip"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/nacre-markets/nacre/analytics/export"
	"github.com/nacre-markets/nacre/engine/sim"
	"github.com/nacre-markets/nacre/ingest/lobster"
	"github.com/nacre-markets/nacre/internal/testenv"
)

// checkReplay wants the engine to fill the orders that the export says were filled.
func (s *source) checkReplay(symbol string) {
	path := glob(s.export(export.Request{Format: "lobster", Depth: export.FullDepth, Symbols: []string{symbol}}), "*_message_*")[0]
	l := newLake(s.T)
	got := must(lobster.Replay(s.Context(), l, path, lobster.Options{}))
	// A managed order trades at a price at which it is not shown.
	want := number(s.query(`SELECT count(*) FROM executions AS x WHERE liquidity = 'maker' AND action = 'trade' AND symbol = '` + symbol + `'
		AND price = if(side = 'buy', bid, ask) AND NOT coalesce((
			SELECT arg_max(r.price != r.display_price, r.seq) FROM reprices AS r WHERE r.order_id = x.order_id AND r.seq < x.seq), false)`)[0][0])
	if got.Compared < 30 || 100*got.Same < 99*want || got.Same != got.Compared {
		s.Errorf("%s: the lake has %d visible fills, and the replay repeats %d of %d", symbol, want, got.Same, got.Compared)
	}
	s.Logf("%s: %d of %d of %d", symbol, got.Same, got.Compared, want)
	open(s.T, l).checkBooks() // of a replayed day
}

func TestSimulatedStocks(t *testing.T) {
	s := simulated(t, sim.Day{Seed: 5, Events: 30_000, Equities: true, Regime: sim.FlashCrash})
	s.some("FROM status WHERE state = 'halted'")
	s.checkBooks()
	s.checkReplay(s.query("SELECT underlying FROM status WHERE state = 'halted' ORDER BY ALL")[0][0])
}

func imported(t *testing.T, files map[string]string) *source {
	dir, l := t.TempDir(), newLake(t)
	for name, rows := range files {
		must(0, os.WriteFile(filepath.Join(dir, name), []byte(strings.Join(strings.Fields(rows), "\n")+"\n"), 0o666))
	}
	must(lobster.Import(t.Context(), l, glob(dir, "*_message_*"), lobster.Options{}))
	return open(t, l)
}

func TestImportedGaps(t *testing.T) {
	s := imported(t, map[string]string{
		"X_2012-06-21_34200000_36000000_message_1.csv": `
			34200.1,1,11,50,100000,1
			34200.2,4,7,30,101000,-1
			34200.3,1,12,20,100500,1
			34200.4,3,12,20,100500,1
			34200.5,5,0,9,100450,-1
			34200.6,7,0,0,-1,-1
			34200.7,7,0,0,0,-1
			34200.8,7,0,0,1,-1`,
		// The offer rested before the file began, and order 11 is canceled while it is beyond the depth.
		"X_2012-06-21_34200000_36000000_orderbook_1.csv": `
			101000,100,100000,50
			101000,70,100000,50
			101000,70,100500,20
			101000,70,99000,5
			101000,70,99000,5
			101000,70,99000,5
			101000,70,99000,5
			101000,70,99000,5`,
		"X_2012-06-21_36000000_39000000_message_1.csv":   "36000.5,4,8,70,101000,-1",
		"X_2012-06-21_36000000_39000000_orderbook_1.csv": "9999999999,0,99000,5",
	})
	dir, _ := s.checkBooks()
	s.some("SELECT 1 FROM '" + dir + "/events/*.csv' HAVING count(*) FILTER (inferred) = 3")
	want := `34200.100000000,1,11,50,100000,1
34200.100000000,1,900000000000001,100,101000,-1
34200.200000000,4,900000000000001,30,101000,-1
34200.300000000,1,12,20,100500,1
34200.400000000,3,12,20,100500,1
34200.400000000,3,11,50,100000,1
34200.400000000,1,900000000000002,5,99000,1
34200.500000000,5,0,9,100450,-1
34200.600000000,7,0,0,-1,-1
34200.700000000,7,0,0,0,-1
34200.800000000,7,0,0,1,-1
36000.500000000,4,900000000000001,70,101000,-1
`
	path := filepath.Join(s.export(export.Request{Format: "lobster", Depth: 1}), "X_2012-06-21_34200000_39000000_message_1.csv")
	if got := string(must(os.ReadFile(path))); got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

// The start of each real sample, with and without an orderbook file.
func TestImportedSamples(t *testing.T) {
	files := map[string]string{}
	for _, name := range []string{"AMZN_2012-06-21_34200000_57600000_message_5", "AMZN_2012-06-21_34200000_57600000_orderbook_5", "AAPL_2012-06-21_34200000_37800000_message_50"} {
		text := must(io.ReadAll(must(gzip.NewReader(bytes.NewReader(must(os.ReadFile(testenv.Shared(t, "data/lobster/"+name+".csv.gz"))))))))
		files[name+".csv"] = strings.Join(strings.SplitN(string(text), "\n", 4001)[:4000], "\n")
	}
	imported(t, files).checkBooks()
}
