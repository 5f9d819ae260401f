package sim

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nacre-markets/nacre/engine"
	"github.com/nacre-markets/nacre/engine/config"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/listings"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/internal/testenv"
)

func testDay(t *testing.T) Day {
	t.Helper()
	c, err := config.Load("")
	if err != nil {
		t.Fatal(err)
	}
	date, _ := market.ParseDate("2026-03-16")
	return Day{Config: c, Date: date, Seed: 1, Events: 300_000}
}

func run(t *testing.T, day Day, also event.Sink) Summary {
	t.Helper()
	summary, err := Run(t.Context(), day, func(s market.Session, now market.Time, watch event.Sink) (engine.Applier, error) {
		return engine.Launch(s, now, func(e event.Event) { also(e); watch(e) })
	})
	if err != nil {
		t.Fatal(err)
	}
	return summary
}

// Hull's textbook example: spot 42, strike 40, 10% interest, 20% volatility, half a year.
func TestBlack(t *testing.T) {
	growth := math.Exp(0.05)
	for call, want := range map[bool]float64{true: 4.76, false: 0.81} {
		got, _ := black(call, 42*growth, 40, 0.2*math.Sqrt(0.5))
		volatility, ok := impliedVolatility(call, 42*growth, 40, 0.5, got)
		if math.Abs(got/growth-want) > 0.005 || !ok || math.Abs(volatility-0.2) > 1e-6 {
			t.Errorf("call %v: got %v at volatility %v", call, got/growth, volatility)
		}
	}
}

func TestADayHasAboutTheEventsAskedForAndTheUsualShape(t *testing.T) {
	day := testDay(t)
	opens, closes := day.Date.Hours()
	var halfHours [13]int
	summary := run(t, day, func(e event.Event) {
		switch e := e.(type) {
		case *event.Executed:
			halfHours[13*(e.Time-opens)/(closes-opens)]++
		case *event.BBO:
			if q := e.National; q.BidQty > 0 && q.AskQty > 0 && q.Bid >= q.Ask {
				t.Fatalf("the national market is locked or crossed: %+v", e)
			}
		}
	})
	if math.Abs(float64(summary.Events)/float64(day.Events)-1) > 0.05 {
		t.Errorf("got %d events for %d", summary.Events, day.Events)
	}
	if midday := (halfHours[5] + halfHours[6] + halfHours[7]) / 3; halfHours[0] < 2*midday || halfHours[12] < midday {
		t.Errorf("trading by half hour is not U-shaped: %v", halfHours)
	}
}

// If triggers came from a script and not from races, speed would make no difference.
func TestSweepersTripOnlyMakersTheyOutrun(t *testing.T) {
	triggers := func(makerLatencyUS int) int64 {
		day := testDay(t)
		day.Config.Members = slices.DeleteFunc(day.Config.Members, func(m config.Member) bool { return m.Broker != nil })
		for _, m := range day.Config.Members {
			if m.Maker != nil {
				m.Maker.LatencyUS, m.Maker.Outages = makerLatencyUS, 0
			}
		}
		return run(t, day, func(event.Event) {}).ARMTriggers
	}
	if fast, slow := triggers(1), triggers(3000); fast != 0 || slow < 20 {
		t.Errorf("makers faster than every sweeper tripped %d times, and slower ones %d", fast, slow)
	}
}

func TestMakersResetAndQuoteAgain(t *testing.T) {
	day := testDay(t)
	day.Config.Venue.Engines = 1
	type key struct {
		member market.MemberID
		class  market.ClassID
	}
	out, classes, returns := map[key]market.Time{}, map[market.InstrumentID]market.ClassID{}, 0
	var underlyings []string
	run(t, day, func(e event.Event) {
		switch e := e.(type) {
		case *event.Start:
			underlyings = e.Underlyings
		case *event.Listed:
			classes[e.ID] = market.ClassID(1 + slices.Index(underlyings, e.Underlying))
		case *event.Protection:
			if e.Action == event.Trigger && e.Class != 0 && day.Config.Members[e.Member-1].Maker != nil {
				out[key{e.Member, e.Class}] = e.Time
			}
		case *event.Accepted:
			if k := (key{e.Member, classes[e.Instrument]}); out[k] != 0 {
				delete(out, k)
				returns++
			}
		}
	})
	_, closes := day.Date.Hours()
	for k, since := range out {
		if since.Add(15*time.Minute) < closes {
			t.Errorf("%+v never came back", k)
		}
	}
	if returns < 20 {
		t.Errorf("only %d returns to the market", returns)
	}
}

func TestRealChainsOpenAtTheirOwnPrices(t *testing.T) {
	for _, c := range []struct {
		file, date string
		series     int
		// The share of two-sided quotes that must be taken as they are.
		kept float64
	}{
		{"cboe-2019-aapl-quotedata.csv", "2019-08-26", 1398, 0.97}, // downloaded on a Sunday
		{"yfinance-2025-nvda.csv", "2025-03-07", 149, 0.95},
		{"yahoo-2025-nvda-spy-vix.csv", "2025-02-13", 2870, 0.5}, // has rows from before a split
	} {
		t.Run(c.file, func(t *testing.T) {
			day, err := testDay(t), error(nil)
			if day.Listings, err = listings.Read(testenv.Shared(t, "data/chains/"+c.file)); err != nil {
				t.Fatal(err)
			}
			if day.Date = LiveDate(day.Listings, day.Date); day.Date.String() != c.date {
				t.Fatalf("picked %s", day.Date)
			}
			first := map[market.InstrumentID]market.Quote{}
			summary := run(t, day, func(e event.Event) {
				if b, ok := e.(*event.BBO); ok && first[b.Instrument] == (market.Quote{}) {
					first[b.Instrument] = b.National
				}
			})
			if summary.Series != c.series || len(first) != c.series || summary.Trades < 500 || summary.ARMTriggers == 0 {
				t.Errorf("%d series were quoted in %+v", len(first), summary)
			}
			var quoted, kept float64
			for i, s := range day.Listings.Series {
				got := first[market.InstrumentID(i+1)]
				if s.Bid > 0 && s.Ask > s.Bid {
					quoted++
					if got.Bid == s.Ticks.Floor(s.Bid) && got.Ask == s.Ticks.Ceil(s.Ask) {
						kept++
					}
				}
				// A call cannot be worth more than its stock, whatever a stale row says.
				if spot := day.Listings.Spots[s.Underlying]; s.PutCall == market.Call && spot > 0 && got.Bid > spot*11/10 {
					t.Errorf("%s opened bid at %v with the stock at %v", s.Symbol, got.Bid, spot)
				}
			}
			if kept/quoted < c.kept {
				t.Errorf("only %v of %v quotes were kept", kept, quoted)
			}
		})
	}
}

func TestImpossibleDaysAreRefused(t *testing.T) {
	for want, change := range map[string]func(*Day){
		"closed on 2026-03-15, a Sunday": func(d *Day) { d.Date-- },
		"from 1000 to":                   func(d *Day) { d.Events = 0 },
		"every series has expired":       func(d *Day) { d.Listings = Listings(d.Config, d.Date-400) },
		"nothing to list":                func(d *Day) { d.Config.Underlyings = nil },
	} {
		day := testDay(t)
		change(&day)
		if _, err := Run(t.Context(), day, engine.Launch); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Run(ctx, testDay(t), engine.Launch); !errors.Is(err, context.Canceled) {
		t.Errorf("a canceled run gave %v", err)
	}
}
