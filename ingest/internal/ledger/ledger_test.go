package ledger

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/nacre-markets/nacre/drop/columnar"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/ingest/lake"
)

func TestAnOrdersLife(t *testing.T) {
	const log = `order order=9 client=a size=10 price=1.5; fill exec=1 order=9 client=a qty=4;
		replace order=9 client=b orig=a size=8 cum=4 price=1.6; fill exec=2 order=9 client=b qty=1;
		other arm at=1; cancel order=9 client=c orig=b cum=5 arm at=1; reject client=d; reject client=d at=5; other bid=1; other bid=2`
	r := newRig(t)
	r.record(log)
	if s := r.record(log); s.Duplicate != 10 {
		t.Errorf("again: %+v", s)
	}
	id := r.rows("orders", "order_id")
	r.want("orders", "qty entered_qty replaces", "10 10 -", "4 8 "+id[0])
	r.want("executions", "order_id qty", id[0]+" 4", id[1]+" 1")
	r.want("cancels", "order_id qty price reason protection_seq", id[0]+" 6 1.5 replaced -", id[1]+" 3 1.6 arm "+r.rows("protections", "seq")[0])
	r.want("protections", "underlying mpid kind", "XYZ FIRM arm")
	r.want("rejects", "client_ref", "d", "d")
	r.want("bbo", "symbol bid_qty ask", "XYZ 1 -", "XYZ 1 -")
}

func TestADayGrows(t *testing.T) {
	r := newRig(t)
	r.options.FeesOn = func(market.Date) (string, []market.FeeRate) { return "example", []market.FeeRate{{Maker: market.Cent}} }
	r.record("fill exec=1")
	r.want("fee_rates", "maker")
	r.record("fill exec=2 member=NEW symbol=0491563 at=-60 native; fill exec=3 native")
	r.record("fill exec=4 native")
	r.want("members", "mpid firm", "FIRM FIRM", "NEW NEW")
	r.want("instruments", "symbol product_id", "XYZ 1", "0491563 2")
	r.want("fee_rates", "maker", "0.01")
	r.want("sessions", "fee_schedule", "-", "example")
	streams, err := r.lake.Streams(t.Context())
	check(t, err)
	if s := streams[0]; len(streams) != 1 || s.Closes-s.Opens != 60e9 || fmt.Sprint(s.Underlyings) != "[XYZ 0491563]" {
		t.Errorf("streams: %+v", streams)
	}

	r.options.Replace = true
	r.record("fill exec=1 member=RIGHT")
	r.want("executions", "mpid", "RIGHT")
}

func TestManyCommitsBesideAnotherImport(t *testing.T) {
	r := newRig(t)
	live := r.open()
	for i := range 20 {
		if i == 10 {
			r.record("fill exec=e10; bust exec=b ref=e19")
		}
		r.add(live, fmt.Sprintf("fill exec=e%d", i))
		live.Put("resume", []byte(strconv.Itoa(i)))
		check(t, live.Commit())
	}
	resume, err := os.ReadFile(filepath.Join(r.lake.Dir(), "resume"))
	check(t, err)
	if rows := r.rows("executions", "exec_ref"); len(rows) != 21 || rows[19] != "e19" || rows[20] != "b" || string(resume) != "19" {
		t.Errorf("executions %v, resuming at %s", rows, resume)
	}

	r.add(live, "fill exec=x")
	r.record("fill exec=x")
	if err := live.Commit(); !errors.Is(err, lake.ErrConflict) {
		t.Errorf("the loser of a race got %v", err)
	}
}

