package sim

import (
	"time"

	"github.com/nacre-markets/nacre/engine/event"
)

var prearrangedSchemes = []scheme{
	{pattern: "prearranged", variant: "crossing", perDay: 4, play: (*episode).prearrange},
	{pattern: "prearranged", variant: "money_pass", perDay: 3, play: (*episode).passMoney},
	{pattern: "prearranged", variant: "one_cross", innocent: true, perDay: 3, play: func(e *episode) { e.crossOnce(e.house(), e.dealer(e.otherFirm(false), false)) }},
	{pattern: "prearranged", variant: "nibbled_order", innocent: true, perDay: 3, play: (*episode).nibble},
	{pattern: "prearranged", variant: "quick_taker", innocent: true, perDay: 2, play: (*episode).snap},
}

// Fewer trades than this are not "repeatedly".
const prearrangedMin = 3

// prearrange has two firms trade with each other over and over, away from competition.
func (e *episode) prearrange() {
	if e.choose(2) == nil {
		return
	}
	a, b := e.house(), e.dealer(e.otherFirm(true), false)
	c, side, swaps, turns := e.crosser(e.lots(5, 200)), e.anySide(), e.chance(0.5), e.chance(0.5)
	e.planted = prearrangedMin <= c.repeat(e.count(prearrangedMin, 14), func() bool {
		if swaps && e.chance(0.5) {
			a, b, side = b, a, side.Opposite()
		}
		if turns {
			side = side.Opposite()
		}
		return c.cross(a, b, side, e.about(c.size), e.count(1, 3))
	})
}

// passMoney has one firm buy from the other near the bid and sell back near the offer.
func (e *episode) passMoney() {
	if e.choose(3) == nil {
		return
	}
	winner, loser := e.house(), e.dealer(e.otherFirm(true), false)
	c, side := e.crosser(e.lots(10, 200)), e.anySide()
	c.roams = false
	e.planted = prearrangedMin <= c.repeat(2*e.count(2, 7), func() bool {
		met := c.cross(winner, loser, side, c.size, 1)
		if met {
			side = side.Opposite()
		}
		return met
	})
}

// nibble is one large order on show, which a firm's algorithm and others take from bit by bit.
func (e *episode) nibble() {
	s, side := e.choose(2), e.anySide()
	if s == nil {
		return
	}
	regular := e.dealer(e.otherFirm(false), false)
	resting := e.enter(e.house().ticket(s, side, e.lots(80, 300), s.inside(side, 1), event.Day))
	for range e.count(4, 10) {
		if e.pause(2*time.Second, 15*time.Second); resting.open == 0 || !s.quoted() {
			break
		}
		if before := resting.filled; e.chance(0.6) {
			e.enter(regular.ticket(s, side.Opposite(), e.lots(2, 20), resting.Price, event.IOC))
			e.planted = e.planted || resting.filled > before
		} else {
			e.abuse.outsider(e.firm).ticket(s, side.Opposite(), e.lots(1, 20), resting.Price, event.IOC).send()
		}
	}
	resting.cancel()
}

// snap is an algorithm that quickly takes whatever improves the market, from a different firm each time.
func (e *episode) snap() {
	taker, left := e.house(), e.count(3, 8)
	c := &crosser{episode: e, lag: e.within(span{time.Millisecond, 500 * time.Millisecond})}
	for _, i := range e.rand.Perm(len(e.abuse.firms)) {
		if f := e.abuse.firms[i]; f != e.firm && left > 0 && e.choose(2) != nil {
			b := oneOf(e.world, f.brokers)
			e.planted = c.cross(dealer{b, b.Origin}, taker, e.anySide(), e.lots(2, 50), e.count(1, 3)) || e.planted
			left--
			e.pause(5*time.Second, time.Minute)
		}
	}
}
