// Package engine runs a venue's matching engine: a deterministic function
// from commands to events, with no clock, I/O, goroutines or floats. The same
// session and commands always give the same events.
//
// A bad command earns a Rejected event, never an error. Once its books have
// reached their working size, an engine allocates nothing to handle an order.
// One goroutine owns an Engine.
package engine

import (
	"errors"
	"fmt"
	"math"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/internal/match"
	"github.com/nacre-markets/nacre/engine/internal/pearlequities"
	"github.com/nacre-markets/nacre/engine/internal/pearloptions"
	"github.com/nacre-markets/nacre/engine/internal/protect"
	"github.com/nacre-markets/nacre/engine/market"
)

// Engine matches orders in the underlyings of one session.
type Engine struct{ core *match.Engine }

// New starts a session at the time now, with every class closed and nothing
// listed. The sink receives Start before New returns, and must not call Apply.
func New(session market.Session, now market.Time, sink event.Sink) (*Engine, error) {
	var rules match.Rules
	switch session.Venue {
	case market.PearlOptions:
		if err := checkARM(&session.Rules.ARM); err != nil {
			return nil, err
		}
		rules = pearloptions.Rules{}
	case market.PearlEquities:
		session.Rules.ARM = market.ARMRules{} // only the options venues have ARM
		rules = pearlequities.Rules{}
	default:
		return nil, fmt.Errorf("no venue %q: use %s or %s", session.Venue, market.PearlOptions, market.PearlEquities)
	}
	if session.Engine < 1 || session.Engine > market.EnginesMax {
		return nil, fmt.Errorf("a venue's engines are numbered 1 to %d, not %d", market.EnginesMax, session.Engine)
	}
	if max(len(session.Members), len(session.Underlyings)) > math.MaxUint16 {
		return nil, fmt.Errorf("an engine holds at most %d MPIDs and as many underlyings", math.MaxUint16)
	}
	return &Engine{match.New(&session, rules, now, sink)}, nil
}

func checkARM(rules *market.ARMRules) error {
	if rules.MultiplierMax > protect.MultiplierCeiling {
		return fmt.Errorf("ARM multipliers can be at most %d", protect.MultiplierCeiling)
	}
	if reason := protect.CheckARM(&rules.Default, rules.MultiplierMax); reason != 0 {
		return errors.New("the venue's default ARM setting is out of range: " + reason.String())
	}
	return nil
}

// Apply carries out a command and hands its events to the sink before
// returning. A time earlier than the last is taken as the last.
func (e *Engine) Apply(now market.Time, command event.Command) { e.core.Apply(now, command) }

// Applier takes commands: an Engine, or one wrapped in a journal.
type Applier interface {
	Apply(now market.Time, command event.Command)
}

// Launcher starts an engine as New does. It lets a source of commands run
// without knowing where the events are kept.
type Launcher func(session market.Session, now market.Time, watch event.Sink) (Applier, error)

// Launch is the Launcher that keeps nothing.
func Launch(session market.Session, now market.Time, watch event.Sink) (Applier, error) {
	return New(session, now, watch)
}
