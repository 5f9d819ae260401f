package engine

import (
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/internal/protect"
	"github.com/nacre-markets/nacre/engine/market"
)

// Link returns a Launcher whose engines share the protections that span a
// venue: firm-level ARM² and RPM. After the command that trips one, every
// engine is sent a Purge, so each journal stands alone. The engines must have
// the same members and rules, and one goroutine at a time uses them. Events
// that launch itself yields, as in replaying a journal, trip nothing.
func Link(launch Launcher) Launcher {
	v := new(venue)
	return func(session market.Session, now market.Time, watch event.Sink) (Applier, error) {
		launching := true
		started, err := launch(session, now, func(e event.Event) {
			// A journal's own session is the one that counts after a recovery.
			if start, ok := e.(*event.Start); ok && v.monitor == nil {
				v.monitor = protect.NewMonitor(&start.Session)
			}
			v.monitor.Observe(session.Engine, e, launching)
			watch(e)
		})
		if launching = false; err != nil {
			return nil, err
		}
		v.engines = append(v.engines, started)
		return &linked{started, v}, nil
	}
}

type venue struct {
	monitor *protect.Monitor
	engines []Applier
}

type linked struct {
	engine Applier
	*venue
}

func (l *linked) Apply(now market.Time, command event.Command) {
	l.engine.Apply(now, command)
	// A purge can move a managed order into a trade, and so add to the list.
	for i := 0; i < len(l.monitor.Due); i++ {
		purge := l.monitor.Due[i]
		for _, e := range l.engines {
			e.Apply(now, &purge)
		}
	}
	l.monitor.Due = l.monitor.Due[:0]
}
