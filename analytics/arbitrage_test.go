package analytics_test

import (
	"strings"
	"testing"
	"time"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

func TestArbitrageOfEachKindIsCaught(t *testing.T) {
	// Each stock is at 50. A quote is a right, days to expiry, strike, bid and offer.
	type quote struct {
		right            market.PutCall
		days             market.Date
		strike, bid, ask string
	}
	const c, p = market.Call, market.Put
	chains := []struct {
		stock  string
		quotes []quote
	}{
		// Its midpoints hold a butterfly and a calendar, and its quotes neither.
		{"FAIR", []quote{{c, 4, "45", "5.00", "5.40"}, {c, 4, "50", "2.70", "3.00"}, {c, 4, "55", "0", "0.20"}, {p, 4, "50", "2.70", "3.00"}, {c, 32, "50", "2.50", "2.70"}}},
		{"LOW", []quote{{c, 4, "45", "4.50", "4.70"}}},                                                         // 5 to exercise, less a cent
		{"HIGH", []quote{{p, 4, "45", "45.20", "45.40"}}},                                                      // pays 45 at most
		{"ORDER", []quote{{p, 4, "40", "0.50", "0.60"}, {p, 4, "45", "0.30", "0.40"}}},                         // 0.50 - 0.40
		{"WIDTH", []quote{{c, 4, "45", "7.00", "7.10"}, {c, 4, "50", "1.50", "1.60"}}},                         // 7.00 - 1.60 - 5
		{"FLY", []quote{{c, 4, "45", "5.80", "6"}, {c, 4, "50", "4.50", "4.60"}, {c, 4, "60", "0.20", "0.3"}}}, // 4.50 - (2 × 6 + 0.30) / 3
		{"TIME", []quote{{p, 4, "50", "2.00", "2.10"}, {p, 32, "50", "1.60", "1.75"}}},                         // 2.00 - 1.75
		{"PAIR", []quote{{c, 72, "50", "4.50", "4.60"}, {p, 72, "50", "2.90", "3.00"}}},                        // 1.50, less 2% of 50 and a cent
		// The box sells for 7 - 0.60 + 2.40 - 3 and pays 5, with 2% of that allowed.
		{"VIX", []quote{{c, 72, "45", "7", "7.10"}, {p, 72, "45", "0.50", "0.60"}, {c, 72, "50", "2.90", "3"}, {p, 72, "50", "2.40", "2.50"}}},
	}
	var sessions []market.Session
	for i, chain := range chains {
		s := newSession()
		s.Engine, s.Underlyings = i+1, []string{chain.stock}
		sessions = append(sessions, s)
	}
	next := 0
	snapshot := play(t, func(d *day) {
		chain := chains[next]
		next++
		d.do(&event.SetUnderlying{Class: 1, Price: price("50")})
		for i, q := range chain.quotes {
			id := market.InstrumentID(i + 1)
			// The rig has listed the nearest call and put at 50.
			if id += put; q.days == 4 && q.strike == "50" {
				id = market.InstrumentID(q.right)
			} else {
				d.do(&event.List{ID: id, Instrument: market.Series(chain.stock, chain.stock, sessions[0].Date+q.days, q.right, price(q.strike), market.Penny)})
			}
			d.away(id, q.bid, q.ask)
		}
		// Two samples come before the halt, and none counts after it.
		d.at(time.Hour)
		d.do(&event.SetStatus{Class: 1, State: event.Halted})
	}, sessions...)
	expect(t, snapshot, "SELECT underlying, kind, samples, violations, worst FROM realism/arbitrage WHERE violations > 0 OR underlying = 'FAIR'",
		strings.Join([]string{
			"FAIR,bound,2,0,null FAIR,butterfly,2,0,null FAIR,calendar,2,0,null FAIR,parity,2,0,null FAIR,vertical,2,0,null",
			"FLY,butterfly,2,2,0.4", "HIGH,bound,2,2,0.2", "LOW,bound,2,2,0.29", "ORDER,vertical,2,2,0.1",
			"PAIR,parity,2,2,0.49", "TIME,calendar,2,2,0.25", "VIX,box,2,2,0.7", "WIDTH,vertical,2,2,0.4",
		}, " "))
}
