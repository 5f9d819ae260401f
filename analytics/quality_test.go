package analytics_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// send enters a day order in the call. With no limit it is a market order.
func (d *day) send(m market.MemberID, id uint64, side market.Side, qty market.Qty, limit string) {
	t := event.Terms{ClientID: id, Side: side, Qty: qty, Type: event.Market, OpenClose: event.Opening,
		TIF: event.Day, Entry: event.Standard, Origin: market.OriginPriorityCustomer}
	if limit != "" {
		t.Type, t.Price = event.Limit, price(limit)
	}
	d.do(&event.Enter{Member: m, Instrument: call, Terms: t})
}

// The market is 1.00 to 1.10, a buy gets 1.08, and the midpoint is later 1.07.
func TestRule605sWorkedExample(t *testing.T) {
	t.Parallel()
	expect(t, newDay(t, false, func(d *day) {
		d.away(call, "1.00", "1.10")
		d.order(maker, call, market.Sell, 100, "1.10")
		d.at(time.Second)
		d.order(buyer, call, market.Buy, 10, "1.10")
		d.amend(0, event.Correction, "1.08", 10)
		d.order(maker, call, market.Sell, 0, "0")
		d.at(2 * time.Minute)
		d.away(call, "1.02", "1.12")
	}),
		`SELECT order_type, order_size, effective_spread, realized_5m, price_improvement, impact_5m, realized_1m, impact_1m,
			effective_over_quoted, share_improved, share_at_quote, improved_by, outside_by, improvement_dollars
		FROM member/quality WHERE mpid = 'BUYR' AND breakdown = 'type_size'`,
		"marketable_limit,5 to 19,0.06,0.02,0.02,0.04,0.06,0,0.6,1,0,0.02,null,20",
		// The maker sold 0.03 over the midpoint, and kept 0.01 of it.
		"SELECT order_type, order_size, fill_rate, effective_spread, earned_spread, realized_5m, seconds_to_fill FROM member/quality WHERE mpid = 'MAKR' AND breakdown = 'type_size'",
		"quote,50 and up,0.1,null,0.06,-0.02,1",
	)
}

func TestOrderTypesAndTimeToFill(t *testing.T) {
	t.Parallel()
	expect(t, newDay(t, false, func(d *day) {
		d.away(call, "1.00", "1.30")
		d.order(maker, call, market.Sell, 100, "1.20")
		d.send(seller, 1, market.Sell, 3, "1.18")
		d.at(time.Second)
		d.send(buyer, 1, market.Buy, 4, "")      // 3 at 1.18 and 1 at 1.20
		d.send(buyer, 2, market.Buy, 5, "1.00")  // at the bid
		d.send(buyer, 3, market.Buy, 19, "0.90") // ten cents off
		d.send(buyer, 4, market.Buy, 20, "0.89")
		d.send(buyer, 5, market.Buy, 50, "1.05") // inside, and the bid from now on
		d.send(buyer, 6, market.Buy, 1, "1.05")  // at the same instant, so at the bid
		d.at(time.Second + 5*time.Millisecond)
		d.order(seller, call, market.Sell, 10, "1.05")
		d.at(11 * time.Second)
		d.order(seller, call, market.Sell, 30, "1.05")
		d.order(seller, call, market.Sell, 2, "1.05")
		d.amend(len(d.execs)-2, event.Bust, "0", 0)
		d.state(event.Halted)
		d.send(buyer, 7, market.Buy, 7, "1.01")
	}),
		"SELECT order_type, order_size, orders, ordered_qty, filled_qty, fill_rate FROM member/quality WHERE mpid = 'BUYR' AND breakdown = 'type_size'",
		"market,1 to 4,1,4,4,1 inside_quote,50 and up,1,50,40,0.8 at_quote,1 to 4,1,1,0,0 at_quote,5 to 19,1,5,0,0 "+
			"near_quote,5 to 19,1,19,0,0 away_from_quote,20 to 49,1,20,0,0 other,5 to 19,1,7,0,0",
		// Against a midpoint of 1.09: (3 × 0.18 + 0.22) ÷ 4, over a spread of 0.18.
		"SELECT effective_spread, effective_over_quoted, share_at_quote, share_outside, outside_by, improvement_dollars FROM member/quality WHERE order_type = 'market' AND breakdown = 'type'",
		"0.19,1.055556,0.75,0.25,0.02,-2",
		// 10 after 5 ms, and 30 after exactly 10 s.
		"SELECT seconds_to_fill, filled_in_1ms, filled_in_10ms, filled_in_10s, filled_in_30s FROM member/quality WHERE mpid = 'BUYR' AND order_type = 'inside_quote' AND breakdown = 'type'",
		"7.50125,0,0.25,0.25,1",
		"SELECT breakdown, sum(orders), sum(filled_qty) FROM member/quality WHERE mpid = 'BUYR' GROUP BY ALL ORDER BY ALL",
		"class,7,44 class_type_size,7,44 total,7,44 type,7,44 type_size,7,44",
	)
}

