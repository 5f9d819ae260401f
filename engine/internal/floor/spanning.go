package floor

import (
	"github.com/nacre-markets/nacre/engine"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/internal/gateway/session"
	"github.com/nacre-markets/nacre/engine/market"
)

// Spanning is a gateway whose ports reach every engine. The Floor calls it, and
// its Taps, under its lock. The gateway takes its own turns with Do or Steps.
type Spanning interface {
	// Join comes before an engine's first event.
	Join(session *market.Session) (Tap, error)
	// Release says that everything the Taps have seen is in the journals.
	Release()
}

// Tap is a Spanning gateway's view of one engine. It sees the same on a replay as it did live.
type Tap interface {
	// Command sees each command, whoever sent it, just before the engine does.
	Command(command event.Command)
	Event(e event.Event)
	// Open ends the replay, if there was one, and gives the engine to send commands to.
	Open(e engine.Applier)
}

// Attach adds a gateway. Call it before the first Launch.
func (f *Floor) Attach(g Spanning) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.spanning = append(f.spanning, g)
}

// NewPort gives a Spanning gateway, within Join, a port that shares the Floor's turns, commits and Close.
func (f *Floor) NewPort(terms session.Terms, app session.App) *session.Port {
	return f.server.NewPort(terms, app)
}

// Steps is Do for n requests that share one commit. Priority ports overtake between them.
func (f *Floor) Steps(n int, step func(i int, now market.Time)) error {
	if err := f.enter(); err != nil {
		return err
	}
	for i := range n {
		f.overtake()
		step(i, f.options.Now())
	}
	return f.leave()
}

func (f *Floor) releaseSpanning() {
	for _, g := range f.spanning {
		g.Release()
	}
}
