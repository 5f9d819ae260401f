package sim

import (
	"iter"
	"math"
	"slices"
	"time"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// episode is a scheme being played by one firm in one class. The scheme is a
// coroutine: it reads top to bottom, and the market runs only while it sleeps.
type episode struct {
	*world
	firm   *firm
	class  *class
	series *series // that it has to itself, if any
	record Episode

	acted, planted, over bool

	yield func(time.Duration) bool
	stop  func()
}

// dayOver unwinds a scheme that is asleep when the day ends.
type dayOver struct{}

func (e *episode) run(play func()) {
	next, stop := iter.Pull(func(yield func(time.Duration) bool) {
		defer func() {
			if r := recover(); r != nil && r != (dayOver{}) {
				panic(r)
			}
		}()
		e.yield = yield
		play()
	})
	e.stop = stop
	var resume func()
	resume = func() {
		if d, asleep := next(); asleep {
			e.after(d, resume)
		}
	}
	resume()
}

func (e *episode) sleep(d time.Duration) {
	if !e.yield(max(d, 0)) {
		panic(dayOver{})
	}
}

// pause sleeps for a time drawn from a range.
func (e *episode) pause(least, most time.Duration) { e.sleep(e.within(span{least, most})) }

// await sleeps until done, or for at most limit.
func (e *episode) await(limit time.Duration, done func() bool) {
	for end := e.now.Add(limit); !done() && e.now < end; {
		e.sleep(e.jitter(max(limit/200, brokerLatency)))
	}
}

// newsSize is the least jump, as a part of the stock's daily volatility.
const newsSize = 0.06

// awaitMove sleeps until the stock moves by a part of its daily volatility, and
// returns the change, or 0 if limit passes first.
func (e *episode) awaitMove(limit time.Duration, part float64) float64 {
	c := e.class
	for end := e.now.Add(limit); e.now < end; {
		from := c.spot
		e.sleep(50 * time.Millisecond)
		if change := c.spot/from - 1; math.Abs(change) > part*c.volatility {
			return change
		}
	}
	return 0
}

func (e *episode) onStock() bool { return e.record.Venue == market.PearlEquities }

// hands returns two of the firm's MPIDs, which may be the same one.
func (e *episode) hands() (*broker, *broker) {
	return oneOf(e.world, e.firm.brokers), oneOf(e.world, e.firm.brokers)
}

// choose takes a series that no other episode is using, worth at least half a
// dollar and at least this many ticks wide. It returns nil if there is none.
func (e *episode) choose(ticks int) *series {
	choices := e.class.active
	if e.onStock() {
		choices = []*series{e.class.stock.shares}
	}
	for _, i := range e.rand.Perm(len(choices)) {
		s := choices[i]
		taken := func(other *episode) bool { return !other.over && other.series == s }
		if s.quoted() && !s.listing.ClosingOnly && s.value >= 0.5 && s.width() >= ticks && !slices.ContainsFunc(e.abuse.episodes, taken) {
			e.series = s
			return s
		}
	}
	return nil
}

// place sends a limit order that the truth lists as the episode's.
func (e *episode) place(b *broker, s *series, side market.Side, qty market.Qty, limit market.Price, tif event.TIF) *ticket {
	return e.enter(b.ticket(s, side, qty, limit, tif))
}

// enter is place for a ticket that the scheme has prepared itself.
func (e *episode) enter(t *ticket) *ticket {
	t.episode, e.acted = e, true
	return t.send()
}

// accepted adds an order to the record.
func (e *episode) accepted(b *broker, venue, symbol string, id event.OrderID) {
	r := &e.record
	if len(r.Orders) == 0 {
		r.Symbol, r.Starts = symbol, time.Unix(0, int64(e.now)).UTC()
	} else if r.Symbol != symbol {
		r.Symbol = ""
	}
	if mpid := b.member().MPID; !slices.Contains(r.MPIDs, mpid) {
		r.MPIDs = append(r.MPIDs, mpid)
	}
	r.Orders = append(r.Orders, PlantedOrder{venue, id})
	e.touch()
}

// touch extends the record to the present.
func (e *episode) touch() { e.record.Ends = time.Unix(0, int64(e.now)).UTC() }
