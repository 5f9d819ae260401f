package lobster

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"
	"testing"

	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/ingest/lake"
)

// trade writes a file with one trade, for a window given in seconds.
func trade(t *testing.T, symbol string, start, end, qty int) string {
	name := fmt.Sprintf("%s_2024-01-02_%d000_%d000_message_1.csv", symbol, start, end)
	return write(t, t.TempDir(), name, fmt.Sprintf("%d.1,1,11,100,100000,1\n%[1]d.2,4,11,%d,100000,1\n", start, qty))
}

func TestImportingTwiceAddsNothing(t *testing.T) {
	l, path := newLake(t), trade(t, "XYZ", 34200, 37800, 40)
	if got := mustImport(t, l, path, trade(t, "XYZ", 34200, 37800, 40)); got[0].Already || !got[1].Already {
		t.Errorf("within one call: %+v", got)
	}
	before := listing(l)
	if got := must(Import(t.Context(), l, []string{path}, Options{Replace: true})); !got[0].Already || got[0].Shares != 40 {
		t.Errorf("in a second call: %+v", got)
	}
	if listing(l) != before {
		t.Error("the second call changed the data directory")
	}
	wantRows(t, l, "executions", "qty", "40")
}

func TestSymbolsAndHoursLiveSideBySide(t *testing.T) {
	l := newLake(t)
	mustImport(t, l, trade(t, "XYZ", 34200, 37800, 40), trade(t, "ABC", 34200, 37800, 40))
	mustImport(t, l, trade(t, "XYZ", 37800, 41400, 5))
	wantRows(t, l, "executions", "symbol qty trade_id exec_id",
		"XYZ 40 10000000001 10000000001", "ABC 40 20000000001 20000000001", "XYZ 5 30000000001 30000000001")
}

func TestOverlap(t *testing.T) {
	l, whole, first := newLake(t), trade(t, "XYZ", 34200, 57600, 9), trade(t, "XYZ", 34200, 37800, 1)
	mustImport(t, l, first, trade(t, "XYZ", 37800, 41400, 2), trade(t, "ABC", 34200, 37800, 3))

	_, err := Import(t.Context(), l, []string{whole}, Options{})
	wantError(t, err, whole, messageName, "09:30:00 to 10:30:00", "--replace", "--data")
	_, err = Import(t.Context(), l, []string{first, whole}, Options{Replace: true})
	wantError(t, err, first, whole, "leave one out")
	wantRows(t, l, "executions", "symbol qty", "XYZ 1", "XYZ 2", "ABC 3")

	must(Import(t.Context(), l, []string{whole}, Options{Replace: true}))
	wantRows(t, l, "executions", "symbol qty", "ABC 3", "XYZ 9")
}

func TestOrderbookFileMakesDifferentData(t *testing.T) {
	l, dir := newLake(t), t.TempDir()
	path := write(t, dir, messageName, oneTrade)
	mustImport(t, l, path)
	write(t, dir, orderbookName, oneTradeBook)
	_, err := Import(t.Context(), l, []string{path}, Options{})
	wantError(t, err, "without an orderbook file", "--replace")
}

func TestFailureLeavesNothing(t *testing.T) {
	good, bad := trade(t, "XYZ", 34200, 37800, 40), trade(t, "ABC", 34200, 37800, 0)
	used := newLake(t)
	mustImport(t, used, trade(t, "XYZ", 34200, 57600, 1))
	for _, l := range []*lake.Lake{newLake(t), used} {
		before := listing(l)
		_, err := Import(t.Context(), l, []string{good, bad}, Options{Replace: true})
		wantError(t, err, bad+":2:")

		// The first file is staged by the time that this interrupts the second.
		ctx, interrupt := context.WithCancel(t.Context())
		long := write(t, t.TempDir(), strings.Replace(messageName, "XYZ", "ABC", 1), strings.Repeat(oneTrade[:26], 20_000))
		o := Options{Replace: true, Progress: func(f float64) {
			if f > 0.7 {
				interrupt()
			}
		}}
		if _, err := Import(ctx, l, []string{good, long}, o); !errors.Is(err, context.Canceled) {
			t.Errorf("interrupted, got %v", err)
		}
		if listing(l) != before {
			t.Error("the data directory changed")
		}
	}
}

// racing imports path, while another import commits after this one has chosen its stream.
func racing(t *testing.T, l *lake.Lake, path, other string, otherOptions Options) ([]Imported, error) {
	var once sync.Once
	return Import(t.Context(), l, []string{path}, Options{Progress: func(f float64) {
		if f > surveyShare {
			once.Do(func() { must(Import(t.Context(), l, []string{other}, otherOptions)) })
		}
	}})
}

func TestConflictStartsOver(t *testing.T) {
	xyz, l := trade(t, "XYZ", 34200, 37800, 1), newLake(t)
	must(racing(t, l, xyz, trade(t, "ABC", 34200, 37800, 2), Options{}))
	wantRows(t, l, "executions", "symbol trade_id", "ABC 10000000001", "XYZ 20000000001")

	l = newLake(t)
	if got := must(racing(t, l, xyz, xyz, Options{})); !got[0].Already {
		t.Errorf("the same file twice at once: %+v", got)
	}
	wantRows(t, l, "executions", "qty", "1")

	// The second hour is free until the whole day replaces the first.
	_, err := racing(t, l, trade(t, "XYZ", 37800, 41400, 2), trade(t, "XYZ", 34200, 57600, 3), Options{Replace: true})
	wantError(t, err, "would count twice")
	wantRows(t, l, "executions", "qty", "3")
}

func TestConcurrentImports(t *testing.T) {
	l := newLake(t)
	var group sync.WaitGroup
	for _, symbol := range []string{"A", "B", "C", "D"} {
		path := trade(t, symbol, 34200, 37800, 1)
		group.Go(func() {
			if _, err := Import(t.Context(), l, []string{path}, Options{}); err != nil {
				t.Error(err)
			}
		})
	}
	group.Wait()
	wantRows(t, l, "executions", "trade_id", "10000000001", "20000000001", "30000000001", "40000000001")
}

func TestFullDayAndForeignStreams(t *testing.T) {
	in := must(pairUp([]string{trade(t, "XYZ", 34200, 37800, 1)}))[0]
	opens, closes := in.date.Hours()
	place := func(symbol, source string) (*plan, error) {
		p := &plan{destination: &destination{venue: "v", source: market.Replayed, streamsMax: 1, replace: true}}
		p.held = []lake.Stream{{
			Stream: market.Stream{Date: in.date, Venue: "v", Engine: 1},
			Source: source, Input: "other", Opens: opens, Closes: closes, Underlyings: []string{symbol},
		}}
		return p, p.place(in)
	}
	_, err := place("ABC", market.Replayed)
	wantError(t, err, "the most a day holds")
	_, err = place("XYZ", market.Simulated)
	wantError(t, err, "overlaps a simulated session")
	if p := must(place("XYZ", market.Replayed)); len(p.drops) != 1 || p.placed[0].session.Engine != 1 {
		t.Errorf("a replacement in a full day: %+v", p)
	}
}
