package analytics_test

import (
	"testing"
	"time"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

func TestRacesLostAsTaker(t *testing.T) {
	t.Parallel()
	snapshot := newDay(t, false, func(d *day) {
		d.away(call, "0.90", "1.50")
		d.order(maker, call, market.Sell, 30, "1.00")
		// Of 30 shown, a rival takes 10, the maker moves 20 away, and the buyer comes for 25.
		d.at(time.Second)
		d.order(seller, call, market.Buy, 10, "1.00")
		d.at(time.Second + 11*time.Millisecond/2)
		d.order(maker, call, market.Sell, 20, "1.40")
		d.at(time.Second + 11*time.Millisecond/2 + 80*time.Microsecond)
		d.order(buyer, call, market.Buy, 25, "1.00")
		d.amend(0, event.Bust, "0", 0) // the race was lost all the same

		// Exactly at the edge of the window, and then just past it.
		d.at(time.Minute)
		d.order(maker, call, market.Sell, 20, "1.45")
		d.at(time.Minute + 10*time.Millisecond)
		d.order(buyer, call, market.Buy, 1, "1.40")
		d.at(time.Minute + 10*time.Millisecond + 1)
		d.order(buyer, call, market.Buy, 2, "1.40")
	})
	expect(t, snapshot,
		// A second later the midpoints were 1.15 and 1.175.
		"SELECT lost_to, price, qty, gap_ns, notional, missed_dollars FROM member/missed WHERE mpid = 'BUYR'",
		"quote_pulled,1,20,80000,2000,300 faster_taker,1,5,5580000,500,75 quote_pulled,1.4,1,10000000,140,-22.5",
		"SELECT lost_to, races_lost, missed_qty, missed_dollars FROM member/missed_totals WHERE mpid = 'BUYR'", "quote_pulled,2,21,277.5 faster_taker,1,5,75",
		"SELECT within_ns, lost_to, missed_qty FROM member/missed_gaps WHERE mpid = 'BUYR' AND races_lost > 0", "100000,quote_pulled,20 10000000,faster_taker,5 10000000,quote_pulled,1",
		"SELECT DISTINCT mpid FROM member/missed", "BUYR",
	)
	expectPages(t, writeReports(t, snapshot), "member/BUYR/report.html", "another order took the size", "member/BUYR/report.html", "80 µs")
}

func TestWhatIsNotALostRace(t *testing.T) {
	t.Parallel()
	expect(t, newDay(t, false, func(d *day) {
		// The size left and came back, and the buyer got it.
		d.send(seller, 1, market.Sell, 10, "1.00")
		d.at(time.Second)
		d.do(&event.Cancel{Member: seller, Instrument: call, Target: 1})
		d.send(seller, 2, market.Sell, 10, "1.00")
		d.order(buyer, call, market.Buy, 30, "1.00")
		// The buyer's own order took it.
		d.order(buyer, call, market.Buy, 30, "1.00")
		// The quote moved, but stayed within the limit.
		d.at(2 * time.Second)
		d.order(maker, call, market.Sell, 10, "1.00")
		d.at(3 * time.Second)
		d.order(maker, call, market.Sell, 10, "1.01")
		d.order(buyer, call, market.Buy, 30, "1.01")
		// The quote was never within the limit.
		d.at(4 * time.Second)
		d.order(maker, put, market.Sell, 10, "1.10")
		d.at(5 * time.Second)
		d.order(maker, put, market.Sell, 0, "0")
		d.order(buyer, put, market.Buy, 5, "1.05")
	}), "SELECT sum(qty) FROM fills WHERE mpid = 'BUYR'", "20", "FROM member/missed", "")
}

func TestAMakerThatWasHitJustBeforeItsCancel(t *testing.T) {
	t.Parallel()
	hit := func(d *day, minute time.Duration, qty market.Qty, gap time.Duration) {
		d.at(minute*time.Minute - time.Second)
		d.order(maker, call, market.Sell, 100, "1.00")
		d.at(minute * time.Minute)
		d.order(buyer, call, market.Buy, qty, "1.00")
		d.at(minute*time.Minute + gap)
	}
	expect(t, newDay(t, false, func(d *day) {
		d.away(call, "0.90", "1.30")
		hit(d, 1, 1, 200*time.Microsecond)
		d.order(maker, call, market.Sell, 100, "1.20")
		hit(d, 2, 2, 300*time.Microsecond)
		d.order(maker, call, market.Sell, 0, "0")
		hit(d, 3, 3, 400*time.Microsecond)
		d.order(maker, call, market.Sell, 100, "1.00") // only topped up
		hit(d, 4, 4, 11*time.Millisecond)
		d.order(maker, call, market.Sell, 0, "0")
		hit(d, 5, 5, 500*time.Microsecond)
		d.order(maker, call, market.Sell, 0, "0")
		d.amend(len(d.execs)-2, event.Bust, "0", 0)
		hit(d, 6, 100, 600*time.Microsecond) // ARM trips, so the new quote is refused
		d.order(maker, call, market.Sell, 100, "1.20")
	}),
		// Sold at 1.00 against 1.05, and then against 1.10.
		"SELECT mpid, lost_to, qty, gap_ns, missed_dollars FROM member/missed ORDER BY ts",
		"MAKR,late_cancel,1,200000,5 MAKR,late_cancel,2,300000,20 MAKR,late_cancel,100,600000,1000",
	)
}
