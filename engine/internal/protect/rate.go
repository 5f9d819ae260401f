package protect

import (
	"cmp"
	"slices"
	"time"

	"github.com/nacre-markets/nacre/engine/market"
)

// Counter totals amounts over a look-back period. The zero Counter is empty.
type Counter struct {
	entries  []entry
	first    int // entries[first:] are within the period
	total    int64
	latest   market.Time
	unsorted bool
}

type entry struct {
	at     market.Time
	amount int64
}

// Total returns what is within the period. As with ARM, an amount exactly a period old no longer counts.
func (c *Counter) Total(now market.Time, period time.Duration) int64 {
	if c.unsorted {
		slices.SortFunc(c.entries[c.first:], func(a, b entry) int { return cmp.Compare(a.at, b.at) })
		c.unsorted = false
	}
	for ; c.first < len(c.entries) && c.entries[c.first].at <= now.Add(-period); c.first++ {
		c.total -= c.entries[c.first].amount
	}
	if c.first > len(c.entries)/2 {
		c.entries, c.first = slices.Delete(c.entries, 0, c.first), 0
	}
	return c.total
}

// Add counts an amount and returns the total.
func (c *Counter) Add(now market.Time, amount int64, period time.Duration) int64 {
	c.Total(now, period)
	c.entries, c.latest = append(c.entries, entry{now, amount}), max(c.latest, now)
	c.total += amount
	return c.total
}

// Recall is Add for an amount that may be older than the latest. It returns the total as of the latest.
func (c *Counter) Recall(at market.Time, amount int64, period time.Duration) int64 {
	switch {
	case at >= c.latest:
		return c.Add(at, amount, period)
	case at > c.latest.Add(-period):
		c.entries, c.unsorted = append(c.entries, entry{at, amount}), true
		c.total += amount
	}
	return c.total
}

// Empty forgets everything.
func (c *Counter) Empty() { *c = Counter{entries: c.entries[:0]} }
