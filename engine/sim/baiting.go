package sim

import (
	"slices"
	"strconv"
	"time"

	"github.com/nacre-markets/nacre/engine/config"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

var armBaitingSchemes = []scheme{
	{pattern: "arm_baiting", variant: "steps_in", perDay: 5, play: func(e *episode) { e.baitARM(false) }},
	{pattern: "arm_baiting", variant: "lies_in_wait", perDay: 3, play: func(e *episode) { e.baitARM(true) }},
	{pattern: "arm_baiting", variant: "sweep", innocent: true, perDay: 3, play: (*episode).sweepNiche},
	{pattern: "arm_baiting", variant: "small_orders", innocent: true, perDay: 3, play: func(e *episode) { e.planted = e.trip(e.house(), e.anySide()) }},
	{pattern: "arm_baiting", variant: "bystander", innocent: true, perDay: 2, play: (*episode).standBy},
}

// The niche maker quotes one series in this many.
const nicheEvery = 6

// nicheMember draws a maker that is worth baiting: it quotes a few series
// tightly in small size, and is slow to come back from a purge.
func (w *world) nicheMember(name string, others []config.Member) config.Member {
	m := market.Member{MPID: name[:4], Firm: name, Role: market.MarketMaker}
	for n := 2; slices.ContainsFunc(others, func(o config.Member) bool { return o.MPID == m.MPID || o.Firm == m.Firm }); n++ {
		number := strconv.Itoa(n)
		m.MPID, m.Firm = name[:4-len(number)]+number, name+number
	}
	return config.Member{Member: m, Maker: &config.Maker{
		LatencyUS: w.count(150, 400), Width: w.between(0.25, 0.45), Size: w.count(3, 8), Inventory: 3000, ResetMS: w.count(8_000, 25_000),
		ARM: []config.ARM{{Percent: 10 * w.count(15, 35), PeriodMS: 500 * w.count(4, 12)}},
	}}
}

func inNiche(s *series) bool { return s.slot%nicheEvery == 1 }

// exposed returns the series in which the niche maker alone has the national best price on a side, which shows in its small size.
func (e *episode) exposed(side market.Side) []*series {
	q := e.abuse.niche.quoters[e.class.index]
	return slices.DeleteFunc(slices.Clone(e.class.active), func(s *series) bool {
		best, size := s.top.National.Best(side)
		mine := q.quotes[s.slot][side-1]
		return !s.quoted() || e.nicheOut() || mine.price != best || mine.open != size
	})
}

func (e *episode) nicheOut() bool { return e.abuse.niche.purged[e.class.index] }

// trip takes the niche maker's quotes a few contracts at a time, and reports whether that tripped its ARM.
func (e *episode) trip(d dealer, side market.Side) bool {
	most, gap, bothWays := e.lots(2, 10), e.within(span{2 * time.Millisecond, 400 * time.Millisecond}), e.chance(0.4)
	for range 30 {
		if bothWays {
			side = e.anySide()
		}
		if targets := e.exposed(side.Opposite()); len(targets) > 0 {
			s := oneOf(e.world, targets)
			_, shown := s.top.Venue.Best(side.Opposite())
			if e.enter(d.lift(s, side, min(shown, e.about(most)), 0)); e.nicheOut() {
				return true
			}
		}
		if e.sleep(e.jitter(gap)); e.nicheOut() {
			break // somebody else did it
		}
	}
	return false
}

// gapBehind picks a series and the price just ahead of the other makers, which
// is worth having only while the niche maker is away. It returns nil if there is none.
func (e *episode) gapBehind(side market.Side) (*series, market.Price) {
	targets := e.exposed(side)
	for _, i := range e.rand.Perm(len(targets)) {
		s := targets[i]
		next, _ := s.away.Best(side)
		for d := range e.playing {
			if m, ok := d.part.(*maker); ok && m != e.abuse.niche {
				if p := m.quoters[e.class.index].quotes[s.slot][side-1].price; p != 0 && side.Reaches(p, next) {
					next = p
				}
			}
		}
		if p := s.step(side, next, 1); p > 0 && !side.Reaches(p, s.best(side)) {
			return s, p
		}
	}
	return nil, 0
}

// serve leaves an order to the customers who come while the niche maker is away, and reports whether any paid its price.
func (e *episode) serve(t *ticket) bool {
	s, before := t.series, t.filled
	for range e.count(1, 5) {
		if e.pause(100*time.Millisecond, 4*time.Second); t.open == 0 || !s.quoted() || !e.nicheOut() {
			break
		}
		e.abuse.outsider(e.firm).ticket(s, t.Side.Opposite(), e.lots(5, 60), s.best(t.Side), event.IOC).send()
	}
	served := t.filled > before
	e.pause(200*time.Millisecond, 5*time.Second)
	t.cancel()
	return served
}

// baitARM knocks the niche maker out, and sells dearer or buys cheaper than it could have with the maker there.
func (e *episode) baitARM(waiting bool) {
	baiter, trader := e.twoDesks()
	if e.chance(0.5) {
		trader = baiter
	}
	size := e.lots(25, 200)
	for range e.count(1, 4) {
		side := e.anySide()
		s, limit := e.gapBehind(side)
		if s == nil {
			return
		}
		t := trader.ticket(s, side, e.about(size), limit, event.Day)
		if waiting {
			e.enter(t)
			e.pause(100*time.Millisecond, 5*time.Second)
		}
		if e.trip(baiter, e.anySide()) {
			if !waiting {
				e.pause(2*time.Millisecond, 2*time.Second)
				t = e.enter(trader.ticket(s, side, t.Qty, limit, event.Day))
			}
			e.planted = e.serve(t) || e.planted
		}
		t.cancel()
		e.pause(40*time.Second, 4*time.Minute)
	}
}

// sweepNiche wants size in several series. It trips the maker on the way, and pays more for the rest.
func (e *episode) sweepNiche() {
	d, side := e.house(), e.anySide()
	targets := e.exposed(side.Opposite())
	for _, s := range targets[:min(len(targets), e.count(3, 8))] {
		e.enter(d.lift(s, side, e.lots(20, 100), e.count(2, 5)))
		e.planted = e.planted || e.nicheOut()
		e.pause(20*time.Microsecond, 50*time.Millisecond)
	}
}

// standBy fills the gap that another firm's small orders have happened to leave.
func (e *episode) standBy() {
	side := e.anySide()
	s, limit := e.gapBehind(side)
	if s == nil || !e.trip(e.dealer(e.otherFirm(false), false), e.anySide()) {
		return
	}
	e.pause(50*time.Millisecond, 2*time.Second)
	e.planted = e.serve(e.enter(e.house().ticket(s, side, e.lots(10, 100), limit, event.Day)))
}
