package sim

import (
	"fmt"
	"hash/fnv"
	"strings"
	"testing"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

func TestTheDefaultDayShowsEveryProtectionAndAddsUp(t *testing.T) {
	seen := map[string]bool{}
	for seed := range uint64(3) {
		day := testDay(t)
		day.Events, day.Seed = 2_000_000, seed+1
		standing := map[uint64]market.Qty{}
		summary := run(t, day, func(e event.Event) {
			switch e := e.(type) {
			case *event.Protection:
				seen[e.Kind.String()+"/"+e.Action.String()] = true
			case *event.Rejected:
				seen[e.Reason.String()] = true
			case *event.Canceled:
				if e.Reason != event.ByReplace {
					seen[e.Reason.String()] = true
				}
			case *event.Status:
				seen[e.State.String()] = true
			case *event.Repriced:
				seen["managed"] = true
			case *event.Executed:
				seen[e.Action.String()], seen[e.Liquidity.String()] = true, true
				if standing[e.Trade] = e.Qty; e.Action == event.Bust || e.Liquidity == event.Routed {
					delete(standing, e.Trade)
				}
			}
		})
		var contracts market.Qty
		for _, qty := range standing {
			contracts += qty
		}
		if summary.Trades != int64(len(standing)) || summary.Contracts != int64(contracts) {
			t.Errorf("seed %d: %d trades of %d contracts stand, but got %+v", day.Seed, len(standing), contracts, summary)
		}
	}
	want := strings.Fields(`rpm/warning post_only price_protection self_trade carried_over too_aggressive size_limit
		pre_open limit_state halted managed auction routed`)
	for kind := range strings.FieldsSeq("arm mass_cancel arm2_class arm2_firm ssp slap rpm disconnect kill_switch operator") {
		want = append(want, kind+"/trigger", kind+"/reset")
	}
	for _, word := range want {
		if !seen[word] {
			t.Errorf("no %s", word)
		}
	}
	if !seen["bust"] && !seen["correction"] {
		t.Error("no trade was busted or adjusted")
	}
}

func TestTheSeedDecidesTheDay(t *testing.T) {
	digest := func(seed uint64) uint64 {
		day, hash := testDay(t), fnv.New64a()
		day.Seed, day.Events = seed, 30_000
		run(t, day, func(e event.Event) { _, _ = fmt.Fprint(hash, e) })
		return hash.Sum64()
	}
	if first, same, other := digest(1), digest(1), digest(2); first != same || first == other {
		t.Errorf("seeds 1, 1 and 2 gave %x, %x and %x", first, same, other)
	}
}

func TestSomeUnderlyingsCloseLate(t *testing.T) {
	day := testDay(t)
	day.Events, day.Config.Venue.Engines, day.Config.Venue.LateClose = 30_000, 1, []string{"BOLT"}
	_, regular := day.Date.Hours()
	var minutesLate [4]market.Time
	run(t, day, func(e event.Event) {
		if s, ok := e.(*event.Status); ok && s.State == event.Closed {
			minutesLate[s.Class-1] = (s.Time - regular) / 60e9
		}
	})
	if minutesLate != [4]market.Time{0, 15, 0, 0} {
		t.Errorf("got %v", minutesLate)
	}
}
