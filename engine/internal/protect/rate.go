package protect

import (
	"slices"
	"time"

	"github.com/nacre-markets/nacre/engine/market"
)

// Counter totals amounts over a look-back period. The zero Counter is empty.
type Counter struct {
	entries []entry
	first   int // entries[first:] are within the period
	total   int64
}

type entry struct {
	at     market.Time
	amount int64
}

// Add counts an amount and returns the total. As with ARM, one exactly a period old no longer counts.
func (c *Counter) Add(now market.Time, amount int64, period time.Duration) int64 {
	for ; c.first < len(c.entries) && c.entries[c.first].at <= now.Add(-period); c.first++ {
		c.total -= c.entries[c.first].amount
	}
	if c.first > len(c.entries)/2 {
		c.entries, c.first = slices.Delete(c.entries, 0, c.first), 0
	}
	c.entries = append(c.entries, entry{now, amount})
	c.total += amount
	return c.total
}

// Empty forgets everything.
func (c *Counter) Empty() { *c = Counter{entries: c.entries[:0]} }
