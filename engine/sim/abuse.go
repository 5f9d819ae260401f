package sim

import (
	"math"
	"slices"
	"time"

	"github.com/nacre-markets/nacre/engine/market"
)

// scheme is one kind of abuse, or of honest trading that resembles it.
type scheme struct {
	pattern, variant string
	innocent         bool
	perDay           float64 // on a day of usualEvents
	// onStock plays it in the stock, and not in a series.
	onStock bool
	// before, if set, starts it this long before the regular close, and not at any time of day.
	before span
	// play acts it out, and sets planted once the acts have really happened.
	// If it sends no order of its own, it is tried again elsewhere.
	play func(*episode)
}

// Each scheme that needs no option is played in the stocks too, this much as often.
const stockSchemeRate = 0.25

func schemes() []scheme {
	inStocks := slices.Concat(washSchemes, prearrangedSchemes, spoofingSchemes, layeringSchemes, ignitionSchemes, markingSchemes,
		slices.DeleteFunc(slices.Clone(stuffingSchemes), func(s scheme) bool { return s.innocent })) // those span many series
	for i := range inStocks {
		inStocks[i].onStock, inStocks[i].perDay = true, inStocks[i].perDay*stockSchemeRate
	}
	return slices.Concat(
		washSchemes, prearrangedSchemes, frontRunningSchemes, miniManipulationSchemes, armBaitingSchemes, obviousErrorSchemes,
		spoofingSchemes, layeringSchemes, stuffingSchemes, ignitionSchemes, markingSchemes, inStocks,
	)
}

const (
	usualEvents = 2_000_000
	// Episodes keep clear of the opening, and have time to finish.
	settleTime, finishTime = 3 * time.Minute, 20 * time.Minute
	triesMax               = 20
)

// abuse is what Day.Abuse adds to a world.
type abuse struct {
	world        *world
	firms        []*firm
	brokers      []*broker // of every firm, the configured ones too
	episodes     []*episode
	tickets      map[ticketKey]*ticket // those that can still trade
	stockTickets map[ticketKey]*ticket
	crowd        crowd
	niche        *maker
	referee      referee
}

func (a *abuse) start() {
	w := a.world
	_, closes := w.Date.Hours()
	hours := time.Duration(closes-w.opens) - settleTime - finishTime
	scale := min(math.Sqrt(float64(w.Events)/usualEvents), 2)
	for _, s := range schemes() {
		for range int(s.perDay*scale + w.rand.Float64()) {
			at := w.opens.Add(settleTime + time.Duration(w.rand.Float64()*float64(hours)))
			if s.before != (span{}) {
				at = max(closes.Add(-w.within(s.before)), w.opens.Add(settleTime))
			}
			w.at(at, func() { a.try(s, triesMax) })
		}
	}
}

// try casts a scheme. A firm does one thing at a time in a class.
func (a *abuse) try(s scheme, tries int) {
	w := a.world
	again := func() {
		if tries > 1 {
			w.after(w.jitter(5*time.Second), func() { a.try(s, tries-1) })
		}
	}
	f, c := oneOf(w, a.firms), oneOf(w, w.classes)
	for f.honest && !s.innocent {
		f = oneOf(w, a.firms)
	}
	busy := func(e *episode) bool { return !e.over && e.firm == f && e.class == c }
	if !c.trading() || slices.ContainsFunc(a.episodes, busy) {
		again()
		return
	}
	e := &episode{world: w, firm: f, class: c, record: Episode{
		Pattern: s.pattern, Variant: s.variant, Innocent: s.innocent, Venue: market.PearlOptions, Firm: f.name, Underlying: c.symbol,
	}}
	if s.onStock {
		e.record.Venue = market.PearlEquities
	}
	a.episodes = append(a.episodes, e)
	e.run(func() {
		s.play(e)
		if e.over = true; !e.acted {
			again()
		}
	})
}

// stop ends the episodes that are still playing.
func (a *abuse) stop() {
	for _, e := range a.episodes {
		e.stop()
	}
}

func (a *abuse) truth() *Truth {
	t := &Truth{Format: truthFormat, Date: a.world.Date, Seed: a.world.Seed, Episodes: []Episode{}}
	for _, e := range a.episodes {
		if e.planted {
			t.Episodes = append(t.Episodes, e.record)
		}
	}
	t.Episodes = append(t.Episodes, a.referee.errors...)
	slices.SortStableFunc(t.Episodes, func(a, b Episode) int { return a.Starts.Compare(b.Starts) })
	return t
}
