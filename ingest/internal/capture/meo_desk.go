package capture

import (
	"fmt"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/wire/meo"
	"github.com/nacre-markets/nacre/ingest/internal/ledger"
)

// desk keeps one day's open orders and blocks as the firm's own system must,
// since MEO announces neither every cancel nor the order behind a fill.
type desk struct {
	*orderEntry
	accounts map[accountKey]*account
	open     map[orderRef]*order
	slots    map[slot]*order
	entered  int
	// announced holds the accepted orders of the bulk messages still queued, oldest first.
	announced map[orderRef][]*step
	// messages has a bit for each message id that an account's orders have used.
	messages map[messagePage]uint64

	replayable map[any]bool
	recent     recent
	// defaults holds each MPID's default ARM setting on each engine, and stated the one last recorded.
	defaults map[engineMPID]meo.ARMSetting
	stated   map[meo.MPID]meo.ARMSetting
}

type accountKey struct {
	mpid       meo.MPID
	underlying string
}

// account is an MPID in one class.
type account struct {
	orders map[*order]bool
	// blockedBy is the reason of the trigger that has yet to be reset.
	blockedBy meo.CancelReason
	slap      uint8 // the codes that are purged
}

func newDesk(e *orderEntry) *desk {
	return &desk{
		orderEntry: e, accounts: map[accountKey]*account{}, open: map[orderRef]*order{}, slots: map[slot]*order{},
		announced: map[orderRef][]*step{}, messages: map[messagePage]uint64{},
		replayable: map[any]bool{}, defaults: map[engineMPID]meo.ARMSetting{}, stated: map[meo.MPID]meo.ARMSetting{},
	}
}

func (d *desk) account(mpid meo.MPID, underlying string) *account {
	key := accountKey{mpid, underlying}
	if d.accounts[key] == nil {
		d.accounts[key] = &account{orders: map[*order]bool{}}
	}
	return d.accounts[key]
}

// record adds one of a step's records.
func (d *desk) record(s *step, mpid meo.MPID, r *ledger.Record) {
	r.Time, r.Date, r.Further = s.time, s.from.date, s.added > 0
	r.Member, r.Role = []byte(mpid.String()), d.roles[mpid]
	s.added++
	d.add(r, s.Place)
}

func (d *desk) event(s *step, mpid meo.MPID, underlying meo.Symbol, e event.Event) {
	d.record(s, mpid, &ledger.Record{Kind: ledger.Other, Underlying: underlying.String(), Event: e})
}

// copied reports whether another port, or this one before a reconnection, has brought the same notification.
func (d *desk) copied(s *step) bool {
	_, value, _ := stamp(s.body)
	if setting, ok := value.(meo.ARMSetting); ok && setting.MPID.String() != "" {
		value = [2]any{setting, d.engines[s.from]} // each engine has its own
	}
	switch {
	case value == nil:
		return false
	case d.replayable[value]:
		return true
	case s.sequenced:
		d.replayable[value] = true
	}
	return !d.recent.add(value, s.time)
}

var nobody = meo.NewMPID("")

func (d *desk) act(s *step) {
	if s.time < s.from.date.At(0) {
		d.skip("request from before the first message that has the venue's time", s.Place)
		return
	}
	if d.copied(s) {
		d.repeat("notification that another port or a replay had brought", s.Place)
		return
	}
	unused := "request whose effect a notification reports"
	switch m := s.body.(type) {
	case *meo.Bulk:
		d.units(s, len(m.Units))
		unused = "cancel of an order that the capture shows as closed, or not at all"
	case *meo.ResetRequest:
		d.request(s, m)
		unused = "reset that lifts no block that the capture shows"
	case meo.Request:
		d.request(s, m)
	case *meo.OrderNotification:
		if d.orderCopy(s, m); s.added == 0 {
			d.repeat("copy of an order that its request had brought", s.Place)
			return
		}
	case *meo.Execution:
		d.execution(s, m)
	case *meo.CancelNotification:
		ref := orderRef{m.MPID, m.ProductID, m.ClientMessageID, m.ClientOrderID, m.BulkIndex}
		d.canceled(s, ref, m.Side, m.Size, cancelReasons[m.Reason])
		return
	case *meo.DoneForDay:
		d.canceled(s, orderRef{m.MPID, m.ProductID, m.ClientMessageID, m.ClientOrderID, m.BulkIndex}, m.Side, m.Size, event.Expired)
		return
	case *meo.SeriesUpdate:
		if unused = badListing; meoListing(m).instrument() != nil {
			d.record(s, nobody, &ledger.Record{Kind: ledger.Other, Instrument: d.instrument(s.from, m.ProductID), Event: new(event.Listed)})
		}
	case *meo.UnderlyingStatus:
		d.classStatus(m.Underlying, m.Status, m.Reason, s.time, at(s.from.date, m.Expected), s.Place)
		return
	case *meo.SystemState:
		unused = systemState
	default:
		d.protection(s)
		unused = "protection of an unknown kind or MPID"
	}
	if s.added == 0 {
		d.skip(unused, s.Place)
	}
}

// request acts on any but a bulk message. What a mass cancel or an ARM setting does, a notification tells.
func (d *desk) request(s *step, request meo.Request) {
	asked, mpid, status := answered(s.response)
	if status != meo.OK {
		d.record(s, mpid, &ledger.Record{
			Kind: ledger.Reject, Request: requests[asked.request], Text: fmt.Appendf(nil, "MEO request %s, status %q", asked.request, status),
		})
		return
	}
	switch r := request.(type) {
	case *meo.ResetRequest:
		a := d.account(mpid, r.Underlying.String())
		switch block := purges[a.blockedBy]; {
		case r.Scope == meo.ScopeSLAP && a.slap&r.SLAP != 0:
			a.slap &^= r.SLAP
			d.event(s, mpid, r.Underlying, &event.Protection{Kind: event.KindSLAP, Action: event.Lifted, SLAP: event.SLAPCodes(r.SLAP), SLAPHeld: event.SLAPCodes(a.slap)})
		case r.Scope != meo.ScopeSLAP && block.Kind != 0:
			a.blockedBy = 0
			d.event(s, mpid, r.Underlying, &event.Protection{Kind: block.Kind, Action: event.Lifted, Scope: block.Scope})
		}
	case *meo.SideResetRequest:
		lifted := &ledger.Record{Kind: ledger.Other, Event: &event.Protection{Kind: event.KindSSP, Action: event.Lifted, Side: sides[r.Side]}}
		if r.ProductID != 0 {
			lifted.Instrument = d.instrument(s.from, r.ProductID)
		}
		d.record(s, mpid, lifted)
	case *meo.AssignRequest:
		d.record(s, mpid, &ledger.Record{
			Kind: ledger.Other, Instrument: d.instrument(s.from, r.ProductID),
			Event: &event.Setting{Kind: event.KindAssignment, Deleted: r.Action == meo.ActionUnassign},
		})
	case *meo.SelfTradeRequest:
		d.record(s, mpid, &ledger.Record{Kind: ledger.Other, Event: &event.Setting{Kind: event.KindSelfTrade, Deleted: r.Action == meo.ActionUnassign}})
	}
}
