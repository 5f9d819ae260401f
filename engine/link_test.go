package engine_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/nacre-markets/nacre/engine"
	"github.com/nacre-markets/nacre/engine/event"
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
