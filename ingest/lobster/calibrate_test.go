package lobster

import (
	"compress/gzip"
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/nacre-markets/nacre/engine"
	"github.com/nacre-markets/nacre/engine/config"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/sim"
	"github.com/nacre-markets/nacre/engine/sim/stocks"
	"github.com/nacre-markets/nacre/internal/testenv"
)

const daySeconds = 23_400

// tally measures a day, real or simulated, with nothing from the reader or the fit.
type tally struct {
	bids, asks              []float64 // in dollars, as each second ends
	bid, ask                float64
	sizes                   []float64
	cancels, trades, hidden float64
	volume                  [13]float64 // by half hour
}

func (d *tally) quote(second, bid, ask float64) {
	for len(d.bids) < min(int(second), daySeconds) {
		d.bids, d.asks = append(d.bids, d.bid), append(d.asks, d.ask)
	}
	d.bid, d.ask = bid, ask
}

func middle(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }

func (d *tally) spread(seconds int) float64 {
	var spreads []float64
	for i, bid := range d.bids[:min(seconds, len(d.bids))] {
		spreads = append(spreads, d.asks[i]-bid)
	}
	return middle(spreads)
}

// returns gives, for one-minute returns, their deviation, their excess kurtosis,
// and the mean autocorrelation of their sizes at lags 1 to 10.
func (d *tally) returns() (deviation, kurtosis, clustering float64) {
	var sizes []float64
	var m1, m2, m4 float64
	for i := 119; i < len(d.bids); i += 60 {
		r := math.Abs(math.Log((d.bids[i] + d.asks[i]) / (d.bids[i-60] + d.asks[i-60])))
		sizes, m1, m2, m4 = append(sizes, r), m1+r, m2+r*r, m4+r*r*r*r
	}
	n := float64(len(sizes))
	m1, m2, m4 = m1/n, m2/n, m4/n
	for lag := 1; lag <= 10; lag++ {
		for i, size := range sizes[lag:] {
			clustering += (size - m1) * (sizes[i] - m1) / (n * (m2 - m1*m1)) / 10
		}
	}
	return math.Sqrt(m2), m4/(m2*m2) - 3, clustering
}

func numbers(path string) (rows [][]float64) {
	file := must(os.Open(path))
	defer file.Close()
	for _, cells := range must(csv.NewReader(must(gzip.NewReader(file))).ReadAll()) {
		row := make([]float64, 4)
		for i := range row {
			row[i] = must(strconv.ParseFloat(cells[i], 64))
		}
		rows = append(rows, row)
	}
	return rows
}

func realDay(path string) *tally {
	d, books := new(tally), numbers(strings.Replace(path, "_message_", "_orderbook_", 1))
	for i, row := range numbers(path) {
		switch row[1] {
		case 1:
			d.sizes = append(d.sizes, row[3])
		case 2, 3:
			d.cancels++
		case 4:
			d.trades++
		case 5:
			d.hidden++
		}
		d.quote(row[0]-34_200, books[i][2]/1e4, books[i][0]/1e4)
	}
	return d
}

func simulatedDay(t *testing.T, model *stocks.Model, seed uint64) *tally {
	defaults, date := must(config.Load("")), must(market.ParseDate("2026-03-16"))
	opens, _ := date.Hours()
	d := new(tally)
	watch := func(e event.Event) {
		second := time.Duration(e.Header().Time - opens).Seconds()
		switch e := e.(type) {
		case *event.Accepted:
			d.sizes = append(d.sizes, float64(e.Qty))
		case *event.Canceled:
			d.cancels++
		case *event.Executed:
			d.trades += 0.5
			d.volume[int(second/1800)] += float64(e.Qty)
		case *event.BBO:
			d.quote(second, float64(e.Venue.Bid)/1e6, float64(e.Venue.Ask)/1e6)
		}
	}
	summary, err := sim.Run(t.Context(), sim.Day{Config: defaults, Date: date, Seed: seed, Equities: true, Stock: model},
		func(s market.Session, now market.Time, members event.Sink) (engine.Applier, error) {
			return engine.Launch(s, now, func(e event.Event) { watch(e); members(e) })
		})
	if err != nil || summary.Notes != nil {
		t.Fatalf("seed %d: %v, %q", seed, err, summary.Notes)
	}
	return d
}

func withinAQuarter(t *testing.T, what string, got, want float64) {
	t.Helper()
	if t.Logf("%s: %.4g against %.4g", what, got, want); !(math.Abs(got/want-1) <= 0.25) {
		t.Errorf("%s is off by more than a quarter", what)
	}
}

func calibrated(t *testing.T, path string) (*stocks.Model, string) {
	model, notes, err := Calibrate(t.Context(), path)
	if err != nil {
		t.Fatal(err)
	}
	return model, strings.Join(notes, "\n")
}

