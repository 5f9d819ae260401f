package sim

import (
	"time"

	"github.com/nacre-markets/nacre/engine/event"
)

// Honest uses of the large orders and ladders that spoofers and layerers show.

// followMarket keeps size near the best price, pulling it each time the stock
// moves. The firm wants nothing on the other side.
func (e *episode) followMarket(show decoys) {
	s := e.choose(3)
	if s == nil {
		return
	}
	b, _ := e.hands()
	side, left := e.anySide(), e.lots(80, 800)
	for range e.count(1, 6) {
		if left < 20 || !s.quoted() {
			return
		}
		shown := show(b, side, left)
		e.abuse.crowd.lean(false, shown...)
		e.awaitMove(2*time.Minute, 0)
		e.pause(time.Millisecond, 300*time.Millisecond)
		e.planted = e.planted || stillOpen(shown) > 0
		cancelAll(shown)
		left -= filled(shown)
		e.pause(100*time.Millisecond, 10*time.Second)
	}
}

// leaveToFill shows size while another of the firm's customers trades the other
// way. The size stays for minutes, and trades.
func (e *episode) leaveToFill(show decoys) {
	s := e.choose(3)
	if s == nil {
		return
	}
	b, sister := e.hands()
	side := e.anySide()
	shown := show(b, side, e.lots(80, 500))
	e.pause(100*time.Millisecond, 3*time.Second)
	other := e.place(sister, s, side.Opposite(), e.lots(2, 20), s.inside(side.Opposite(), 1), event.Day)
	e.abuse.crowd.lean(false, shown...)
	e.pause(8*time.Second, 30*time.Second)
	other.cancel()
	// Size on show attracts those who have size to trade.
	for tries := 30; tries > 0 && stillOpen(shown) > 0; tries-- {
		if taker := e.abuse.outsider(e.firm); s.quoted() && !taker.shutOut(s.class) {
			taker.ticket(s, side.Opposite(), e.lots(20, 150), s.best(side), event.IOC).send()
		}
		e.pause(2*time.Second, 20*time.Second)
	}
	e.planted = len(e.record.Orders) > 1
	cancelAll(shown)
}

// bothSides makes a market in like size on each side, and starts afresh after a fill or a move.
func (e *episode) bothSides(show decoys) {
	s := e.choose(4)
	if s == nil {
		return
	}
	b, _ := e.hands()
	size := e.lots(40, 300)
	for range e.count(2, 10) {
		if !s.quoted() {
			return
		}
		side, moves := e.anySide(), e.class.moves
		shown := append(show(b, side, e.about(size)), show(b, side.Opposite(), e.about(size))...)
		if e.chance(0.7) {
			e.after(e.within(span{time.Second, 10 * time.Second}), func() {
				if taker := e.abuse.outsider(e.firm); s.quoted() && !taker.shutOut(s.class) {
					taker.ticket(s, side, e.lots(3, 40), s.best(side.Opposite()), event.IOC).send()
				}
			})
		}
		e.await(15*time.Second, func() bool { return filled(shown) > 0 || e.class.moves != moves })
		e.pause(10*time.Millisecond, 2*time.Second)
		e.planted = e.planted || stillOpen(shown) > 0
		cancelAll(shown)
		e.pause(500*time.Millisecond, 20*time.Second)
	}
}
