package analytics_test

import (
	"testing"
	"time"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

func (d *day) state(s event.State) { d.do(&event.SetStatus{Class: 1, State: s}) }

// rest sends a day order of the buyer's.
func (d *day) rest(entry event.Entry, id uint64, qty market.Qty, limit string) {
	d.do(&event.Enter{Member: buyer, Instrument: call, Terms: event.Terms{ClientID: id, Side: market.Buy, Qty: qty, Price: price(limit),
		Type: event.Limit, OpenClose: event.Opening, TIF: event.Day, Entry: entry, Origin: market.OriginPriorityCustomer}})
}

// amend changes the sides at an index of d.execs, and returns where the changed ones are.
func (d *day) amend(at int, action event.ExecAction, to string, qty market.Qty) int {
	for i := range 2 {
		d.do(&event.Amend{Action: action, Price: price(to), Qty: qty, Fill: d.execs[at+i]})
	}
	return len(d.execs) - 2
}

func TestBustsAndCorrections(t *testing.T) {
	t.Parallel()
	snapshot := newDay(t, false, func(d *day) {
		d.order(maker, call, market.Sell, 100, "1.00")
		for _, qty := range []market.Qty{1, 2, 3} {
			d.order(buyer, call, market.Buy, qty, "1.00")
		}
		d.amend(d.amend(0, event.Correction, "0.90", 1), event.Bust, "0", 0)
		d.amend(d.amend(2, event.Correction, "0.95", 2), event.Correction, "0.97", 1)
	})
	expect(t, snapshot,
		"SELECT count(*) FROM executions", "14",
		"SELECT side, price, qty FROM fills ORDER BY seq", "sell,0.97,1 buy,0.97,1 sell,1,3 buy,1,3",
		"SELECT price, qty, notional, aggressor_side FROM trades ORDER BY seq", "0.97,1,97,buy 1,3,300,buy",
		"SELECT action, buyer, seller, old_qty, old_price, new_qty, new_price FROM venue/amendments",
		"correction,BUYR,MAKR,1,1,1,0.9 bust,BUYR,MAKR,1,0.9,0,null correction,BUYR,MAKR,2,1,2,0.95 correction,BUYR,MAKR,2,0.95,1,0.97",
		// 4 × 0.48.
		"SELECT volume, net_fees, busts, corrections FROM member/summary WHERE mpid = 'BUYR'", "4,1.92,1,3",
		"FROM verify/orders", "", "FROM verify/trades", "", "FROM verify/amendments", "",
	)
	expectPages(t, writeReports(t, snapshot), "member/BUYR/report.html", "1 at 0.97", "venue/report.html", "Busted")
}

func TestVerifyFindsAmendmentsThatCannotBe(t *testing.T) {
	t.Parallel()
	expect(t, newDay(t, false, func(d *day) {
		d.order(maker, call, market.Sell, 100, "1.00")
		d.order(buyer, call, market.Buy, 5, "1.00")
		d.order(buyer, call, market.Buy, 6, "1.00")
		d.do(&event.Amend{Action: event.Bust, Fill: d.execs[0]}) // of one side only
		d.amend(2, event.Bust, "0", 0)
		d.amend(2, event.Correction, "0.99", 6)
	}),
		"SELECT stage, sides FROM verify/trades", "amended,1",
		"SELECT action FROM verify/amendments", "correction correction",
		"SELECT side, qty FROM fills", "buy,5",
	)
}

// The buyer gets 4 at the reopening, 6 from the maker afterwards, and 7 on another exchange.
func TestOpeningTradesAndRoutedFills(t *testing.T) {
	t.Parallel()
	snapshot := newDay(t, false, func(d *day) {
		d.away(call, "1.03", "1.10")
		d.state(event.Halted)
		d.order(maker, call, market.Sell, 100, "1.04")
		d.rest(event.Standard, 1, 4, "1.06")
		d.at(time.Minute)
		d.state(event.Open)
		d.order(buyer, call, market.Buy, 6, "1.04")
		d.order(maker, call, market.Sell, 0, "0")
		d.rest(event.Standard, 2, 3, "1.12")
		d.rest(event.FIX, 3, 7, "1.10")
	})
	expect(t, snapshot,
		"SELECT qty, price, aggressor_side, auction FROM trades ORDER BY seq", "4,1.04,null,true 6,1.04,buy,false",
		"SELECT qty, price, contra_origin FROM fills WHERE liquidity = 'routed'", "7,1.1,null",
		"SELECT mpid, price, display_price, qty FROM reprices", "BUYR,1.1,1.09,3",
		"SELECT trades, volume, auction_volume, routed_volume, notional FROM venue/summary", "2,10,4,7,1040",
		// Only the 6 have a rate, and 17 of the 20 ordered were filled.
		"SELECT volume, auction_volume, routed_volume, market_share, notional, net_fees, unpriced_volume, fill_rate FROM member/summary WHERE mpid = 'BUYR'",
		"10,4,7,0.5,1040,2.88,11,0.85",
		"SELECT volume, routed_volume, market_share, net_fees FROM member/classes ORDER BY mpid", "10,7,0.5,2.88 10,0,0.5,-1.5",
		"SELECT liquidity, volume, amount FROM member/fees WHERE mpid = 'BUYR'", "auction,4,null routed,7,null taker,6,2.88",
		"FROM verify/orders", "", "FROM verify/trades", "",
	)
	expectPages(t, writeReports(t, snapshot), "member/BUYR/report.html", "no rates for opening trades or routed fills")
}

func TestHaltsAndLULDAreNotTimeQuoted(t *testing.T) {
	t.Parallel()
	snapshot := newDay(t, false, func(d *day) {
		d.away(call, "0.50", "1.50")
		d.order(maker, call, market.Buy, 100, "1.00")
		d.order(maker, call, market.Sell, 100, "1.10")
		d.at(30 * time.Second)
		d.order(buyer, call, market.Buy, 1, "1.10")
		d.at(time.Minute)
		d.state(event.LimitState)
		d.at(75 * time.Second)
		d.do(&event.SetStatus{Class: 1, State: event.Halted, Manual: true})
		d.order(maker, call, market.Sell, 100, "1.40")
		d.at(2 * time.Minute)
		d.do(&event.SetStatus{Class: 1, State: event.PreOpen, Expected: d.now.Add(time.Minute)})
		d.at(3 * time.Minute)
		d.state(event.Open)
		d.do(&event.SetSeries{Instrument: put, State: event.Inactive})
		d.at(389 * time.Minute)
		d.state(event.Halted)
	})
	expect(t, snapshot,
		"SELECT state, seconds, manual, next_state FROM venue/halts", "limit_state,15,false,halted halted,105,true,open halted,60,false,closed",
		"SELECT mpid, count(*) FROM member/halts GROUP BY ALL ORDER BY ALL", "BUYR,3 MAKR,3",
		// 0.10 for one minute and 0.40 for two.
		"SELECT quoted_ns / 1e9, ratio(spread_ns, quoted_ns) FROM spreads ORDER BY starts LIMIT 1", "180,0.3",
		// Sold at 1.10 against 1.05, then a halt, then 1.20.
		"SELECT markout FROM markouts WHERE mpid = 'MAKR' ORDER BY horizon_ms", "0.05 0.05 0.05 null -0.1",
	)
	expectPages(t, writeReports(t, snapshot), "venue/report.html", "Halted by the operator", "member/MAKR/report.html", "LULD limit state")
}

func TestAClassThatClosesLateIsMeasuredToItsOwnClose(t *testing.T) {
	t.Parallel()
	expect(t, newDay(t, false, func(d *day) {
		d.at(400 * time.Minute)
		d.order(maker, call, market.Buy, 100, "1.00")
		d.order(maker, call, market.Sell, 100, "1.10")
		d.order(buyer, call, market.Buy, 1, "1.10")
		d.at(405 * time.Minute)
	}),
		"SELECT DISTINCT markout FROM markouts WHERE mpid = 'MAKR'", "0.05",
		"SELECT strftime(closes, '%H:%M'), as_of FROM venue/summary", "20:15,null",
	)
}

// twoEngines returns the sessions of a venue that trades IBM on one engine and XYZ on another.
func twoEngines(source string) []market.Session {
	first, second := newSession(), newSession()
	first.Source, second.Source = source, source
	second.Engine, second.Underlyings = 2, []string{"XYZ"}
	return []market.Session{first, second}
}

func TestAServedDayIsMeasuredOnlyAsFarAsItHasGot(t *testing.T) {
	t.Parallel()
	snapshot := play(t, func(d *day) {
		d.order(maker, call, market.Buy, 100, "1.00")
		d.order(maker, call, market.Sell, 100, "1.10")
		d.order(buyer, call, market.Buy, 10, "1.10")
		d.at(15 * time.Second)
		d.order(maker, call, market.Sell, 100, "1.14")
	}, twoEngines(market.Served)...)
	expect(t, snapshot,
		"SELECT markout FROM member/markouts WHERE mpid = 'MAKR'", "0.05 0.05 0.03 null null",
		"SELECT underlying, quoted_ns / 1e9 FROM spreads ORDER BY ALL", "IBM,15 XYZ,15",
		"SELECT source, volume, as_of FROM venue/summary", "served,20,2026-03-16 13:30:15",
		// Each engine has the schedule, and it is charged once: 20 × 0.48.
		"SELECT volume, net_fees FROM member/summary WHERE mpid = 'BUYR'", "20,9.6",
		"FROM verify/orders", "",
	)
	expectPages(t, writeReports(t, snapshot), "venue/report.html", "The figures run to 09:30:15")
}
