package hft

import (
	"fmt"
	"slices"
	"testing"

	"github.com/nacre-markets/nacre/analytics/export/internal/tape"
	"github.com/nacre-markets/nacre/engine/market"
)

func TestRows(t *testing.T) {
	const buy, sell = market.Buy, market.Sell
	events := []tape.Event{
		{Kind: tape.Add, Order: 1, Side: sell, Price: 10, Qty: 5, Left: 5, Last: true},
		{Kind: tape.Execute, Order: 1, Side: sell, Price: 10, Qty: 2, Left: 3, Last: true},
		// A requote at the same price and size.
		{Kind: tape.Delete, Order: 1, Side: sell, Price: 10, Qty: 3},
		{Kind: tape.Add, Order: 2, Side: sell, Price: 10, Qty: 3, Left: 3, Last: true},
		// A bid that arrives before the offer in its way has left.
		{Kind: tape.Add, Order: 3, Side: buy, Price: 11, Qty: 1, Left: 1},
		{Kind: tape.Delete, Order: 2, Side: sell, Price: 10, Qty: 3, Last: true},
		{Kind: tape.Cross, Price: 12, Qty: 9, Last: true},
	}
	// Each is ev, price, quantity and order.
	for i, want := range [][]string{
		{
			"c0000003 0 0 0", "d000000a 10 5 1", "e0000002 10 2 0", "d000000d 10 2 1", "d000000c 10 3 1",
			"d000000b 10 3 1", "d000000a 10 3 2", "e000000a 11 1 3", "d000000b 10 3 2", "c0000002 12 9 0",
		},
		{"c0000003 0 0 0", "d0000001 10 5 0", "e0000002 10 2 0", "d0000001 10 3 0", "d0000001 10 0 0", "e0000001 11 1 0", "c0000002 12 9 0"},
	} {
		var got []string
		translate := translators[i](func(r row) {
			p := r.append(nil, 1)
			got = append(got, fmt.Sprintf("%x %d %d %d", []byte{p[3], p[2], p[1], p[0]}, r.price, r.qty, r.order))
		})
		for _, e := range events {
			translate(&e)
		}
		if !slices.Equal(got, want) {
			t.Errorf("%s:\n got %q\nwant %q", Tables[i], got, want)
		}
	}
}
