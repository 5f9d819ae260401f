package sim

import (
	"slices"
	"testing"

	"github.com/nacre-markets/nacre/engine"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// deal is one side of a trade as the record shows it.
type deal struct {
	event.Executed
	in               market.Instrument
	firm, contraFirm string
	tripped          bool // the other side's ARM
}

func (d *deal) bullish() bool { return (d.Side == market.Buy) == (d.in.PutCall != market.Put) }
func (d *deal) own() bool {
	return d.Origin == market.OriginFirm || d.Origin == market.OriginBrokerDealer
}

// dealsOf plays a day with abuse, and returns each order's fills.
func dealsOf(t *testing.T, day Day) (*Truth, map[PlantedOrder][]*deal) {
	t.Helper()
	deals, stockEvents := map[PlantedOrder][]*deal{}, int64(0)
	summary, err := Run(t.Context(), day, func(s market.Session, now market.Time, watch event.Sink) (engine.Applier, error) {
		listed, last := map[market.InstrumentID]market.Instrument{}, new(deal)
		return engine.Launch(s, now, func(e event.Event) {
			if s.Venue == market.PearlEquities {
				stockEvents++
			}
			switch e := e.(type) {
			case *event.Listed:
				listed[e.ID] = e.Instrument
			case *event.Rejected:
				if s.Venue == market.PearlEquities {
					t.Errorf("the stock market refused %+v", e)
				}
			case *event.Protection:
				last.tripped = last.tripped || e.Kind == event.KindARM && e.Action == event.Trigger
			case *event.Executed:
				d, key := &deal{Executed: *e, in: listed[e.Instrument], firm: s.Members[e.Member-1].Firm}, PlantedOrder{s.Venue, e.Order}
				if last.Trade == e.Trade {
					d.contraFirm, last.contraFirm = last.firm, d.firm
				}
				if e.Action == event.Trade {
					deals[key], last = append(deals[key], d), d
				}
			}
			watch(e)
		})
	})
	if err != nil {
		t.Fatal(err)
	}
	if stockEvents < summary.Events/100 || stockEvents > summary.Events/10 {
		t.Errorf("the stock market has %d of %d events", stockEvents, summary.Events)
	}
	return summary.Truth, deals
}

// follows reports whether some fill and a later one are as a definition says.
func follows(fills []*deal, as func(first, then *deal) bool) bool {
	return slices.ContainsFunc(fills, func(first *deal) bool {
		return slices.ContainsFunc(fills, func(then *deal) bool { return first.Time < then.Time && as(first, then) })
	})
}

func TestPlantedTradesAreWhatTheTruthCallsThem(t *testing.T) {
	definitions := map[string]func(fills []*deal) bool{
		"wash_trade": func(fills []*deal) bool {
			return slices.ContainsFunc(fills, func(d *deal) bool { return d.firm == d.contraFirm && d.own() && !forCustomers(d.ContraOrigin) })
		},
		"prearranged": func(fills []*deal) bool {
			orders := map[event.OrderID]bool{}
			for _, d := range fills {
				party := slices.ContainsFunc(fills, func(other *deal) bool { return other.Trade == d.Trade && other.firm != d.firm })
				if party && d.Liquidity == event.Maker {
					orders[d.Order] = true
				}
			}
			return len(orders) >= 3
		},
		"front_running": func(fills []*deal) bool {
			return follows(fills, func(first, then *deal) bool {
				return first.own() && !then.own() && first.firm == then.firm && then.OrderQty >= 150 && first.bullish() == then.bullish()
			})
		},
		"mini_manipulation": func(fills []*deal) bool {
			return follows(fills, func(first, then *deal) bool {
				return first.in.Product == market.Stock && then.in.Product == market.Option && first.firm == then.firm && first.bullish() != then.bullish()
			})
		},
		"arm_baiting": func(fills []*deal) bool {
			return follows(fills, func(first, then *deal) bool {
				return first.tripped && first.OrderQty <= 13 && first.firm == then.firm && then.Liquidity == event.Maker
			})
		},
		"obvious_error": func(fills []*deal) bool {
			return slices.ContainsFunc(fills, func(d *deal) bool {
				return max(d.Price-d.AtTrade.National.Ask, d.AtTrade.National.Bid-d.Price) >= 25*market.Cent
			})
		},
	}
	day := testDay(t)
	day.Abuse, day.Events = true, 1_000_000
	truth, deals := dealsOf(t, day)
	offences, lookAlikes := map[string]int{}, map[string]int{}
	for _, e := range truth.Episodes {
		var fills []*deal
		for _, o := range e.Orders {
			fills = append(fills, deals[o]...)
		}
		if is := definitions[e.Pattern]; e.Innocent {
			lookAlikes[e.Pattern]++
		} else if offences[e.Pattern]++; is != nil && !is(fills) {
			t.Errorf("the fills do not show %+v", e)
		}
	}
	for pattern := range definitions {
		if offences[pattern] < 3 || lookAlikes[pattern] < 3 {
			t.Errorf("%s has %d offences and %d look-alikes", pattern, offences[pattern], lookAlikes[pattern])
		}
	}
}

// The amounts are those of Nasdaq's published table, at each end of each band.
func TestAnObviousErrorFollowsThePublishedTable(t *testing.T) {
	for cents, amount := range map[market.Price]market.Price{
		199: 25, 200: 40, 500: 40, 501: 50, 1000: 50, 1001: 80, 2000: 80, 2001: 100, 5000: 100, 5001: 150, 10000: 150, 10001: 200,
	} {
		at, by := cents*market.Cent, amount*market.Cent
		offer, bid := market.Quote{Ask: at, AskQty: 1}, market.Quote{Bid: at, BidQty: 1}
		if !obviousError(market.Buy, at+by, offer) || obviousError(market.Buy, at+by-market.Cent, offer) ||
			!obviousError(market.Sell, at-by, bid) || obviousError(market.Sell, at-by+market.Cent, bid) || obviousError(market.Buy, at+by, bid) {
			t.Errorf("at %v the amount is not %v", at, by)
		}
	}
}
