package journal

import (
	"slices"
	"sync"

	"github.com/nacre-markets/nacre/engine/market"
)

// Source is a journal that is being written, as those who follow it in the same
// process see it. Whoever writes it says how much is durable, and never waits
// for a follower. Its methods are safe for concurrent use.
type Source struct {
	Path    string
	Session market.Session
	// Resumed is the Seq of the last event that an earlier run wrote, or zero on a new day.
	Resumed uint64

	mu       sync.Mutex
	durable  int64
	stopped  bool
	watchers []chan struct{}
}

// Advance says that the journal is durable up to a Writer's Offset.
func (s *Source) Advance(offset int64) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if offset > s.durable {
		s.durable = offset
		s.wake()
	}
}

// Stop says that this run will write no more.
func (s *Source) Stop() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.stopped = true
	s.wake()
}

// Durable returns how far a follower may read, and whether that is final.
func (s *Source) Durable() (offset int64, stopped bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.durable, s.stopped
}

// Watch returns a channel that holds a value after each Advance or Stop, until cancel is called.
func (s *Source) Watch() (changed <-chan struct{}, cancel func()) {
	s.mu.Lock()
	defer s.mu.Unlock()
	c := make(chan struct{}, 1)
	s.watchers = append(s.watchers, c)
	return c, func() {
		s.mu.Lock()
		defer s.mu.Unlock()
		s.watchers = slices.DeleteFunc(s.watchers, func(other chan struct{}) bool { return other == c })
	}
}

func (s *Source) wake() {
	for _, c := range s.watchers {
		select {
		case c <- struct{}{}:
		default:
		}
	}
}
