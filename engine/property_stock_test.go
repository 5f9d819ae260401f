package engine_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nacre-markets/nacre/engine"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// The limits are tight enough for random orders to reach them all.
const stockRules = `rule equities={"limit_dollars":"0.05","market_width_percent":1,"collar":true,"seed":7}
	checks={"size_max":700,"notional_max":"5000","no_iso":true,"impact_percent":1,"hard_to_borrow":["IBM"]}
	firm={"firm":"ONE","parent":"P","credit":{"gross_open":"45000","net_open":"20000"}}
	firm={"firm":"TWO","parent":"P","credit":{"order_rate":{"count":9,"period":1000000000}}}
	firm={"firm":"A","credit":{"net_traded":"15000","response":"block"}}
	firm={"firm":"B","credit":{"net_total":"25000"}}
	firm={"firm":"C","credit":{"gross_traded":"80000","gross_total":"95000"}}`

// randomStockLine writes a line of the scenario language, around a price of so many cents.
func randomStockLine(r *rand.Rand, s *script, cents int) string {
	pick := func(choices string) string { all := strings.Split(choices, "|"); return all[r.IntN(len(all))] }
	price := func(lean int) string { return market.Price((cents + r.IntN(9) - 4 + lean) * int(market.Cent)).String() }
	member, side, lean := pick("MM1|MM1B|MM2|A|B|C"), "buy", -1
	mark := ""
	if r.IntN(2) == 0 {
		side, lean, mark = "sell", 1, pick("sale=long|sale=short|sale=short|sale=short_exempt")
	}
	label, size := fmt.Sprint("o", r.IntN(60)), pick("30|100|100|200|250|500|800")
	order := fmt.Sprint(member, " ", side, " ", label, " ", size, "@")
	common := fmt.Sprint(" ", mark, " ", pick("|port=1|port=2"), " ", pick("|group=X|group=Y"), " ", pick("|slide=once|slide=multiple|slide=once_unless_crossed"), " ",
		pick("|stp="+pick("firm|mpid|parent|parent")+","+pick("cancel_newest|cancel_oldest|cancel_both|decrement")+pick("||,G")))
	switch roll := r.IntN(1000); {
	case roll < 400:
		return order + price(lean) + " " + pick("|||ioc|iso|iso ioc|post_only|post_only hidden|hidden|hidden min=200|hidden min=200 each|ioc min=200|setter|"+
			"floor=100|floor=200 range=100|route=once|route=reroutable|route=reroutable floor=100|route=once ioc|route=primary_auction") + common
	case roll < 490:
		return order + pick("0|"+price(-lean)) + " " + pick("mid hidden|mid hidden unlocked|mid hidden min=200|mid hidden post_only|peg|peg hidden offset=0.01|peg offset=-0.01|peg floor=100") + common
	case roll < 520:
		return order + "market " + pick("|ioc|route=once|route=primary_auction|collar=0.02") + common
	case roll < 640 && s.orders[label].Member != 0:
		o := s.orders[label]
		return fmt.Sprint(scenarioMembers[o.Member-1].MPID, " ", pick("cancel "+label+"|replace "+label+" "+label+" "+size+"@"+pick(o.Price.String()+"|"+price(0))))
	case roll < 780:
		return fmt.Sprint("away IBM ", pick("-|100@"+price(-3)+"|300@"+price(-3)+"|300@"+price(-5)), " ", pick("-|100@"+price(3)+"|300@"+price(3)+"|300@"+price(5)))
	case roll < 810:
		return "conditions " + pick("|bands="+price(-4)+","+price(5)) + " " + pick("||ssr") + " " + pick("||auction=collecting|auction=frozen")
	case roll < 820:
		return "last " + price(lean*r.IntN(2)*cents/11)
	case roll < 826:
		return pick("halted|halted|pre_open|limit_state|closed") + " IBM"
	case roll < 870:
		return "open IBM"
	case roll < 880:
		return "purge_group " + member + " " + pick("*|X|Y") + " " + pick("cancel|block|cancel block")
	case roll < 886:
		return pick("cancel_port 1 disconnect|cancel_port 2 system_failure|purge operator " + member + " *|purge kill_switch " + member + " *")
	case roll < 940:
		return "purge_group " + member + " " + pick("*|X|Y")
	}
	return "release " + pick("credit|credit|order_rate|kill_switch") + " " + member + " *"
}

