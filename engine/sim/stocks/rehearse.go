package stocks

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"time"

	"github.com/nacre-markets/nacre/engine"
)

// A rehearsal is so many rounds, each of about so many arrivals or a whole day.
const rehearsalRounds, rehearsalArrivals = 10, 10_000

// tuning is what a model does not say directly.
type tuning struct {
	arrivals float64 // orders in a usual day, sweepers' aside
	edge     float64 // dollars from the value at which members like to rest
	patience float64 // multiplies the lifetimes, so that more or fewer events leave the book as full
	taking   float64 // takers for each order that rests
}

// rehearse finds the tuning at which a model has its spread and its cancels for each
// trade, and either so many events or, with zero, its own number of trades and cancels.
// It depends on no seed, so that days differ only by their luck.
func rehearse(ctx context.Context, day *Day, m *Model, events float64) (tuning, error) {
	spread := m.Spread * tick(m.Price)
	t := tuning{arrivals: m.Cancels + m.Trades, edge: spread / 2, patience: 1, taking: m.Trades / (m.Cancels + m.Trades) / 2}
	if events > 0 {
		t.arrivals = events / 3
	}
	for round := range rehearsalRounds {
		if events > 0 {
			t.patience = (m.Cancels + m.Trades) / t.arrivals
		}
		v, err := newVenue(day, rand.New(rand.NewPCG(uint64(round), 0)))
		if err != nil {
			return t, err
		}
		s := v.list(Stock{Model: m}, t, v.planEven(m))
		part := min(rehearsalArrivals/t.arrivals, v.dayPart())
		// The opening book is entered once, however long the day.
		var opened int64
		v.pending.Add(v.opens, func() { opened = s.events })
		if err := v.play(ctx, engine.Launch, v.opens.Add(time.Duration(part*float64(dayLength))), nil); err != nil {
			return t, err
		}
		// Early rounds go all the way, and later ones average out their luck.
		step := func(want, got float64) float64 {
			return math.Pow(max(0.4, min(want/got, 2.5)), min(1, 4/float64(round+1)))
		}
		cancels, trades := s.counts()
		t.edge = max(spread/50, min(t.edge*step(m.Spread, s.spreads.median()), 4*spread))
		t.taking = min(t.taking*math.Pow(step(m.Trades/m.Cancels, trades/cancels), 0.8), 3)
		if events > 0 {
			t.arrivals *= step(events, 2*float64(opened)+float64(s.events-opened+1)*v.dayPart()/part)
		} else {
			t.arrivals *= step(m.Cancels+m.Trades, (cancels+trades)/part)
		}
	}
	return t, nil
}

// counts returns the cancels and trades so far that the model's data would show. Neither is zero.
func (s *stock) counts() (cancels, trades float64) {
	return float64(s.cancels - s.unseen + 1), float64(s.trades + 1)
}

// misses owns up to an ordinary day that is more than a quarter off its fitted model.
func (s *stock) misses() (notes []string) {
	if s.Source == "" || math.Abs(cmp.Or(s.Turbulence, 1)-1) > 0.1 || s.Shocks != nil {
		return nil
	}
	compare := func(what string, got, want float64) {
		if math.Abs(got/want-1) > 0.25 {
			notes = append(notes, fmt.Sprintf("%s came out with %.2f %s, against %.2f fitted. Too few --events for its volatility is the usual cause.",
				s.Symbol, got, what, want))
		}
	}
	cancels, trades := s.counts()
	compare("ticks of median spread", s.spreads.median(), s.Spread)
	compare("cancels to a trade", cancels/trades, s.Cancels/s.Trades)
	return notes
}
