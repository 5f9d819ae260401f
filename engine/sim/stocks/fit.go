package stocks

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/nacre-markets/nacre/engine/market"
)

// Less than this says too little about a stock.
const (
	spanMin                          = 15 * time.Minute
	ordersMin, cancelsMin, tradesMin = 500, 200, 50
)

// Fit returns the model of what the Fitter has seen, and notes on what it had to assume.
func (f *Fitter) Fit(symbol, source string, levels int) (*Model, []string, error) {
	span := f.now - f.first
	if span < spanMin || len(f.orderSizes) < ordersMin || f.cancels < cancelsMin || f.trades-f.hidden < tradesMin {
		return nil, nil, fmt.Errorf("too short to calibrate on: its regular hours hold %s, %d orders, %.0f cancels and %.0f displayed trades, "+
			"and a fit needs %.0f minutes, %d, %d and %d; give a file of more hours or more levels",
			span.Round(time.Second), len(f.orderSizes), f.cancels, f.trades-f.hidden, spanMin.Minutes(), ordersMin, cancelsMin, tradesMin)
	}
	if f.price == 0 || f.spreads.median() == 0 || !slices.ContainsFunc(f.lives, func(l life) bool { return l.canceled }) {
		return nil, nil, errors.New("cannot calibrate on it: it never shows a bid below an offer, or cancels none of the orders that it adds")
	}
	if at := dollars(f.price); at < 10*valueMin || at > valueMax/2 {
		return nil, nil, fmt.Errorf("cannot calibrate on a price of %s: the simulator plays stocks from $%.2f to $%d", f.price, 10*valueMin, valueMax/2)
	}
	m := Typical(symbol, f.price, 0)
	m.Source, m.Levels = source, levels
	f.fitDay(m)

	m.OrderSizes, m.TakerSizes, m.Gaps = summarize(f.orderSizes), summarize(f.takerSizes), summarize(f.gaps)
	if m.Gaps.mean() == 0 {
		return nil, nil, errors.New("cannot calibrate on it: nearly all its orders have the same time")
	}
	m.Lifetimes, m.Reduce = survival(f.lives), f.reduces/f.cancels
	takers := float64(len(f.takerSizes))
	lean := 2*f.buys/takers - 1
	m.Persistence = max(0, (2*f.repeats/takers-1-lean*lean)/max(1-lean*lean, 0.01))

	notes := f.fitPlacement(m)
	if span < dayLength-periodTime {
		notes = append(notes, fmt.Sprintf("The file covers %s to %s. The rest of the day follows a typical shape, scaled to agree with it.",
			wallClock(f.first), wallClock(f.now)))
	}
	if unseen := float64(len(f.open)) / float64(len(f.orderSizes)); unseen >= 0.02 {
		notes = append(notes, fmt.Sprintf("%.0f%% of the file's orders end out of its sight and are left out of the cancel times, "+
			"which are thus too short. A file of more levels sees more.", 100*unseen))
	}
	if f.hidden > 0 {
		notes = append(notes, fmt.Sprintf("%.0f%% of the file's trades were with hidden orders, which this venue lacks. Half as many are played as displayed ones, "+
			"so the cancels to a trade lie between the file's %.2f with them and %.2f without.",
			100*f.hidden/f.trades, f.cancels/f.trades, f.cancels/(f.trades-f.hidden)))
	}
	return m, notes, nil
}

func wallClock(afterOpen time.Duration) string {
	return time.Time{}.Add(opening + afterOpen).Round(time.Minute).Format("15:04")
}

func (f *Fitter) fitPlacement(m *Model) (notes []string) {
	m.Improve, m.Join = f.improved/max(f.placed, 1), f.joined/max(f.placed, 1)
	if len(f.behind) < ordersMin/10 {
		return []string{"The file shows next to no orders placed behind the best price, and nor does the day."}
	}
	m.Behind = summarize(f.behind)
	for i := range m.Behind {
		m.Behind[i] /= m.Spread * tick(m.Price)
	}
	return nil
}

