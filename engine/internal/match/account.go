package match

import (
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/internal/protect"
	"github.com/nacre-markets/nacre/engine/market"
)

// account is one MPID's standing in one class.
type account struct {
	member *member
	class  *class
	// Its orders are listed here, so a purge never searches books.
	oldest, newest *order
	block          event.Scope
	blockedBy      event.ProtectionKind
	arm            *market.ARMSetting
	window         protect.Window
	slap           event.SLAPCodes // purged, and not yet reset
	arm2           market.Rate
	trips          []market.Time // of ARM, for ARM²
	arm2Hold       *event.Protection
	habits         *habits
}

func (e *Engine) account(m *member, c *class) *account {
	if c.accounts == nil {
		c.accounts = make([]*account, len(e.members))
	}
	if c.accounts[m.id-1] == nil {
		c.accounts[m.id-1] = &account{member: m, class: c}
	}
	return c.accounts[m.id-1]
}

func (a *account) has(wanted func(*ticket) bool) bool {
	for o := a.oldest; o != nil; o = o.Data.newer {
		if wanted(&o.Data) {
			return true
		}
	}
	return false
}

func (a *account) link(o *order) {
	a.member.firm.orders++
	o.Data.older, o.Data.newer = a.newest, nil
	if a.newest == nil {
		a.oldest = o
	} else {
		a.newest.Data.newer = o
	}
	a.newest = o
}

func (a *account) unlink(o *order) {
	a.member.firm.orders--
	older, newer := o.Data.older, o.Data.newer
	if older == nil {
		a.oldest = newer
	} else {
		older.Data.newer = newer
	}
	if newer == nil {
		a.newest = older
	} else {
		newer.Data.older = older
	}
}
