package lobster

import (
	"testing"
	"time"

	"github.com/apache/arrow-go/v18/arrow"

	"github.com/nacre-markets/nacre/drop/columnar"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/internal/testenv"
)

// LOBSTER's free samples. The figures below were computed independently of Nacre.
const (
	amzn5  = "data/lobster/AMZN_2012-06-21_34200000_57600000_message_5.csv.gz"
	aapl1  = "data/lobster/AAPL_2012-06-21_34200000_57600000_message_1.csv.gz"
	aapl50 = "data/lobster/AAPL_2012-06-21_34200000_37800000_message_50.csv.gz"
)

func TestSampleExecutions(t *testing.T) {
	type totals struct{ rows, visible, hidden, notionalX10000 int64 }
	for name, want := range map[string]totals{
		amzn5:  {155935, 613248, 197507, 1805022489150},
		aapl1:  {118497, 1845964, 1004176, 16608462510950},
		aapl50: {91997, 350494, 183135, 3126921296100},
	} {
		l := newLake(t)
		got := totals{rows: mustImport(t, l, testenv.Shared(t, name))[0].Rows}
		scan(t, l, "executions", func(rows arrow.RecordBatch) {
			qty, _ := columnar.AppendValues(nil, columnOf(rows, "qty"))
			price, _ := columnar.AppendValues(nil, columnOf(rows, "price"))
			hidden, _ := columnar.AppendValues(nil, columnOf(rows, "hidden"))
			for i := range qty {
				got.hidden += qty[i] * hidden[i]
				got.visible += qty[i] * (1 - hidden[i])
				got.notionalX10000 += qty[i] * price[i] / 100
			}
		})
		if got != want {
			t.Errorf("%s: got %+v, want %+v", name, got, want)
		}
	}
}

// The first hour's rows of the 1-level file all occur in the 50-level file, in order.
func TestSampleRebuiltTop(t *testing.T) {
	type moment struct {
		row
		top market.Quote
	}
	inputs := must(pairUp([]string{testenv.Shared(t, aapl1), testenv.Shared(t, aapl50)}))
	var truth []moment
	must(inputs[0].read(t.Context(), func(float64) {}, func(_ market.Time, r *row, top *market.Quote) {
		if r.clock < 37800*time.Second {
			truth = append(truth, moment{*r, *top})
		}
	}))
	var shown market.Quote
	rebuild := transcriber{known: newResting(), emit: func(e event.Event) {
		if bbo, ok := e.(*event.BBO); ok {
			if shown = bbo.Venue; shown.AskQty > 0 && shown.Bid >= shown.Ask {
				t.Errorf("locked or crossed: %+v", shown)
			}
		}
	}}
	var found, equal int
	must(inputs[1].read(t.Context(), func(float64) {}, func(now market.Time, r *row, top *market.Quote) {
		if rebuild.row(now, r, top); found < len(truth) && *r == truth[found].row {
			if shown == truth[found].top {
				equal++
			}
			found++
		}
	}))
	t.Logf("the rebuilt top is right at %d of %d rows", equal, found)
	if found != 25641 || equal < 25541 {
		t.Error("a plain rebuild is right at 25541 of 25641")
	}
}

func TestSampleReplays(t *testing.T) {
	for name, want := range map[string]score{aapl50: {4055, 3989}, aapl1: {15099, 13911}, amzn5: {7922, 6826}} {
		l := newLake(t)
		wantReplay(t, l, testenv.Shared(t, name), want.compared, want.same)
		wantRows(t, l, "rejects", "reason")
	}
}
