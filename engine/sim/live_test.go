package sim

import (
	"reflect"
	"slices"
	"testing"
	"time"

	"github.com/nacre-markets/nacre/engine"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// floor stands in for a live venue: it owns the clock, the listings and the statuses.
type floor struct {
	t       *testing.T
	live    *Live
	engines []engine.Applier
	now     market.Time
	watch   event.Sink
	journal []entry
}

func newFloor(t *testing.T, b Background, at time.Duration) *floor {
	t.Helper()
	day := testDay(t)
	day.Events = 0
	live, err := NewLive(day, b)
	if err != nil {
		t.Fatal(err)
	}
	return &floor{t: t, live: live, now: day.Date.At(at), watch: func(event.Event) {}}
}

type entry struct {
	engine  int
	at      market.Time
	command event.Command
}

type journaled struct {
	engine.Applier
	floor  *floor
	number int
}

func (j journaled) Apply(now market.Time, command event.Command) {
	kept := reflect.New(reflect.TypeOf(command).Elem())
	kept.Elem().Set(reflect.ValueOf(command).Elem())
	j.floor.journal = append(j.floor.journal, entry{j.number, now, kept.Interface().(event.Command)})
	j.Applier.Apply(now, command)
}

// launch starts the engines, and either replays a journal or lists their series.
func (f *floor) launch(journal []entry) *floor {
	launch := engine.Link(func(s market.Session, _ market.Time, watch event.Sink) (engine.Applier, error) {
		started, err := engine.Launch(s, 0, watch)
		for _, e := range journal {
			if e.engine == s.Engine {
				started.Apply(e.at, e.command)
			}
		}
		return journaled{started, f, s.Engine}, err
	})
	for _, session := range f.live.Sessions() {
		started, err := launch(session, f.now, func(e event.Event) {
			f.live.Observe(session.Engine, e)
			f.watch(e)
		})
		if err != nil {
			f.t.Fatal(err)
		}
		f.engines = append(f.engines, started)
		for _, list := range f.live.Listings(session.Engine) {
			if journal == nil {
				started.Apply(f.now, &list)
			}
		}
	}
	return f
}

func (f *floor) setAll(state event.State) {
	for i, session := range f.live.Sessions() {
		for class := range session.Underlyings {
			f.engines[i].Apply(f.now, &event.SetStatus{Class: market.ClassID(class + 1), State: state})
		}
	}
}

// tally is what happened while the floor ran.
type tally struct {
	events, trades, quotes, prices int
	rejects                        map[event.RejectReason]int
	members                        map[market.MemberID]bool
	longestSilence                 time.Duration
}

func (f *floor) run(d time.Duration) tally {
	got, last := tally{rejects: map[event.RejectReason]int{}, members: map[market.MemberID]bool{}}, f.now
	f.watch = func(e event.Event) {
		got.events++
		got.longestSilence, last = max(got.longestSilence, time.Duration(f.now-last)), f.now
		switch e := e.(type) {
		case *event.Executed:
			got.trades++
		case *event.Accepted:
			got.quotes++
			got.members[e.Member] = true
		case *event.Underlying:
			got.prices++
		case *event.Rejected:
			got.rejects[e.Reason]++
		case *event.Status, *event.Listed:
			f.t.Errorf("the simulator caused %+v", e)
		}
	}
	for end := f.now.Add(d); f.now < end; {
		f.now = min(max(f.live.Advance(f.now), f.now.Add(time.Millisecond)), end)
	}
	f.watch = func(event.Event) {}
	return got
}

func TestEachBackgroundSendsOnlyItsOwnPart(t *testing.T) {
	for b, want := range map[Background][2]bool{Full: {true, true}, Away: {true, false}, None: {false, false}} {
		f := newFloor(t, b, 12*time.Hour).launch(nil)
		f.setAll(event.Open)
		f.live.Start(f.now, f.engines)
		got := f.run(2 * time.Minute)
		if (got.prices > 0) != want[0] || (got.events > 0) != want[0] || (got.quotes > 0) != want[1] || (got.trades > 0) != want[1] {
			t.Errorf("background %d: %+v", b, got)
		}
		if b == Full && (got.longestSilence > 3*time.Second || got.events > 120*2000 || got.trades < 40) {
			t.Errorf("not a lively, modest market: %+v", got)
		}
		session := f.live.Sessions()[0]
		for id := range got.members {
			mpid := session.Members[id-1].MPID
			if slices.ContainsFunc(session.Ports, func(p market.Port) bool { return p.TakesOrders() && slices.Contains(p.MPIDs, mpid) }) {
				t.Errorf("%s is for clients, and was played", mpid)
			}
		}
	}
}

func (f *floor) member(mpid string) market.MemberID {
	return market.MemberID(1 + slices.IndexFunc(f.live.Sessions()[0].Members, func(m market.Member) bool { return m.MPID == mpid }))
}

func TestLiveFollowsTheVenuesDay(t *testing.T) {
	f := newFloor(t, Full, 9*time.Hour+27*time.Minute).launch(nil)
	f.live.Start(f.now, f.engines)
	for _, step := range []struct {
		state          event.State
		quotes, trades bool
	}{
		{event.Closed, false, false}, {event.PreOpen, true, false}, {event.PreOpen, true, false}, {event.Open, true, true},
		{event.Halted, true, false}, {event.Open, true, true}, {event.Closed, false, false},
	} {
		f.setAll(step.state)
		f.run(time.Second) // for orders already on their way
		got := f.run(time.Minute)
		if (got.quotes > 0) != step.quotes || (got.trades > 0) != step.trades || got.rejects[event.NotTrading]+got.rejects[event.TIFNotTrading] > 0 {
			t.Errorf("%v: %+v", step.state, got)
		}
	}
}

func TestLiveResumesAmongItsOwnOrdersAndBlocks(t *testing.T) {
	f := newFloor(t, Full, 11*time.Hour).launch(nil)
	f.setAll(event.Open)
	f.live.Start(f.now, f.engines)
	f.run(5 * time.Minute)
	for _, e := range f.engines {
		e.Apply(f.now, &event.Purge{Member: f.member("ALPA"), Kind: event.KindOperator})
		e.Apply(f.now, &event.Purge{Member: f.member("CHLY"), Kind: event.KindARM2Firm})
		e.Apply(f.now, &event.Purge{Member: f.member("BRVO"), Kind: event.KindKillSwitch})
	}

	again := newFloor(t, Full, 11*time.Hour+6*time.Minute).launch(f.journal)
	again.live.Start(again.now, again.engines)
	first := again.run(time.Minute)
	for reason := range first.rejects {
		if reason != event.InvalidTick && reason != event.TooAggressive && reason != event.UnknownOrder {
			t.Errorf("refused with %v", reason)
		}
	}
	if !first.members[f.member("ALPA")] || !first.members[f.member("ECHO")] || first.members[f.member("CHLY")] || first.trades == 0 {
		t.Errorf("in the first minute: %+v", first)
	}
	// The simulated operator lifts ARM², and leaves a real operator's kill switch alone.
	if later := again.run(10 * time.Minute); !later.members[f.member("CHLY")] || later.members[f.member("BRVO")] {
		t.Errorf("later: %+v", later)
	}
}

func TestMakersComeBackAfterAClientSweepsThem(t *testing.T) {
	f := newFloor(t, Full, 12*time.Hour).launch(nil)
	f.setAll(event.Open)
	f.live.Start(f.now, f.engines)
	f.run(time.Second)

	lists, triggers := f.live.Listings(1), 0
	added := event.List{ID: 1 << 20, Instrument: market.Series("ACME", "ACME", lists[0].Expiry, market.Call, market.Dollar, market.Penny)}
	f.engines[0].Apply(f.now, &added)
	f.watch = func(e event.Event) {
		if p, ok := e.(*event.Protection); ok && p.Kind == event.KindARM && p.Member == f.member("ALPA") {
			triggers++
		}
	}
	for i, list := range append(lists, added) {
		f.engines[0].Apply(f.now, &event.Enter{Member: f.member("NOVA"), Instrument: list.ID, Terms: event.Terms{
			ClientID: uint64(i + 1), Side: market.Sell, Price: 5 * market.Cent, Qty: 500, Type: event.Limit, TIF: event.IOC,
			Entry: event.Standard, Origin: market.OriginFirm, Instructions: event.ISO, OpenClose: event.Opening,
		}})
	}
	f.run(5 * time.Second)
	before := len(f.journal)
	f.run(time.Minute)
	back := slices.ContainsFunc(f.journal[before:], func(e entry) bool {
		quote, ok := e.command.(*event.Enter)
		return ok && e.engine == 1 && quote.Member == f.member("ALPA")
	})
	if triggers == 0 || !back {
		t.Errorf("%d triggers; quoting again: %v", triggers, back)
	}
}
