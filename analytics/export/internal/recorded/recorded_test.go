package recorded

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nacre-markets/nacre/engine/config"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/journal"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/sim"
	"github.com/nacre-markets/nacre/ingest/lake"
	"github.com/nacre-markets/nacre/ingest/record"
	"github.com/nacre-markets/nacre/queries"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func snapshotOf(t *testing.T, l *lake.Lake) *lake.Snapshot {
	snapshot := must(l.Snapshot(t.Context()))
	t.Cleanup(func() { _ = snapshot.Close() })
	return snapshot
}

// firstFormat is a served day, with members' ports, from before any column was added.
func firstFormat(t *testing.T) *lake.Snapshot {
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS("../../../../cmd/nacre/testdata/format1/served")); err != nil {
		t.Fatal(err)
	}
	return snapshotOf(t, must(lake.Open(dir, queries.Views())))
}

// unkept clears from an event what the package's contract says that it lacks.
// Ports are numbered afresh, so it returns an order's by name.
func unkept(e event.Event, ports []market.Port) (port string) {
	switch e := e.(type) {
	case *event.Start:
		var late []string
		for _, symbol := range e.Rules.LateClose {
			if slices.Contains(e.Underlyings, symbol) {
				late = append(late, symbol)
			}
		}
		var stocks []market.StockTerms
		for _, symbol := range e.Underlyings {
			i := slices.IndexFunc(e.Rules.Equities.Stocks, func(s market.StockTerms) bool { return s.Symbol == symbol })
			if i >= 0 && e.Rules.Equities.Stocks[i] != (market.StockTerms{Symbol: symbol}) {
				stocks = append(stocks, e.Rules.Equities.Stocks[i])
			}
		}
		e.Session = market.Session{
			Rules:  market.Rules{LateClose: late, Equities: market.EquityRules{Stocks: stocks}},
			Stream: e.Stream, Source: e.Source, Input: e.Input, Opens: e.Opens, Closes: e.Closes, Underlyings: e.Underlyings, Members: e.Members,
		}
	case *event.Listed:
		e.Legs = append([]market.Leg(nil), e.Legs...)
	case *event.Accepted:
		if e.Port != 0 {
			port, e.Port = cmp.Or(ports[e.Port-1].Username, ports[e.Port-1].CompID), 0
		}
	case *event.Canceled:
		e.ClientID = 0
	case *event.Executed:
		for _, q := range []*market.Quote{&e.AtTrade.Venue, &e.AtTrade.National, &e.AtReceipt.Venue, &e.AtReceipt.National} {
			q.BidQty, q.AskQty = 0, 0
		}
	}
	return port
}

func TestReading(t *testing.T) {
	l := must(lake.Open(t.TempDir(), queries.Views()))
	day := sim.Day{Config: must(config.Load("")), Date: must(market.ParseDate("2026-03-16")), Seed: 1, Events: 60_000}
	day.Config.Venue.LateClose = []string{"BOLT", "SPY"}
	must(record.Simulate(t.Context(), l, day, func(string) bool { return false }))
	t.Run("gives the journal's events", func(t *testing.T) { testSameAsJournal(t, l) })
	t.Run("several keeps time and each sequence", func(t *testing.T) { testPlay(t, snapshotOf(t, l)) })
	t.Run("refuses what is not whole", func(t *testing.T) { testRefusals(t, l) })
}

func testSameAsJournal(t *testing.T, l *lake.Lake) {
	var ported int
	for _, snapshot := range []*lake.Snapshot{snapshotOf(t, l), firstFormat(t)} {
		for i := range snapshot.Streams {
			s := &snapshot.Streams[i]
			r := must(open(t.Context(), snapshot, s))
			defer r.close()
			file := must(os.Open(filepath.Join(snapshot.Lake().Dir(), journal.Path(s.Stream))))
			defer file.Close()
			wantPorts, gotPorts := must(journal.ReadSession(snapshot.Lake().Dir(), s.Stream)).Ports, r.start.Ports
			compare := func(want event.Event) {
				got := r.next()
				port := unkept(want, wantPorts)
				if unkept(got, gotPorts) != port || !reflect.DeepEqual(got, want) {
					t.Fatalf("%v (%v), port %q:\n got %T %+[4]v\nwant %T %+[5]v", s.Stream, r.err, port, got, want)
				}
				if port != "" {
					ported++
				}
			}
			var err error
			for in := journal.NewReader(file, file.Name()); err == nil; {
				err = in.Next(compare)
			}
			if e := r.next(); !errors.Is(err, io.EOF) || e != nil || r.err != nil {
				t.Errorf("at the journal's end (%v) the lake has %+v, %v", err, e, r.err)
			}
		}
	}
	if ported == 0 {
		t.Error("no order came through a port")
	}
}

