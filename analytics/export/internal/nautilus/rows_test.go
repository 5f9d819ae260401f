package nautilus

import (
	"encoding/hex"
	"fmt"
	"slices"
	"testing"

	"github.com/nacre-markets/nacre/analytics/export/internal/tape"
	"github.com/nacre-markets/nacre/engine/market"
)

func TestFixedPoint(t *testing.T) {
	high, standard := newFixed(2, false), newFixed(2, true)
	for _, c := range []struct{ got, want string }{
		{hex.EncodeToString(high.price(1_050_000)), "004024c2b14d25000000000000000000"},
		{hex.EncodeToString(high.size(1_000_000)), "000040b2bac9e0191e02000000000000"}, // 10^22 needs both words
		{hex.EncodeToString(standard.price(1_050_000)), "80ba953e00000000"},
		{hex.EncodeToString(standard.price(1_045_000)), "80ba953e00000000"},
		{hex.EncodeToString(standard.size(3)), "005ed0b200000000"},
	} {
		if c.got != c.want {
			t.Errorf("got %s, want %s", c.got, c.want)
		}
	}
	if high.err != nil || standard.err != nil {
		t.Fatal(high.err, standard.err)
	}
	if standard.size(20_000_000_000); standard.err == nil {
		t.Error("a size too large for 8 bytes was written")
	}
}

func TestARunThatEndsInATradeStillHasALastDelta(t *testing.T) {
	events := []tape.Event{
		{Kind: tape.Add, Time: 100, Order: 7, Side: market.Sell, Qty: 5, Left: 5, Last: true},
		{Kind: tape.Execute, Time: 200, Order: 7, Side: market.Sell, Qty: 2, Left: 3, Trade: 1},
		{Kind: tape.Execute, Time: 200, Order: 7, Side: market.Sell, Qty: 3, Trade: 2},
		{Kind: tape.Hidden, Time: 200, Side: market.Sell, Qty: 4, Trade: 3, Last: true},
	}
	var deltas []string
	var inits []market.Time
	err := translate(func(visit func(*tape.Event) error) (err error) {
		for i := 0; i < len(events) && err == nil; i++ {
			err = visit(&events[i])
		}
		return err
	}, 10, func(*tape.Event) {}, func(r *row) error {
		if inits = append(inits, r.init); r.kind == delta {
			deltas = append(deltas, fmt.Sprint(r.action, r.qty, r.flags))
		}
		return nil
	})
	if want := []string{"4 0 160", "1 5 128", "2 3 0", "3 3 128"}; err != nil || !slices.Equal(deltas, want) {
		t.Errorf("action, size and flags: got %q, want %q: %v", deltas, want, err)
	}
	if want := []market.Time{110, 111, 210, 211, 212, 213, 214}; !slices.Equal(inits, want) {
		t.Errorf("ts_init: got %d, want %d", inits, want)
	}
}
