package stocks

import (
	"math"
	"math/rand/v2"
	"time"

	"github.com/nacre-markets/nacre/engine/market"
)

// The regular day, and the periods into which a Shape cuts it.
const (
	opening    = 9*time.Hour + 30*time.Minute
	dayLength  = 390 * time.Minute
	periods    = 26
	periodTime = dayLength / periods
)

// Model is how one stock trades on a usual day.
type Model struct {
	Symbol string
	Price  market.Price
	// Source names the data that the model was fitted to, if any.
	Source string
	// Levels is how many prices on each side that data shows, or zero for all.
	// What follows describes the orders that are so near the best.
	Levels int
	// Volatility is the standard deviation of the log change from open to close.
	Volatility float64
	// Spread is the median over time, in ticks. Its fraction says how near it is to the next.
	Spread float64
	// Cancels and Trades are a whole day's.
	Cancels, Trades float64
	// Of new orders, Improve better the best price and Join are at it. Behind is how many spreads back the rest are.
	Improve, Join float64
	Behind        Distribution
	// Reduce is the part of the cancels that leave some of the order.
	Reduce float64
	// Persistence is the correlation of a taker's side with the one before.
	Persistence float64

	OrderSizes, TakerSizes Distribution // shares
	Gaps, Lifetimes        Distribution // seconds between arrivals, and until an order is canceled

	// Through the day: arrivals, the shares traded for each, the variance and the spread.
	Activity, Urgency, Variance, Width Shape
}

// Distribution is equally likely values, in rising order.
type Distribution []float64

const distributionPoints = 1000

// tabulate makes a distribution from its quantile function.
func tabulate(quantile func(p float64) float64) Distribution {
	d := make(Distribution, distributionPoints)
	for i := range d {
		d[i] = quantile((float64(i) + 0.5) / distributionPoints)
	}
	return d
}

// Quantile returns the value that the part p of the distribution lies below.
func (d Distribution) Quantile(p float64) float64 { return d[min(int(p*float64(len(d))), len(d)-1)] }

func (d Distribution) pick(r *rand.Rand) float64 { return d[r.IntN(len(d))] }

// draw also yields what lies between the values, so that no two times repeat.
func (d Distribution) draw(r *rand.Rand) float64 {
	i := r.IntN(len(d))
	return d[i] + r.Float64()*(d[min(i+1, len(d)-1)]-d[i])
}

// mean is that of draw.
func (d Distribution) mean() float64 {
	return (sum(d) + (d[len(d)-1]-d[0])/2) / float64(len(d))
}

// Shape is a level for each quarter of an hour, relative to the usual one.
type Shape [periods]float64

// at interpolates at the part x of the day.
func (s *Shape) at(x float64) float64 {
	place := max(0, min(x*periods-0.5, periods-1))
	i := min(int(place), periods-2)
	return s[i] + (place-float64(i))*(s[i+1]-s[i])
}

// bowl is 1 at midday, and higher by so much at the open and at the close.
func bowl(open, end float64) (s Shape) {
	for i := range s {
		x := (float64(i) + 0.5) / periods
		s[i] = 1 + open*math.Exp(-x/0.09) + end*math.Exp((x-1)/0.05)
	}
	return s
}

// Typical returns a model that is plausible for a liquid stock, and fitted to none.
// Its volatility is a day's.
func Typical(symbol string, at market.Price, daily float64) *Model {
	logNormal := func(median, sigma, most float64) Distribution {
		return tabulate(func(p float64) float64 { return min(median*math.Exp(sigma*math.Sqrt2*math.Erfinv(2*p-1)), most) })
	}
	return &Model{
		Symbol: symbol, Price: at, Volatility: daily,
		// Makers ask for what the price moves in about five seconds.
		Spread:  max(0.015*daily*dollars(at)/tick(at), 1.1),
		Cancels: 150_000, Trades: 12_500,
		Improve: 0.2, Join: 0.25, Behind: logNormal(0.6, 1.1, 20),
		Reduce: 0.01, Persistence: 0.5,
		OrderSizes: lots(0.25, 0.55), TakerSizes: lots(0.4, 0.4),
		Gaps:      tabulate(func(p float64) float64 { return math.Pow(-math.Log(1-p), 1/0.35) }), // Weibull
		Lifetimes: logNormal(1.5, 2.8, 3600),
		Activity:  bowl(2.2, 2.5), Urgency: bowl(0.2, 0.6), Variance: bowl(6, 1), Width: bowl(1, -0.3),
	}
}

// lots has so many odd lots and single round lots, and then a power law of round ones.
func lots(odd, single float64) Distribution {
	return tabulate(func(p float64) float64 {
		switch {
		case p < odd:
			return math.Floor(math.Pow(roundLot, math.Sqrt(p/odd)))
		case p < odd+single:
			return roundLot
		}
		return roundLot * math.Floor(2*math.Pow((1-p)/(1-odd-single), -1/1.8))
	})
}

const roundLot = 100

func dollars(p market.Price) float64 { return float64(p) / float64(market.Dollar) }

func price(dollars float64) market.Price {
	return market.Price(math.Round(dollars * float64(market.Dollar)))
}

// tick is the least price change at p, in dollars.
func tick(p market.Price) float64 { return dollars(market.SubDollar.At(p)) }

func sign(side market.Side) float64 {
	if side == market.Buy {
		return 1
	}
	return -1
}

func sum(values []float64) (total float64) {
	for _, v := range values {
		total += v
	}
	return total
}
