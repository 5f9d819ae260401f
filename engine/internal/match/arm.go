package match

import (
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/internal/protect"
	"github.com/nacre-markets/nacre/engine/market"
)

type armReading = protect.Reading

func (t *ticket) countsForARM() bool { return t.purgeable && !t.Immediate() }

// armSetting returns the setting in force, or nil: the class's, else the
// MPID's default, else for a market maker the venue's.
func (e *Engine) armSetting(a *account) *market.ARMSetting {
	venue := &e.session.Rules.ARM.Default
	switch {
	case a.arm != nil:
		return a.arm
	case a.member.arm != nil:
		return a.member.arm
	case a.member.Role == market.MarketMaker && venue.Percent > 0:
		return venue
	}
	return nil
}

// countARM adds an execution to its member's window and notes the result on it.
func (e *Engine) countARM(t *ticket, x *event.Executed) (r armReading) {
	setting := e.armSetting(t.account)
	if x.ARMCounted = setting != nil && t.countsForARM(); x.ARMCounted {
		r = t.account.window.Add(&protect.Fill{
			Head: x.Head, Instrument: x.Instrument, PutCall: t.instrument.PutCall,
			Side: x.Side, Qty: x.Qty, Size: t.Qty, Contra: x.ContraOrigin,
		}, setting, e.session.Rules.ARM.Net)
	}
	x.ARMAdded, x.ARMLevel = r.Added, r.Level
	return r
}

func (e *Engine) tripARM(a *account, r armReading) {
	setting := e.armSetting(a)
	e.purge(a, event.Protection{
		Kind: event.KindARM, Scope: event.Hybrid, Since: r.Since, Period: setting.Period,
		Value: int64(r.Level), Limit: armLimit(setting),
	})
	e.countARM2(a)
}

func armLimit(s *market.ARMSetting) int64 { return int64(s.Percent) * int64(event.OnePercent) }

func (e *Engine) setARM(c *event.SetARM) {
	if reason := e.storeARM(c); reason != 0 {
		e.reject(event.Rejected{Member: c.Member, Class: c.Class, Request: event.RequestSetting, Reason: reason})
		return
	}
	e.emitARMSetting(c)
}

func (e *Engine) storeARM(c *event.SetARM) event.RejectReason {
	m, class, reason := e.named(c.Member, c.Class, true)
	switch {
	case reason != 0:
		return reason
	case e.session.Rules.ARM.Default.Percent == 0:
		return event.Unsupported
	}
	slot := &m.arm
	if class != nil {
		slot = &e.account(m, class).arm
	}
	if c.Delete {
		if *slot == nil {
			return event.NoSuchSetting
		}
		*slot = nil
		return 0
	}
	setting := c.ARMSetting
	reason = protect.CheckARM(&setting, e.session.Rules.ARM.MultiplierMax)
	if reason == 0 {
		*slot = &setting
	}
	return reason
}

func (e *Engine) emitARMSetting(c *event.SetARM) {
	s := &event.Setting{Head: e.next(), Member: c.Member, Class: c.Class, Kind: event.KindARM, Deleted: c.Delete, ByVenue: c.ByVenue}
	if !c.Delete {
		s.Limit, s.Period, s.Multipliers = armLimit(&c.ARMSetting), c.Period, c.Multipliers
		s.Net, s.ResetOnQuote = e.session.Rules.ARM.Net, e.session.Rules.ARM.ResetOnQuote
	}
	e.sink(s)
}
