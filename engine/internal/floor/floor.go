// Package floor runs the engines of one venue, their journals and their ports
// under one lock. Whoever has work takes the lock and runs the engine itself,
// so an order is handed between no goroutines.
//
// Each turn ends in a commit, and only then do the messages it caused leave.
// When commits wait for the disk, those who queued meanwhile share the next
// one. After a failed commit nothing more is applied or sent.
//
// Every method but Connected is safe from any goroutine, outside Do.
package floor

import (
	"errors"
	"fmt"
	"log/slog"
	"net"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nacre-markets/nacre/engine"
	"github.com/nacre-markets/nacre/engine/internal/gateway/session"
	"github.com/nacre-markets/nacre/engine/journal"
	"github.com/nacre-markets/nacre/engine/market"
)

// Options say how a Floor runs.
type Options struct {
	Sync bool               // wait for the disk before acknowledging
	Now  func() market.Time // the venue's clock; by default the wall clock
	Log  *slog.Logger
	// Committed is called after each journal commit, and must not block.
	Committed func()
	// Limits bound what a client may do; by default session.DefaultLimits.
	Limits session.Limits
}

// ErrClosed is returned by a Floor that has been closed.
var ErrClosed = errors.New("the venue has stopped")

// Floor is one venue's engines and ports.
type Floor struct {
	options Options
	server  *session.Server
	failed  chan error
	queued  atomic.Int32 // goroutines waiting for mu, each of which will commit
	urgent  urgent

	mu       sync.Mutex
	engines  []*journaled
	spanning []Spanning
	launch   engine.Launcher
	next     *journaled // the engine that launch is to start
	group    *group     // who waits for the next commit, if anyone
	err      error
}

// New returns a Floor with no engines.
func New(o Options) *Floor {
	if o.Now == nil {
		o.Now = func() market.Time { return market.Time(time.Now().UnixNano()) }
	}
	if o.Log == nil {
		o.Log = slog.New(slog.DiscardHandler)
	}
	if o.Limits == (session.Limits{}) {
		o.Limits = session.DefaultLimits
	}
	f := &Floor{options: o, failed: make(chan error, 1)}
	f.server = session.NewServer(turns{f}, o.Limits, o.Log)
	f.launch = engine.Link(f.start)
	return f
}

// Do runs do alone, then commits the journals and only then releases messages
// to ports. Appliers are used only inside Do.
func (f *Floor) Do(do func(now market.Time)) error {
	return f.Steps(1, func(_ int, now market.Time) { do(now) })
}

// Serve accepts connections for Session.Ports[port-1] of an engine, in the
// background, until Close. The Floor closes the listener.
func (f *Floor) Serve(engine int, port market.PortID, l net.Listener) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if p := f.port(engine, port); p != nil && f.err == nil {
		p.Serve(l)
		return
	}
	f.options.Log.Error("the port is not served: the venue has stopped or has no such MEO port", "engine", engine, "port", port)
	_ = l.Close()
}

// Connected reports whether a client is logged in to a port. Call it inside Do.
func (f *Floor) Connected(engine int, port market.PortID) bool {
	p := f.port(engine, port)
	return p != nil && p.Connected()
}

func (f *Floor) port(engine int, port market.PortID) *session.Port {
	for _, e := range f.engines {
		if e.number == engine {
			return e.gateway.Port(port)
		}
	}
	return nil
}

// Sources returns the launched engines' journals for others to follow, in order.
func (f *Floor) Sources() (sources []*journal.Source) {
	f.mu.Lock()
	defer f.mu.Unlock()
	for _, e := range f.engines {
		sources = append(sources, &e.source)
	}
	return sources
}

// Failed delivers the error of a journal write, after which nothing is acknowledged.
func (f *Floor) Failed() <-chan error { return f.failed }

// Close stops the ports without cancel on disconnect. With seal it sends End
// of Session and seals the journals. Without, it says Goodbye, syncs, and the
// day can be resumed. The caller closes the files.
func (f *Floor) Close(seal bool) error {
	defer f.server.Wait()
	for _, source := range f.Sources() {
		defer source.Stop()
	}
	if err := f.enter(); errors.Is(err, ErrClosed) {
		return nil
	} else if err != nil {
		return err
	}
	defer f.mu.Unlock()
	err := f.commit()
	for _, e := range f.engines {
		if e.absence != nil {
			e.absence.Stop()
		}
		if err == nil && seal {
			err = e.journal.Seal()
		} else if err == nil {
			err = e.journal.Sync()
		}
	}
	f.err = ErrClosed
	if err != nil || !seal {
		f.server.Stop("the venue is stopping")
	} else {
		f.server.End()
	}
	if err != nil {
		return fmt.Errorf("closing the journals: %w", err)
	}
	f.notify()
	return nil
}
