package analytics_test

import (
	"testing"
	"time"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// trip has the maker quote 10 and lose them all.
func (d *day) trip(second time.Duration) {
	d.at(second * time.Second)
	d.order(maker, call, market.Sell, 10, "1.00")
	d.order(buyer, call, market.Buy, 10, "1.00")
}

func (d *day) reset(second time.Duration) {
	d.at(second * time.Second)
	d.do(&event.Reset{Member: maker, Class: 1})
}

func TestAProtectionThatReachesEveryEngineCountsOnce(t *testing.T) {
	t.Parallel()
	snapshot := play(t, func(d *day) {
		for i, purge := range []event.Purge{
			{Kind: event.KindRPM, Response: market.RPMNotify, Measure: event.OrdersEntered, Value: 80e6, Limit: 100e6, Period: time.Second},
			{Kind: event.KindRPM, Response: market.RPMCancel, Measure: event.OrdersEntered, Value: 101e6, Limit: 100e6, Period: time.Second},
			{Kind: event.KindRPM, Response: market.RPMBlock, Measure: event.ContractsTraded, Value: 1500e6, Limit: 1000e6, Period: time.Second},
			{Kind: event.KindARM2Firm, Value: 2e6, Limit: 2e6, Period: time.Minute},
			{Kind: event.KindKillSwitch}, {Kind: event.KindDisconnect}, {Kind: event.KindOperator},
		} {
			d.at(time.Duration(i) * time.Minute)
			d.order(maker, call, market.Sell, 10, "1.00")
			purge.Member = maker
			d.do(&purge)
			d.now = d.now.Add(20 * time.Second)
			d.do(&event.Release{Member: maker, Kind: purge.Kind})
			d.now = d.now.Add(5 * time.Second)
			d.do(&event.Reset{Member: maker, Class: 1})
		}
	}, twoEngines(market.Simulated)...)
	expect(t, snapshot,
		"SELECT kind, action, classes, level, pulled_orders, pulled_qty, seconds_held FROM triggers ORDER BY ts",
		"rpm,warning,0,80,0,0,null rpm,trigger,2,101,2,20,20 rpm,trigger,0,1500,0,0,20 arm2_firm,trigger,2,2,2,20,20 "+
			"kill_switch,trigger,2,null,2,20,20 disconnect,trigger,2,null,2,20,null operator,trigger,2,null,2,20,null",
		"SELECT triggers, warnings, mpids, pulled_qty FROM venue/protections WHERE kind = 'rpm'", "2,1,1,20",
		"SELECT triggers FROM member/summary WHERE mpid = 'MAKR'", "6",
		"SELECT triggers, arm2_triggers FROM arm/summary", "0,1",
		"FROM verify/orders", "",
	)
	expectPages(t, writeReports(t, snapshot),
		"member/MAKR/report.html", "1,500 contracts within 1 s; the limit is 1,000. Released at 09:32:20.000.",
		"member/MAKR/report.html", "Warning: 80 orders",
		"arm/MAKR/report.html", "ARM tripped in 2 classes within 1 min",
		"venue/report.html", "Cancel on disconnect",
	)
}

func TestProtectionsOfFIXOrdersStandApart(t *testing.T) {
	t.Parallel()
	snapshot := play(t, func(d *day) {
		for i, kind := range []event.ProtectionKind{event.KindMassCancel, event.KindDisconnect, event.KindFailure} {
			// Each time, 40% of a binary order trades: ARM's count runs on to 120%.
			d.at(time.Duration(i) * time.Millisecond)
			d.order(maker, call, market.Sell, 10, "1.00")
			d.order(buyer, call, market.Buy, 4, "1.00")
			d.do(&event.Enter{Member: maker, Instrument: call, Terms: event.Terms{
				ClientID: event.FirstFIXClientID, Side: market.Buy, Qty: 3, Price: price("0.50"), Type: event.Limit, TIF: event.Day,
				Entry: event.FIX, Origin: market.OriginMarketMaker, Instructions: event.CancelOnDisconnect,
			}})
			d.do(&event.CancelFIX{Kind: kind, Member: maker})
		}
		// RPM holds both interfaces at one instant, and they are released a minute apart.
		for i, command := range []event.Command{
			&event.Purge{Member: buyer, Kind: event.KindRPM, Response: market.RPMBlock, Measure: event.OrdersEntered, Value: 3e6, Limit: 2e6, Period: time.Second},
			&event.Purge{Member: buyer, Kind: event.KindRPM, Response: market.RPMBlock, Measure: event.OrdersEntered, Value: 8e6, Limit: 7e6, Period: time.Second, FIX: true},
			&event.Release{Member: buyer, Kind: event.KindRPM}, &event.Release{Member: buyer, Kind: event.KindRPM, FIX: true},
		} {
			d.at(time.Duration(max(i, 1)) * time.Minute)
			d.do(command)
		}
	}, twoEngines(market.Simulated)...)
	expect(t, snapshot,
		"SELECT kind, fix, classes, pulled_qty, seconds_held FROM triggers WHERE kind <> 'arm' ORDER BY ts, fix",
		"mass_cancel,true,2,6,null disconnect,true,2,6,null system_failure,true,2,6,null rpm,false,0,0,60 rpm,true,0,0,120",
		"SELECT level, confirmed, also_blocked_by FROM arm_triggers", "120,true,null 120,true,null",
		"FROM arm/audit", "",
	)
	expectPages(t, writeReports(t, snapshot),
		"member/MAKR/report.html", "A FIX session dropped.",
		"member/MAKR/report.html", "Cancel on system failure",
		"member/BUYR/report.html", "8 orders by FIX within 1 s",
	)
}

func TestSingleSideProtectionAndSLAP(t *testing.T) {
	t.Parallel()
	s := newSession()
	s.Rules.SingleSide, s.Rules.AutoReplaceMax, s.Rules.ARM.Default.Percent = []string{"MAKR"}, 3, 500
	snapshot := play(t, func(d *day) {
		for i, side := range []market.Side{market.Sell, market.Sell, market.Buy} {
			d.do(&event.Enter{Member: maker, Instrument: call, Terms: event.Terms{
				ClientID: uint64(i + 1), Side: side, Qty: market.Qty(10 + i), Price: price([]string{"1.00", "1.01", "0.90"}[i]), SLAP: 0b100,
				Type: event.Limit, OpenClose: event.Opening, TIF: event.Day, Entry: event.AutoReplace, Origin: market.OriginMarketMaker,
			}})
		}
		d.order(buyer, call, market.Buy, 10, "1.00")
		d.order(maker, call, market.Sell, 10, "1.00")
		d.do(&event.MassCancel{Member: maker, Class: 1, Scope: event.Selective, SLAP: 0b101})
		d.do(&event.Refuse{Request: event.RequestOrder, Reason: event.UnknownMPID})
	}, s)
	expect(t, snapshot,
		"SELECT kind, side, slap_codes, pulled_qty FROM member/protections", "ssp,sell,null,11 slap,null,1 3,12",
		"SELECT reason, rejects, mpids FROM venue/rejects", "ssp_block,1,1 unknown_mpid,1,0",
	)
	expectPages(t, writeReports(t, snapshot),
		"member/MAKR/report.html", "Your order to sell IBM 20 Mar 26 50 call was filled in full.",
		"member/MAKR/report.html", "Blocked by single side protection",
	)
}

func TestARMUnderOtherProtections(t *testing.T) {
	t.Parallel()
	snapshot := newDay(t, false, func(d *day) {
		d.do(&event.SetARM2{Member: maker, Class: 1, Rate: market.Rate{Count: 3, Period: time.Minute}})
		d.trip(0)
		d.do(&event.Purge{Member: maker, Kind: event.KindDisconnect}) // it takes the block over
		d.reset(2)
		d.trip(10)
		d.at(11 * time.Second)
		d.state(event.Halted)
		d.reset(13)
		d.at(17 * time.Second)
		d.state(event.Open)
		d.trip(20)
		d.reset(21) // refused
		d.at(50 * time.Second)
		d.do(&event.Release{Member: maker, Class: 1, Kind: event.KindARM2Class})
		d.reset(54)
		d.at(55 * time.Second)
		d.order(maker, call, market.Sell, 10, "1.00")
		d.amend(0, event.Bust, "0", 0)
	})
	expect(t, snapshot,
		"SELECT volume, seconds_to_reset, seconds_out, seconds_halted, also_blocked_by FROM arm/triggers",
		"10,2,10,0,disconnect 10,3,4,6,null 10,34,35,0,arm2_class",
		"SELECT markout_1m FROM arm/triggers LIMIT 1", "0", // its one fill was busted
		"SELECT kind, underlying, level, threshold, seconds_held FROM arm/arm2_triggers", "arm2_class,IBM,3,3,30",
		"SELECT applies_to, triggers, period_ms FROM arm/arm2_settings", "IBM,3,60000",
	)
	expectPages(t, writeReports(t, snapshot), "arm/MAKR/report.html", "ARM tripped 3 times within 1 min", "arm/report.html", "09:30:50.000")
}