// fill gives every field a value, so that one which the lake or the reader forgets is noticed.
func fill(v reflect.Value) {
	switch {
	case v.Kind() == reflect.Struct:
		for _, field := range v.Fields() {
			fill(field)
		}
	case v.Kind() == reflect.Array:
		for i := range v.Len() {
			fill(v.Index(i))
		}
	case v.Type() == reflect.TypeFor[event.Parties]():
		v.SetString(string(event.NewParties("on", "behalf", "of")))
	case v.Type() == reflect.TypeFor[time.Duration]():
		v.SetInt(int64(time.Second))
	case v.Kind() == reflect.String:
		v.SetString("A")
	case v.Kind() == reflect.Bool:
		v.SetBool(true)
	case v.CanInt():
		v.SetInt(1)
	case v.CanUint():
		v.SetUint(1)
	}
}

func TestEveryFieldComesBack(t *testing.T) {
	stream := market.Stream{Date: must(market.ParseDate("2026-03-16")), Venue: market.PearlOptions, Engine: 1}
	ports := []market.Port{{FIXTerms: market.FIXTerms{CompID: "LINE"}}}
	start := &event.Start{Session: market.Session{
		Stream: stream, Source: market.Imported, Underlyings: []string{"A"}, Ports: ports, Rules: market.Rules{LateClose: []string{"A"}},
		Members: []market.Member{{MPID: "ALPA", Firm: "ALPHA", Role: market.EEM, ClearingNumber: 7}},
	}}
	listed, setting := new(event.Listed), new(event.Setting)
	events := []event.Event{
		start, listed, setting, new(event.Accepted), new(event.Rejected), new(event.Repriced), new(event.Executed), new(event.Canceled),
		new(event.Protection), new(event.BBO), new(event.Status), new(event.Underlying), new(event.Risk), new(event.Route), new(event.Conditioned),
	}
	for _, e := range events[1:] {
		fill(reflect.ValueOf(e).Elem())
	}
	listed.Legs = []market.Leg{{Instrument: 1, Side: market.Sell, Ratio: 2}}
	setting.Multipliers = [market.Origins]int{} // a deletion has none
	if want := len(new(reference).tables()) + 1; len(events) != want {
		t.Errorf("%d kinds of event are tried, of %d", len(events), want)
	}

	l := must(lake.Open(t.TempDir(), queries.Views()))
	txn := must(l.Begin())
	defer txn.Close()
	err := record.Events(txn, stream, func(emit event.Sink) error {
		for _, e := range events {
			emit(e)
		}
		return nil
	})
	if err = cmp.Or(err, txn.Commit(t.Context())); err != nil {
		t.Fatal(err)
	}
	snapshot := snapshotOf(t, l)
	r := must(open(t.Context(), snapshot, &snapshot.Streams[0]))
	defer r.close()
	gotPorts := r.start.Ports
	for _, want := range events {
		if got := r.next(); unkept(got, gotPorts) != unkept(want, ports) || !reflect.DeepEqual(got, want) {
			t.Errorf("%v\n got %T %+[2]v\nwant %T %+[3]v", r.err, got, want)
		}
	}
}

// order fails at an event that is out of sequence or of time.
type order struct {
	now       market.Time
	seqs, end []uint64
}

func (o *order) Event(stream int, e event.Event) error {
	if o.seqs[stream]++; e.Header().Seq != o.seqs[stream] || e.Header().Time < o.now {
		return fmt.Errorf("stream %d has %+v as event %d, after time %d", stream, e, o.seqs[stream], o.now)
	}
	o.now = e.Header().Time
	return nil
}

func (o *order) End(stream int, _ bool) error {
	o.end[stream] = o.seqs[stream]
	return nil
}

// play returns the event at which each stream ended.
func play(ctx context.Context, snapshot *lake.Snapshot) ([]uint64, error) {
	d := Day{Snapshot: snapshot, Omits: func(market.Instrument) bool { return false }, Progress: func(uint64) {}}
	for i := range snapshot.Streams {
		d.Streams = append(d.Streams, &snapshot.Streams[i])
	}
	o := order{seqs: make([]uint64, len(d.Streams)), end: make([]uint64, len(d.Streams))}
	return o.end, d.Play(ctx, &o)
}

func testPlay(t *testing.T, snapshot *lake.Snapshot) {
	var want []uint64
	for _, s := range snapshot.Streams {
		want = append(want, s.Last)
	}
	got, err := play(t.Context(), snapshot)
	if err != nil || len(got) < 2 || !slices.Equal(got, want) {
		t.Errorf("played %v of %v: %v", got, want, err)
	}
}

func testRefusals(t *testing.T, l *lake.Lake) {
	for want, spoil := range map[string]func(*lake.Snapshot, func()){
		"is not in the lake": func(s *lake.Snapshot, _ func()) {
			for i, part := range s.Streams[0].Parts {
				s.Streams[0].Parts[i].Files = slices.DeleteFunc(part.Files, func(f lake.File) bool { return f.Table == "status" })
			}
		},
		"engine 1, which lists the members": func(s *lake.Snapshot, _ func()) { s.Streams = s.Streams[1:] },
		context.Canceled.Error():            func(_ *lake.Snapshot, cancel func()) { cancel() },
	} {
		snapshot := snapshotOf(t, l)
		ctx, cancel := context.WithCancel(t.Context())
		spoil(snapshot, cancel)
		_, err := play(ctx, snapshot)
		if cancel(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
