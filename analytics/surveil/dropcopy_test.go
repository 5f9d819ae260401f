package surveil_test

import (
	"errors"
	"testing"
	"time"

	"github.com/nacre-markets/nacre/analytics/surveil"
	"github.com/nacre-markets/nacre/engine/config"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

func TestADropCopyShowsWashTradesAndFrontRunning(t *testing.T) {
	const firm, customer = market.OriginFirm, market.OriginPriorityCustomer
	orders := []struct {
		member          market.MemberID
		entered, filled time.Duration // in seconds
		trade           uint64
		side            market.Side
		qty             market.Qty
		origin          market.Origin
	}{
		{own1, 0, 1, 1, market.Sell, 50, firm}, {own2, 1, 1, 1, market.Buy, 50, firm},
		{own1, 1000, 1001, 2, market.Sell, 50, customer}, {own2, 1001, 1001, 2, market.Buy, 50, customer},
		{own1, 2000, 2000, 3, market.Buy, 10, firm}, {own2, 2005, 2005, 4, market.Buy, 200, customer},
		{own2, 3000, 3000, 5, market.Buy, 200, customer}, {own1, 3005, 3005, 6, market.Buy, 10, firm},
	}
	date := imported(t, t.TempDir(), monday, func(opens market.Time, emit event.Sink) {
		for i, o := range orders {
			id, liquidity := event.OrderID(i+1), event.Taker
			if o.filled > o.entered {
				liquidity = event.Maker
			}
			emit(&event.Accepted{Head: event.Head{Time: opens.Add(o.entered * time.Second)}, Member: o.member, Instrument: 1, Order: id, Open: o.qty,
				Terms: event.Terms{Side: o.side, Qty: o.qty, Price: market.Dollar, Type: event.Limit, TIF: event.Day, Origin: o.origin}})
			emit(&event.Executed{Head: event.Head{Time: opens.Add(o.filled * time.Second)}, Member: o.member, Instrument: 1, Order: id, Trade: o.trade, Exec: uint64(id),
				Action: event.Trade, Side: o.side, Price: market.Dollar, Qty: o.qty, OrderQty: o.qty, Liquidity: liquidity, Origin: o.origin})
		}
	})
	for pattern, want := range map[string]string{"wash_trade": "OWN1:50[1 1 2 2]", "front_running": "OWN1:76[5 6 6]"} {
		patterns, _, err := surveil.Load(config.Surveillance{}, pattern)
		must(0, err)
		day := run(t, date, patterns)
		must(0, errors.Join(day.Failed...))
		same(t, pattern, brief(day.Alerts), want)
	}
}
