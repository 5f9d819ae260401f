package sim

import (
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
}

func newFloor(t *testing.T, b Background, at time.Duration) *floor {
	t.Helper()
	day := testDay(t)
	day.Events = 0
	live, err := NewLive(day, b)
	if err != nil {
		t.Fatal(err)
	}
	f := &floor{t: t, live: live, now: day.Date.At(at), watch: func(event.Event) {}}
	return f
}

// launch starts the engines and lists their series. Tap sees every event, with its engine.
func (f *floor) launch(tap func(engine int, e event.Event)) *floor {
	launch := engine.Link(engine.Launch)
	for _, session := range f.live.Sessions() {
		started, err := launch(session, f.now, func(e event.Event) {
			f.live.Observe(session.Engine, e)
			f.watch(e)
			if tap != nil {
				tap(session.Engine, e)
			}
		})
		if err != nil {
			f.t.Fatal(err)
		}
		f.engines = append(f.engines, started)
		for _, list := range f.live.Listings(session.Engine) {
			started.Apply(f.now, &list)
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
			if slices.ContainsFunc(session.Ports, func(p market.Port) bool { return slices.Contains(p.MPIDs, mpid) }) {
				t.Errorf("%s is for clients, and was played", mpid)
			}
		}
	}
}
