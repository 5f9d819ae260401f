package sim

import (
	"math"
	"slices"
	"time"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// A maker sends its quotes as MEO does, 25 to a message, each one a round trip.
const (
	bulkOrders = 25
	bulkGap    = 40 * time.Microsecond
	// The chance, in 256, that a quote whose price stands is given a new size.
	resizeChance = 24
)

// A maker's SLAP codes: the quotes that would leave it long the stock, and those that would leave it short.
const (
	bullish event.SLAPCodes = 1 << iota
	bearish
)

func exposure(s *series, side market.Side) event.SLAPCodes {
	if s.isCall() == (side == market.Buy) {
		return bullish
	}
	return bearish
}

// quote is what a maker believes it has on one side of a series.
type quote struct {
	price market.Price
	open  market.Qty
	spent bool // it has traded or been canceled, so it must be sent again
}

func (q *quote) filled(qty market.Qty) {
	if q.open, q.spent = q.open-qty, true; q.open <= 0 {
		*q = quote{}
	}
}

type pass uint8

const (
	idle    pass = iota
	retreat      // move only the quotes that the latest move has made too generous
	join         // bring every quote up to date
)

// quoter is one maker's quoting in one class.
type quoter struct {
	maker  *maker
	class  *class
	quotes [][2]quote // by series slot and side
	seen   int        // moves of the stock that have reached the maker

	blocked   bool
	pulled    event.SLAPCodes
	arm       market.ARMSetting
	triggers  int
	inventory float64 // shares of delta not yet hedged
	caution   float64 // extra width after a purge
	agedAt    market.Time

	pass        pass
	cursor      int
	due         market.Time // of the pass's next message; earlier timers are void
	width, lean float64
	afterMove   bool // the pass follows a move, and does not just refill
	command     event.Enter
	// Bound once, because binding a method allocates.
	onMove, onTimer func()
}

func newQuoter(m *maker, c *class) *quoter {
	q := &quoter{maker: m, class: c, blocked: true, quotes: make([][2]quote, len(c.active))}
	q.command = event.Enter{Member: m.id, Terms: event.Terms{
		ClientID: 1, Type: event.Limit, TIF: event.Day, Entry: event.AutoReplace, Origin: market.OriginMarketMaker,
	}}
	if m.PostOnly {
		q.command.Instructions = event.PostOnly
	}
	q.onMove = func() {
		q.seen, q.afterMove = c.moves, true
		q.begin(retreat)
	}
	q.onTimer = func() {
		if m.world.now >= q.due && q.pass != idle {
			q.sendBulk()
		}
	}
	return q
}

// refill puts back whatever is missing, unless a pass under way will.
func (q *quoter) refill() {
	if q.pass == idle || q.pass == join && q.cursor > 0 {
		q.begin(join)
	}
}

// pull purges the quotes with one SLAP code, and brings them back after a pause.
func (q *quoter) pull(code event.SLAPCodes) {
	m, c := q.maker, q.class
	if q.blocked || q.pulled&code != 0 {
		return
	}
	q.pulled |= code
	c.send(&event.MassCancel{Member: m.id, Class: c.id, Scope: event.Selective, SLAP: code})
	for _, s := range c.active {
		for side := market.Buy; side <= market.Sell; side++ {
			if exposure(s, side) == code {
				q.quotes[s.slot][side-1] = quote{}
			}
		}
	}
	m.world.after(m.world.jitter(m.pause), func() {
		// A purge of the whole class has already cleared the code.
		if q.pulled&code != 0 && !m.purged[c.index] {
			c.send(&event.Reset{Member: m.id, Class: c.id, Selective: true, SLAP: code})
			q.pulled &^= code
			q.refill()
		}
	})
}

// age lets time pass for the inventory and the caution. Call it before adding to either.
func (q *quoter) age() {
	now := q.maker.world.now
	since := float64(now - q.agedAt)
	q.agedAt = now
	q.inventory *= math.Exp(-since / float64(hedgeTime))
	q.caution *= math.Exp(-since / float64(cautionTime))
}

func (q *quoter) begin(p pass) {
	w := q.maker.world
	q.age()
	// Spreads start the day wide and soon settle.
	q.width = q.maker.Width * (1 + q.caution + 0.8*math.Exp(-w.elapsed()/0.025))
	q.lean = max(-1, min(q.inventory/float64(q.maker.Inventory), 1))
	q.pass, q.cursor = p, 0
	q.sendBulk()
}

func (q *quoter) sendBulk() {
	if q.blocked || q.maker.down || q.class.state == event.Closed {
		q.pass = idle
		return
	}
	for sent := 0; q.cursor < len(q.quotes); q.cursor++ {
		if sent >= bulkOrders-1 {
			q.resume(bulkGap)
			return
		}
		s := q.class.active[q.cursor]
		if only := q.maker.only; only == nil || only(s) {
			sent += q.update(s, market.Buy) + q.update(s, market.Sell)
		}
	}
	if q.pass == retreat {
		q.pass, q.cursor = join, 0
		q.resume(q.maker.world.jitter(joinDelay/2) + joinDelay)
		return
	}
	q.pass, q.afterMove = idle, false
}

func (q *quoter) resume(d time.Duration) {
	w := q.maker.world
	q.due = w.now.Add(d)
	w.at(q.due, q.onTimer)
}

// update sends one side of a series if this pass calls for it, and returns how many orders that took.
func (q *quoter) update(s *series, side market.Side) int {
	live, random := &q.quotes[s.slot][side-1], q.maker.world.rand
	if !q.afterMove && live.price != 0 && !live.spent || !s.tradable() ||
		q.pulled != 0 && q.pulled&exposure(s, side) != 0 || slices.Contains(q.maker.stopped, seriesSide{s, side}) {
		return 0
	}
	value := s.value
	if q.seen != q.class.moves {
		value = s.previous
	}
	// Long delta makes the maker a keener seller of calls and buyer of puts.
	gap := s.halfSpread * q.width
	lean := q.lean * s.delta
	to := s.around(side, value-0.7*gap*lean, gap)

	switch {
	case q.pass == retreat && !retreats(side, live.price, to), to == 0 && live.price == 0:
		return 0
	case to == live.price && !live.spent && random.Uint32()&255 >= resizeChance:
		return 0
	}
	*live = quote{price: to}
	if to != 0 {
		size := float64(q.maker.Size) * (0.6 + 0.8*random.Float64()) * (1 - 0.5*sign(side)*lean)
		live.open = max(market.Qty(size), 1)
	}
	q.command.Instrument, q.command.Side, q.command.Price, q.command.Qty = s.id, side, to, live.open
	if q.command.SLAP = 0; q.maker.SLAPBP > 0 && to != 0 {
		q.command.SLAP = exposure(s, side)
	}
	q.class.send(&q.command)
	return 1
}
