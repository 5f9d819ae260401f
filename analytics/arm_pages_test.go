package analytics_test

import (
	"testing"
	"time"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

func TestATriggerWithNoMarkoutHidesNoOriginsLoss(t *testing.T) {
	t.Parallel()
	snapshot := newDay(t, false, func(d *day) {
		d.away(call, "0.50", "1.50")
		d.trip(1)
		d.away(call, "1.00", "1.50") // 10 sold at 1.00 against 1.25
		d.reset(2)
		d.trip(100)
		d.away(call, "0", "1.50")
	})
	expect(t, snapshot,
		"SELECT markout_1m FROM arm/triggers", "-250 null",
		"SELECT triggers, marked_triggers, markout_1m FROM arm/summary", "2,1,-250",
		"SELECT contra_origin, volume, markout_1m FROM arm/origins", "priority_customer,20,-250",
	)
	expectPages(t, writeReports(t, snapshot), "arm/MAKR/report.html", "behind the 1 trigger with a markout stood at")
}

func TestADayWhoseOnlyTriggerWasMissedSaysSo(t *testing.T) {
	t.Parallel()
	files := writeReports(t, newDay(t, false, func(d *day) {
		d.order(maker, call, market.Sell, 10, "1.00")
		d.order(buyer, call, market.Buy, 5, "1.00")
		// The other half of the order trades behind the engine's back.
		for _, x := range []event.Executed{d.execs[0], d.execs[1]} {
			x.Seq, x.Time, x.Trade = x.Seq+1000, x.Time.Add(time.Millisecond), x.Trade+1
			d.emit(&x)
		}
	}))
	const said = "Differences, listed in audit.csv: 1."
	expectPages(t, files, "arm/MAKR/report.html", said, "arm/report.html", said)
}
