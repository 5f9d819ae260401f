package realism

import (
	"compress/gzip"
	"encoding/csv"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/nacre-markets/nacre/ingest/lobster"
	"github.com/nacre-markets/nacre/internal/testenv"
)

// twin is what a plain walk through a full day's LOBSTER files finds, with neither the lake nor SQL.
type twin struct {
	types                                        [8]float64
	sizes, gaps, behind, toCancel, toFill, signs []float64
	mids, spreads, depths                        []float64 // at the end of each second
	volumes                                      [78]float64
}

func readRows(path string) [][]string {
	f := must(os.Open(path))
	defer f.Close()
	return must(csv.NewReader(must(gzip.NewReader(f))).ReadAll())
}

func walk(path string) (w twin) {
	number := func(text string) float64 { return must(strconv.ParseFloat(text, 64)) }
	books := readRows(strings.Replace(path, "_message_", "_orderbook_", 1))
	added, canceled, filled, incoming := map[string]int{}, map[string]bool{}, map[string]bool{}, map[[2]int]bool{}
	var ask, askSize, bid, bidSize float64
	sampleUntil := func(second int) {
		for len(w.mids) < second {
			w.mids, w.spreads, w.depths = append(w.mids, (ask+bid)/2), append(w.spreads, (ask-bid)/1e4), append(w.depths, (askSize+bidSize)/2)
		}
	}
	lastAdd := -1
	for i, m := range readRows(path) {
		whole, fraction, _ := strings.Cut(m[0], ".")
		second := must(strconv.Atoi(whole)) - 34200
		ns := second*1e9 + must(strconv.Atoi((fraction + "000000000")[:9]))
		kind, id, size, limit, side := int(number(m[1])), m[2], number(m[3]), number(m[4]), number(m[5])
		sampleUntil(second)
		w.types[kind]++
		since, seen := added[id]
		switch {
		case kind == 1:
			if lastAdd >= 0 {
				w.gaps = append(w.gaps, float64(ns-lastAdd)/1e9)
			}
			if i > 0 {
				w.behind = append(w.behind, map[float64]float64{1: bid - limit, -1: limit - ask}[side]/1e4)
			}
			w.sizes, added[id], lastAdd = append(w.sizes, size), ns, ns
		case kind <= 3 && seen && !canceled[id]:
			w.toCancel, canceled[id] = append(w.toCancel, float64(ns-since)/1e9), true
		case kind == 4 && seen && !filled[id]:
			w.toFill, filled[id] = append(w.toFill, float64(ns-since)/1e9), true
		}
		if key := [2]int{ns, int(side)}; kind == 4 && !incoming[key] {
			w.signs, incoming[key] = append(w.signs, -side), true
		}
		if kind == 4 || kind == 5 {
			w.volumes[second/300] += size
		}
		ask, askSize, bid, bidSize = number(books[i][0]), number(books[i][1]), number(books[i][2]), number(books[i][3])
	}
	sampleUntil(23400)
	return w
}

func (w *twin) returns(horizon int) (r []float64) {
	for end := 2*horizon - 1; end < len(w.mids); end += horizon {
		r = append(r, math.Log(w.mids[end]/w.mids[end-horizon]))
	}
	return r
}

