package blotter

import (
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"
)

// fill gives every field a value, so that one added to Terms and not to the packer fails the test.
func fill(v reflect.Value, random *rand.Rand) {
	switch {
	case v.Kind() == reflect.Struct:
		for i := range v.NumField() {
			fill(v.Field(i), random)
		}
	case v.Kind() == reflect.Array:
		for i := range v.Len() {
			fill(v.Index(i), random)
		}
	case v.Kind() == reflect.Bool:
		v.SetBool(random.IntN(2) == 0)
	case v.Kind() == reflect.String:
		v.SetString(strings.Repeat("x", random.IntN(200)))
	case v.CanInt():
		v.SetInt(int64(random.Uint64()))
	case v.CanUint():
		v.SetUint(random.Uint64())
	case v.Kind() != reflect.Pointer:
		panic("no way to fill a " + v.Kind().String())
	}
}

func TestTheArchiveReturnsEveryFieldOfEveryTrade(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	var a archive
	var trades []*Trade
	// Over several pages, and with ids both in and out of order.
	for _, id := range random.Perm(300) {
		trade := &Trade{ID: uint64(id + 1), Time: 1 << 60, Transaction: random.Uint64(), Uncrossed: id%3 == 0, Reopening: id%5 == 0, known: 1 + id%2}
		for i := range trade.known {
			trade.sides[i] = Fill{Order: new(Order), Liquidity: 3, Routed: 12}
			fill(reflect.ValueOf(trade.sides[i].Order).Elem(), random)
		}
		trade.link()
		a.put(trade)
		trades = append(trades, trade)
	}
	for _, want := range trades {
		if got := a.get(want.ID); !reflect.DeepEqual(got, want) {
			t.Fatalf("trade %d:\n got %+v\nwant %+v", want.ID, got.sides[0].Order, want.sides[0].Order)
		}
	}
	if a.get(0) != nil || a.get(301) != nil || len(a.pages) < 2 {
		t.Errorf("found a trade that was never made, or filled only %d pages", len(a.pages))
	}
}
