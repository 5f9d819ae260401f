package engine_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nacre-markets/nacre/engine"
	"github.com/nacre-markets/nacre/engine/config"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

type stockStep struct {
	at     time.Duration
	engine int // from 0
	line   string
}

// playStocks sends steps to two linked engines, and returns what the later ones print. If
// restart is set, the earlier ones are replayed as journals are: an engine at a time.
func playStocks(t *testing.T, rules market.Rules, earlier, later []stockStep, restart bool) []string {
	s := &script{t: t, session: testSession(), orders: map[string]event.Enter{}, names: map[event.OrderID]string{}, limits: map[event.OrderID]market.Price{}}
	s.session.Venue, s.session.Rules = market.PearlEquities, rules
	var cores []*engine.Engine
	var sinks [2]event.Sink
	var journals [2][]event.Event
	link := func(launcher engine.Launcher) (engines []engine.Applier) {
		launch := engine.Link(launcher)
		for s.session.Engine = 1; s.session.Engine <= 2; s.session.Engine++ {
			engines = append(engines, must(launch(s.session, 0, s.print)))
		}
		return engines
	}
	engines := link(func(session market.Session, now market.Time, watch event.Sink) (engine.Applier, error) {
		n := session.Engine - 1
		sinks[n] = watch
		cores = append(cores, must(engine.New(session, now, func(e event.Event) { journals[n] = append(journals[n], clone(e)); sinks[n](e) })))
		for _, c := range openingCommands(session.Venue) {
			cores[n].Apply(0, c)
		}
		return cores[n], nil
	})
	send := func(steps []stockStep) {
		s.got = nil
		for _, step := range steps {
			engines[step.engine].Apply(market.Time(step.at), s.commands(strings.Fields(step.line))[0])
		}
	}
	if send(earlier); restart {
		engines = link(func(session market.Session, _ market.Time, watch event.Sink) (engine.Applier, error) {
			n := session.Engine - 1
			for _, e := range journals[n] {
				watch(e)
			}
			sinks[n] = watch
			return cores[n], nil
		})
	}
	send(later)
	return s.got
}

func TestCumulativeLimitsSpanEnginesAndRestarts(t *testing.T) {
	const ms, d = time.Millisecond, market.Dollar
	twoASecond := market.Rate{Count: 2, Period: time.Second}
	both := func(line string) []string { return []string{line, line} }
	for name, c := range map[string]struct {
		credit         market.Credit
		earlier, later []stockStep
		want           []string
	}{
		"traded on one and open on the other": {
			market.Credit{GrossTotal: 2000 * d, Response: market.RPMBlock},
			[]stockStep{{0, 0, "B sell b 100@10.00"}, {0, 0, "A buy a 100@10.00"}, {0, 1, "A sell c 100@10.00"}},
			[]stockStep{{0, 1, "A sell d 1@11.00"}, {0, 0, "A buy e 1@1.00"}},
			append(both("trigger credit A 2011 of 2000 gross_total"), "reject credit_block"),
		},
		"an old order on the second engine has left the window": {
			market.Credit{OrderRate: twoASecond, Response: market.RPMBlock},
			[]stockStep{{0, 1, "A buy a 1@1.00"}, {900 * ms, 0, "A buy b 1@1.00"}},
			[]stockStep{{1100 * ms, 0, "A buy c 1@1.00"}, {1100 * ms, 0, "B buy x 0@1.00"}, {1200 * ms, 1, "A buy d 1@1.00"}},
			append([]string{"reject invalid_size"}, both("trigger order_rate A 3 of 2 orders")...),
		},
		"a warning is not repeated": {
			market.Credit{GrossOpen: d, OrderRate: twoASecond, Response: market.RPMNotify},
			[]stockStep{{0, 0, "A buy a 2@1.00"}, {0, 1, "A buy b 1@1.00"}, {0, 0, "A buy c 1@1.00"}},
			[]stockStep{{ms, 1, "A buy d 1@1.00"}, {ms, 1, "A buy e 1@1.00"}},
			nil,
		},
	} {
		for _, restart := range []bool{false, true} {
			rules := market.Rules{PriceMax: 100 * d, Firms: []market.FirmLimits{{Firm: "A", Credit: c.credit}}}
			if got := playStocks(t, rules, c.earlier, c.later, restart); !slices.Equal(got, c.want) {
				t.Errorf("%s, restart %v:\n got %q\nwant %q", name, restart, got, c.want)
			}
		}
	}
}

func TestTheDefaultsLetStocksTradeOnAnEmptyBook(t *testing.T) {
	rules := must(config.Load("")).EquityRules()
	for _, c := range []struct{ rests, takes, want string }{
		{"B sell b 100@10.00", "A buy a 100@10.05", "trade 100@10.00 with b"},
		{"B buy b 100@0.5001", "A sell a 100@market sale=short", "trade 100@0.5001 with b"},
		{"B sell b 999999@700000.00 hidden", "A buy a 999999@market", "trade 999999@700000.00 with b"},
	} {
		if got := playStocks(t, rules, nil, []stockStep{{0, 0, c.rests}, {0, 0, c.takes}}, false); !slices.Equal(got, []string{c.want}) {
			t.Errorf("%s, then %s: got %q", c.rests, c.takes, got)
		}
	}
}
