package sim

import (
	"math"
	"slices"
	"testing"
	"time"

	"github.com/nacre-markets/nacre/engine"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/listings"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/internal/testenv"
)

const beforeOpen = 9*time.Hour + 26*time.Minute

// seen is what the public could see of one class in one day.
type seen struct {
	date   market.Date
	series map[market.InstrumentID]market.Instrument
	quotes map[market.InstrumentID][]event.BBO
	prices []event.Underlying
	states []event.Status
	volume map[market.Date]market.Qty // by expiry
}

// watchDays plays a run, and returns each underlying's days.
func watchDays(t *testing.T, day Day, days int) map[string][]*seen {
	t.Helper()
	all := map[string][]*seen{}
	for range days {
		summary, err := Run(t.Context(), day, func(s market.Session, now market.Time, watch event.Sink) (engine.Applier, error) {
			var classes []*seen
			for _, symbol := range s.Underlyings {
				c := &seen{date: s.Date, series: map[market.InstrumentID]market.Instrument{}, quotes: map[market.InstrumentID][]event.BBO{}, volume: map[market.Date]market.Qty{}}
				classes, all[symbol] = append(classes, c), append(all[symbol], c)
			}
			of := map[market.InstrumentID]*seen{}
			return engine.Launch(s, now, func(e event.Event) {
				switch e := e.(type) {
				case *event.Listed:
					of[e.ID] = classes[slices.Index(s.Underlyings, e.Underlying)]
					of[e.ID].series[e.ID] = e.Instrument
				case *event.BBO:
					of[e.Instrument].quotes[e.Instrument] = append(of[e.Instrument].quotes[e.Instrument], *e)
				case *event.Executed:
					of[e.Instrument].volume[of[e.Instrument].series[e.Instrument].Expiry] += e.Qty
				case *event.Underlying:
					classes[e.Class-1].prices = append(classes[e.Class-1].prices, *e)
				case *event.Status:
					classes[e.Class-1].states = append(classes[e.Class-1].states, *e)
				}
				watch(e)
			})
		})
		if err != nil {
			t.Fatal(err)
		}
		day = day.Next(summary.Close)
	}
	return all
}

func (s *seen) first() float64 { return dollars(s.prices[0].Price) }
func (s *seen) last() float64  { return dollars(s.prices[len(s.prices)-1].Price) }

func (s *seen) spot(clock time.Duration) (spot float64) {
	at := s.date.At(clock)
	for _, p := range s.prices {
		if p.Time <= at {
			spot = dollars(p.Price)
		}
	}
	return spot
}

func (s *seen) quote(id market.InstrumentID, at market.Time) (bid, ask float64) {
	for _, b := range s.quotes[id] {
		if b.Time <= at {
			bid, ask = dollars(b.National.Bid), dollars(b.National.Ask)
		}
	}
	return bid, ask
}

// implied is the volatility of the first expiry after today, at the strike nearest to a multiple of the stock's price.
func (s *seen) implied(clock time.Duration, moneyness float64) float64 {
	spot, at, best := s.spot(clock), s.date.At(clock), market.InstrumentID(0)
	rank := func(id market.InstrumentID) float64 {
		return 1e6*float64(s.series[id].Expiry) + math.Abs(dollars(s.series[id].Strike)-spot*moneyness) + 1e-4*float64(s.series[id].Strike/market.Dollar)
	}
	for id, in := range s.series {
		if in.Expiry > s.date && (in.PutCall == market.Call) == (dollars(in.Strike) >= spot) && (best == 0 || rank(id) < rank(best)) {
			best = id
		}
	}
	in := s.series[best]
	bid, ask := s.quote(best, at)
	_, expires := in.Expiry.Hours()
	volatility, _ := impliedVolatility(in.PutCall == market.Call, spot, dollars(in.Strike), yearsBetween(at, expires), (bid+ask)/2)
	return volatility
}

