package analytics_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

const engagementCurve = "SELECT arm_level, trips FROM arm_engagement ORDER BY seq"

// lift has the maker offer calls afresh and sell some to a priority customer.
func (d *day) lift(ms time.Duration, qty, of market.Qty) {
	d.at(ms * time.Millisecond)
	d.order(maker, call, market.Sell, 0, "0")
	d.order(maker, call, market.Sell, of, "1.00")
	d.order(buyer, call, market.Buy, qty, "1.00")
}

func (d *day) setARM(class market.ClassID, percent int, period time.Duration, customerTenths int) {
	s := market.ARMSetting{Percent: percent, Period: period, Multipliers: market.Unweighted()}
	s.Multipliers[market.OriginPriorityCustomer-1] = customerTenths
	d.do(&event.SetARM{Member: maker, Class: class, ARMSetting: s})
}

func TestEngagementIsExact(t *testing.T) {
	t.Parallel()
	expect(t, newDay(t, false, func(d *day) {
		d.lift(0, 1, 3)
		d.lift(1, 2, 6)
		d.lift(2, 3, 9)
		d.reset(1)
		// These fall short of a whole number of times 100% by one part in the product of the sizes, about 10^-18.
		sizes := []int64{999_983, 999_979, 999_961}
		product, total := sizes[0]*sizes[1]*sizes[2], int64(0)
		var fills [3]int64
		for i, size := range sizes {
			for fills[i] = 1; (fills[i]*(product/size%size)+1)%size != 0; {
				fills[i]++
			}
			total += fills[i] * (product / size)
		}
		d.setARM(1, int(100*((total+1)/product)), time.Second, 10)
		for i, size := range sizes {
			d.lift(1000, market.Qty(fills[i]), market.Qty(size))
		}
	}), "SELECT arm_level = threshold, trips FROM arm_engagement ORDER BY seq",
		"false,false false,false true,true false,false false,false true,false", "FROM arm/audit", "")
}

func TestEngagementFollowsTheSettingInForce(t *testing.T) {
	t.Parallel()
	expect(t, newDay(t, false, func(d *day) {
		d.lift(0, 6, 10)
		d.lift(1000, 5, 10) // the first is exactly one period old
		d.setARM(0, 200, 2*time.Second, 5)
		d.lift(1100, 4, 10) // the first is back, at its old weight: 60 + 50 + 20
		d.setARM(1, 300, 2*time.Second, 20)
		d.amend(0, event.Bust, "0", 0)
		d.lift(1200, 4, 10)
		d.do(&event.SetARM{Member: maker, Class: 1, Delete: true}) // 210 is over 200, but only a fill trips
		d.lift(1300, 2, 10)
		d.reset(2)
		d.lift(2000, 2, 10)
		d.do(&event.MassCancel{Member: maker, Class: 1, Scope: event.Selective, SLAP: 1})
		d.lift(2100, 2, 10)
		d.do(&event.MassCancel{Member: maker, Class: 1, Scope: event.Hybrid})
		d.reset(3)
		d.lift(3000, 2, 10)
	}), engagementCurve, "60,false 50,false 130,false 210,false 220,true 10,false 20,false 10,false", "FROM arm/audit", "",
		"SELECT applies_to, overshoot, fills, confirmed FROM arm/triggers", "MPID default,20,5,true",
		"SELECT threshold, origin_tenths FROM arm/fills", "100,10 100,10 200,5 300,20 200,5")
}

func TestNettingAndResetOnQuote(t *testing.T) {
	t.Parallel()
	for i, want := range []string{"60 100 150", "60 20 70", "60 100 90", "60 20 90"} {
		t.Run(fmt.Sprint(i), func(t *testing.T) {
			t.Parallel()
			s := newSession()
			s.Rules.ARM.Net, s.Rules.ARM.ResetOnQuote, s.Rules.ARM.Default.Percent = i&1 != 0, i&2 != 0, 105
			expect(t, play(t, func(d *day) {
				d.lift(0, 60, 100)
				d.order(maker, call, market.Buy, 50, "0.90")
				d.order(seller, call, market.Sell, 20, "0.90")
				d.order(maker, call, market.Sell, 100, "1.01")
				d.order(maker, put, market.Sell, 10, "1.00")
				d.order(buyer, put, market.Buy, 5, "1.00")
			}, s), "SELECT arm_level FROM arm_engagement ORDER BY seq", want, "FROM arm/audit", "")
		})
	}
}

