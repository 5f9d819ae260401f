package analytics_test

import (
	"testing"
	"time"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// rival is the first of three brokers from other firms.
const rival market.MemberID = 5

// month returns some trading days from 2 March 2026.
func month(days int) (sessions []market.Session) {
	for date := must(market.ParseDate("2026-03-02")); len(sessions) < days; date++ {
		if date.Trades() {
			s := tieredSession(date.String(), feeStep{0, "-0.20", "0.50"})
			for _, name := range []string{"RIVA", "RIVB", "RIVC"} {
				s.Members = append(s.Members, market.Member{MPID: name, Firm: name, Role: market.EEM})
			}
			sessions = append(sessions, s)
		}
	}
	return sessions
}

// purchase has a broker ask for some calls, of which the maker offers some.
func (d *day) purchase(m market.MemberID, wanted, offered market.Qty) {
	d.order(maker, call, market.Sell, offered, "1.00")
	d.do(&event.Enter{Member: m, Instrument: call, Terms: event.Terms{ClientID: 1, Side: market.Buy, Qty: wanted, Price: price("1.00"),
		Type: event.Limit, OpenClose: event.Opening, TIF: event.IOC, Entry: event.Standard, Origin: market.OriginFirm}})
}

func TestHeadlinesAgainstEarlierDaysAndPeers(t *testing.T) {
	t.Parallel()
	days := month(23)
	n := market.Qty(0)
	snapshot := play(t, func(d *day) {
		if n++; n < 23 {
			d.purchase(buyer, n, n)
			return
		}
		d.purchase(buyer, 100, 40)
		d.purchase(seller, 1000, 1000)
		for i, qty := range []market.Qty{5, 7, 90} {
			d.purchase(rival+market.MemberID(i), qty, qty)
		}
	}, days...)
	const last = " AND date = '2026-04-01'"
	expect(t, snapshot,
		// Days 3 to 22 count. The sister MPID and the idle one are no peers, which leaves 5, 7 and 90. A contract costs 0.50.
		"SELECT headline, value, trailing_days, trailing_median, trailing_low, trailing_high, peer_median FROM member/headlines "+
			"WHERE mpid = 'BUYR' AND headline IN ('volume', 'net_fees', 'fill_rate')"+last,
		"volume,40,20,12.5,3,22,7 net_fees,20,20,6.25,1.5,11,3.5 fill_rate,0.4,20,1,1,1,1",
		// A rival's peers are 40, 1000, 7 and 90, from three firms. The only maker has none.
		"SELECT mpid, peer_median FROM member/headlines WHERE mpid IN ('RIVA', 'MAKR') AND headline = 'volume'"+last, "MAKR,null RIVA,65",
		"SELECT count(*), count(*) FILTER (earlier), min(trade_date) FROM member/trend WHERE mpid = 'BUYR' AND headline = 'volume'"+last, "21,20,2026-03-04",
		"SELECT tone, finding FROM member/findings WHERE mpid = 'BUYR' AND topic IN ('volume', 'fill_rate')"+last+" ORDER BY finding",
		"bad,Fill rate came to 40.0%, lower than on any of your last 20 days, whose median is 100.0%. "+
			"bad,Fill rate was 40.0%, against a median of 100.0% for your peers. "+
			"note,Volume came to 40, higher than on any of your last 20 days, whose median is 12.5.",
	)
	expectByFirm(t, snapshot,
		// 253 over the first 22 days and 1,040 on the last; the middle rival's 7 is spread over 23 days too.
		"SELECT days, value, trailing_median, peer_median FROM member/headlines WHERE firm = 'Brokers' AND headline = 'volume'", "23,56.217391,null,0.3",
		// 1,293 of twice 1,395; 1,353 ordered and 60 left unfilled.
		"SELECT members, volume, market_share, fill_rate, order_to_trade FROM member/summary WHERE firm = 'Brokers'", "BUYR SELR,1293,0.463441,0.955654,0.092807",
	)
}

func TestAPeerMedianNeedsThreeOtherFirmsAndHistoryStaysWithItsFirm(t *testing.T) {
	t.Parallel()
	days := month(2)
	days[0].Members[buyer-1].Firm = "Former owner"
	expect(t, play(t, func(d *day) {
		for _, m := range []market.MemberID{buyer, rival, rival + 1} {
			d.purchase(m, 5, 5)
		}
	}, days...),
		"SELECT mpid, trailing_median, peer_median FROM member/headlines WHERE headline = 'volume' AND date = '2026-03-03' AND mpid IN ('BUYR', 'RIVA')",
		"BUYR,null,null RIVA,5,null",
	)
}

func TestFindings(t *testing.T) {
	t.Parallel()
	expect(t, newDay(t, false, func(d *day) {
		sweptDay(d)
		d.amend(0, event.Bust, "0", 0)
		for range 10 {
			d.order(maker, call, market.Sell, 1, "1.00")
		}
	}),
		"SELECT mpid, finding FROM member/findings WHERE mpid = 'MAKR'",
		"MAKR,ARM tripped twice in IBM, and pulled 2 orders. "+
			// 70 sold at 1.00 against 1.25, and 10 at 1.50 against 1.00.
			"MAKR,Your fills as maker against priority customer orders were $1,250.00 down a minute later, or 15.63¢ a share. "+
			// Three orders were accepted.
			"MAKR,The venue refused 10 requests, 76.9% of those you sent. MAKR,The venue busted 1 fill.",
		"SELECT finding FROM member/findings WHERE mpid = 'IDLE'", "You had no orders accepted and no fills.",
		"SELECT advice[:4] FROM member/findings WHERE topic = 'rejects'", "Most",
	)
}

func TestHeadlinesOfASmallDay(t *testing.T) {
	t.Parallel()
	expect(t, newDay(t, false, func(d *day) {
		d.away(call, "1.00", "1.10")
		d.order(maker, call, market.Sell, 100, "1.08")
		d.at(195 * time.Minute)
		d.order(buyer, call, market.Buy, 30, "1.08")
		d.order(maker, call, market.Sell, 0, "0")
	}),
		// 30 sold three cents over the later midpoint. One side of two was at the NBBO for half the day.
		"SELECT headline, value FROM member/headlines WHERE mpid = 'MAKR'", "volume,30 day_pnl,90 net_fees,-7.5 markout,0.03 at_nbbo,0.25 arm_triggers,0",
		"SELECT headline, value FROM member/headlines WHERE mpid = 'IDLE'", "volume,0 day_pnl,0 net_fees,0 markout,null effective_over_quoted,null fill_rate,null",
		// (100 + 70) ÷ 30 − 1.
		"SELECT mpid, orders, deleted_qty, fill_rate, order_to_trade, orders_per_fill FROM member/orders ORDER BY mpid", "BUYR,1,0,1,0,1 MAKR,1,70,0.3,4.666667,1",
	)
}

func TestHoldsThatOverlapAreOneLockOut(t *testing.T) {
	t.Parallel()
	expect(t, newDay(t, false, func(d *day) {
		for _, step := range []struct {
			minute time.Duration
			do     event.Command
		}{
			{10, &event.Purge{Member: buyer, Kind: event.KindRPM}}, {11, &event.Purge{Member: buyer, Kind: event.KindKillSwitch}},
			{13, &event.Release{Member: buyer, Kind: event.KindRPM}}, {14, &event.Release{Member: buyer, Kind: event.KindKillSwitch}},
			{380, &event.Purge{Member: buyer, Kind: event.KindKillSwitch}},
		} {
			d.at(step.minute * time.Minute)
			d.do(step.do)
		}
	}),
		// Minutes 10 to 14, and 380 to the close at 390.
		"SELECT finding FROM member/findings WHERE topic = 'hold'",
		"The Risk Protection Monitor and the kill switch locked you out twice, for 14 min in all, and a hold was still on when the day's record ended.",
	)
}
