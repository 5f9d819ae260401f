package gateway_test

import (
	"strings"
	"testing"
	"time"

	"github.com/nacre-markets/nacre/engine/event"
	. "github.com/nacre-markets/nacre/engine/internal/floor/floortest"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/wire/meo"
	"github.com/nacre-markets/nacre/engine/wire/sesm"
)

func typed(username, kind string) market.Port {
	p := Port("ALPHA", username)
	p.Type = kind
	return p
}

func TestWhatEachTypeOfPortAccepts(t *testing.T) {
	backup := Port("ALPHA", "BACK")
	backup.Backup = true
	setup := New(t, typed("ONE", market.PortSingle), typed("LSP", market.PortLimited), typed("PMC", market.PortMassCancel), backup)
	setup.Options.Limits.Pause = time.Hour
	s := open(t, setup)
	one, limited, priority, spare := s.Login("ONE", 0), s.Login("LSP", 0), s.Login("PMC", 1), s.Login("BACK", 1)
	day, ioc, auto := Order("ALPA", 1, 'B', 1, 90), Order("ALPA", 2, 'B', 1, 90, IOC), Order("ALPA", 1, 'B', 2, 90, Auto)

	same(t, one.Submit(day, ioc)+one.Submit(day)+one.Submit(auto), "XX  ")
	same(t, limited.Submit(ioc, ioc)+limited.Submit(day)+limited.Submit(auto), "XXXX")
	same(t, limited.Submit(ioc)+limited.Submit(Order("ALPA", 3, 'B', 1, 90, instruction('S')))+limited.Submit(Cancel("ALPA", 1)), "   ")
	s.alpha.Hears("XN 2 x1 S; XN 3 x1 S; XN 1 x1 J", "XN") // the auto-replace order stands

	// Neither of these is sent any notification, so what they read is the answer.
	priority.Raw(Frame(MassCancel("ALPA", "IBM", 'A', 0), Reset("ALPA", "IBM", 'A', 0)))
	same(t, string(priority.Expect('U')), "XR\x00\x00\x00\x00ALPA ")
	priority.Goodbye('B', "only mass cancel")
	again := s.Dial("PMC")
	again.Raw(Credentials("PMC", 0).Append(nil))
	again.Goodbye('A', "refuses logins")

	spare.Raw(Frame(MassCancel("ALPA", "IBM", 'A', 0)))
	spare.Goodbye('B', "backup")
}

func TestTooManyPriorityMassCancels(t *testing.T) {
	setup := New(t, typed("PMC", market.PortMassCancel))
	limits := &setup.Options.Limits
	limits.Urgent, limits.Window, limits.Pause = 3, time.Hour, 20*time.Millisecond
	v := setup.Open(t)
	c := v.Login("PMC", 0)
	r := MassCancel("ALPA", "IBM", 'A', 0)
	same(t, c.Ask(r)+c.Ask(r)+c.Ask(r), " NN")
	c.Raw(Frame(r))
	c.Goodbye('A', "more than 3 messages")
	time.Sleep(limits.Pause)
	same(t, v.Login("PMC", 0).Ask(r), "N")
}

