package stocks

import (
	"crypto/sha256"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/nacre-markets/nacre/engine"
	"github.com/nacre-markets/nacre/engine/config"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

func newDay(t *testing.T, events int64, models ...*Model) Day {
	defaults, err := config.Load("")
	if err != nil {
		t.Fatal(err)
	}
	day := Day{Seed: 1, Members: defaults.Members, Events: events}
	day.Date, _ = market.ParseDate("2026-03-16")
	for _, m := range models {
		day.Stocks = append(day.Stocks, Stock{Model: m})
	}
	return day
}

func run(t *testing.T, day Day, watch event.Sink) Result {
	t.Helper()
	result, err := Run(t.Context(), day, func(s market.Session, now market.Time, members event.Sink) (engine.Applier, error) {
		return engine.Launch(s, now, func(e event.Event) { watch(e); members(e) })
	})
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func near(t *testing.T, what string, got, want, within float64) {
	t.Helper()
	if !(math.Abs(got/want-1) <= within) {
		t.Errorf("%s is %.4g, want %.4g within %.0f%%", what, got, want, 100*within)
	}
}

func TestADayHasItsEventsAtAnyPrice(t *testing.T) {
	for _, events := range []int64{4_000, 200_000} {
		day := newDay(t, events, Typical("PENY", 30*market.Cent, 0.06), Typical("EDGE", market.Dollar, 0.04),
			Typical("TICK", 12*market.Dollar, 0.01), Typical("DEAR", 4_000*market.Dollar, 0.02))
		var seen Result
		orders, expired := map[market.MemberID]int{}, 0
		result := run(t, day, func(e event.Event) {
			seen.Events++
			switch e := e.(type) {
			case *event.Accepted:
				orders[e.Member]++
			case *event.Canceled:
				if e.Reason == event.Expired {
					expired++
				}
			case *event.Executed:
				if e.Side == market.Buy {
					seen.Trades, seen.Shares = seen.Trades+1, seen.Shares+int64(e.Qty)
				}
			}
		})
		near(t, "events", float64(seen.Events), float64(events), 0.15)
		if result.Events != seen.Events || result.Trades != seen.Trades || result.Shares != seen.Shares {
			t.Errorf("the result is %+v, and the events say %+v", result, seen)
		}
		if len(orders) != len(day.Members) || int64(expired) < events/2_000 {
			t.Errorf("%d of %d members sent orders, and %d rested at the close", len(orders), len(day.Members), expired)
		}
	}
}

func TestTheSeedDecidesTheDay(t *testing.T) {
	digest := func(seed uint64) string {
		day, sum := newDay(t, 3_000, Typical("A", 50*market.Dollar, 0.02), Typical("B", 9*market.Dollar, 0.03)), sha256.New()
		day.Seed = seed
		run(t, day, func(e event.Event) { fmt.Fprint(sum, e) })
		return string(sum.Sum(nil))
	}
	if first := digest(1); first != digest(1) || first == digest(2) {
		t.Error("one seed gave two days, or two seeds gave one")
	}
}

// A fit to a simulated day must find the model that made it, whether the spread is one tick or many.
func TestAFitRecoversTheModel(t *testing.T) {
	for _, at := range []market.Price{20 * market.Dollar, 400 * market.Dollar} {
		want := Typical("A", at, 0.015)
		want.Cancels, want.Trades = 50_000, 5_000
		day := newDay(t, 0, want)
		var f Fitter
		run(t, day, func(e event.Event) {
			if !f.At(time.Duration(e.Header().Time - day.Date.At(0))) {
				return
			}
			switch e := e.(type) {
			case *event.Accepted:
				if e.TIF == event.Day {
					f.Add(uint64(e.Order), e.Side, e.Price, e.Open)
				}
			case *event.Canceled:
				f.Cancel(uint64(e.Order), e.Qty, true)
			case *event.Executed:
				if e.Liquidity == event.Maker {
					f.Trade(uint64(e.Order), e.Side, e.Qty, false)
				}
			case *event.BBO:
				f.Quote(e.Venue)
			}
		})
		got, _, err := f.Fit("A", "a test", 0)
		if err != nil {
			t.Fatal(err)
		}
		near(t, "price", dollars(got.Price), dollars(at), 0.01)
		near(t, "volatility", got.Volatility, want.Volatility, 0.2)
		near(t, "spread", got.Spread, want.Spread, 0.2)
		near(t, "cancels", got.Cancels, want.Cancels, 0.1)
		near(t, "trades", got.Trades, want.Trades, 0.15)
		near(t, "median lifetime", got.Lifetimes.Quantile(0.5), want.Lifetimes.Quantile(0.5), 0.4)
		near(t, "activity at the open", got.Activity[0], want.Activity[0], 0.4)
	}
}

func TestSidesPersistButTheirSurprisesDoNot(t *testing.T) {
	const n = 50_000
	for _, persistence := range []float64{0.2, 0.6} {
		var s sides
		var side, surprise, sidesAgree, surprisesAgree float64
		r := rand.New(rand.NewPCG(1, 2))
		for range n {
			next, news := s.next(r, persistence)
			sidesAgree, surprisesAgree = sidesAgree+side*sign(next)/n, surprisesAgree+surprise*news/n
			side, surprise = sign(next), news
		}
		if near(t, "the sides' correlation", sidesAgree, persistence, 0.15); math.Abs(surprisesAgree) > 0.02 {
			t.Errorf("the surprises have a correlation of %.3f", surprisesAgree)
		}
	}
}

func TestFilledOrdersLengthenTheCancelTimes(t *testing.T) {
	// Of five, one is canceled at 1 s, leaving 4/5. Two are filled, and one of the last two goes at 4 s, leaving 2/5.
	d := survival([]life{{4, true}, {1, true}, {2, false}, {3, false}, {9, true}})
	for p, want := range map[float64]float64{0.19: 1, 0.21: 4, 0.59: 4, 0.61: 9} {
		near(t, fmt.Sprint("quantile ", p), d.Quantile(p), want, 0)
	}
}

func TestADayThatCannotBePlayedIsRefused(t *testing.T) {
	stock := Typical("A", market.Dollar, 0.02)
	noMakers := newDay(t, 1_000, stock)
	noMakers.Members = noMakers.Members[4:]
	for want, day := range map[string]Day{
		"no stock to list": newDay(t, 1_000), "at least 400 events": newDay(t, 399, stock, stock), "needs a maker": noMakers,
	} {
		if _, err := Run(t.Context(), day, engine.Launch); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