func TestOnlyRestingBinaryOrdersOfCoveredMembersCount(t *testing.T) {
	t.Parallel()
	expect(t, newDay(t, false, func(d *day) {
		enter := func(m market.MemberID, side market.Side, change func(*event.Terms)) {
			terms := event.Terms{ClientID: uint64(len(d.execs) + 1), Side: side, Qty: 10, Price: price("1.00"), Type: event.Limit,
				OpenClose: event.Opening, TIF: event.Day, Entry: event.Standard, Origin: market.OriginFirm}
			change(&terms)
			d.do(&event.Enter{Member: m, Instrument: call, Terms: terms})
		}
		plain := func(*event.Terms) {}
		enter(buyer, market.Buy, plain) // neither has a setting yet
		enter(seller, market.Sell, plain)
		d.do(&event.SetARM{Member: seller, ARMSetting: market.ARMSetting{Percent: 100, Period: time.Second, Multipliers: market.Unweighted()}})
		for _, change := range []func(*event.Terms){
			func(o *event.Terms) { o.TIF = event.IOC }, func(o *event.Terms) { o.Instructions = event.ISO },
			func(o *event.Terms) { o.Entry = event.FIX }, plain,
		} {
			enter(buyer, market.Buy, plain)
			enter(seller, market.Sell, change)
		}
	}), "SELECT count(*) FROM trades", "5", "SELECT mpid, arm_level, trips FROM arm_engagement", "SELR,100,true", "FROM arm/audit", "")
}

func TestATradeWithItselfTripsOnceOnEitherSide(t *testing.T) {
	t.Parallel()
	for net, want := range map[bool]string{false: "100,false 200,true", true: "100,false 100,true"} {
		s := newSession()
		s.Rules.ARM.Net = net
		expect(t, play(t, func(d *day) {
			d.do(&event.SetARM{Member: seller, ARMSetting: s.Rules.ARM.Default})
			for i, side := range []market.Side{market.Buy, market.Sell} {
				d.do(&event.Enter{Member: seller, Instrument: call, Terms: event.Terms{ClientID: uint64(i + 1), Side: side, Qty: 10, Price: price("1.00"),
					Type: event.Limit, OpenClose: event.Opening, TIF: event.Day, Entry: event.Standard, Origin: market.OriginFirm}})
			}
		}, s), engagementCurve, want, "FROM arm/audit", "")
	}
}

func TestNearMissesAndTheUnderlying(t *testing.T) {
	t.Parallel()
	stock := func(d *day, second time.Duration, at string) {
		d.at(second * time.Second)
		d.do(&event.SetUnderlying{Class: 1, Price: price(at)})
	}
	snapshot := newDay(t, false, func(d *day) {
		stock(d, 0, "50")
		d.lift(0, 79, 100)
		d.lift(2000, 80, 100)
		d.lift(2100, 15, 100) // one run, which peaks at 95
		d.lift(4000, 85, 100)
		stock(d, 19, "51")
		d.lift(20_000, 90, 100) // this run ends in a trigger
		d.lift(20_100, 30, 100)
		stock(d, 80, "49.98")
		stock(d, 81, "60")
	})
	expect(t, snapshot, "SELECT level, points_left FROM arm/near_misses", "95,5 85,15",
		"SELECT overshoot, move_before, move_after FROM arm/triggers", "20,0.02,-0.02",
		"SELECT contra_origin, fills, volume, arm_added FROM arm/sweepers", "priority_customer,2,120,120",
		"SELECT triggers, near_misses FROM arm/classes", "1,2")
	expectPages(t, writeReports(t, snapshot), "arm/MAKR/report.html", "2 near misses; the closest reached 95.0%",
		"arm/MAKR/report.html", "--mpid MAKR --percent 50,100,200 --period 1000ms")
}

func TestCascadesAndHeadroom(t *testing.T) {
	t.Parallel()
	sessions := twoEngines(market.Simulated)
	for i := range sessions {
		sessions[i].Rules.Firms = []market.FirmLimits{{Firm: sessions[i].Members[0].Firm, ARM2: market.Rate{Count: 5, Period: time.Minute}}}
	}
	snapshot := play(t, func(d *day) {
		d.do(&event.SetARM2{Member: maker, Class: 1, Rate: market.Rate{Count: 3, Period: time.Minute}})
		for _, second := range []time.Duration{0, 1, 61} { // the second is exactly one period old at the third
			d.reset(second)
			d.trip(second)
		}
	}, sessions...)
	expect(t, snapshot, "SELECT triggers, span_ms, tripped_mpids FROM arm/cascades", "4,1000,MAKR 2,0,MAKR",
		"SELECT DISTINCT cascade_triggers, cascade_members, cascade_classes FROM arm/own_cascades ORDER BY 1", "2,1,2 4,1,2",
		"SELECT kind, arm2_limit, arm2_peak, headroom FROM arm/headroom", "arm2_class,3,2,1 arm2_class,3,2,1 arm2_firm,5,2,3")
	files := writeReports(t, snapshot)
	if _, given := files["arm/MAKR/cascades.csv"]; given || !strings.Contains(files["arm/cascades.csv"], "MAKR") {
		t.Error("the list of cascades is for the operator alone")
	}
}
