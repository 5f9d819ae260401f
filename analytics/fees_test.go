package analytics_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/nacre-markets/nacre/analytics"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/ingest/lake"
)

// feeStep is a tier that charges every origin and class alike.
type feeStep struct {
	volume       market.Qty
	maker, taker string
}

// tieredSession has the buyer and the seller in one firm.
func tieredSession(date string, steps ...feeStep) market.Session {
	s := newSession()
	s.Date, s.Fees = must(market.ParseDate(date)), nil
	s.Opens, s.Closes = s.Date.Hours()
	s.Members[buyer-1].Firm, s.Members[seller-1].Firm = "Brokers", "Brokers"
	s.Rules.ARM.Default.Percent = 60000
	for n, step := range steps {
		for origin := market.Origin(1); origin <= market.Origins; origin++ {
			for _, penny := range []bool{true, false} {
				r := market.FeeRate{Origin: origin, Penny: penny, Maker: price(step.maker), Taker: price(step.taker)}
				if len(steps) > 1 {
					r.Opening, r.Routed, r.Tier, r.TierVolume = new(price("0.10")), new(price("0.65")), n+1, step.volume
				}
				s.Fees = append(s.Fees, r)
			}
		}
	}
	return s
}

// expectByFirm is expect with one party for each firm, over all the days.
func expectByFirm(t *testing.T, snapshot *lake.Snapshot, cases ...string) {
	t.Helper()
	expectOf(t, must(analytics.OpenWithParties(t.Context(), snapshot, `SELECT date, venue, mpid,
		{date: min(date) OVER (), to_date: max(date) OVER (), venue: venue, firm: firm, mpid: NULL::VARCHAR} AS party FROM members`)), cases...)
}

func (d *day) cross(taker market.MemberID, id market.InstrumentID, side market.Side, qty market.Qty, at string) {
	d.order(maker, id, map[market.Side]market.Side{market.Buy: market.Sell, market.Sell: market.Buy}[side], qty, at)
	d.order(taker, id, side, qty, at)
}

func TestTheFirmsTierPricesItsWholeMonth(t *testing.T) {
	t.Parallel()
	steps := []feeStep{{0, "-0.20", "0.50"}, {100, "-0.30", "0.40"}, {500, "-0.40", "0.30"}}
	days := []market.Session{tieredSession("2026-03-30", steps...), tieredSession("2026-03-31", steps...), tieredSession("2026-04-01", steps...)}
	snapshot := play(t, func(d *day) {
		switch d.opens {
		case days[0].Opens:
			d.cross(buyer, call, market.Buy, 99, "1.00")
			d.cross(buyer, call, market.Buy, 50, "1.00")
			d.amend(2, event.Bust, "0", 0) // and so earns no tier
		case days[1].Opens:
			d.cross(seller, call, market.Sell, 1, "1.00") // exactly on the threshold
		default:
			d.cross(buyer, call, market.Buy, 10, "1.00")
		}
	}, days...)
	expect(t, snapshot,
		// 99 × 0.50, with 99 × 0.10 to gain. The sister MPID's one contract then earns that, and April starts afresh.
		"SELECT month_days, month_volume, firm_volume, tier, to_next_tier, next_tier_saving, brought_forward, true_up, net_fees, month_fees "+
			"FROM member/month_to_date WHERE mpid = 'BUYR'",
		"1,99,99,1,1,9.9,0,0,49.5,49.5 2,99,100,2,400,9.9,49.5,-9.9,0,39.6 1,10,10,1,90,1,0,0,5,5",
		"SELECT tier, tier_volume, reached, month_fees, tier_saving FROM member/fee_tiers WHERE mpid = 'MAKR' AND date = '2026-03-31'",
		"1,0,false,-20,-10 2,100,true,-30,0 3,500,false,-40,10",
		"SELECT tier, fee_rate, fee FROM member/trades WHERE mpid = 'MAKR'", "1,-0.2,-19.8 2,-0.3,-0.3 1,-0.2,-2",
		"SELECT DISTINCT tier, net_fees, true_up, month_fees FROM member/month_to_date WHERE mpid = 'IDLE'", "1,0,0,0",
	)
	expectByFirm(t, snapshot,
		"SELECT month, month_volume, tier, brought_forward, true_up, net_fees, month_fees FROM member/month_to_date WHERE firm = 'Brokers'",
		"2026-03-01,100,2,0,-9.9,49.9,40 2026-04-01,10,1,0,0,5,5",
		"SELECT tier, origin, volume, amount FROM member/fees WHERE firm = 'Brokers'", "1,priority_customer,109,54.5 2,firm,1,0.4",
		"SELECT volume, market_share, net_fees FROM member/classes WHERE firm = 'Brokers'", "110,0.5,54.9",
		"SELECT starts, taker_volume FROM member/timeline WHERE firm = 'Brokers'", "2026-03-30 13:30:00,110",
	)
}

func TestOpeningTradesAndRoutedFillsHaveRatesButRoutingEarnsNoTier(t *testing.T) {
	t.Parallel()
	expect(t, play(t, func(d *day) {
		d.away(call, "1.03", "1.10")
		d.state(event.Halted)
		d.order(maker, call, market.Sell, 4, "1.04")
		d.rest(event.Standard, 1, 4, "1.04")
		d.at(time.Minute)
		d.state(event.Open)
		d.rest(event.FIX, 2, 7, "1.10")
	}, tieredSession("2026-03-16", feeStep{0, "0", "0"}, feeStep{5, "0", "0"})),
		"SELECT liquidity, qty, market_share, notional, net_fees FROM member/origins WHERE mpid = 'BUYR'", "routed,7,null,770,4.55 auction,4,1,416,0.4",
		"SELECT tier, to_next_tier, net_fees, unpriced_volume FROM member/month_to_date WHERE mpid = 'BUYR'", "1,1,4.95,0",
		"SELECT qty, routed_volume, premium_paid, net_fees FROM member/clearing WHERE mpid = 'BUYR'", "11,7,1186,4.95",
		"SELECT position, venue_fees FROM member/positions WHERE mpid = 'BUYR'", "4,0.4",
	)
}

