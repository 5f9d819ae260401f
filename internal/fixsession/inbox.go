package fixsession

import (
	"fmt"
	"sync"
)

// A client that is this far ahead of the application is not read from. It also
// bounds a batch, and so how long one port keeps the others from the engines.
const batchMax = 1024

// inbox gathers messages while the application journals the ones before.
type inbox struct {
	l *link

	mu      sync.Mutex
	changed sync.Cond
	waiting []*Message
	busy    bool // the application has a batch
	failed  bool
	closed  bool
}

func newInbox(l *link) *inbox {
	b := &inbox{l: l}
	b.changed.L = &b.mu
	return b
}

func (b *inbox) add(m *Message) {
	b.mu.Lock()
	defer b.mu.Unlock()
	for len(b.waiting) >= batchMax {
		b.changed.Wait()
	}
	if b.failed {
		return
	}
	if len(b.waiting) == 0 {
		if !b.busy {
			b.l.s.store.hold(m.Seq)
		}
		b.changed.Broadcast()
	}
	b.waiting = append(b.waiting, m)
}

// settle waits until everything so far is answered, and reports whether it was accepted.
func (b *inbox) settle() bool {
	b.mu.Lock()
	defer b.mu.Unlock()
	for b.busy || len(b.waiting) > 0 {
		b.changed.Wait()
	}
	return !b.failed
}

func (b *inbox) close() {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.closed = true
	b.changed.Broadcast()
}

// deliver runs the application until the inbox is closed and empty.
func (b *inbox) deliver() {
	s := b.l.s
	var batch []*Message
	b.mu.Lock()
	defer b.mu.Unlock()
	for {
		for len(b.waiting) == 0 {
			if b.closed {
				return
			}
			b.changed.Wait()
		}
		batch, b.waiting, b.busy = b.waiting, batch[:0], true
		b.changed.Broadcast()
		b.mu.Unlock()
		err := s.options.Application.Receive(batch)
		b.mu.Lock()
		switch {
		case err != nil:
			b.failed, b.waiting = true, nil
			_ = b.l.end(violation(fmt.Sprintf("System Unavailable: %v", err)))
		case len(b.waiting) > 0:
			s.store.hold(b.waiting[0].Seq)
		default:
			s.store.hold(0)
		}
		b.busy = false
		b.changed.Broadcast()
	}
}