func TestADayCalibratedOnAMZNResemblesIt(t *testing.T) {
	path := testenv.Shared(t, "data/lobster/AMZN_2012-06-21_34200000_57600000_message_5.csv.gz")
	want := realDay(path)
	volatility, _, _ := want.returns()
	model, _ := calibrated(t, path)
	for seed := uint64(1); seed <= 5; seed++ {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			got := simulatedDay(t, model, seed)
			deviation, kurtosis, clustering := got.returns()
			withinAQuarter(t, "median spread", got.spread(daySeconds), want.spread(daySeconds))
			withinAQuarter(t, "median order size", middle(got.sizes), middle(want.sizes))
			withinAQuarter(t, "cancels to a displayed trade", got.cancels/got.trades, want.cancels/want.trades)
			withinAQuarter(t, "cancels to any trade", got.cancels/got.trades, want.cancels/(want.trades+want.hidden))
			withinAQuarter(t, "cancels", got.cancels, want.cancels)
			withinAQuarter(t, "volatility", deviation, volatility)
			// For 389 independent normal returns, these bounds are two standard errors.
			if t.Logf("kurtosis %.2f, clustering %.3f", kurtosis, clustering); kurtosis < 0.5 || clustering < 0.032 {
				t.Error("the returns lack heavy tails or clustering")
			}
			if v, midday := got.volume, middle(got.volume[4:9]); min(v[0], v[12]) < 1.2*midday {
				t.Errorf("the volume is no U: %v", v)
			}
		})
	}
}

// The hour has no orderbook file, so the day's file of one level is the judge of both.
func TestOneLevelOrOneHourOfAAPLIsEnough(t *testing.T) {
	oneLevel := testenv.Shared(t, "data/lobster/AAPL_2012-06-21_34200000_57600000_message_1.csv.gz")
	oneHour := testenv.Shared(t, "data/lobster/AAPL_2012-06-21_34200000_37800000_message_50.csv.gz")
	want := realDay(oneLevel)
	volatility, _, _ := want.returns()
	for path, note := range map[string]string{oneLevel: "39% of the file's orders end out of its sight", oneHour: "covers 09:30 to 10:30"} {
		model, notes := calibrated(t, path)
		if !strings.Contains(notes, note) {
			t.Errorf("the notes lack %q:\n%s", note, notes)
		}
		got := simulatedDay(t, model, 1)
		deviation, _, _ := got.returns()
		withinAQuarter(t, "the day's median spread", got.spread(daySeconds), want.spread(daySeconds))
		withinAQuarter(t, "the first hour's", got.spread(3600), want.spread(3600))
		withinAQuarter(t, "median order size", middle(got.sizes), middle(want.sizes))
		withinAQuarter(t, "volatility", deviation, volatility)
	}
}

func TestAFileThatSaysTooLittleIsRefused(t *testing.T) {
	// Each round rests a bid and an offer, cancels one and trades the other.
	rounds := func(n int, from, gap float64, askSide int) (text string) {
		for i := range n {
			text += fmt.Sprintf("%[1]f,1,%[2]d,100,100000,1\n%[1]f,1,%[3]d,100,100200,%[4]d\n%[5]f,3,%[2]d,100,100000,1\n%[5]f,4,%[3]d,100,100200,%[4]d\n",
				from+float64(i)*gap, 2*i+1, 2*i+2, askSide, from+(float64(i)+0.9)*gap)
		}
		return text
	}
	for name, c := range map[string]struct{ rows, want string }{
		"enough":          {rounds(300, 43_200, 7, -1), ""},
		"five minutes":    {rounds(300, 34_200, 1, -1), "too short to calibrate on: its regular hours hold 5m0s, 600 orders, 300 cancels and 300 displayed trades"},
		"few orders":      {rounds(100, 34_200, 60, -1), "200 orders"},
		"before the open": {rounds(300, 30_000, 7, -1), "hold 0s, 0 orders"},
		"no offers":       {rounds(300, 34_200, 7, 1), "never shows a bid below an offer"},
	} {
		path := write(t, t.TempDir(), "TINY_2012-06-21_0_57600000_message_5.csv", c.rows)
		model, _, err := Calibrate(t.Context(), path)
		switch {
		case c.want != "" && (err == nil || !strings.Contains(err.Error(), c.want)):
			t.Errorf("%s: got %v, want %q", name, err, c.want)
		case c.want == "" && (err != nil || model.Price != 10*market.Dollar+market.Cent || math.Round(model.Spread) != 2):
			t.Errorf("%s: got %v and %+v, want 10.01 and two ticks", name, err, model)
		}
	}
}
