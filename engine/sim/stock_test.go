package sim

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/nacre-markets/nacre/engine"
	"github.com/nacre-markets/nacre/engine/config"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

func stockDay(t *testing.T, events int64) Day {
	defaults, err := config.Load("")
	if err != nil {
		t.Fatal(err)
	}
	date, _ := market.ParseDate("2026-03-16")
	return Day{Config: defaults, Date: date, Seed: 3, Events: events, Equities: true}
}

func playWatched(t *testing.T, day Day, see func(*market.Session, event.Event)) Summary {
	t.Helper()
	summary, err := Run(t.Context(), day, func(s market.Session, now market.Time, watch event.Sink) (engine.Applier, error) {
		return engine.Launch(s, now, func(e event.Event) { see(&s, e); watch(e) })
	})
	if err != nil {
		t.Fatal(err)
	}
	return summary
}

// history is what a venue saw of each underlying within the regular hours: its states, and its prices while it traded.
type history struct {
	states map[string][]string
	prices map[string]bool
}

func historyOf(t *testing.T, day Day, venue string) (history, Summary) {
	h, last := history{map[string][]string{}, map[string]bool{}}, map[string]event.State{}
	opens, closes := day.Date.Hours()
	summary := playWatched(t, day, func(s *market.Session, e event.Event) {
		if at := e.Header().Time; s.Venue != venue || at <= opens || at >= closes {
			return
		}
		switch e := e.(type) {
		case *event.Status:
			if symbol := s.Underlyings[e.Class-1]; last[symbol] != e.State {
				last[symbol], h.states[symbol] = e.State, append(h.states[symbol], fmt.Sprint(e.Time, e.State))
			}
		case *event.Underlying:
			if symbol := s.Underlyings[e.Class-1]; last[symbol] == event.LimitState || last[symbol] == 0 {
				h.prices[fmt.Sprint(symbol, e.Time, e.Price)] = true
			}
		}
	})
	return h, summary
}

func TestStocksFollowTheOptionsUnderlyings(t *testing.T) {
	day := stockDay(t, 40_000)
	day.Regime = FlashCrash
	stocks, stockSummary := historyOf(t, day, market.PearlEquities)
	day.Equities = false
	options, summary := historyOf(t, day, market.PearlOptions)
	if len(options.states) != 4 || !maps.EqualFunc(stocks.states, options.states, slices.Equal) {
		t.Errorf("the stocks went through\n%v, and their options\n%v", stocks.states, options.states)
	}
	if len(options.prices) < 100 || !maps.Equal(stocks.prices, options.prices) {
		t.Errorf("the stocks' %d prices are not the options' %d", len(stocks.prices), len(options.prices))
	}
	for symbol, c := range summary.Close.Underlyings {
		if other := stockSummary.Close.Underlyings[symbol]; other.Price != c.Price || other.Mood != c.Mood {
			t.Errorf("%s carries %v into the next day of options, and %v into that of stocks", symbol, c, other)
		}
	}
	day.WithStocks = true
	if _, both := historyOf(t, day, market.PearlOptions); both.Contracts != summary.Contracts || both.Shares == 0 {
		t.Errorf("%d shares traded beside %d contracts, which alone were %d", both.Shares, both.Contracts, summary.Contracts)
	}
}