// fitDay fits the shapes, and with them turns the hours seen into a whole day.
func (f *Fitter) fitDay(m *Model) {
	var covered, arrivals, urgency, variance, width Shape
	for i := range f.byPeriod {
		p, from := &f.byPeriod[i], time.Duration(i)*periodTime
		covered[i] = max(0, float64(min(f.now, from+periodTime)-max(f.first, from))/float64(periodTime))
		if covered[i] > 0 {
			arrivals[i], urgency[i] = (p.arrivals+1)/covered[i], (p.shares+1)/(p.arrivals+1)
			variance[i], width[i] = p.variance/max(p.minutes, 1)*periodTime.Minutes(), p.spreads.median()
		}
	}
	// A price that never moved still gets a little volatility: a tick a day.
	least := math.Pow(tick(m.Price)/dollars(m.Price), 2) / periods
	for i := range variance {
		variance[i], width[i] = max(variance[i], least), cmp.Or(width[i], f.spreads.median())
	}
	m.Activity.fit(&arrivals, &covered)
	m.Urgency.fit(&urgency, &covered)
	m.Variance.fit(&variance, &covered)
	m.Width.fit(&width, &covered)
	m.Volatility = math.Sqrt(sum(m.Variance[:]))

	var all, seen, traded, tradedSeen float64
	var widthsSeen []float64
	for i, part := range covered {
		all, seen = all+m.Activity[i], seen+part*m.Activity[i]
		traded, tradedSeen = traded+m.Activity[i]*m.Urgency[i], tradedSeen+part*m.Activity[i]*m.Urgency[i]
		if part >= coveredMin {
			widthsSeen = append(widthsSeen, m.Width[i])
		}
	}
	// A hidden trade counts half, which leaves the day as near the file with them as without.
	m.Cancels, m.Trades = f.cancels*all/seen, (f.trades-f.hidden/2)*traded/tradedSeen
	m.Spread = max(f.spreads.median()*median(m.Width[:])/median(widthsSeen), 1)
	for _, s := range []*Shape{&m.Activity, &m.Urgency, &m.Variance, &m.Width} {
		usual := median(s[:])
		for i := range s {
			s[i] /= usual
		}
	}
}

// A period of which less than this was seen counts as unseen.
const coveredMin = 0.45

// fit takes the levels seen, and scales the typical ones to agree with them elsewhere.
// One day's bursts are luck, so between the open and the close neighbors share theirs.
func (s *Shape) fit(seen, covered *Shape) {
	var actual, typical float64
	for i := range s {
		if covered[i] >= coveredMin {
			actual, typical = actual+seen[i], typical+s[i]
		}
	}
	for i := range s {
		if s[i] *= actual / typical; covered[i] >= coveredMin {
			s[i] = seen[i]
		}
	}
	rough := *s
	for i := 2; i < periods-3; i++ {
		flow := (rough[i] - rough[i+1]) / 3
		s[i], s[i+1] = s[i]-flow, s[i+1]+flow
	}
}

func median(values []float64) float64 {
	sorted := slices.Sorted(slices.Values(values))
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}

func summarize(sample []float64) Distribution {
	slices.Sort(sample)
	return tabulate(Distribution(sample).Quantile)
}

// survival is the Kaplan-Meier estimate of the time until an order is canceled.
func survival(lives []life) Distribution {
	slices.SortStableFunc(lives, func(a, b life) int { return cmp.Compare(a.seconds, b.seconds) })
	next, left := 0, 1.0
	return tabulate(func(p float64) float64 {
		for ; next < len(lives) && 1-left < p; next++ {
			if lives[next].canceled {
				left *= 1 - 1/float64(len(lives)-next)
			}
		}
		return lives[next-1].seconds
	})
}

// Figure is one fitted value, as a person would read it.
type Figure struct{ Name, Value string }

// Figures sums up a model.
func (m *Model) Figures() []Figure {
	figure := func(name, format string, values ...any) Figure { return Figure{name, fmt.Sprintf(format, values...)} }
	shape := func(name string, s *Shape) Figure {
		return figure(name, "%.1f at the open, %.1f at midday, %.1f at the close", s[0], s.at(0.5), s[periods-1])
	}
	times := func(name string, d Distribution) Figure {
		return figure(name, "median %.3g s, nine in ten within %.3g s", d.Quantile(0.5), d.Quantile(0.9))
	}
	sizes := func(name string, d Distribution) Figure {
		return figure(name, "median %.0f shares, mean %.0f", d.Quantile(0.5), d.mean())
	}
	return []Figure{
		figure("price", "%s", m.Price),
		figure("volatility", "%.2f%% from open to close", 100*m.Volatility),
		figure("median spread", "%s", market.SubDollar.At(m.Price)*market.Price(math.Round(m.Spread))),
		figure("a day's flow", "%.0f cancels and %.0f trades, %.2f to one", m.Cancels, m.Trades, m.Cancels/m.Trades),
		times("between orders", m.Gaps), times("until a cancel", m.Lifetimes),
		sizes("resting orders", m.OrderSizes), sizes("takers", m.TakerSizes),
		figure("placement", "%.0f%% inside the spread, %.0f%% at the best price, the rest a median %.1f spreads behind",
			100*m.Improve, 100*m.Join, m.Behind.Quantile(0.5)),
		figure("takers' sides", "correlation %.2f with the one before", m.Persistence),
		shape("activity", &m.Activity), shape("variance", &m.Variance), shape("spread", &m.Width),
	}
}
