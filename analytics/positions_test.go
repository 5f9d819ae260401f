package analytics_test

import (
	"testing"
	"time"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

func TestProfitAndClearing(t *testing.T) {
	t.Parallel()
	expect(t, play(t, func(d *day) {
		d.away(call, "1.00", "1.10")
		d.cross(buyer, call, market.Buy, 1, "1.08") // against a midpoint of 1.04
		d.order(maker, call, market.Sell, 5, "1.10")
		d.do(&event.Enter{Member: buyer, Instrument: call, Terms: event.Terms{ClientID: 7, Side: market.Buy, Qty: 5, Price: price("1.10"),
			Type: event.Limit, TIF: event.IOC, Entry: event.Standard, Origin: market.OriginPriorityCustomer,
			OpenClose: event.Closing, CMTA: 551, ClearingAccount: "AB1", Account: "=X"}})
		d.amend(2, event.Correction, "1.09", 2) // against 1.05
		d.away(call, "1.20", "1.30")
		d.cross(buyer, call, market.Sell, 1, "1.20") // against 1.25
		d.cross(seller, call, market.Sell, 9, "1.20")
		d.amend(len(d.execs)-2, event.Bust, "0", 0)
		// The close pulls this bid, but the midpoint before it was 1.275.
		d.order(maker, call, market.Buy, 1, "1.25")
	}, tieredSession("2026-03-16", feeStep{0, "-0.20", "0.50"})),
		// Paid 108 + 218 for 3 and sold one for 120, which had cost 108.67. Two are left, worth 255.
		"SELECT mpid, position, mark, mark_basis, market_value, realized_pnl, unrealized_pnl, gross_pnl, venue_fees, net_pnl FROM member/positions ORDER BY mpid",
		"BUYR,2,1.275,midpoint,255,11.33,37.67,49,2,47 MAKR,-2,1.275,midpoint,-255,-11.33,-37.67,-49,-0.8,-48.2",
		// It crossed 4 + 2 × 4 + 5 dollars of spread.
		"SELECT underlying, long_qty, short_qty, trading_pnl, holding_pnl, overnight_pnl FROM member/pnl WHERE mpid = 'BUYR'",
		"null,2,0,-17,66,0 IBM,2,0,-17,66,0",
		"SELECT clearing_firm, clearing_account, account, open_close, side, qty, net_settlement, net_fees FROM member/clearing WHERE mpid = 'BUYR'",
		"own,null,null,open,buy,1,-108,0.5 own,null,null,open,sell,1,120,0.5 CMTA 551,AB1,=X,close,buy,2,-218,1",
		"SELECT clearing_firm, bought, sold, premium_paid, premium_received, net_settlement FROM member/settlement WHERE mpid = 'BUYR'",
		"null,3,1,326,120,-206 own,1,1,108,120,12 CMTA 551,2,0,218,0,-218",
		// The maker learns the buyer's origin, and nothing of how it clears.
		"SELECT side, qty, price, contra_origin, nbb, nbo, bid, ask, fee, cmta, account FROM member/trades WHERE mpid = 'MAKR'",
		"sell,1,1.08,priority_customer,1,1.08,null,1.08,-0.2,null,null sell,2,1.09,priority_customer,1,1.1,null,1.1,-0.4,null,null "+
			"buy,1,1.2,priority_customer,1.2,1.3,1.2,null,-0.2,null,null",
		"SELECT sum(net_settlement) FROM member/clearing", "0",
	)
}

func TestMarksFallBackWhenTheCloseIsOneSided(t *testing.T) {
	t.Parallel()
	expect(t, play(t, func(d *day) {
		closing := []market.Quote{
			{Ask: price("0.30"), AskQty: 1}, {Ask: price("9.00"), AskQty: 1}, {Bid: price("2.00"), BidQty: 1}, {},
		}
		for i, quote := range closing {
			id := market.InstrumentID(3 + i)
			d.do(&event.List{ID: id, Instrument: market.Series("IBM", "IBM", must(market.ParseDate("2026-06-19")), market.Call, price("50")+market.Price(i)*market.Dollar, market.Penny)})
			d.away(id, "1.00", "1.10")
			d.do(&event.SetAway{Instrument: id, Quote: quote})
		}
		d.cross(buyer, put, market.Buy, 1, "0.70") // which never has two sides
		d.cross(buyer, put, market.Buy, 1, "0.80")
	}, tieredSession("2026-03-16")),
		"SELECT mark, mark_basis FROM daily_marks ORDER BY symbol", "0.8,last_trade 0.3,offer 1.05,earlier_midpoint 2,bid 1.05,earlier_midpoint",
		"SELECT fallback_marks, trading_pnl, holding_pnl FROM member/pnl WHERE mpid = 'BUYR' AND underlying IS NULL", "1,0,10",
	)
}

func TestPositionsCarryThroughARangeAndExpireAtIntrinsicValue(t *testing.T) {
	t.Parallel()
	const worthless, expiring market.InstrumentID = 3, 4
	days := []market.Session{tieredSession("2026-03-19"), tieredSession("2026-03-20"), tieredSession("2026-03-23")}
	snapshot := play(t, func(d *day) {
		if d.opens == days[2].Opens {
			return
		}
		d.do(&event.List{ID: worthless, Instrument: market.Series("IBM", "IBM", days[1].Date, market.Put, price("50"), market.Penny)})
		d.away(worthless, "0.10", "0.20")
		d.do(&event.SetUnderlying{Class: 1, Price: price("51")})
		if d.opens == days[0].Opens {
			// It is not listed on the day it expires.
			d.do(&event.List{ID: expiring, Instrument: market.Series("IBM", "IBM", days[1].Date, market.Call, price("50"), market.Penny)})
			d.away(expiring, "1.00", "1.10")
			d.cross(buyer, expiring, market.Buy, 10, "1.10")
			return
		}
		d.cross(seller, worthless, market.Sell, 2, "0.10")
		d.at(389 * time.Minute)
		d.do(&event.SetUnderlying{Class: 1, Price: price("51.75")})
	}, days...)
	expect(t, snapshot,
		"SELECT mpid, mark, mark_basis, realized_pnl, unrealized_pnl FROM member/positions WHERE firm = 'Brokers'",
		"BUYR,1.05,midpoint,0,-50 SELR,0,intrinsic,20,0",
		"SELECT date, sum(gross_pnl), sum(trading_pnl) FROM member/positions GROUP BY ALL ORDER BY ALL", "2026-03-19,0,0 2026-03-20,0,0",
	)
	expectByFirm(t, snapshot,
		// Ten bought at 1.10 were marked at 1.05 that night, and settled at 1.75.
		"SELECT member, mark, mark_date, trading_pnl, holding_pnl, overnight_pnl, realized_pnl FROM member/positions WHERE firm = 'Brokers'",
		"BUYR,1.75,2026-03-20,-50,0,700,650 SELR,0,2026-03-20,-10,30,0,20",
		"SELECT long_qty, short_qty, gross_pnl FROM member/pnl WHERE firm = 'Brokers' AND underlying IS NULL", "0,0,670",
		"SELECT sum(gross_pnl) FROM member/positions", "0",
	)
}

func TestADayUnderWayIsMarkedAtItsLatestQuoteAndNothingHasExpired(t *testing.T) {
	t.Parallel()
	s := tieredSession("2026-03-20")
	s.Source = market.Served
	expect(t, play(t, func(d *day) {
		d.do(&event.List{ID: 3, Instrument: market.Series("IBM", "IBM", s.Date, market.Call, price("50"), market.Penny)})
		d.do(&event.SetUnderlying{Class: 1, Price: price("51")})
		d.cross(buyer, 3, market.Buy, 1, "1.10")
		d.at(time.Minute)
		d.away(3, "1.20", "1.30")
	}, s), "SELECT mark, mark_basis, gross_pnl FROM member/positions WHERE mpid = 'BUYR'", "1.25,midpoint,15")
}

func TestADayWithNoTradesOwesNothing(t *testing.T) {
	t.Parallel()
	expect(t, newDay(t, false, func(*day) {}),
		"SELECT DISTINCT month_volume, tier, net_fees, month_fees, to_next_tier FROM member/month_to_date", "0,1,0,0,null",
		"FROM member/pnl", "", "FROM member/settlement", "", "FROM member/trades", "",
	)
}
