package floor

import (
	"errors"
	"fmt"
	"sync"
)

// group is those whose work waits for someone else's commit.
type group struct {
	done chan struct{}
	err  error
}

// enter takes the lock, unless the Floor has stopped.
func (f *Floor) enter() error {
	f.queued.Add(1)
	f.mu.Lock()
	f.queued.Add(-1)
	err := f.err
	if err != nil {
		f.mu.Unlock()
	}
	return err
}

// leave gives up the lock, and returns once the turn's work is committed.
// A wait for the disk is left to the last in the queue. Nobody rejoins the
// queue before that commit, so it comes within one turn of each.
func (f *Floor) leave() error {
	if !f.options.Sync || f.queued.Load() == 0 {
		defer f.mu.Unlock()
		return f.commit()
	}
	if f.group == nil {
		f.group = &group{done: make(chan struct{})}
	}
	g := f.group
	f.mu.Unlock()
	<-g.done
	return g.err
}

// commit writes the journals, and then lets out what was said about them.
func (f *Floor) commit() error {
	wrote, err := f.write()
	if err == nil {
		f.server.Release()
		f.releaseSpanning()
	} else {
		f.err = fmt.Errorf("the journal cannot be written, so trading has stopped: %w", err)
		f.server.Stop("the venue has failed")
		f.failed <- f.err
	}
	if g := f.group; g != nil {
		g.err, f.group = f.err, nil
		close(g.done)
	}
	if wrote && err == nil {
		f.notify()
	}
	return f.err
}

// notify lets the journals' followers read what has been committed.
func (f *Floor) notify() {
	for _, e := range f.engines {
		e.source.Advance(e.journal.Offset())
	}
	if f.options.Committed != nil {
		f.options.Committed()
	}
}

func (f *Floor) write() (wrote bool, err error) {
	var dirty []*journaled
	for _, e := range f.engines {
		if e.journal.Pending() == 0 {
			continue
		}
		if err := e.journal.Commit(); err != nil {
			return false, err
		}
		if wrote = true; f.options.Sync {
			dirty = append(dirty, e)
		}
	}
	if len(dirty) == 0 {
		return wrote, nil
	}
	return true, syncAll(dirty)
}

// syncAll waits for the disk once, however many engines wrote.
func syncAll(engines []*journaled) error {
	var others sync.WaitGroup
	errs := make([]error, len(engines))
	for i := 1; i < len(engines); i++ {
		others.Go(func() { errs[i] = engines[i].journal.Sync() })
	}
	errs[0] = engines[0].journal.Sync()
	others.Wait()
	return errors.Join(errs...)
}
