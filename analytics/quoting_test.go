package analytics_test

import (
	"testing"
	"time"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

func obligedSession() market.Session {
	s := newSession()
	s.Rules.Obligation = market.Obligation{TimePercent: 90, SeriesPercent: 75, ExemptMonths: 9, ExemptAdjusted: true, ExemptAdded: true}
	return s
}

func (d *day) quoteBoth(id market.InstrumentID, qty market.Qty, bid, ask string) {
	d.order(maker, id, market.Buy, qty, bid)
	d.order(maker, id, market.Sell, qty, ask)
}

func (d *day) classState(minute time.Duration, state event.State) {
	d.at(minute * time.Minute)
	d.do(&event.SetStatus{Class: 1, State: state})
}

func standardQuote(clientID uint64, side market.Side, qty market.Qty, limit string) *event.Enter {
	return &event.Enter{Member: maker, Instrument: call, Terms: event.Terms{ClientID: clientID, Side: side, Qty: qty, Price: price(limit),
		Type: event.Limit, OpenClose: event.Opening, TIF: event.Day, Entry: event.Standard, Origin: market.OriginMarketMaker}}
}

const quotingMinutes = "SELECT open_ns / 6e10, two_sided_ns / 6e10, at_bid_ns / 6e10, at_offer_ns / 6e10, at_both_ns / 6e10 FROM daily_quoting ORDER BY symbol"

func TestQuotingLeavesOutHaltsAndLULDAndSaysWhyTimeWasLost(t *testing.T) {
	t.Parallel()
	expect(t, play(t, func(d *day) {
		d.away(call, "1.00", "1.20")
		d.at(10 * time.Minute)
		d.quoteBoth(call, 10, "1.00", "1.10")
		d.at(40 * time.Minute)
		d.away(call, "1.01", "1.20") // the bid is no longer best
		d.classState(60, event.Halted)
		d.classState(120, event.Open)
		d.classState(130, event.LimitState)
		d.classState(160, event.Open)
		d.at(200 * time.Minute)
		d.order(buyer, call, market.Buy, 4, "1.10")
		d.at(210 * time.Minute)
		d.order(buyer, call, market.Buy, 6, "1.10") // 60% does not trip ARM, but leaves no offer
		d.at(215 * time.Minute)
		d.order(maker, call, market.Sell, 20, "1.20")
		d.at(300 * time.Minute)
		d.order(buyer, call, market.Buy, 20, "1.20") // 100% does
		d.at(320 * time.Minute)
		d.do(&event.Reset{Member: maker, Class: 1})
		d.at(330 * time.Minute)
		d.quoteBoth(call, 10, "1.01", "1.31")
	}, obligedSession()),
		// Open 390 − 60 − 30 minutes. Two-sided from 10 to 210 less those 90, from 215 to 300, and from 330.
		quotingMinutes, "300,255,90,195,30",
		"SELECT lost_to_arm_ns / 6e10, lost_to_protection_ns, lost_to_fills_ns / 6e10, lost_to_absence_ns / 6e10 FROM daily_quoting", "30,0,5,10",
		// Width (110 × 0.10 + 85 × 0.20 + 60 × 0.30) ÷ 255, and offer (100 × 10 + 10 × 6 + 85 × 20 + 60 × 10) ÷ 255.
		"SELECT mpid, two_sided, at_best_both, quote_width, bid_size, offer_size FROM member/quoting", "MAKR,0.85,0.1,0.180392,10,13.176471",
		// 90% is 270 minutes.
		"SELECT seconds_short, main_cause FROM member/obligation_failures", "900,arm",
		"SELECT complied, basis, obliged_series, passed_series FROM member/obligation", "false,quoted,1,0",
	)
}

func TestQuotingTakesTheBestDisplayedOfSeveralOrders(t *testing.T) {
	t.Parallel()
	expect(t, play(t, func(d *day) {
		d.away(call, "0.90", "1.20")
		d.do(standardQuote(1, market.Buy, 10, "1.00"))
		d.do(standardQuote(2, market.Buy, 5, "1.00"))
		d.do(standardQuote(3, market.Buy, 7, "0.95"))
		d.do(standardQuote(4, market.Sell, 1, "1.30"))
		d.at(90 * time.Minute)
		d.do(&event.Cancel{Member: maker, Instrument: call, Target: 1})
		d.at(190 * time.Minute)
		d.do(&event.Replace{Enter: *standardQuote(5, market.Buy, 5, "0.80"), Target: 2})
		d.at(290 * time.Minute)
		d.do(standardQuote(6, market.Buy, 2, "1.25")) // would cross the away offer, so it is shown at 1.19
	}, obligedSession()),
		quotingMinutes, "390,390,390,0,0",
		// 90 × 15 + 100 × (5 + 7 + 2), and 190 × 0.30 + 100 × (0.35 + 0.11).
		"SELECT bid_size_ns / 6e10, round(width_ns / 6e10, 6) FROM daily_quoting", "2750,103",
	)
}

func TestObligationFollowsAssignmentsAndExemptions(t *testing.T) {
	t.Parallel()
	s := obligedSession()
	s.Opens = s.Opens.Add(-time.Hour)
	list := func(d *day, id market.InstrumentID, root string, days market.Date, strike string) {
		d.do(&event.List{ID: id, Instrument: market.Series("IBM", root, s.Date+days, market.Call, price(strike), market.Penny)})
	}
	script := func(d *day) {
		list(d, 3, "IBM", 365, "50")
		list(d, 4, "IBM1", 4, "50")
		list(d, 5, "IBM", 4, "55")
		list(d, 6, "IBM", 4, "60")
		d.do(&event.SetStatus{State: event.AssignmentsOpen})
		for _, id := range []market.InstrumentID{call, 3, 4, 5, 6} {
			d.do(&event.Assign{Member: maker, Instrument: id})
		}
		d.do(&event.Assign{Member: maker, Instrument: 6, Delete: true})
		d.quoteBoth(6, 1, "1.00", "1.10")
		d.at(45 * time.Minute) // exactly a tenth of this longer day
		d.quoteBoth(call, 1, "1.00", "1.10")
	}
	expect(t, play(t, script, s),
		"SELECT symbol, exemption, passed FROM series_obligations ORDER BY symbol",
		"IBM   260320C00050000,null,true IBM   260320C00055000,added_that_day,null IBM   260320C00060000,not_assigned,null "+
			"IBM   260320P00050000,null,false IBM   270316C00050000,long_term,null IBM1  260320C00050000,adjusted,null",
		"SELECT complied, basis, obliged_series, exempt_series, passed_share FROM member/obligation", "false,assigned,2,4,0.5",
		"SELECT symbol[13], two_sided, main_cause FROM member/obligation_failures", "P,0,own_absence",
	)
	s.Rules.Obligation = market.Obligation{TimePercent: 90, SeriesPercent: 20}
	expect(t, play(t, script, s), "SELECT complied, obliged_series, passed_series FROM member/obligation", "true,5,1")
}

func TestQuotingRunsFromTheOpenToTheClassesOwnClose(t *testing.T) {
	t.Parallel()
	expect(t, play(t, func(d *day) {
		d.do(&event.SetStatus{Class: 1, State: event.PreOpen})
		d.quoteBoth(call, 1, "1.00", "1.10")
		d.order(maker, put, market.Sell, 1, "1.10") // one-sided all day
		d.classState(5, event.Open)
		d.at(105 * time.Minute)
		d.do(&event.SetSeries{Instrument: put, State: event.Inactive})
		d.at(405 * time.Minute)
	}, obligedSession()), quotingMinutes, "400,400,400,400,400 100,0,0,100,0")
}

func TestQuotingOnADayUnderWayStopsAtTheLastEventAndHasNoVerdictWithoutTerms(t *testing.T) {
	t.Parallel()
	s := newSession()
	s.Source = market.Served
	expect(t, play(t, func(d *day) {
		d.at(time.Minute)
		d.quoteBoth(call, 1, "1.00", "1.10")
		d.at(4 * time.Minute)
		d.away(put, "1.00", "2.00")
	}, s), quotingMinutes, "4,3,3,3,3", "SELECT complied, obliged_series, passed_series FROM member/obligation", "null,1,null")
}

func TestADayWithNoQuotesHasNoQuoting(t *testing.T) {
	t.Parallel()
	expect(t, play(t, func(*day) {}, obligedSession()), "FROM member/quoting", "", "FROM member/obligation", "")
}

// recordOrder writes an order as another source would, without the engine, which has no hidden orders and always publishes a market.
func (d *day) recordOrder(id event.OrderID, side market.Side, qty market.Qty, limit string, instructions event.Instructions) {
	e := &event.Accepted{Member: maker, Instrument: call, Order: id, Open: qty, Terms: standardQuote(uint64(id), side, qty, limit).Terms}
	e.Time, e.Instructions = d.now, instructions
	d.emit(e)
}

func TestAHiddenOrderIsNoQuote(t *testing.T) {
	t.Parallel()
	expect(t, play(t, func(d *day) {
		d.away(call, "0.90", "1.20")
		d.order(maker, call, market.Buy, 10, "1.00")
		d.recordOrder(901, market.Buy, 50, "1.02", event.Hidden)
		d.recordOrder(902, market.Sell, 50, "1.05", event.Hidden)
		d.at(90 * time.Minute)
		d.order(maker, call, market.Sell, 20, "1.10")
	}, obligedSession()),
		quotingMinutes, "390,300,390,300,300",
		"SELECT quote_width, bid_size, offer_size FROM member/quoting", "0.1,10,20",
	)
}

func TestTimeAtTheBestIsUnknownWithoutNationalQuotes(t *testing.T) {
	t.Parallel()
	expect(t, play(t, func(d *day) {
		d.recordOrder(901, market.Buy, 10, "1.00", 0)
		d.at(39 * time.Minute)
		d.recordOrder(902, market.Sell, 10, "1.10", 0)
	}, obligedSession()),
		quotingMinutes, "390,351,null,null,null",
		"SELECT two_sided, at_best_both, quote_width FROM member/quoting", "0.9,null,0.1",
	)
}

func TestTimeLostToAPurgeIsBlamedOnProtectionsButAMassCancelOnTheMaker(t *testing.T) {
	t.Parallel()
	for _, kind := range []event.ProtectionKind{event.KindDisconnect, event.KindOperator, event.KindKillSwitch} {
		expect(t, play(t, func(d *day) {
			d.quoteBoth(call, 10, "1.00", "1.10")
			d.at(100 * time.Minute)
			d.do(&event.Purge{Member: maker, Kind: kind})
			d.at(150 * time.Minute)
			d.do(&event.Release{Member: maker, Kind: event.KindKillSwitch})
			d.do(&event.Reset{Member: maker, Class: 1})
			d.order(maker, call, market.Buy, 10, "1.00")
			d.at(160 * time.Minute)
			d.order(maker, call, market.Sell, 10, "1.10") // the loss runs until both sides are back
			d.at(370 * time.Minute)
			d.do(&event.MassCancel{Member: maker, Class: 1, Scope: event.Hybrid})
		}, obligedSession()),
			"SELECT two_sided_ns / 6e10, lost_to_arm_ns, lost_to_protection_ns / 6e10, lost_to_absence_ns / 6e10 FROM daily_quoting", "310,0,60,20",
		)
	}
}
