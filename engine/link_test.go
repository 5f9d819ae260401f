package engine_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nacre-markets/nacre/engine"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/internal/protect"
	"github.com/nacre-markets/nacre/engine/market"
)

// linkThree returns a script of three engines, and a way to send lines to one, counted from 0.
func linkThree(t *testing.T, rule string) (*script, func(n int, lines ...string)) {
	s := &script{t: t, session: testSession(), orders: map[string]event.Enter{}, names: map[event.OrderID]string{}}
	setRule(&s.session.Rules, rule)
	launch := engine.Link(engine.Launch)
	var engines []engine.Applier
	for s.session.Engine = 1; s.session.Engine <= 3; s.session.Engine++ {
		e := must(launch(s.session, 0, s.print))
		for _, c := range openingCommands(market.PearlOptions) {
			e.Apply(0, c)
		}
		engines = append(engines, e)
	}
	return s, func(n int, lines ...string) {
		for _, line := range lines {
			engines[n].Apply(0, s.command(strings.Fields(line)))
		}
	}
}

func TestOpenLimitsSpanEngines(t *testing.T) {
	s, send := linkThree(t, "limits=A,0,2,100")
	send(0, "A buy a 60@1.00")
	send(1, "A buy b 41@1.00", "A buy b 40@1.00")
	send(2, "A buy c 1@1.00")
	send(0, "B sell s 60@1.00")
	send(2, "A buy c 60@1.00")
	if want := []string{"reject open_contracts_limit", "reject open_orders_limit", "trade 60@1.00 with a"}; !slices.Equal(s.got, want) {
		t.Errorf("got %q, want %q", s.got, want)
	}
}

func TestFirmLevelARM2SpansEngines(t *testing.T) {
	s, send := linkThree(t, "arm2=TWO,2/10s")
	const pulled = "cancel quiet 7 arm2_firm"
	sweep := []string{"MM2 arm * 100% 1s", "MM2 sell m 1@1.00", "A buy a 1@1.00"}
	send(2, "MM2 buy quiet 7@0.50")
	if send(0, sweep...); slices.Contains(s.got, pulled) {
		t.Fatalf("one class was enough: %q", s.got)
	}
	// The class has the same id on each engine, and is still another class.
	if send(1, sweep...); !slices.Contains(s.got, pulled) {
		t.Fatalf("the third engine kept the firm's order: %q", s.got)
	}
}

// A restart replays one journal after another, so the monitor sees the day out of order.
func TestRPMStandsTheSameAfterAReplay(t *testing.T) {
	for seed := range uint64(40) {
		r := rand.New(rand.NewPCG(seed, 2))
		s := &script{t: t, session: testSession(), orders: map[string]event.Enter{}}
		setRule(&s.session.Rules, "rpm=A+B,12/3s,20/5s,block,50,fix,named")
		journals := make([][]event.Event, 3)
		launch := engine.Link(engine.Launch)
		var engines []engine.Applier
		for n := range journals {
			s.session.Engine = n + 1
			engines = append(engines, must(launch(s.session, 0, func(e event.Event) { journals[n] = append(journals[n], clone(e)) })))
			for _, c := range openingCommands(market.PearlOptions) {
				engines[n].Apply(0, c)
			}
		}
		for i := range 200 {
			s.now = s.now.Add(time.Duration(1+r.IntN(300)) * time.Millisecond)
			line, to := fmt.Sprint("AB"[i%2:][:1], []string{" buy o", " sell o"}[r.IntN(2)], i, " 3@1.00 fix"), engines[r.IntN(3):][:1]
			if roll := r.IntN(40); roll < 6 {
				line = []string{"rpm pause orders", "rpm resume orders", "rpm resume orders", "rpm delete contracts", "rpm add A 9/4s fix contracts", "rpm status"}[roll]
			} else if roll < 12 {
				line, to = "release rpm "+"AB"[i%2:][:1]+" * fix", engines
			}
			for _, e := range to {
				e.Apply(s.now, s.commands(strings.Fields(line))[0])
			}
		}

		var notices []uint32
		replay := engine.Link(func(session market.Session, _ market.Time, watch event.Sink) (engine.Applier, error) {
			for _, e := range journals[session.Engine-1] {
				watch(e)
			}
			return engine.New(session, 0, func(e event.Event) {
				if notice, ok := e.(*event.Risk); ok {
					notices = append(notices, notice.ID)
				}
			})
		})
		var recovered engine.Applier
		for s.session.Engine = 1; s.session.Engine <= 3; s.session.Engine++ {
			recovered = must(replay(s.session, 0, func(event.Event) {}))
		}
		got, want := recovered.(protect.Watcher).Standings(s.now), engines[0].(protect.Watcher).Standings(s.now)
		for i := range min(len(got), len(want)) {
			want[i].Peak = got[i].Peak // the one figure that a replay can only estimate
		}
		if !slices.Equal(got, want) {
			t.Fatalf("seed %d:\n got %+v\nwant %+v", seed, got, want)
		}
		var last uint32
		for _, e := range journals[2] {
			if notice, ok := e.(*event.Risk); ok {
				last = max(last, notice.ID)
			}
		}
		recovered.Apply(s.now, s.commands([]string{"rpm", "delete", "orders"})[0])
		if next := last + 1; last == 0 || !slices.Equal(notices, []uint32{next, next, next}) {
			t.Fatalf("seed %d: after notice %d the three engines have %v", seed, last, notices)
		}
	}
}
