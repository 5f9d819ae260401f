package live

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

const (
	// The notice of a reopening, by the kind of halt.
	manualNotice, automaticNotice = 20 * time.Second, 5 * time.Second
	// A market-wide halt at level 1 or 2 lasts this long.
	breakerHalt = 15 * time.Minute
)

func (c *class) standing() string {
	if c.State == 0 {
		return "waiting"
	}
	return c.State.String()
}

// those returns the chosen classes that an action can apply to, and fails if there are none.
func (a *action) those(verb string, can func(*class) bool) ([]*class, error) {
	classes, err := a.chosen()
	if err != nil {
		return nil, err
	}
	first := classes[0]
	switch classes = slices.DeleteFunc(classes, func(c *class) bool { return !can(c) }); {
	case len(classes) > 0:
		return classes, nil
	case a.All:
		return nil, fmt.Errorf("there is no class to %s; see `nacre ops status`", verb)
	}
	return nil, fmt.Errorf("cannot %s %s: its state is %s", verb, first.symbol, first.standing())
}

// canHalt takes in a timed halt, which a halt without an end outlasts.
func canHalt(c *class) bool {
	return c.State != event.Closed && (c.State != event.Halted || c.Expected != 0)
}

func (a *action) haltUntil(end market.Time, manual bool) ([]*class, error) {
	classes, err := a.those("halt", canHalt)
	for i := 0; i < len(classes) && err == nil; i++ {
		err = refused(classes[i].set(a.now, event.Halted, manual, end))
	}
	return classes, err
}

func (a *action) halt() error {
	classes, err := a.haltUntil(0, !a.Automatic)
	if err != nil {
		return err
	}
	return a.say("Halted %s.", symbols(classes))
}

func (a *action) breaker() error {
	end, until := a.now.Add(breakerHalt), clockTime(a.now.Add(breakerHalt))
	switch a.All, a.Underlying = true, ""; a.Level {
	case 1, 2:
	case 3:
		end, until = 0, "the close"
	default:
		return fmt.Errorf("a market-wide breaker has level 1, 2 or 3, not %d", a.Level)
	}
	classes, err := a.haltUntil(end, false)
	if err != nil {
		return err
	}
	return a.say("Level %d breaker: halted %s until %s.", a.Level, symbols(classes), until)
}

func (a *action) resume() error {
	classes, err := a.those("resume", func(c *class) bool {
		return c.State == event.Halted || a.Now && c.State == event.PreOpen && a.now >= a.hours.opens
	})
	if err != nil {
		return err
	}
	var latest market.Time
	for _, c := range classes {
		notice := automaticNotice
		if a.Now {
			notice = 0
		} else if c.Manual {
			notice = manualNotice
		}
		opens := max(a.now.Add(notice), a.hours.opens)
		if err := refused(c.set(a.now, event.PreOpen, c.Manual, opens)); err != nil {
			return err
		}
		latest = max(latest, opens)
	}
	if latest == a.now {
		return a.say("Reopened %s.", symbols(classes))
	}
	return a.say("Reopening %s by %s.", symbols(classes), clockTime(latest))
}

func (a *action) luld() error {
	state := map[string]event.State{"limit": event.LimitState, "straddle": event.StraddleState, "normal": event.Open}[strings.ToLower(a.State)]
	c, err := a.class()
	switch {
	case err != nil:
		return err
	case state == 0:
		return fmt.Errorf("there is no LULD state %q: use limit, straddle or normal", a.State)
	case c.State == event.PreOpen && state == event.Open:
	case c.State != event.PreOpen && !c.trading():
		return fmt.Errorf("%s is not trading or about to (its state is %s), so it has no LULD state", c.symbol, c.standing())
	case c.State != state:
		next := state
		if state == event.Open && a.now < a.hours.opens {
			next = event.PreOpen // back to waiting for the bell
		}
		if err := refused(c.set(a.now, next, false, 0)); err != nil {
			return err
		}
	}
	return a.say("The state of %s is %s.", c.symbol, c.State)
}

func (a *action) relief() error {
	classes, err := a.chosen()
	if err != nil {
		return err
	}
	// MEO announces a multiplier with four decimal places.
	if a.Multiplier < million || a.Multiplier > 100*million || a.Multiplier%100 != 0 {
		return errors.New("relief multiplies the opening width by 1 to 100, with at most four decimal places")
	}
	desks, relief, where := a.desks, event.SetRelief{Multiplier: a.Multiplier}, "every class"
	if c := classes[0]; !a.All {
		desks, relief.Class, where = []*desk{c.desk}, c.Class, c.symbol
	}
	for _, k := range desks {
		if err := refused(k.send(a.now, &relief)); err != nil {
			return err
		}
	}
	return a.say("Relief multiplies the opening width by %v in %s.", float64(a.Multiplier)/million, where)
}