func TestARunCarriesPricesAndKeepsItsChainAlive(t *testing.T) {
	day := testDay(t)
	day.Events = 12_000
	run := watchDays(t, day, 70) // past the last of the first day's expiries
	trend := 0.0
	for _, u := range day.Config.Underlyings {
		days, gaps := run[u.Symbol], 0.0
		for n, today := range days {
			trend += math.Log(today.last()/today.first()) / u.Volatility * math.Sqrt(252) / (4 * 70)
			above, below := map[market.Date]int{}, map[market.Date]int{}
			symbols := map[string]bool{}
			for _, in := range today.series {
				if symbols[in.Symbol] || in.Expiry < today.date || !in.Expiry.Trades() {
					t.Fatalf("%s is listed on %s", in.Symbol, today.date)
				}
				if symbols[in.Symbol] = true; dollars(in.Strike) > today.first() {
					above[in.Expiry]++
				} else {
					below[in.Expiry]++
				}
			}
			for expiry := range above {
				if len(above) != 3 || above[expiry] < 2 || below[expiry] < 2 {
					t.Fatalf("%s on %s has %v series above the money and %v below", u.Symbol, today.date, above, below)
				}
			}
			// The smile keeps its skew around wherever the stock has gone.
			if low, high := today.implied(beforeOpen, 0.97), today.implied(beforeOpen, 1); high < u.Volatility/2 || high > 2*u.Volatility || low < 0.97*high {
				t.Errorf("%s on %s implies %.2f at the money and %.2f below it", u.Symbol, today.date, high, low)
			}
			if n == 0 {
				continue
			}
			for _, in := range days[n-1].series {
				if in.Expiry >= today.date && !symbols[in.Symbol] {
					t.Fatalf("%s was gone on %s", in.Symbol, today.date)
				}
			}
			gaps += math.Pow(math.Log(today.first()/days[n-1].last()), 2)
		}
		if gap := math.Sqrt(gaps/69*252) / u.Volatility; gap < 0.2 || gap > 0.7 {
			t.Errorf("%s's overnight gap is %.2f of a day's move", u.Symbol, gap)
		}
	}
	// The mean of 280 days has a standard error of about 0.07.
	within(t, "the mean day's move, in daily volatilities,", trend, -0.25, 0.25)
}

// The quotes are checked here in Go, apart from the query realism/arbitrage and on more pairs than it tries.
func TestRealChainsStayFreeOfArbitrage(t *testing.T) {
	for _, file := range []string{"cboe-2019-aapl-quotedata.csv", "yfinance-2025-nvda.csv", "yahoo-2025-nvda-spy-vix.csv"} {
		day, err := testDay(t), error(nil)
		if day.Listings, err = listings.Read(testenv.Shared(t, "data/chains/"+file)); err != nil {
			t.Fatal(err)
		}
		// One quote in twenty is spoiled, by too little to be thrown out as stale.
		for i := 0; i < len(day.Listings.Series); i += 20 {
			if s := &day.Listings.Series[i]; s.Bid > 0 {
				s.Bid, s.Ask = s.Ticks.Ceil(s.Bid*104/100+5*market.Cent), s.Ticks.Ceil(s.Ask*104/100+5*market.Cent)
			}
		}
		day.Date, day.Events = LiveDate(day.Listings, day.Date), 150_000
		for symbol, days := range watchDays(t, day, 2) {
			for _, today := range days {
				for _, clock := range []time.Duration{beforeOpen, 12 * time.Hour, 15*time.Hour + 55*time.Minute} {
					today.checkArbitrage(t, clock, symbol != "VIX")
				}
			}
		}
	}
}

func (s *seen) checkArbitrage(t *testing.T, clock time.Duration, american bool) {
	type option struct {
		market.Instrument
		strike, bid, ask float64
	}
	const rounding = 1e-6
	var chain []option
	for id, in := range s.series {
		bid, ask := s.quote(id, s.date.At(clock))
		chain = append(chain, option{in, dollars(in.Strike), bid, ask})
	}
	for _, sold := range chain {
		direction := 3 - 2*float64(sold.PutCall)
		if american && sold.ask < direction*(s.spot(clock)-sold.strike)-0.01 {
			t.Fatalf("%s at %v on %s is offered below its exercise", sold.Symbol, clock, s.date)
		}
		var lower, higher []*option
		for i := range chain {
			bought := &chain[i]
			if bought.PutCall != sold.PutCall || bought.Expiry < sold.Expiry || bought.Expiry > sold.Expiry && !american {
				continue
			}
			if sold.bid > bought.ask+max(direction*(bought.strike-sold.strike), 0)+rounding {
				t.Fatalf("at %v on %s, sell %+v and buy %+v", clock, s.date, sold, *bought)
			}
			if near := bought.Expiry == sold.Expiry && math.Abs(bought.strike/sold.strike-1) < 0.1; near && bought.strike < sold.strike {
				lower = append(lower, bought)
			} else if near && bought.strike > sold.strike {
				higher = append(higher, bought)
			}
		}
		for _, a := range lower {
			for _, b := range higher {
				if sold.bid > a.ask+(b.ask-a.ask)*(sold.strike-a.strike)/(b.strike-a.strike)+rounding {
					t.Fatalf("at %v on %s, sell %+v and buy %+v and %+v", clock, s.date, sold, *a, *b)
				}
			}
		}
	}
}
