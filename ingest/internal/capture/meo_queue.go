package capture

import (
	"cmp"
	"container/heap"
	"time"

	"github.com/nacre-markets/nacre/engine/market"
)

const (
	// lag is how far one connection may run behind another, and queueMax how many steps wait for it.
	lag      = 5 * time.Second
	queueMax = 100_000
)

// queue orders steps by the venue's clock, and those of one instant by arrival.
type queue struct {
	steps    steps
	arrivals uint64
	// latest is the venue's latest time, and seen the capture's time then.
	latest, seen market.Time
	// untimed are the responses that state no time. The capture's clock places them, but never after what followed them.
	untimed []*step
}

func (q *queue) put(s *step, venue, capture market.Time) {
	if venue >= q.latest {
		q.release(venue)
		q.latest, q.seen = venue, capture
	}
	q.arrivals++
	s.time, s.arrival = venue, q.arrivals
	heap.Push(&q.steps, s)
}

func (q *queue) putUntimed(s *step, capture market.Time) {
	q.arrivals++
	s.time, s.arrival = q.latest+max(capture-q.seen, 0), q.arrivals
	if q.untimed = append(q.untimed, s); len(q.untimed) > queueMax {
		q.release(s.time)
	}
}

func (q *queue) release(limit market.Time) {
	for _, s := range q.untimed {
		s.time = min(s.time, limit)
		heap.Push(&q.steps, s)
	}
	q.untimed = nil
}

// next returns the earliest step once nothing can come before it, or with all at once. Otherwise it returns nil.
func (q *queue) next(all bool) *step {
	if all && len(q.untimed) > 0 {
		q.release(q.untimed[len(q.untimed)-1].time)
	}
	if len(q.steps) == 0 || !all && len(q.steps) <= queueMax && q.steps[0].time.Add(lag) > q.latest {
		return nil
	}
	return heap.Pop(&q.steps).(*step)
}

type steps []*step

func (h steps) Len() int      { return len(h) }
func (h steps) Swap(i, j int) { h[i], h[j] = h[j], h[i] }
func (h *steps) Push(s any)   { *h = append(*h, s.(*step)) }

func (h steps) Less(i, j int) bool {
	return cmp.Or(cmp.Compare(h[i].time, h[j].time), cmp.Compare(h[i].arrival, h[j].arrival)) < 0
}

func (h *steps) Pop() any {
	last := len(*h) - 1
	s := (*h)[last]
	(*h)[last], *h = nil, (*h)[:last]
	return s
}

// recent is a set that forgets a key some time after a lag has passed.
type recent struct {
	young, old map[any]bool
	born       market.Time
}

// add reports whether the key is new.
func (r *recent) add(key any, now market.Time) bool {
	if r.young == nil || now > r.born.Add(lag) || len(r.young) > queueMax {
		r.young, r.old, r.born = map[any]bool{}, r.young, now
	}
	known := r.has(key)
	r.young[key] = true
	return !known
}

func (r *recent) has(key any) bool { return r.young[key] || r.old[key] }
