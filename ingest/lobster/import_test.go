package lobster

import (
	"slices"
	"strings"
	"testing"

	"github.com/nacre-markets/nacre/engine/market"
)

func TestImportMapsEveryType(t *testing.T) {
	l := newLake(t)
	path := write(t, t.TempDir(), messageName, `
34199.5,6,-1,500,100100,-1
34200.000000001999,1,11,100,100000,1
34201,1,12,50,100200,-1
34202,2,11,30,100000,1
34203,4,11,20,100000,1
34204,5,0,7,100150,-1
34205,4,9,5,100200,-1
34206,3,8,60,99900,1
34207,7,0,0,-1,-1
34208,7,0,0,0,-1
34209,6,-1,0,0,-1
34209,7,0,0,1,-1
37801,3,12,50,100200,-1
`)
	want := Imported{File: path, Symbol: "XYZ", Date: must(market.ParseDate("2024-01-02")), Rows: 13, Trades: 4, Shares: 532, Quotes: "rebuilt"}
	if got := mustImport(t, l, path); !slices.Equal(got, []Imported{want}) {
		t.Errorf("got %+v, want %+v", got, want)
	}
	wantRows(t, l, "sessions", "source opens closes", "imported 14:29:59.5 15:30:01")
	wantRows(t, l, "members", "mpid")
	wantRows(t, l, "orders", "ts symbol mpid order_id side price qty type tif",
		"14:30:00.000000001 XYZ - 11 buy 10.00 100 limit day",
		"14:30:01 XYZ - 12 sell 10.02 50 limit day")
	wantRows(t, l, "cancels", "order_id side price qty reason",
		"11 buy 10.00 30 member", "8 buy 9.99 60 member", "12 sell 10.02 50 member")
	wantRows(t, l, "executions", "order_id side price qty liquidity hidden bid ask nbb order_qty",
		"- sell 10.01 500 auction 0 - - - -",
		"11 buy 10.00 20 maker 0 10.00 10.02 - 100",
		"- sell 10.015 7 maker 1 10.00 10.02 - -",
		"9 sell 10.02 5 maker 0 10.00 10.02 - -")
	wantRows(t, l, "status", "ts state", "14:30:07 halted", "14:30:08 pre_open", "14:30:09 open")
	wantRows(t, l, "bbo", "bid bid_qty ask ask_qty nbb",
		"10.00 100 - - -", "10.00 100 10.02 50 -", "10.00 70 10.02 50 -", "10.00 50 10.02 50 -", "10.00 50 - - -")
	if note := selectRows(t, l, "sessions", "note"); !strings.Contains(note, messageName) || !strings.Contains(note, "approximate") {
		t.Errorf("note %q should name the file and call the quotes approximate", note)
	}
}

func TestRebuiltTopDropsLeftovers(t *testing.T) {
	l := newLake(t)
	mustImport(t, l, write(t, t.TempDir(), messageName, `
34201,1,1,10,100100,-1
34202,1,2,20,100200,-1
34203,1,3,30,100300,-1
34204,1,4,40,100200,1
34205,3,3,25,100300,-1
34206,1,4,15,100000,1
`))
	wantRows(t, l, "bbo", "bid bid_qty ask ask_qty", "- - 10.01 10", "10.02 40 10.03 30", "10.02 40 - -", "10.00 15 - -")
}

func TestQuotesFromOrderbookFile(t *testing.T) {
	l, dir := newLake(t), t.TempDir()
	write(t, dir, orderbookName, `
ask,ask size,bid,bid size
100500,300,100000,100
100500,300,100000,100
100500,300,-9999999999,0
9999999999,0,-9999999999,0
`)
	mustImport(t, l, write(t, dir, messageName, `
34201,1,11,100,100000,1
34202,5,0,5,100200,1
34203,4,11,100,100000,1
34204,3,7,300,100500,-1
`))
	wantRows(t, l, "bbo", "ts bid bid_qty ask ask_qty", "14:30:01 10.00 100 10.05 300", "14:30:03 - - 10.05 300", "14:30:04 - - - -")
	wantRows(t, l, "executions", "qty bid ask", "5 10.00 10.05", "100 10.00 10.05")
}

func TestFindsThePair(t *testing.T) {
	odd := "xyz_2024-01-02_34200000_37800000_MESSAGE_1 (1).TXT"
	for name, c := range map[string]struct {
		messages, orderbook string
		named               []int // 0 for the message file, 1 for the orderbook file
		quotes              string
	}{
		"alongside":           {messageName, orderbookName + ".gz", []int{0}, "orderbook file"},
		"glob":                {messageName + ".gz", orderbookName, []int{1, 0}, "orderbook file"},
		"orderbook only":      {messageName, orderbookName, []int{1}, "orderbook file"},
		"case and suffix":     {odd, orderbookName, []int{0}, "orderbook file"},
		"unfinished download": {messageName, orderbookName + ".part", []int{0}, "rebuilt"},
		"another depth":       {messageName, strings.Replace(orderbookName, "_1.", "_10.", 1), []int{0}, "rebuilt"},
	} {
		t.Run(name, func(t *testing.T) {
			dir := t.TempDir()
			files := []string{write(t, dir, c.messages, oneTrade), write(t, dir, c.orderbook, oneTradeBook)}
			var paths []string
			for _, i := range c.named {
				paths = append(paths, files[i])
			}
			got := mustImport(t, newLake(t), paths...)
			if len(got) != 1 || got[0].File != files[0] || got[0].Symbol != "XYZ" || got[0].Quotes != c.quotes {
				t.Errorf("got %+v, want XYZ from %s with quotes %q", got, files[0], c.quotes)
			}
		})
	}
}

func TestProgressRisesToOne(t *testing.T) {
	var seen []float64
	path := write(t, t.TempDir(), messageName, strings.Repeat(oneTrade[:26], 50_000))
	must(Import(t.Context(), newLake(t), []string{path}, Options{Progress: func(f float64) { seen = append(seen, f) }}))
	if len(seen) < 10 || !slices.IsSorted(seen) || seen[len(seen)-1] != 1 {
		t.Errorf("progress went %v", seen)
	}
}