func TestAFillWithNoRateLeavesTheMonthUnknown(t *testing.T) {
	t.Parallel()
	first, second := tieredSession("2026-03-16"), tieredSession("2026-03-17", feeStep{0, "-0.20", "0.50"})
	expect(t, play(t, func(d *day) { d.cross(buyer, call, market.Buy, 10, "1.00") }, first, second),
		"SELECT net_fees, true_up, month_fees, to_next_tier, unpriced_volume FROM member/month_to_date WHERE mpid = 'BUYR'",
		"null,0,null,null,10 5,null,null,null,0",
		"SELECT net_pnl FROM member/positions WHERE mpid = 'BUYR'", "null -5",
	)
}

// The month starts without tiers and changes schedule twice. Rates have fractions of a cent.
func TestFeesMatchALedgerKeptFillByFill(t *testing.T) {
	t.Parallel()
	early := []feeStep{{0, "-0.205", "0.4914"}, {150, "-0.2525", "0.475"}, {400, "-0.3333", "0.4001"}}
	late := []feeStep{{0, "-0.105", "0.5514"}, {520, "-0.415", "0.345"}}
	schedules := [][]feeStep{{{0, "-0.125", "0.505"}}, early, early, late, late, late}
	var days []market.Session
	for i, steps := range schedules {
		days = append(days, tieredSession(fmt.Sprintf("2026-03-%02d", 9+i+i/5*2), steps...))
	}
	type fill struct {
		day   int
		taker market.MemberID
		qty   market.Qty
	}
	var fills []fill
	random, today := rand.New(rand.NewPCG(5, 5)), 0
	snapshot := play(t, func(d *day) {
		for range 20 {
			f := fill{today, buyer + market.MemberID(random.IntN(2)), market.Qty(1 + random.IntN(10))}
			d.cross(f.taker, call+market.InstrumentID(random.IntN(2)), market.Buy, f.qty, "1.00")
			fills = append(fills, f)
		}
		today++
	}, days...)

	// bill is in cents, for a member's days from first to last, as known on the last. Both firms are in every trade.
	bill := func(m market.MemberID, first, last int) (cents int64) {
		var volume market.Qty
		for _, f := range fills[:20*(last+1)] {
			volume += f.qty
		}
		for _, f := range fills[20*first : 20*(last+1)] {
			var reached feeStep
			for _, step := range schedules[f.day] {
				if volume >= step.volume {
					reached = step
				}
			}
			switch m {
			case maker:
				cents -= (-int64(price(reached.maker))*int64(f.qty) + 5000) / 10000
			case f.taker:
				cents += (int64(price(reached.taker))*int64(f.qty) + 5000) / 10000
			}
		}
		return cents
	}
	var rows []string
	var estimated, billed int64
	for n := range days {
		for _, m := range []market.MemberID{buyer, maker, seller} {
			rows = append(rows, fmt.Sprintf("%d,%d,%d", bill(m, n, n), bill(m, 0, n)-bill(m, 0, n-1)-bill(m, n, n), bill(m, 0, n)))
			if estimated += bill(m, n, n); n == len(days)-1 {
				billed += bill(m, 0, n)
			}
		}
	}
	if estimated == billed {
		t.Fatal("no tier was crossed")
	}
	cases := []string{
		"SELECT net_fees * 100, true_up * 100, month_fees * 100 FROM member/month_to_date WHERE mpid <> 'IDLE' ORDER BY date, mpid", strings.Join(rows, " "),
	}
	var totals []string
	for _, sum := range []string{"fee) FROM member/trades", "amount) FROM member/fees", "net_fees) FROM member/classes", "net_fees) FROM member/origins",
		"net_fees) FROM member/clearing", "venue_fees) FROM member/positions", "fees - rebates) FROM member/month_to_date"} {
		totals = append(totals, "SELECT 100 * sum("+sum, fmt.Sprint(estimated))
	}
	expect(t, snapshot, append(cases, totals...)...)
	expectByFirm(t, snapshot, append(totals, "SELECT 100 * sum(month_fees) FROM member/month_to_date", fmt.Sprint(billed))...)
}

func TestThePageSaysWhereTheMonthStands(t *testing.T) {
	t.Parallel()
	files := writeReports(t, play(t, func(d *day) {
		d.away(call, "1.00", "1.20")
		d.cross(buyer, call, market.Buy, 60, "1.20")
		d.cross(seller, call, market.Sell, 50, "1.00")
	}, tieredSession("2026-03-16", feeStep{0, "-0.20", "0.50"}, feeStep{100, "-0.30", "0.40"}, feeStep{500, "-0.40", "0.30"})))
	expectPages(t, files,
		"member/MAKR/report.html", "a rebate of <b>$33.00</b>",
		"member/MAKR/report.html", "made <b>$1,100.00</b> before fees and made <b>$1,133.00</b> after",
		"member/BUYR/report.html", "110 contracts put it in <b>tier 2</b>, 390 short of the next. Reaching that would be worth <b>$6.00</b>",
		"member/BUYR/report.html", "you pay <b>$7,200.00</b>",
		"member/IDLE/report.html", "You had no fills.",
	)
}
