package engine_test

import (
	"fmt"
	"time"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// creditReferee works out each firm's cumulative measures afresh, over all engines.
type creditReferee struct {
	session *market.Session
	seen    map[string]int
	engines []*stockReferee
	traded  map[string]map[market.Side]market.Price
	entered map[string][]market.Time
	active  map[market.MemberID]bool // in this command
	tripped map[stockTrip]bool       // likewise
}

type stockTrip struct {
	firm string
	kind event.ProtectionKind
}

func newCreditReferee(s *market.Session, seen map[string]int) *creditReferee {
	f := &creditReferee{
		session: s, seen: seen, traded: map[string]map[market.Side]market.Price{}, entered: map[string][]market.Time{},
		active: map[market.MemberID]bool{}, tripped: map[stockTrip]bool{},
	}
	for _, m := range s.Members {
		f.traded[m.Firm] = map[market.Side]market.Price{}
	}
	return f
}

func firmOf(m market.MemberID) string { return scenarioMembers[m-1].Firm }

func creditOf(s *market.Session, m market.MemberID) market.Credit {
	for _, limits := range s.Rules.Firms {
		if limits.Firm == firmOf(m) {
			return limits.Credit
		}
	}
	return market.Credit{}
}

// measures returns each measure's value and limit for a member's firm.
func (f *creditReferee) measures(m market.MemberID) map[event.Measure][2]market.Price {
	var buys, sells market.Price
	for _, e := range f.engines {
		for id, qty := range e.open {
			if o := e.orders[id]; firmOf(o.Member) == firmOf(m) && o.Side == market.Buy {
				buys += o.Price * market.Price(qty)
			} else if firmOf(o.Member) == firmOf(m) {
				sells += o.Price * market.Price(qty)
			}
		}
	}
	c, bought, sold := creditOf(f.session, m), f.traded[firmOf(m)][market.Buy], f.traded[firmOf(m)][market.Sell]
	abs := func(p market.Price) market.Price { return max(p, -p) }
	return map[event.Measure][2]market.Price{
		event.GrossTraded: {bought + sold, c.GrossTraded}, event.NetTraded: {abs(bought - sold), c.NetTraded},
		event.GrossOpen: {buys + sells, c.GrossOpen}, event.NetOpen: {abs(buys - sells), c.NetOpen},
		event.GrossTotal: {bought + sold + buys + sells, c.GrossTotal}, event.NetTotal: {abs(bought + buys - sold - sells), c.NetTotal},
	}
}

func (f *creditReferee) check(e event.Event) error {
	switch e := e.(type) {
	case *event.Accepted:
		f.active[e.Member] = true
		f.entered[firmOf(e.Member)] = append(f.entered[firmOf(e.Member)], e.Time)
	case *event.Canceled:
		f.active[e.Member] = true
	case *event.Executed:
		value := e.Price * market.Price(e.Qty)
		if f.active[e.Member] = true; e.Action == event.Bust {
			value = -value
		}
		f.traded[firmOf(e.Member)][e.Side] += value
	case *event.Protection:
		// A breach reaches each MPID on each engine, and only the first finds the firm as it was measured.
		if trip := (stockTrip{firmOf(e.Member), e.Kind}); e.Measure != 0 && e.Action == event.Trigger && !f.tripped[trip] {
			f.tripped[trip] = true
			f.seen[e.Measure.String()]++
			return f.checkTrigger(e)
		}
	}
	return nil
}

func (f *creditReferee) checkTrigger(p *event.Protection) error {
	want := f.measures(p.Member)[p.Measure]
	if p.Kind == event.KindOrderRate {
		// The count starts again after a breach. Events give it in millionths.
		want = [2]market.Price{f.recent(p.Member, p.Time) * 1e6, market.Price(creditOf(f.session, p.Member).OrderRate.Count) * 1e6}
		f.entered[firmOf(p.Member)] = nil
	}
	// Another firm's purge can come first, and move this one's orders.
	if p.Value <= p.Limit || p.Limit != int64(want[1]) || p.Value != int64(want[0]) && len(f.tripped) == 1 {
		return fmt.Errorf("%v tripped at %d of %d, and stands at %d", p.Measure, p.Value, p.Limit, want)
	}
	return nil
}

func (f *creditReferee) recent(m market.MemberID, now market.Time) (count market.Price) {
	times, period := f.entered[firmOf(m)], creditOf(f.session, m).OrderRate.Period
	for i := len(times) - 1; i >= 0 && time.Duration(now-times[i]) < period; i-- {
		count++
	}
	return count
}

// end requires that a firm whose figures have changed is within its limits, or blocked on every engine.
func (f *creditReferee) end() error {
	defer clear(f.active)
	defer clear(f.tripped)
	for m := range f.active {
		if times, rate := f.entered[firmOf(m)], creditOf(f.session, m).OrderRate; rate.Count > 0 && len(times) > 0 &&
			int64(f.recent(m, times[len(times)-1])) > rate.Count {
			return fmt.Errorf("%s is past its order rate", firmOf(m))
		}
		for measure, v := range f.measures(m) {
			for _, e := range f.engines {
				if v[1] != 0 && v[0] > v[1] && !e.blocks[stockBlock{m, event.KindCredit, 0}] {
					return fmt.Errorf("%s has %v of %v, past %v, and is not blocked", firmOf(m), measure, v[0], v[1])
				}
			}
		}
	}
	return nil
}
