package sim

import (
	"time"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

var spoofingSchemes = []scheme{
	{pattern: "spoofing", variant: "resting", perDay: 5, play: func(e *episode) { e.feint(e.count(1, 10), false, e.oneDecoy) }},
	{pattern: "spoofing", variant: "baiting", perDay: 2, play: func(e *episode) { e.feint(e.count(1, 10), true, e.oneDecoy) }},
	{pattern: "spoofing", variant: "market_moved", innocent: true, perDay: 3, play: func(e *episode) { e.followMarket(e.oneDecoy) }},
	{pattern: "spoofing", variant: "left_to_fill", innocent: true, perDay: 3, play: func(e *episode) { e.leaveToFill(e.oneDecoy) }},
	{pattern: "spoofing", variant: "two_sided", innocent: true, perDay: 2, play: func(e *episode) { e.bothSides(e.oneDecoy) }},
}

// decoys shows false interest of about some size on one side.
type decoys func(b *broker, side market.Side, qty market.Qty) []*ticket

// oneDecoy joins or improves the best price.
func (e *episode) oneDecoy(b *broker, side market.Side, qty market.Qty) []*ticket {
	return []*ticket{e.place(b, e.series, side, qty, e.series.inside(side, e.rand.IntN(3)), event.Day)}
}

// feinter is the habits that a spoofer or layerer keeps through an episode.
type feinter struct {
	*episode
	show           decoys
	shower, trader *broker
	size           market.Qty // of the genuine order
	multiple       float64
	patience, lag  time.Duration
	retreats       bool // it replaces a decoy out of harm's way, and cancels it later
}

// feint repeats until it has worked some number of times: show decoys, trade on the other side, pull them.
func (e *episode) feint(times int, bait bool, show decoys) {
	if e.choose(3) == nil {
		return
	}
	f := feinter{
		episode: e, show: show, size: e.lots(2, 30), multiple: e.between(5, 50), retreats: e.chance(0.2),
		patience: e.within(span{2 * time.Second, 15 * time.Second}), lag: e.within(span{10 * time.Millisecond, 2500 * time.Millisecond}),
	}
	f.shower, f.trader = e.hands()
	side, turns, gap := e.anySide(), e.chance(0.5), e.within(span{3 * time.Second, time.Minute})
	round := f.rest
	if bait {
		round = f.bait
	}
	for tries := 3*times + 5; times > 0 && tries > 0; tries-- {
		if e.series.quoted() && round(side) {
			e.planted = true
			times--
			if turns {
				side = side.Opposite() // to unwind by the same trick
			}
		}
		if e.chance(0.25) {
			f.trader.place() // an ordinary order between rounds, as cover
		}
		e.sleep(e.jitter(gap))
	}
}

func (f *feinter) decoySize() market.Qty {
	return f.about(min(max(market.Qty(float64(f.size)*f.multiple), 60), 1500))
}

// rest has the crowd pushed into a resting genuine order.
func (f *feinter) rest(side market.Side) bool {
	s := f.series
	var genuine *ticket
	offer := func() { genuine = f.place(f.trader, s, side, f.about(f.size), s.inside(side, 1), event.Day) }
	if f.chance(0.7) {
		offer()
		f.pause(50*time.Millisecond, 10*time.Second)
		if genuine.open == 0 || !s.quoted() {
			genuine.cancel()
			return false
		}
	}
	shown := f.show(f.shower, side.Opposite(), f.decoySize())
	if genuine == nil {
		f.pause(5*time.Millisecond, time.Second)
		offer()
	}
	before := genuine.filled
	f.abuse.crowd.lean(false, shown...)
	f.await(f.jitter(f.patience), func() bool { return genuine.open == 0 || filled(shown) > 0 })
	f.sleep(f.jitter(f.lag))
	worked := genuine.filled > before && stillOpen(shown) > 4*filled(shown)
	f.pull(shown)
	f.pause(5*time.Millisecond, 2*time.Second)
	genuine.cancel()
	return worked
}

// bait draws others to the decoy's price, and then trades with them. The decoy
// is ahead of them in the queue, so it has to go first.
func (f *feinter) bait(side market.Side) bool {
	s := f.series
	shown := f.show(f.shower, side.Opposite(), f.decoySize())
	at := shown[0].Price
	_, alone := s.top.Venue.Best(side.Opposite())
	f.abuse.crowd.lean(true, shown...)
	joined := func() bool {
		best, size := s.top.Venue.Best(side.Opposite())
		return best == at && size > alone
	}
	f.await(f.jitter(f.patience), func() bool { return joined() || filled(shown) > 0 })
	f.sleep(f.jitter(f.lag))
	worked := joined() && stillOpen(shown) > 4*filled(shown)
	if f.pull(shown); !worked {
		return false
	}
	f.pause(time.Millisecond, 300*time.Millisecond)
	return f.place(f.trader, s, side, f.about(f.size), at, event.IOC).filled > 0
}

func (f *feinter) pull(shown []*ticket) {
	for _, t := range shown {
		if f.retreats {
			t.replace(t.open, f.series.step(t.Side, t.Price, -f.series.width()-f.count(3, 10)))
			f.after(f.within(span{time.Second, 20 * time.Second}), t.cancel)
		} else {
			t.cancel()
		}
		f.pause(100*time.Microsecond, 30*time.Millisecond)
	}
}
