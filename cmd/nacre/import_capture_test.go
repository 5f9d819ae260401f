//go:build unix

package main

import (
	"fmt"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/nacre-markets/nacre/engine/client"
	"github.com/nacre-markets/nacre/engine/wire/meo"
)

// A firm's fills weigh 0.5 and a priority customer's 2, so the four add 40/100 × 0.5, 4/20 × 2, 16/80 × 0.5 and 4/20 × 2.
// That is 20, 60, 70 and 110%, and with the origins unknown anything from 50 to 200%.
func TestARMIsExplainedFromACapturedSession(t *testing.T) {
	t.Parallel()
	r := rigAt(t, "")
	venue, ports := r.serve("--background none --date 2026-03-16 --speed 0.01")
	full := ports[slices.IndexFunc(ports, func(p client.Port) bool { return p.Firm == "KILO" && p.Type == "full" && p.Engine == 1 })]
	other := ports[slices.IndexFunc(ports, func(p client.Port) bool { return p.Firm == "KILO" && p.Type == "single" && p.Engine == 1 })]
	drop := r.port("ctd", "KILO", 1)
	orders, clearing := r.relay(full.Addr), r.relay(drop.Addr)
	full.Addr, other.Type = orders.addr, "full"
	maker, uncaptured, taker := r.join([]client.Port{full}, "market_maker"), r.join([]client.Port{other}, "market_maker"), r.join(ports, "eem")
	recorder := r.start(fmt.Sprintf("nacre import --data live --date 2026-03-16 ctd://%s:%s@%s", drop.Username, drop.ComputerID, clearing.addr))
	r.await(recorder, "logged in", 1)
	class := maker.series[0].Underlying

	r.check(maker.Send(&meo.ARMRequest{MPID: maker.mpid, Action: meo.ActionSet, Underlying: class, Percentage: 100, Period: 15000,
		Multipliers: meo.Multipliers{MarketMaker: 10, AwayMarketMaker: 10, BrokerDealer: 10, Firm: 5, PriorityCustomer: 20, NonPriorityCustomer: 10}}))
	hear[*meo.ARMResponse](maker)
	quote := func(size uint32) meo.Unit {
		u := maker.order(1, meo.Sell, meo.Day, size)
		u.Type, u.ClientOrderID = meo.UnitAutoReplace, 1
		return u
	}
	take := func(series int, size uint32, origin byte) {
		u := taker.order(series, meo.Buy, meo.IOC, size)
		u.Origin = origin
		taker.enter(" ", u)
		hear[*meo.Execution](maker)
	}
	first := maker.order(0, meo.Sell, meo.Day, 100)
	maker.enter("   ", first, quote(10), quote(20))
	uncaptured.lastID = 100
	uncaptured.enter(" ", uncaptured.order(2, meo.Sell, meo.Day, 5))
	take(0, 40, meo.OriginFirm)
	late := len(orders.kept())
	smaller := maker.order(0, meo.Sell, meo.Day, 80)
	smaller.Type, smaller.TargetID = meo.UnitReplace, first.ClientOrderID
	maker.enter(" ", smaller)
	take(1, 4, meo.OriginPriorityCustomer)
	take(0, 16, meo.OriginFirm)
	take(1, 4, meo.OriginPriorityCustomer)
	maker.enter("R", quote(7))
	r.check(maker.Send(&meo.ResetRequest{MPID: maker.mpid, Underlying: class, Scope: meo.ScopeAll}))
	hear[*meo.ResetResponse](maker)
	maker.enter(" ", quote(7))

	orders.save("meo.pcap", 0)
	orders.save("late.pcap", late)
	r.eventually("the recorder's commit", func() bool {
		query := r.start(`nacre query --data live --format csv "SELECT count(*), sum(qty) FROM fills"`)
		return query.wait() == nil && strings.Contains(query.String(), "\n4,64\n")
	})
	r.check(recorder.Process.Signal(syscall.SIGTERM))
	r.expect(recorder, true, `4 +fills`)
	clearing.save("ctd.pcap", 0)
	r.stop(venue)

	r.run("nacre reconcile --date 2026-03-16 meo.pcap", "MEO orders only; engine 1", "No breaks: 4 executions")
	r.exits(3, "nacre reconcile --date 2026-03-16 late.pcap ctd.pcap", "1 break: 1 missing; 3 executions agreed")

	const into = "nacre import --data firm --date 2026-03-16 "
	r.run(into+"--venue both ctd.pcap meo.pcap", `4 +fills`)
	r.run("cat meo.pcap | "+into+"--venue alone -", `4 +fills`, "other side's origin")
	r.run(into+"--venue late late.pcap", `3 +fills`, "No capture names this series")
	r.run(into+"--venue both meo.pcap ctd.pcap", `recorded +0\n`)

	const story = `nacre query --format csv "SELECT t.ts, t.level, t.confirmed, t.pulled_orders, t.pulled_qty, t.requote_ts, t.reset_ts <= t.requote_ts,
		f.exec_id, f.symbol, f.order_qty, f.contra_origin, f.arm_level::INT FROM arm_triggers t JOIN arm_fills f USING (venue)
		WHERE venue IN ('pearl-options', 'both') ORDER BY f.seq"`
	want := r.run(story, `,110\.0*,true,3,41,.*,true,.*,100,firm,20\n.*,60\n.*,80,firm,70\n.*,20,priority_customer,110\n$`)
	if got := r.run(story + " --data firm"); got != want {
		t.Errorf("the captures give\n%sand the venue's lake\n%s", got, want)
	}
	r.run("nacre arm audit --data firm",
		"No differences: fills counted 9, triggers recomputed 1, recorded 3, consistent with the assumptions 1, undecided for lack of data 1",
		"starts late.* For 1 fill,", "origin. For 4 fills,", "The order behind 2 fills", "only to another port")
	id := strings.Fields(r.run(`nacre query --data firm --venue alone --format csv "SELECT engine || '-' || seq AS id FROM protections WHERE action = 'trigger'"`))[1]
	r.run("nacre arm explain --data firm --venue alone "+id, "between 50.0% and 200.0% against a limit of 100%", "4 fills in 2 series", "pulled 3 orders for 41 contracts", "import a CTD capture")
	r.run("nacre verify --data firm")
}

