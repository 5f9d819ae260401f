package floor_test

import (
	"testing"

	. "github.com/nacre-markets/nacre/engine/internal/floor/floortest"
	"github.com/nacre-markets/nacre/engine/wire/meo"
)

// exchange sends some bulk messages at once, and reads up to the last response.
func exchange(t testing.TB, c *Client, packets []byte, messages int) {
	c.Raw(packets)
	for messages > 0 {
		p, err := c.Reader.Next()
		if err != nil {
			t.Fatal(err)
		}
		if p.Type == 'U' && meo.TypeOf(p.Body) == "LR" {
			if messages--; p.Body[8] != 0 {
				t.Fatalf("an order was refused: %q", p.Body)
			}
		}
	}
}

func quoting(t testing.TB) (*Client, func(i int) meo.Unit) {
	s := New(t)
	s.Options.Now, s.Options.Limits.Messages = nil, 1<<30
	return s.Open(t).Login("ALPHA", 0), func(i int) meo.Unit {
		return Order("ALPA", uint32(1+i%3), 'B', 10, 90+meo.Price(i%7), Auto, func(u *meo.Unit) { copy(u.Account[:], "ACCOUNT 12") })
	}
}

func TestAnOrderAllocatesNothing(t *testing.T) {
	c, quote := quoting(t)
	packets := Frame(c.Bulk(quote(0), quote(1), Order("ALPA", 9, 'B', 1, 80), Cancel("ALPA", 9)), c.Bulk(quote(3), Order("ALPA", 9, 'B', 1, 80, IOC)))
	if n := testing.AllocsPerRun(2000, func() { exchange(t, c, packets, 2) }); n != 0 {
		t.Errorf("an exchange allocates %v times", n)
	}
}

func benchmark(b *testing.B, messages, units int) {
	c, quote := quoting(b)
	var packets []byte
	for m := range messages {
		bulk := c.Bulk()
		for u := range units {
			bulk.Units = append(bulk.Units, quote(m*units+u))
		}
		packets = append(packets, Frame(bulk)...)
	}
	for b.Loop() {
		exchange(b, c, packets, messages)
	}
	b.ReportMetric(float64(b.N*messages*units)/b.Elapsed().Seconds(), "orders/s")
}

func BenchmarkRoundTrip(b *testing.B)    { benchmark(b, 1, 1) }
func BenchmarkSingleOrders(b *testing.B) { benchmark(b, 500, 1) }
func BenchmarkBulkOrders(b *testing.B)   { benchmark(b, 20, 25) }