func TestQualityInAOneSidedMarketAndAtTheClose(t *testing.T) {
	t.Parallel()
	expect(t, newDay(t, false, func(d *day) {
		d.order(maker, call, market.Sell, 100, "1.10")
		d.order(buyer, call, market.Buy, 10, "1.10")
		d.at(390*time.Minute - 2*time.Second)
		d.away(put, "1.00", "2.00")
		d.order(maker, put, market.Buy, 10, "1.50")
		d.order(seller, put, market.Sell, 4, "1.50")
	}),
		// With no bid there is no spread, but there is an offer to measure against. The put's last midpoint was 1.75.
		"SELECT mpid, effective_spread, share_at_quote, realized_5m, impact_5m FROM member/quality WHERE order_type = 'marketable_limit' AND breakdown = 'type'",
		"BUYR,null,1,null,null SELR,0.5,1,0.5,0",
		"SELECT contra_origin, volume, marked_volume, markout, markout_dollars FROM member/markouts_by_origin WHERE mpid = 'MAKR' AND horizon_ms = 300000",
		"firm,4,4,0.25,100 priority_customer,10,0,null,null",
		"SELECT underlying, volume, marked_volume, markout FROM member/markouts_by_class WHERE mpid = 'MAKR' AND horizon_ms = 50", "IBM,14,4,0.25",
	)
}

func TestADayWithNoActivityHasNoQuality(t *testing.T) {
	t.Parallel()
	expect(t, newDay(t, false, func(*day) {}), "FROM member/quality", "", "FROM member/markouts", "", "FROM member/missed", "")
}

// The lookup skips most quotes, so it is checked against a walk through all of them.
func TestQuotesAtFindsTheLastQuote(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(605, 1))
	var times []time.Duration
	var opens market.Time
	snapshot := newDay(t, false, func(d *day) {
		opens = d.opens
		now := time.Second
		for i := range 400 {
			now += []time.Duration{0, 1, time.Millisecond, 300 * time.Millisecond, 9 * time.Second}[random.IntN(5)]
			d.at(now)
			d.away(call, fmt.Sprintf("%d.%02d", (i+1)/100, (i+1)%100), "9.00")
			times = append(times, now)
		}
	})
	asked, want := []string{fmt.Sprintf("(-1, %d)", opens)}, []string{"null"}
	for n := range 150 {
		due, cents := times[1+random.IntN(len(times)-1)]+time.Duration(random.IntN(3)-1), 0
		for cents < len(times) && times[cents] <= due {
			cents++
		}
		asked, want = append(asked, fmt.Sprintf("(%d, %d)", n, opens.Add(due))), append(want, fmt.Sprint(cents))
	}
	expect(t, snapshot, `WITH asked AS (FROM instruments, (VALUES `+strings.Join(asked, ", ")+`) v(n, due_ns) WHERE put_call = 'call')
		SELECT nbb * 100 FROM asked JOIN quotes_at('asked') USING (due_ns) ORDER BY n`, strings.Join(want, " "))
}
