// Package agenda keeps a simulation's pending actions in time order, and those
// at one time in the order given. One goroutine owns an Agenda.
package agenda

import "github.com/nacre-markets/nacre/engine/market"

// Agenda is empty and ready when zero.
type Agenda struct {
	heap  []action // written out, because container/heap would allocate for each action
	added uint64
}

type action struct {
	at    market.Time
	order uint64
	do    func()
}

func (a *action) before(b *action) bool { return a.at < b.at || a.at == b.at && a.order < b.order }

// Add has do wait until t.
func (a *Agenda) Add(t market.Time, do func()) {
	a.added++
	a.heap = append(a.heap, action{t, a.added, do})
	for i := len(a.heap) - 1; i > 0 && a.heap[i].before(&a.heap[(i-1)/2]); i = (i - 1) / 2 {
		a.heap[i], a.heap[(i-1)/2] = a.heap[(i-1)/2], a.heap[i]
	}
}

// Next removes and returns the next action, which is nil if there is none before end.
func (a *Agenda) Next(end market.Time) (market.Time, func()) {
	if len(a.heap) == 0 || a.heap[0].at >= end {
		return 0, nil
	}
	next, last := a.heap[0], len(a.heap)-1
	a.heap[0], a.heap = a.heap[last], a.heap[:last]
	for i, child := 0, 1; child < last; i, child = child, 2*child+1 {
		if child+1 < last && a.heap[child+1].before(&a.heap[child]) {
			child++
		}
		if !a.heap[child].before(&a.heap[i]) {
			break
		}
		a.heap[i], a.heap[child] = a.heap[child], a.heap[i]
	}
	return next.at, next.do
}

// Due returns the time of the next action, or end if that is sooner.
func (a *Agenda) Due(end market.Time) market.Time {
	if len(a.heap) == 0 {
		return end
	}
	return min(end, a.heap[0].at)
}
