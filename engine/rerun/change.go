package rerun

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/internal/protect"
	"github.com/nacre-markets/nacre/engine/market"
)

// Change is laid over whatever ARM setting the member had in force at each
// moment. What it leaves out stays as recorded.
type Change struct {
	Underlying  string // empty for every class
	Percent     int
	Period      time.Duration
	Multipliers map[market.Origin]int // tenths
}

func (c Change) over(s market.ARMSetting) market.ARMSetting {
	s.Percent, s.Period = cmp.Or(c.Percent, s.Percent), cmp.Or(c.Period, s.Period)
	for origin, tenths := range c.Multipliers {
		s.Multipliers[origin-1] = tenths
	}
	return s
}

// Check returns why the venue would refuse a change.
func (d *Day) Check(c Change) error {
	s := d.Session()
	if c.Underlying != "" && !slices.ContainsFunc(d.sessions, func(s market.Session) bool { return slices.Contains(s.Underlyings, c.Underlying) }) {
		return fmt.Errorf("no class %q was listed on %s; `nacre query \"SELECT DISTINCT underlying FROM instruments\"` lists them", c.Underlying, s.Date)
	}
	switch reason := protect.CheckARM(new(c.over(s.Rules.ARM.Default)), s.Rules.ARM.MultiplierMax); reason {
	case 0:
		return nil
	case event.InvalidPercent:
		return fmt.Errorf("the venue would refuse %d%%: use 1 to 65535", c.Percent)
	case event.InvalidPeriod:
		return fmt.Errorf("the venue would refuse a period of %v: use 100ms to 15s, in steps of 100ms", c.Period)
	default:
		return fmt.Errorf("the venue would refuse that multiplier: use 0 to %d.%d", s.Rules.ARM.MultiplierMax/10, s.Rules.ARM.MultiplierMax%10)
	}
}

// noteSetting follows the member's recorded settings, whose commands are not sent.
func (v *venue) noteSetting(e *event.Setting) {
	if delete(v.settings, e.Class); !e.Deleted {
		v.settings[e.Class] = market.ARMSetting{Percent: int(e.Limit / int64(event.OnePercent)), Period: e.Period, Multipliers: e.Multipliers}
	}
	v.configure(e.Class)
}

// configure gives the member its changed setting in a class, or with none in all.
func (v *venue) configure(only market.ClassID) {
	change, fallback := v.Change, v.session.Rules.ARM.Default
	for i, symbol := range v.session.Underlyings {
		c := event.SetARM{Member: v.day.member, Class: market.ClassID(i + 1)}
		if only != 0 && only != c.Class {
			continue
		}
		c.ARMSetting = cmp.Or(v.settings[c.Class], v.settings[0])
		if (change.Underlying == "" || change.Underlying == symbol) && (change.Percent != 0 || change.Period != 0 || len(change.Multipliers) > 0) {
			c.ARMSetting = change.over(cmp.Or(c.ARMSetting, fallback))
		}
		c.Delete = c.Percent == 0
		v.send(&c)
	}
}