// randomAnswer replies about one of the orders that have shares away.
func randomAnswer(r *rand.Rand, f *stockReferee) event.Command {
	ids := slices.Sorted(maps.Keys(f.routed))
	id := ids[r.IntN(len(ids))]
	reply := []event.Reply{event.Fills, event.Returns, event.Agrees, event.Refuses, event.Reply(1 + r.IntN(int(event.HoldsNoAuction)))}[r.IntN(5)]
	return &event.Answer{Order: id, Reply: reply, Price: f.sentAt[id], Qty: 100}
}

func TestRandomStockCommandsKeepTheRules(t *testing.T) {
	seen := map[string]int{}
	for seed := range uint64(8) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) { playRandomStocks(t, seed, seen) })
	}
	for _, word := range strings.Fields(`auction routed taker bust self_trade_newest self_trade_oldest self_trade_both self_trade_decrement
		credit order_rate mass_cancel disconnect system_failure operator kill_switch trading_collar luld short_sale_test away_market post_only not_setter
		gross_traded net_traded gross_open net_open gross_total net_total
		credit_block order_rate_block mass_cancel_block kill_switch_block size_limit notional_limit too_aggressive too_wide`) {
		if seen[word] < 5 {
			t.Errorf("the commands led to only %d of %s", seen[word], word)
		}
	}
}

// playRandomStocks trades a stock on each of two linked engines. Some seeds trade across $1, where the tick changes.
func playRandomStocks(t *testing.T, seed uint64, seen map[string]int) {
	r, cents := rand.New(rand.NewPCG(seed, 3)), []int{1000, 1000, 1000, 101}[seed%4]
	s := &script{t: t, session: testSession(), orders: map[string]event.Enter{}}
	s.session.Venue = market.PearlEquities
	s.run(strings.Fields(stockRules))
	var line string
	var i int
	require := func(err error) {
		if err != nil {
			t.Fatalf("seed %d, command %d, %q: %v", seed, i, line, err)
		}
	}

	credit := newCreditReferee(&s.session, seen)
	var cores []*engine.Engine
	var linked []engine.Applier
	launch := engine.Link(func(session market.Session, now market.Time, watch event.Sink) (engine.Applier, error) {
		core, err := engine.New(session, now, watch)
		cores = append(cores, core)
		return core, err
	})
	for s.session.Engine = 1; s.session.Engine <= 2; s.session.Engine++ {
		f := newStockReferee(&s.session, seen)
		credit.engines = append(credit.engines, f)
		e, err := launch(s.session, 0, func(e event.Event) { require(f.check(e)); require(credit.check(e)) })
		require(err)
		for _, c := range openingCommands(market.PearlEquities) {
			e.Apply(0, c)
		}
		linked = append(linked, e)
	}

	for i = range 3_000 {
		n := r.IntN(2)
		f, to := credit.engines[n], linked[n:n+1]
		var commands []event.Command
		switch {
		case len(f.routed) > 0 && r.IntN(8) == 0:
			commands = append(commands, randomAnswer(r, f))
			line = fmt.Sprintf("answer %+v", commands[0])
		case f.fill.Trade != 0 && r.IntN(100) == 0:
			commands, line = append(commands, &event.Amend{Action: event.Bust, Fill: f.fill}), "bust"
			f.fill = event.Executed{}
		default:
			line = randomStockLine(r, s, cents)
			if commands = s.commands(strings.Fields(line)); strings.HasPrefix(line, "release") {
				to = linked
			}
		}
		s.now = s.now.Add(time.Duration(r.IntN(4)) * 10 * time.Millisecond)
		f.begin(commands[0])
		for _, e := range to {
			e.Apply(s.now, commands[0])
		}
		for n, f := range credit.engines {
			resting, err := cores[n].Audit()
			require(err)
			require(f.end(resting))
		}
		require(credit.end())
	}
}
