package engine_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// randomLine writes a line of the scenario language, drawing on every feature.
func randomLine(r *rand.Rand, s *script) string {
	pick := func(choices string) string { all := strings.Split(choices, "|"); return all[r.IntN(len(all))] }
	member, class, series := pick("MM1|MM1B|MM2|A|B|C"), pick("IBM|XYZ"), pick("50C|50C|50P|XYZ")
	price := func(lean int) string { return fmt.Sprintf("%.2f", 1.5+0.05*float64(r.IntN(7)-3+lean)) }
	side, lean := "buy", -1
	if r.IntN(2) == 0 {
		side, lean = "sell", 1
	}
	label, terms := fmt.Sprint("o", r.IntN(80)), fmt.Sprint(1+r.IntN(9), "@", price(lean))
	switch roll := r.IntN(1000); {
	case roll < 400:
		return fmt.Sprint(member, " ", side, " ", label, " ", terms, " ", series, " ", pick("||ioc|iso|post_only|post_only|fix|fix dnr|fix acod port=1|fix gtc port=1|mvp=0|mvp=1|slap=1|slap=12"))
	case roll < 520:
		return fmt.Sprint(pick("MM1|MM2"), " ", side, " ", pick("1|2"), " ", terms, " ", series)
	case roll < 550:
		return fmt.Sprint(pick("A|B|C"), " ", side, " ", label, " 5@market ", series, " ", pick("|fix|ioc"))
	case roll < 630 && s.orders[label].Member != 0:
		return fmt.Sprint(scenarioMembers[s.orders[label].Member-1].MPID, " ", pick("cancel "+label+"|replace "+label+" "+label+" "+terms))
	case roll < 750:
		return fmt.Sprint("away ", series, " ", pick("-|4@"+price(-2)+"|9@"+price(-2)), " ", pick("-|4@"+price(2)+"|9@"+price(2)))
	case roll < 770:
		return pick("halted|pre_open|limit_state|straddle_state") + " " + class
	case roll < 773:
		return pick("closed " + class + "|inactive " + series)
	case roll < 820:
		return pick("open " + class + "|open " + class + "|active " + series)
	case roll < 840:
		return member + " " + pick("slap "+class+" 1|slap "+class+" 2|mass_cancel "+class+" hybrid|self_trade on|self_trade off|arm2 IBM 3/20s")
	case roll < 845:
		return "purge " + pick("disconnect|operator|kill_switch") + " " + member + " *"
	case roll < 850:
		return "cancel_fix " + pick("disconnect * *|system_failure * *|mass_cancel "+member+" "+class) + " port=1"
	case roll < 900:
		return "release " + pick("rpm|kill_switch|arm2_firm|arm2_class") + " " + member + " " + pick("*|*|* fix|IBM")
	}
	return member + " " + pick("reset IBM|reset IBM|reset XYZ|reset_side * *|reset_slap "+class+" 12")
}

// referee checks the rules that must always hold, from commands and events alone.
type referee struct {
	open      ledger
	orders    map[event.OrderID]event.Accepted
	purged    map[event.OrderID]bool
	away      map[market.InstrumentID]market.Quote
	halted    map[market.ClassID]bool
	selfTrade map[market.MemberID]bool
	first     event.Executed
	seen      map[string]int
}

func (f *referee) check(e event.Event) error {
	defer f.open.add(e)
	switch e := e.(type) {
	case *event.Accepted:
		f.orders[e.Order] = *e
	case *event.Canceled:
		f.seen[e.Reason.String()]++
	case *event.Status:
		if e.Instrument == 0 {
			f.halted[e.Class] = e.State == event.Halted || e.State == event.PreOpen || e.State == event.Closed
		}
	case *event.Setting:
		if e.Kind == event.KindSelfTrade {
			f.selfTrade[e.Member] = !e.Deleted
		}
	case *event.Protection:
		f.markPurged(e)
	case *event.BBO:
		if q := e.Venue; q.BidQty > 0 && q.AskQty > 0 && q.Bid >= q.Ask {
			return fmt.Errorf("the venue shows %v", q)
		}
	case *event.Executed:
		f.seen[e.Liquidity.String()]++
		return f.checkFill(e)
	}
	return nil
}

