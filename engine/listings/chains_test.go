package listings

import (
	"maps"
	"reflect"
	"slices"
	"testing"

	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/internal/testenv"
)

type figures struct {
	Series, Calls, Puts, NoBid, NoAsk int
	ByUnderlying                      map[string]int
	Expirations                       int
	ExpiryRange, StrikeRange, AsOf    string
	Spots                             map[string]market.Price
}

// The counts and ranges are those published with the files. Spots and as-of
// dates are worked out from their title lines and cells.
var realChains = map[string]figures{
	"cboe-2019-aapl-quotedata.csv": {
		1398, 699, 699, 103, 0, map[string]int{"AAPL": 1398},
		16, "2019-08-30 2021-06-18", "50.00 380.00", "2019-08-25",
		map[string]market.Price{"AAPL": 202_630_000},
	},
	"yfinance-2025-nvda.csv": {
		149, 77, 72, 16, 1, map[string]int{"NVDA": 149},
		1, "2025-03-14 2025-03-14", "50.00 240.00", "2025-03-07",
		map[string]market.Price{},
	},
	"yahoo-2025-nvda-spy-vix.csv": {
		2870, 1521, 1349, 292, 22, map[string]int{"NVDA": 1576, "SPY": 935, "VIX": 359},
		6, "2025-02-19 2025-04-17", "0.50 2500.00", "2025-02-13",
		map[string]market.Price{"NVDA": 131_694_397, "SPY": 603_619_995, "VIX": 15_900_000},
	},
}

func TestRealChains(t *testing.T) {
	for name, want := range realChains {
		t.Run(name, func(t *testing.T) {
			l, err := Read(testenv.Shared(t, "data/chains/"+name))
			if err != nil {
				t.Fatal(err)
			}
			if got := measure(l); !reflect.DeepEqual(got, want) || len(l.Notes) > 0 {
				t.Errorf("notes %q\n got %+v\nwant %+v", l.Notes, got, want)
			}
			roundTrip(t, l)
		})
	}
}

func measure(l *Listings) figures {
	f := figures{Series: len(l.Series), ByUnderlying: map[string]int{}, AsOf: l.AsOf.String(), Spots: l.Spots}
	rights, expiries := map[market.PutCall]int{}, map[market.Date]bool{}
	var strikes []market.Price
	for _, s := range l.Series {
		f.ByUnderlying[s.Underlying]++
		rights[s.PutCall]++
		expiries[s.Expiry] = true
		strikes = append(strikes, s.Strike)
		if s.Bid == 0 {
			f.NoBid++
		}
		if s.Ask == 0 {
			f.NoAsk++
		}
	}
	days := slices.Sorted(maps.Keys(expiries))
	f.Calls, f.Puts, f.Expirations = rights[market.Call], rights[market.Put], len(days)
	f.ExpiryRange = days[0].String() + " " + days[len(days)-1].String()
	f.StrikeRange = slices.Min(strikes).String() + " " + slices.Max(strikes).String()
	return f
}
