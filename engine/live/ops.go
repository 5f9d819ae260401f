package live

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// Op is an operator's action. Each uses the fields that follow its name:
//
//	halt       Underlying or All; Automatic
//	resume     Underlying or All; Now
//	luld       Underlying; State "limit", "straddle" or "normal"
//	breaker    Level 1, 2 or 3
//	purge      MPID or Firm; optionally Underlying
//	reset      State "arm2", "rpm", "credit" or "order_rate"; MPID or Firm; Underlying for class-level ARM²; optionally Protocol for RPM
//	rpm        State "add", "delete", "pause" or "resume"; Metric; to add, optionally Firm and Protocol
//	kill       State "on" or "off"; MPID or Firm
//	relief     Underlying or All; Multiplier
//	list       Series; Underlying if that is not its root
//	series     Series; State "active", "inactive" or "restricted"
//	away       Series; Quote
//	bust       Trade
//	adjust     Trade; Price, Qty or both
//	stock      Underlying; Stock
//	status     State "classes" (the default), "series", "ports", "feeds", "holds" or "rpm"
type Op struct {
	Action     string `json:"action"`
	Venue      string `json:"venue,omitempty"` // by default Pearl Options
	State      string `json:"state,omitempty"`
	Underlying string `json:"underlying,omitempty"`
	All        bool   `json:"all,omitempty"`
	MPID       string `json:"mpid,omitempty"`
	Firm       string `json:"firm,omitempty"`
	// Series is an OSI symbol, with or without its spaces, or a product id.
	Series string `json:"series,omitempty"`
	// Automatic makes a halt the primary market's, and Now reopens without the notice period.
	Automatic  bool         `json:"automatic,omitempty"`
	Now        bool         `json:"now,omitempty"`
	Level      int          `json:"level,omitempty"`
	Multiplier int64        `json:"multiplier,omitempty"` // in millionths
	Quote      market.Quote `json:"quote,omitzero"`
	Trade      uint64       `json:"trade,omitempty"`
	Price      market.Price `json:"price,omitempty"`
	Qty        market.Qty   `json:"qty,omitempty"`
	Protocol   string       `json:"protocol,omitempty"` // "meo" or "fix"
	Metric     Metric       `json:"metric,omitzero"`
	Stock      Stock        `json:"stock,omitzero"`
}

// Reply says what an action did. That to "status" has a table too.
type Reply struct {
	Message string     `json:"message"`
	Columns []string   `json:"columns,omitempty"`
	Rows    [][]string `json:"rows,omitempty"`
}

// action is an Op being carried out, under the floor's lock.
type action struct {
	Op
	*day
	now   market.Time
	fills []event.Executed // the sides of Trade, as they stand
	venue *Venue
	reply Reply
}

var actions = map[string]func(*action) error{
	"halt": (*action).halt, "resume": (*action).resume, "luld": (*action).luld, "breaker": (*action).breaker, "relief": (*action).relief,
	"purge": (*action).purge, "reset": (*action).reset, "kill": (*action).kill, "rpm": (*action).rpm,
	"list": (*action).listSeries, "series": (*action).setSeries, "away": (*action).away,
	"bust": (*action).bust, "adjust": (*action).adjust, "stock": (*action).stock, "status": (*action).status,
}

// Operate carries out an action, and returns once its commands are journaled.
func (v *Venue) Operate(ctx context.Context, op Op) (_ Reply, err error) {
	do := actions[op.Action]
	if do == nil {
		return Reply{}, fmt.Errorf("the venue knows no action %q", op.Action)
	}
	v.operating.Lock()
	defer v.operating.Unlock()
	if v.resources == nil {
		return Reply{}, errors.New("the venue has stopped")
	}
	only := onlyFor[op.Action]
	w, err := v.named(cmp.Or(op.Venue, only))
	if err != nil {
		return Reply{}, err
	} else if only != "" && w.name != only {
		return Reply{}, fmt.Errorf("%s is an action of %s alone", op.Action, only)
	}
	return w.operate(ctx, op, do)
}

func (v *Venue) operate(ctx context.Context, op Op, do func(*action) error) (_ Reply, err error) {
	a := &action{Op: op, day: v.day, venue: v}
	if op.Action == "bust" || op.Action == "adjust" {
		// Only operators change a trade, so matching can go on while the journal is searched.
		if a.fills, err = v.findTrade(ctx, op); err != nil {
			return Reply{}, err
		}
	}
	failed := v.floor.Do(func(now market.Time) {
		// What fell due before the action comes before it, and it can make more due.
		a.now, a.at = now, max(a.at, now)
		a.schedule(now)
		if a.ended() && op.Action != "status" {
			err = errors.New("the session has ended")
		} else {
			err = do(a)
		}
		a.scheduleDue = a.schedule(now)
	})
	if err = cmp.Or(failed, err); err != nil {
		return Reply{}, err
	}
	if op.Action != "status" {
		v.log.Info("operator", "action", op.Action, "result", a.reply.Message)
	}
	return a.reply, nil
}

func (a *action) say(format string, args ...any) error {
	a.reply.Message = fmt.Sprintf(format, args...)
	return nil
}

// refused turns an engine's refusal, if there was one, into an error.
func refused(reason event.RejectReason) error {
	if reason == 0 {
		return nil
	}
	return fmt.Errorf("the engine refused it: %s", strings.ReplaceAll(reason.String(), "_", " "))
}

func (a *action) class() (*class, error) {
	if c := a.byName[strings.ToUpper(a.Underlying)]; c != nil {
		return c, nil
	}
	return nil, fmt.Errorf("there is no underlying %q; the venue lists %s", a.Underlying, symbols(a.classes))
}

// chosen returns the class that the action names, or every class if it says All.
func (a *action) chosen() ([]*class, error) {
	if a.All == (a.Underlying != "") {
		return nil, errors.New("name an underlying, or give --all")
	} else if a.All {
		return slices.Clone(a.classes), nil
	}
	c, err := a.class()
	return []*class{c}, err
}

func symbols(classes []*class) string {
	names := make([]string, len(classes))
	for i, c := range classes {
		names[i] = c.symbol
	}
	return some(names)
}

// some lists names in order, and only the first few of many.
func some(names []string) string {
	const most = 12
	if names = slices.Compact(slices.Sorted(slices.Values(names))); len(names) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:most], ", "), len(names)-most)
	}
	return strings.Join(names, ", ")
}