func (f *referee) markPurged(p *event.Protection) {
	if p.FIX && p.Kind != event.KindRPM {
		return // which orders it takes is in its command, and the twin checks that
	}
	for id := range f.open {
		o := f.orders[id]
		f.purged[id] = f.purged[id] || p.Action == event.Trigger && o.Member == p.Member && classOf(o.Instrument) == p.Class && !o.Immediate() &&
			((o.Entry == event.FIX) == p.FIX || p.Kind == event.KindOperator || p.Kind == event.KindKillSwitch) &&
			(!p.FIX || o.TIF == event.Day) &&
			(p.Kind != event.KindSLAP || o.SLAP&p.SLAP != 0) &&
			(p.Kind != event.KindSSP || o.Instrument == p.Instrument && o.Side == p.Side)
	}
}

func (f *referee) checkFill(x *event.Executed) error {
	o, away := f.orders[x.Order], f.away[x.Instrument]
	better, size := away.Best(x.Side.Opposite())
	switch {
	case f.purged[x.Order] || f.open[x.Order] < x.Qty:
		return fmt.Errorf("order %d was filled after it was purged or done", x.Order)
	case f.halted[classOf(x.Instrument)]:
		return fmt.Errorf("trade %d is in a halt", x.Trade)
	case o.Type == event.Limit && !x.Side.Reaches(o.Price, x.Price):
		return fmt.Errorf("order %d traded through its limit", x.Order)
	case o.Instructions&event.PostOnly != 0 && x.Liquidity == event.Taker:
		return fmt.Errorf("post-only order %d took", x.Order)
	case x.Liquidity == event.Routed:
		if x.Price != better || x.Qty > size || o.Entry != event.FIX || o.Instructions&^event.CancelOnDisconnect != 0 {
			return fmt.Errorf("order %d was routed to %v", x.Order, away)
		}
		if x.Side == market.Buy {
			away.AskQty -= x.Qty
		} else {
			away.BidQty -= x.Qty
		}
		f.away[x.Instrument] = away
		return nil
	// The exceptions are an ISO, and an away quote that has crossed an order already displayed at its limit.
	case size > 0 && !x.Side.Reaches(better, x.Price) && o.Instructions&event.ISO == 0 && (x.Liquidity != event.Maker || x.Price != o.Price && o.Instructions&event.PostOnly == 0):
		return fmt.Errorf("order %d traded at %v through %v", x.Order, x.Price, away)
	case f.first.Trade != x.Trade:
		f.first = *x
		return nil
	}
	contra := f.orders[f.first.Order]
	makers := o.Origin == market.OriginMarketMaker && contra.Origin == o.Origin && scenarioMembers[o.Member-1].Firm == scenarioMembers[contra.Member-1].Firm
	if makers || o.Member == contra.Member && f.selfTrade[o.Member] && o.Entry != event.FIX && contra.Entry != event.FIX {
		return fmt.Errorf("trade %d is a protected self-trade", x.Trade)
	}
	return nil
}

func TestRandomCommandsKeepTheRules(t *testing.T) {
	seen := map[string]int{}
	for seed := range uint64(10) {
		f := &referee{
			open: ledger{}, orders: map[event.OrderID]event.Accepted{}, purged: map[event.OrderID]bool{}, seen: seen,
			away: map[market.InstrumentID]market.Quote{}, halted: map[market.ClassID]bool{}, selfTrade: map[market.MemberID]bool{},
		}
		s := &script{t: t, session: testSession(), orders: map[string]event.Enter{}}
		s.run(strings.Fields("rule monitor mvp width=0.30 ssp=MM2,B arm2=ONE,2/3s rpm=A+C,14/1s,40/1s,cancel,80 rpm=B,6/1s,-,block,0 rpm=A+B,5/1s,-,cancel,0,fix"))
		r, line, i := rand.New(rand.NewPCG(seed, 1)), "", 0
		s.start(func(e event.Event) {
			if err := f.check(e); err != nil {
				t.Fatalf("seed %d, command %d, %q: %v", seed, i, line, err)
			}
		})
		for i = range 8_000 {
			s.now, line = s.now.Add(time.Duration(r.IntN(4))*20*time.Millisecond), randomLine(r, s)
			command := s.commands(strings.Fields(line))[0]
			if c, ok := command.(*event.SetAway); ok {
				f.away[c.Instrument] = c.Quote
			}
			s.linked.Apply(s.now, command)
			if resting, err := s.engine.Audit(); err != nil || !maps.Equal(resting, f.open) {
				t.Fatalf("seed %d, command %d, %q: %v\nthe books hold %v\nthe events leave %v", seed, i, line, err, resting, f.open)
			}
		}
	}
	for _, word := range strings.Fields("auction routed taker self_trade arm arm2_firm ssp slap rpm price_protection post_only luld disconnect kill_switch system_failure") {
		if seen[word] < 10 {
			t.Errorf("the commands led to only %d of %s", seen[word], word)
		}
	}
}