func TestExportedCapturesImportToWhatTheVenueRecorded(t *testing.T) {
	t.Parallel()
	r := rigAt(t, "")
	r.run("nacre simulate --data exchange --date 2026-03-16 --events 15000")
	r.run("nacre export --data exchange --to pcap --feed tom,plf,ctd --mpid ALPA --out captures")
	for _, feed := range []string{"tom", "plf", "ctd", "ctd"} {
		r.run(fmt.Sprintf("nacre import --venue %[1]s captures/%[1]s_*.pcap", feed))
	}
	// Each line sums up rows that both lakes must hold.
	digests := func(data, tom, plf, ctd string) string {
		return r.run(fmt.Sprintf(`nacre query --format csv --data %s "
			SELECT 'quotes', count(*), sum(hash(symbol, ts, q)) FROM (
				SELECT symbol, ts, [bid, bid_qty, ask, ask_qty] AS q FROM bbo WHERE venue = '%s'
				QUALIFY q IS DISTINCT FROM lag(q, 1, [NULL, NULL, NULL, NULL]) OVER (PARTITION BY symbol ORDER BY seq))
			UNION ALL SELECT 'trades', count(*), sum(hash(symbol, ts, trade_id, price, qty)) FROM trades WHERE venue = '%[2]s'
			UNION ALL SELECT 'orders', count(*), sum(hash(symbol, ts, side, price, entered_qty, origin)) FROM orders o WHERE %s
			UNION ALL SELECT 'fills', count(*), sum(hash(symbol, ts, exec_id, trade_id, side, price, qty, liquidity, origin, contra_origin))
				FROM fills WHERE venue = '%s' AND mpid = 'ALPA'
			ORDER BY 1"`, data, tom, plf, ctd), `fills,\d\d+,.*\norders,\d{3,},.*\nquotes,\d{3,},.*\ntrades,\d\d+,`)
	}
	// PLF shows an order if some of it outlasts its arrival. RPM acts only after that.
	const rested = `qty > (SELECT coalesce(sum(qty), 0) FROM (
		SELECT order_id, ts, qty FROM executions WHERE action = 'trade' UNION ALL SELECT order_id, ts, qty FROM cancels WHERE reason NOT IN ('replaced', 'rpm')
		) x WHERE x.order_id = o.order_id AND x.ts = o.ts)`
	if got, want := digests("nacre-data", "tom", "venue = 'plf'", "ctd"), digests("exchange", "pearl-options", rested, "pearl-options"); got != want {
		t.Errorf("the captures give\n%sand the venue's lake\n%s", got, want)
	}
	r.run("nacre verify")
}
