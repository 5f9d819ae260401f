package lobster

import (
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/internal/textfile"
)

func TestBadRows(t *testing.T) {
	for row, cause := range map[string]string{
		"34201,1,12,100,100000":               "should have 6 fields and has 5",
		"34201,1,12,100,100000,1,5":           "should have 6 fields and has 7",
		"34201,8,12,100,100000,1":             "type 8",
		"34201,1,0,100,100000,1":              "order id 0",
		"34201,1,12,0,100000,1":               "size 0",
		"34201,4,12,-5,100000,1":              "size -5",
		"34201,1,12,,100000,1":                `size "" is not a number`,
		"34201,1,12,1e30,100000,1":            "too large",
		"34201,1,12,100,10.25,1":              "dollars times 10000",
		"34201,1,12,100,0,1":                  "price 0",
		"34201,1,12,100,9999999999,1":         "price 9999999999",
		"34201,1,12,100,100000,0":             "direction 0",
		"34201,7,0,0,2,-1":                    "-1 (halted)",
		"34200.19,1,12,100,100000,1":          "earlier than",
		"86400,1,12,100,100000,1":             "outside the day",
		"-0.5,1,12,100,100000,1":              "outside the day",
		"09:30:01,1,12,100,100000,1":          "seconds after midnight",
		"Time,Type,Id,Size,Price,Direction\n": "seconds after midnight",
	} {
		_, err := Import(t.Context(), newLake(t), []string{write(t, t.TempDir(), messageName, oneTrade+row)}, Options{})
		wantError(t, err, messageName+":3: ", cause, "download the file again")
	}
}

func TestBadFiles(t *testing.T) {
	const notLOBSTER = "not a LOBSTER message file"
	for name, c := range map[string]struct{ name, text, orderbook, want string }{
		"renamed":           {"xyz.csv", oneTrade, "", "rename it as TICKER_DATE_START_END_message_LEVELS.csv"},
		"impossible date":   {strings.Replace(messageName, "01-02", "02-30", 1), oneTrade, "", `"2024-02-30" is not a date`},
		"backward hours":    {strings.Replace(messageName, "378", "278", 1), oneTrade, "", "not a span of one day"},
		"prose":             {"notes.txt", strings.Repeat("Dear reader, hello.\n", 30), "", notLOBSTER},
		"another table":     {"bars.csv", "Date,O,H,L,C,V\n2024-01-02,1,2,1,2,90\n2024-01-03,1,2,1,2,90\n", "", notLOBSTER},
		"empty":             {messageName, "", "", notLOBSTER},
		"swapped":           {messageName, oneTradeBook, "", notLOBSTER},
		"damaged first row": {messageName, "n/a,1,10,5,100000,1\n" + oneTrade, "", `:1: time is in seconds after midnight, and "n/a"`},
		"cut first row":     {messageName, "34200,1\n" + oneTrade, "", ":1: the row should have 6 fields and has 2; correct"},
		"orderbook alone":   {orderbookName, oneTradeBook, "", "its message file is missing; put " + messageName},
		"short orderbook":   {messageName, oneTrade + "34201,5,0,1,1,1\n34202,5,0,1,1,1", oneTradeBook, "has 4 rows but"},
		"long orderbook":    {messageName, oneTrade, oneTradeBook + oneTradeBook, orderbookName + " has 4,"},
		"wide orderbook":    {messageName, oneTrade, "0,100100,1,100000,1\n", orderbookName + ":1: at depth 1 the row should have 4"},
		"bad level":         {messageName, oneTrade, "100100,-1,100000,1\n", orderbookName + ":1: -1 shares"},
	} {
		t.Run(name, func(t *testing.T) {
			dir := t.TempDir()
			if c.orderbook != "" {
				write(t, dir, orderbookName, c.orderbook)
			}
			_, err := Import(t.Context(), newLake(t), []string{write(t, dir, c.name, c.text)}, Options{})
			wantError(t, err, dir, c.want)
		})
	}
	_, err := Import(t.Context(), newLake(t), []string{filepath.Join(t.TempDir(), orderbookName)}, Options{})
	wantError(t, err, orderbookName, "does not exist")
}

func TestResavedCopiesAreTheSameData(t *testing.T) {
	l := newLake(t)
	mustImport(t, l, write(t, t.TempDir(), messageName, "34200.125,1,11,1000,100000,-1\n34200.2,4,11,40,100000,-1\n"))
	for name, text := range map[string]string{
		"windows":  "\ufeff34200.125,1,11,1000,100000,-1\r\n\r\n34200.2,4,11,40,100000,-1",
		"german":   "34200,125;1;11;1.000;100.000;-1\n34200,2;4;11;40;100.000;-1\n",
		"title":    "XYZ on 2 January\nt,a,b,c,d,e\n34200.125,1,11,1000,100000,-1\n34200.2,4,11,40,100000,-1\n",
		"floats":   "0,1,2,3,4,5\n3.4200125e+04,1.0,11.0,1e+03,1e+05,-1.0\n34200.2000,4.0,11.0,40.0,1e+05,-1.0\n",
		"columns":  ",Time,Type,Order ID,Price,Size,Direction\n0,34200.125,1,11,100000,1000,-1\n1,34200.2,4,11,100000,40,-1\n",
		"spacers":  ",34200.125,1,,11,1000,100000,-1,\n,34200.2,4,,11,40,100000,-1,\n",
		"a remark": "34200.125,1,11,1000,100000,-1,null\n34200.2,4,11,40,100000,-1,look here\n",
	} {
		got, err := Import(t.Context(), l, []string{write(t, t.TempDir(), messageName+".gz", text)}, Options{})
		if err != nil || !got[0].Already {
			t.Errorf("%s: got %+v, %v", name, got, err)
		}
	}
}

func TestFileThatChangesIsRefused(t *testing.T) {
	dir := t.TempDir()
	in := must(pairUp([]string{write(t, dir, messageName, oneTrade)}))[0]
	if err := in.survey(t.Context(), func(float64) {}); err != nil {
		t.Fatal(err)
	}
	write(t, dir, messageName, strings.Replace(oneTrade, "100000", "100100", 2))
	wantError(t, in.each(t.Context(), func(float64) {}, func(market.Time, *row, *market.Quote) {}), "changed while")
}

func FuzzParseRow(f *testing.F) {
	from := must(textfile.OpenRows(write(f, f.TempDir(), messageName, oneTrade)))
	f.Cleanup(func() { from.Close() })
	f.Add("34200.123456789012", "1", "11", "100", "100000", "-1")
	f.Add("3.42e4", "7", "0", "0", "-1", "-1")
	f.Add("86399,9", "6.0", "-1", "1,000", "$5", "+1")
	f.Fuzz(func(t *testing.T, clock, kind, id, size, price, direction string) {
		r, err := parseRow(from, [...]string{clock, kind, id, size, price, direction})
		if err != nil {
			return
		}
		valid := r.qty > 0 && r.price > 0 && r.price < 1_000_000*market.Dollar && r.side.String() != ""
		switch r.kind {
		case addRow, reduceRow, deleteRow, visibleRow:
			valid = valid && r.id > 0
		case hiddenRow:
		case crossRow:
			valid = valid || r.qty == 0
		default:
			valid = r.kind == haltRow && r.state != 0
		}
		if !valid || r.clock < 0 || r.clock >= 24*time.Hour {
			t.Errorf("accepted %+v", r)
		}
	})
}
