package realism

import (
	"math"
	"slices"
	"testing"

	"github.com/nacre-markets/nacre/analytics/internal/page"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/ingest/lake"
	"github.com/nacre-markets/nacre/queries"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func price(text string) market.Price { return must(market.ParsePrice(text)) }

func newLake(t *testing.T) *lake.Lake { return must(lake.Open(t.TempDir(), queries.Views())) }

func snapshotOf(t *testing.T, l *lake.Lake) *lake.Snapshot {
	s := must(l.Snapshot(t.Context()))
	t.Cleanup(func() { s.Close() })
	return s
}

func (s *Study) row(fact string) page.Row { return s.tables["facts"].Where("fact", fact).First() }

// expect checks a column of the facts. NaN stands for null.
func expect(t *testing.T, s *Study, column string, want map[string]float64) {
	t.Helper()
	for fact, want := range want {
		got := s.row(fact).Number(column)
		if math.IsNaN(got) != math.IsNaN(want) || math.Abs(got-want) > 1e-9+1e-7*math.Abs(want) {
			t.Errorf("%s: %s is %v, want %v", fact, column, got, want)
		}
	}
}

// expectPoint checks one point of a curve.
func expectPoint(t *testing.T, s *Study, side, curve string, x, want float64) {
	t.Helper()
	got := math.NaN()
	for _, r := range s.tables["curves"].Where("side", side).Where("curve", curve).Rows() {
		if r.Number("x") <= x {
			got = r.Number("y")
		}
	}
	if !(math.Abs(got-want) <= 1e-6) {
		t.Errorf("%s at %v is %v, want %v", curve, x, got, want)
	}
}

// What follows is the textbook's statistics, for the SQL to be checked against.

func each(xs []float64, f func(float64) float64) (ys []float64) {
	for _, x := range xs {
		ys = append(ys, f(x))
	}
	return ys
}

func mean(xs []float64) (m float64) {
	for _, x := range xs {
		m += x
	}
	return m / float64(len(xs))
}

func share(xs []float64, is func(float64) bool) float64 {
	return 1 - float64(len(slices.DeleteFunc(slices.Clone(xs), is)))/float64(len(xs))
}

func quantile(xs []float64, p float64) float64 {
	if len(xs) == 0 {
		return math.NaN()
	}
	sorted, at := slices.Sorted(slices.Values(xs)), p*float64(len(xs)-1)
	low, high := sorted[int(at)], sorted[int(math.Ceil(at))]
	return low + (high-low)*(at-math.Floor(at))
}

func median(xs []float64) float64 { return quantile(xs, 0.5) }

func moment(xs []float64, k float64) float64 {
	m := mean(xs)
	return mean(each(xs, func(x float64) float64 { return math.Pow(x-m, k) }))
}

func deviation(xs []float64) float64 {
	return math.Sqrt(moment(xs, 2) * float64(len(xs)) / float64(len(xs)-1))
}

// Both are corrected for the size of the sample.
func skewness(xs []float64) float64 {
	n := float64(len(xs))
	return math.Sqrt(n*(n-1)) / (n - 2) * moment(xs, 3) / math.Pow(moment(xs, 2), 1.5)
}

func excessKurtosis(xs []float64) float64 {
	n := float64(len(xs))
	return (n - 1) / ((n - 2) * (n - 3)) * ((n+1)*moment(xs, 4)/math.Pow(moment(xs, 2), 2) - 3*(n-1))
}

func correlation(xs, ys []float64) (sum float64) {
	mx, my := mean(xs), mean(ys)
	for i := range xs {
		sum += (xs[i] - mx) * (ys[i] - my)
	}
	return sum / float64(len(xs)) / math.Sqrt(moment(xs, 2)*moment(ys, 2))
}

// autocorrelation is the mean over the lags from first to last.
func autocorrelation(xs []float64, first, last int) (sum float64) {
	m := mean(xs)
	for lag := first; lag <= last; lag++ {
		for i := lag; i < len(xs); i++ {
			sum += (xs[i] - m) * (xs[i-lag] - m)
		}
	}
	return sum / float64(len(xs)*(last-first+1)) / moment(xs, 2)
}