func TestAppendixB(t *testing.T) {
	port := func(username, group string, keep bool, mpids ...string) market.Port {
		p := Port("ALPHA", username)
		p.Group, p.KeepOrders, p.MPIDs = group, keep, mpids
		return p
	}
	separate := []market.Port{port("1", "a", false), port("2", "a", false), port("3", "b", true)}
	divided := []market.Port{
		port("1", "a", false, "ALPA", "ALPB", "ALPC"), port("2", "a", false, "ALPA", "ALPB", "ALPC"),
		port("3", "b", false, "ALPC", "ALPD", "ALPE"), port("4", "b", false, "ALPC", "ALPD", "ALPE"),
	}
	divided[1].Type, divided[3].Type = market.PortLimited, market.PortLimited
	// Priority and backup ports neither keep a group alive nor purge it.
	others := []market.Port{port("1", "a", false), port("2", "a", false), port("3", "a", false)}
	others[1].Type, others[2].Backup = market.PortMassCancel, true

	const all = "ALPA ALPB ALPC ALPD ALPE"
	for _, c := range []struct {
		ports        []market.Port
		drop, purged string
	}{
		{separate, "1", ""}, {separate, "1 2", all}, {separate, "3", ""}, {separate, "1 3", ""},
		{divided, "1", ""}, {divided, "1 2", "ALPA ALPB ALPC"}, {divided, "3", ""}, {divided, "1 3", ""},
		{others, "1", all}, {others, "2 3", ""},
	} {
		s := open(t, New(t, c.ports...))
		clients := map[string]*Client{}
		for _, p := range c.ports {
			clients[p.Username] = s.Login(p.Username, 0)
		}
		for _, mpid := range strings.Fields(all) {
			s.alpha.Place(Order(mpid, 1, 'B', 1, 90))
		}
		for _, username := range strings.Fields(c.drop) {
			_ = clients[username].Close()
			s.AwaitDisconnect(username)
		}
		var purged []string
		for _, m := range s.alpha.Heard() {
			if x, ok := m.(*meo.CancelNotification); ok && x.Reason == 'L' {
				purged = append(purged, x.MPID.String())
			}
		}
		if got := strings.Join(purged, " "); got != c.purged {
			t.Errorf("%d ports less %s: purged %q, want %q", len(c.ports), c.drop, got, c.purged)
		}
	}
}

func TestLogoutPurgesUntilAReset(t *testing.T) {
	s := open(t, New(t))
	s.bid()
	s.beta.Raw(sesm.Logout{Reason: ' '}.Append(nil))
	s.beta.Ended()
	s.beta = s.Login("BETA", 0)
	same(t, s.bid(IOC)+s.beta.Ask(Reset("BETA", "IBM", 'A', 0))+s.bid(), "R  ")
}

func TestBeforeTheLiveOrderWindow(t *testing.T) {
	v := New(t).Start(t)
	v.List()
	c := v.Login("ALPHA", 0)
	same(t, c.Ask(ARM("ALPA", "", 200)), " ")
	c.Raw(Frame(c.Bulk(Order("ALPA", 1, 'B', 1, 90))))
	c.Goodbye('B', "live order window")

	// That disconnect blocks nothing.
	v.Apply(&event.SetStatus{State: event.OrdersOpen}, &event.SetStatus{Class: IBM, State: event.PreOpen})
	v.Login("ALPHA", 0).Place(Order("ALPA", 1, 'B', 1, 90))
}

func TestAPortKnowsOnlyItsOwnMPIDs(t *testing.T) {
	desk := Port("ALPHA", "DESK")
	desk.MPIDs = []string{"ALPB"}
	setup := New(t, desk)
	var refused []event.Rejected
	setup.Watch = func(e event.Event) {
		if r, ok := e.(*event.Rejected); ok {
			refused = append(refused, *r)
		}
	}
	s := open(t, setup)
	strangers := []*Client{s.gamma, s.Login("DESK", 0)}
	s.alpha.Place(Order("ALPA", 1, 'B', 5, 90), Order("ALPA", 1, 'B', 5, 90, Auto))
	for _, c := range strangers {
		same(t, c.Submit(Cancel("ALPA", 1), Order("ALPA", 1, 'B', 0, 0, Auto), Order("ALPA", 2, 'B', 1, 90, Replacing(1))), "UUU")
		same(t, c.Ask(MassCancel("ALPA", "", 'A', 0))+c.Ask(ARM("ALPA", "", 1)), "MM")
	}
	Must(t, s.Do(func(market.Time) {
		same(t, len(refused), 10)
		for _, r := range refused {
			same(t, []any{r.Member, r.Reason}, []any{market.MemberID(0), event.UnknownMPID})
		}
	}))
	s.beta.Place(Order("BETA", 1, 'S', 10, 90))
	s.alpha.Hears("ON 1; ON 1; EN 1 x5 @0.90 'M'; EN 1 x5 @0.90 'M'; QP ALPA IBM R")
	for _, c := range strangers {
		c.Hears("")
	}
}
