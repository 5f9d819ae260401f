package engine

import (
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/internal/protect"
	"github.com/nacre-markets/nacre/engine/market"
)

// Link returns a Launcher whose engines share the protections that span a
// venue: firm-level ARM², RPM, and the limits on what a firm has open. They
// reach each engine as commands, so each journal stands alone: a Purge or a
// ReportRisk after the command that causes it, or SetOpenElsewhere before an order.
// The engines must have the same members and rules, and one goroutine at a time uses them.
// Events that launch itself yields, as in replaying a journal, trip nothing.
func Link(launch Launcher) Launcher {
	v := new(venue)
	return func(session market.Session, now market.Time, watch event.Sink) (Applier, error) {
		launching := true
		started, err := launch(session, now, func(e event.Event) {
			// A journal's own session is the one that counts after a recovery.
			if start, ok := e.(*event.Start); ok && v.monitor == nil {
				v.monitor, v.exposure = protect.NewMonitor(&start.Session), protect.NewExposure(&start.Session)
			}
			v.monitor.Observe(session.Engine, e, launching)
			v.exposure.Observe(session.Engine, e)
			watch(e)
		})
		if launching = false; err != nil {
			return nil, err
		}
		v.engines = append(v.engines, started)
		return &linked{started, session.Engine, v}, nil
	}
}

type venue struct {
	monitor   *protect.Monitor
	exposure  *protect.Exposure
	elsewhere event.SetOpenElsewhere // lent, so that telling an engine allocates nothing
	engines   []Applier
}

type linked struct {
	engine Applier
	number int
	*venue
}

func (l *linked) Apply(now market.Time, command event.Command) {
	switch c := command.(type) {
	case *event.Enter:
		l.inform(now, c.Member)
	case *event.Replace:
		l.inform(now, c.Member)
	case *event.SetRisk:
		l.monitor.Set(now, c)
	}
	l.engine.Apply(now, command)
	l.monitor.Settle()
	// A purge can move a managed order into a trade, and so add to the list.
	for i := 0; i < len(l.monitor.Due); i++ {
		for _, e := range l.engines {
			e.Apply(now, l.monitor.Due[i])
		}
		l.monitor.Settle()
	}
	l.monitor.Due = l.monitor.Due[:0]
}

// Standings makes it a protect.Watcher.
func (l *linked) Standings(now market.Time) []protect.Standing { return l.monitor.Standings(now) }

func (l *linked) inform(now market.Time, member market.MemberID) {
	if c, due := l.exposure.Update(l.number, member); due {
		l.elsewhere = c
		l.engine.Apply(now, &l.elsewhere)
	}
}
