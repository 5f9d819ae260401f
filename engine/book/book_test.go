package book

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/nacre-markets/nacre/engine/market"
)

// The engine's twin covers matching. This covers what it does not reach: hundreds of levels, and negative prices.
func TestOrdersStayInPriceTimeOrder(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	var b Book[int]
	var live []*Order[int] // oldest first
	for i := range 6000 {
		if len(live) > 0 && r.IntN(5) < 2 {
			o := live[r.IntN(len(live))]
			b.Reduce(o, min(o.Open(), market.Qty(1+r.IntN(20))))
			live = slices.DeleteFunc(live, func(o *Order[int]) bool { return !o.Resting() })
		} else {
			o, side, price := &Order[int]{Data: i}, market.Sell, market.Price(r.IntN(1000)-500)
			if price < -100 {
				side = market.Buy
			}
			b.Add(o, side, price, market.Qty(1+r.IntN(10)))
			live = append(live, o)
		}
		if i%50 != 0 {
			continue
		}
		want := slices.SortedStableFunc(slices.Values(live), func(a, b *Order[int]) int {
			if a.Side() == market.Buy && b.Side() == market.Buy {
				return cmp.Compare(b.Price(), a.Price())
			}
			return cmp.Compare(a.Price(), b.Price())
		})
		got := slices.AppendSeq(slices.Collect(b.Orders(market.Buy)), b.Orders(market.Sell))
		if err := b.Check(); err != nil || !slices.Equal(got, want) {
			t.Fatalf("step %d: the book is out of order (%v)", i, err)
		}
	}
}