func (w *twin) facts() map[string]float64 {
	minutes, tens := w.returns(60), w.returns(10)
	var volatilities, spreads []float64
	for p := range w.volumes {
		// The first ten seconds have no return.
		squares := each(tens[max(30*p-1, 0):30*p+29], func(r float64) float64 { return r * r })
		volatilities, spreads = append(volatilities, math.Sqrt(mean(squares))), append(spreads, mean(w.spreads[300*p:300*p+300]))
	}
	opening, closing := mean(w.volumes[:6])/mean(w.volumes[26:52]), mean(w.volumes[72:])/mean(w.volumes[26:52])
	return map[string]float64{
		"median_spread": median(w.spreads), "median_order_size": median(w.sizes), "cancel_to_trade": (w.types[2] + w.types[3]) / w.types[4],
		"volatility": deviation(minutes), "return_autocorrelation": autocorrelation(minutes, 1, 1), "heavy_tails": excessKurtosis(minutes),
		"tail_thinning":         (excessKurtosis(w.returns(300)) + 3) / (excessKurtosis(tens) + 3),
		"volatility_clustering": autocorrelation(each(minutes, math.Abs), 1, 10), "skew": skewness(minutes),
		"intraday_u": min(opening, closing), "opening_volume": opening, "closing_volume": closing,
		"volume_volatility": correlation(w.volumes[:], volatilities), "volume_spread": correlation(w.volumes[:], spreads),
		"hidden_share": w.types[5] / (w.types[4] + w.types[5]), "sign_memory": autocorrelation(w.signs, 1, 10),
		"round_sizes": share(w.sizes, func(n float64) bool { return int(n)%100 == 0 }), "size_tail": quantile(w.sizes, 0.99) / median(w.sizes),
		"placed_inside": share(w.behind, func(d float64) bool { return d < 0 }), "placed_at_best": share(w.behind, func(d float64) bool { return d == 0 }),
		"distance_behind": median(slices.DeleteFunc(slices.Clone(w.behind), func(d float64) bool { return d <= 0 })),
		"depth_at_best":   median(w.depths), "order_rate": w.types[1] / 390, "median_gap": median(w.gaps), "burstiness": deviation(w.gaps) / mean(w.gaps),
		"time_to_cancel": median(w.toCancel), "cancel_tail": quantile(w.toCancel, 0.99) / median(w.toCancel), "time_to_fill": median(w.toFill),
	}
}

func TestEveryFactOfTwoRealDaysAgainstAPlainWalk(t *testing.T) {
	amzn := testenv.Shared(t, "data/lobster/AMZN_2012-06-21_34200000_57600000_message_5.csv.gz")
	aapl := testenv.Shared(t, "data/lobster/AAPL_2012-06-21_34200000_57600000_message_1.csv.gz")
	l := newLake(t)
	must(lobster.Import(t.Context(), l, []string{aapl}, lobster.Options{}))
	s := must(Compare(t.Context(), snapshotOf(t, l), Options{Venue: nasdaq, RealFile: amzn}))

	w, other := walk(amzn), walk(aapl)
	expect(t, s, "real_value", w.facts())
	expect(t, s, "value", other.facts())
	if got, want := s.tables["facts"].Len(), len(w.facts()); got != want {
		t.Errorf("there are %d facts, and %d are checked", got, want)
	}
	for curve, c := range map[string]struct {
		x      float64
		sample []float64
	}{
		"spread": {0.1, w.spreads}, "order_size": {100, w.sizes}, "depth": {100, w.depths}, "placement": {0.03, w.behind},
		"gap": {0.001, w.gaps}, "to_cancel": {1, w.toCancel}, "to_fill": {10, w.toFill},
	} {
		expectPoint(t, s, "real", curve, c.x, share(c.sample, func(x float64) bool { return x <= c.x }))
	}
	expectPoint(t, s, "real", "kurtosis", 180, excessKurtosis(w.returns(180)))
	expectPoint(t, s, "real", "intraday", 45, mean(w.volumes[6:12])/mean(w.volumes[:]))
	expectPoint(t, s, "real", "returns_memory", 7, autocorrelation(w.returns(60), 7, 7))
	expectPoint(t, s, "real", "sizes_memory", 3, autocorrelation(each(w.returns(60), math.Abs), 3, 3))
	expectPoint(t, s, "measured", "signs_memory", 20, autocorrelation(other.signs, 20, 20))
	if !strings.Contains(s.Summary(), "best price level and the other the best 5 price levels") {
		t.Errorf("files of unlike depth pass unremarked:\n%s", s.Summary())
	}
}