func TestAnotherKindOfDayIsLeftAlone(t *testing.T) {
	r := newRig(t)
	txn, err := r.lake.Begin()
	check(t, err)
	defer txn.Close()
	stream := market.Stream{Date: monday + 1, Venue: DefaultVenue, Engine: 2}
	check(t, txn.Create(stream).Write(&columnar.Batch{Stream: stream, First: 1, Last: 1, Session: &market.Session{Source: market.Simulated}}))
	check(t, txn.Commit(t.Context()))

	r.options.Replace = true
	l := r.open()
	r.add(l, "fill exec=1")
	if err := l.Add(message(t, "fill exec=1 day=1")); err == nil || !strings.Contains(err.Error(), "--venue") {
		t.Errorf("got %v", err)
	}
	l.Close()
	if streams, err := r.lake.Streams(t.Context()); err != nil || len(streams) != 1 {
		t.Errorf("the lake holds %+v, %v", streams, err)
	}
}

func TestNumbers(t *testing.T) {
	r := newRig(t)
	s := r.record("fill exec=1 price=10.49109059; fill exec=2 price=-.2500000000; fill exec=3 price=1e3; fill exec=4 price=999999999999.9999995")
	r.want("executions", "price exact_price", "10.491091 10.49109059", "-0.25 -")
	if s.Skipped != 2 || !noted(s, notePriceRounded) || fmt.Sprint(s.Skips[0].Places) != "[{log 3} {log 4}]" {
		t.Errorf("summary: %+v", s)
	}
	for text, want := range map[string]string{
		"100.00": "100 ", "0.5": "0 " + FractionalQty, "1.0000001": "0 " + FractionalQty,
		"-1": "0 " + BadQty, "": "0 " + BadQty, ".": "0 " + BadQty, "1000000000000": "0 " + BadQty,
	} {
		if qty, reason := ParseQty([]byte(text)); fmt.Sprintf("%d %s", qty, reason) != want {
			t.Errorf("%q is %d, %q", text, qty, reason)
		}
	}
}

// flood adds n fills over some interleaved days, reusing one Record.
func flood(t testing.TB, l *Ledger, first, n, days int) {
	r := message(t, "fill")
	start := r.Time
	for i := first; i < first+n; i++ {
		r.Line, r.Time = int64(i+1), start+market.Time(i)*1e3+market.Time(i%days)*dayNanos
		r.ExecID = strconv.AppendInt(append(r.ExecID[:0], 'E'), int64(i), 10)
		r.OrderID = strconv.AppendInt(r.OrderID[:0], int64(i/3+1), 10)
		r.ClOrdID = append(append(r.ClOrdID[:0], 'C'), r.OrderID...)
		r.Qty, r.Price = market.Qty(1+i%97), market.Price(1+i%1013)*market.Cent
		if err := l.Add(r); err != nil {
			t.Fatal(err)
		}
	}
}

func TestMoreThanMemoryHolds(t *testing.T) {
	const n = max(tailFacts, (openDaysMax+1)*batchRows) + 5000
	r := newRig(t)
	l := r.open()
	flood(t, l, 0, n, openDaysMax+1)
	flood(t, l, 0, n, openDaysMax+1)
	r.add(l, "bust exec=b ref=E5 at=9")
	check(t, l.Commit())
	if s := l.Summary(); s.Fills != n || s.Duplicate != n || s.Busts != 1 || len(s.Notes) != 0 {
		t.Errorf("summary: %+v", s)
	}
	l = r.open()
	flood(t, l, 10, n, openDaysMax+1)
	if s := l.Summary(); s.Fills != 10 {
		t.Errorf("an overlapping file added %d fills, not 10", s.Fills)
	}
}

func TestAFillAllocatesNothing(t *testing.T) {
	const n = 20_000
	l, first := newRig(t).open(), 0
	if allocations := testing.AllocsPerRun(1, func() { flood(t, l, first, n, 1); first += n }); allocations > n/4 {
		t.Errorf("%d fills took %v allocations", n, allocations)
	}
}

func BenchmarkFills(b *testing.B) {
	l := newRig(b).open()
	b.ReportAllocs()
	flood(b, l, 0, b.N, 1)
	check(b, l.Commit())
}