func TestStockMembersUseTheWholeVenue(t *testing.T) {
	day := stockDay(t, 150_000)
	day.Regime, day.Config.Underlyings[1].Volatility = FlashCrash, 1 // enough to fall by a tenth
	seen, spots := map[string]int{}, map[market.InstrumentID]float64{}
	var events, shares int64
	var far int
	summary := playWatched(t, day, func(_ *market.Session, e event.Event) {
		events++
		note := func(what string, so bool) {
			if so {
				seen[what]++
			}
		}
		switch e := e.(type) {
		case *event.Rejected:
			seen["refused "+e.Reason.String()]++
			seen["refused"]++
		case *event.Underlying:
			spots[market.InstrumentID(e.Class)] = dollars(e.Price)
		case *event.Conditioned:
			note("short-sale test", e.ShortSaleTest)
			note("bands", e.LowerBand > 0)
		case *event.Repriced:
			note("refill", e.Refilled)
			note("slid", e.Shown != 0 && e.Shown != e.Price)
		case *event.Route:
			note("auction route", e.Auction)
		case *event.Canceled:
			seen[e.Reason.String()]++
		case *event.Accepted:
			seen[e.Type.String()]++
			note("iso", e.Instructions&event.ISO != 0)
			note("minimum", e.MinQty > 0)
		case *event.Executed:
			seen[e.Liquidity.String()]++
			note("hidden fill", e.Hidden)
			if e.Side == market.Buy && e.Liquidity != event.Routed {
				shares += int64(e.Qty)
			}
			if e.Instrument == 1 && e.Time < day.partWay(crashStarts) && math.Abs(dollars(e.Price)/spots[1]-1) > 0.005 {
				far++
			}
		}
	})
	for _, what := range []string{
		"market", "midpoint_peg", "primary_peg", "iso", "minimum", "hidden fill", "refill", "slid", "self_trade_oldest",
		"routed", "auction", "auction route", "bands", "short-sale test",
	} {
		if seen[what] == 0 {
			t.Errorf("the day had no %s", what)
		}
	}
	if seen["refused"] > seen["limit"]/500 || far > seen["taker"]/200 {
		t.Errorf("%d fills were far from the price, among %v", far, seen)
	}
	if summary.Events != events || summary.Contracts != shares || math.Abs(float64(events)/float64(day.Events)-1) > 0.1 {
		t.Errorf("%d events and %d shares were summed up as %+v", events, shares, summary)
	}
}

// liveStocks plays a minute of Pearl Equities, with or without its options, and returns each venue's last prices.
func liveStocks(t *testing.T, b Background, withOptions bool) (prices map[string]map[string]market.Price, orders int) {
	day := stockDay(t, 0)
	options, err := NewLive(day, b)
	if err != nil {
		t.Fatal(err)
	}
	type background interface {
		Sessions() []market.Session
		Listings(int) []event.List
		Observe(int, event.Event)
		Start(market.Time, []engine.Applier)
		Advance(market.Time) market.Time
	}
	venues := []background{options, options.Stocks(2)}
	if !withOptions {
		venues = venues[1:]
	}
	prices = map[string]map[string]market.Price{market.PearlOptions: {}, market.PearlEquities: {}}
	now := day.Date.At(11 * time.Hour)
	for _, v := range venues {
		var engines []engine.Applier
		for _, s := range v.Sessions() {
			started, err := engine.Launch(s, now, func(e event.Event) {
				if u, ok := e.(*event.Underlying); ok {
					prices[s.Venue][s.Underlyings[u.Class-1]] = u.Price
				} else if _, ok := e.(*event.Accepted); ok && s.Venue == market.PearlEquities {
					orders++
				}
				v.Observe(s.Engine, e)
			})
			if err != nil {
				t.Fatal(err)
			}
			for _, list := range v.Listings(s.Engine) {
				started.Apply(now, &list)
			}
			for i := range s.Underlyings {
				started.Apply(now, &event.SetStatus{Class: market.ClassID(i + 1), State: event.Open})
			}
			engines = append(engines, started)
		}
		v.Start(now, engines)
	}
	for end := now.Add(time.Minute); now < end; now = now.Add(livePoll) {
		for _, v := range venues {
			v.Advance(now)
		}
	}
	return prices, orders
}

func TestLiveStocksFollowTheirOptionsOrWanderAlone(t *testing.T) {
	prices, orders := liveStocks(t, Full, true)
	if got, want := prices[market.PearlEquities], prices[market.PearlOptions]; len(want) != 4 || !maps.Equal(got, want) || orders < 200 {
		t.Errorf("after %d orders the stocks are at %v, and the options' underlyings at %v", orders, got, want)
	}
	prices, orders = liveStocks(t, Away, false)
	if got := prices[market.PearlEquities]["WIDE"]; got == 0 || got == 512*market.Dollar || orders != 0 {
		t.Errorf("with no options and no members, WIDE is at %v after %d orders", got, orders)
	}
}
