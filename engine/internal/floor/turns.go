package floor

import (
	"slices"
	"sync"
	"sync/atomic"

	"github.com/nacre-markets/nacre/engine/internal/gateway/session"
)

// turns implements session.Turns.
type turns struct{ *Floor }

// urgent is the work of priority ports. It is posted outside the Floor's lock
// and done by whoever holds that, so it never waits in the lock's queue.
type urgent struct {
	count atomic.Int32
	mu    sync.Mutex
	work  []session.Work
}

func (t turns) Take(w session.Work) error {
	if err := t.enter(); err != nil {
		return err
	}
	for more := true; more; {
		t.overtake()
		more = w.Step(t.options.Now())
	}
	return t.leave()
}

func (t turns) TakeFirst(w session.Work) error {
	u := &t.urgent
	u.mu.Lock()
	u.work = append(u.work, w)
	u.count.Add(1)
	u.mu.Unlock()

	if err := t.enter(); err != nil {
		return err
	}
	for u.holds(w) {
		t.overtake()
	}
	return t.leave()
}

func (u *urgent) holds(w session.Work) bool {
	u.mu.Lock()
	defer u.mu.Unlock()
	return slices.Contains(u.work, w)
}

// overtake handles one request from each priority port that has any.
func (f *Floor) overtake() {
	u := &f.urgent
	if u.count.Load() == 0 {
		return
	}
	u.mu.Lock()
	defer u.mu.Unlock()
	u.work = slices.DeleteFunc(u.work, func(w session.Work) bool { return !w.Step(f.options.Now()) })
	u.count.Store(int32(len(u.work)))
}
