package blotter

import (
	"cmp"
	"math"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// Trade is what a trade's sides share.
type Trade struct {
	ID uint64
	// Time is when it was made, whatever has been done to it since.
	Time market.Time
	// Transaction and Uncrossed are as in event.Executed.
	Transaction uint64
	Uncrossed   bool
	// Reopening marks an auction in a class that had been halted.
	Reopening bool

	sides [2]Fill
	known int
}

// Fill is one side of a trade as it stands after its latest event.
type Fill struct {
	event.Head
	Trade *Trade
	Order *Order
	// Contra is the other side's order. A routed fill has none.
	Contra    *Order
	Exec      uint64
	Action    event.ExecAction
	Liquidity event.Liquidity
	Price     market.Price
	Qty       market.Qty
	// Routed is all that the order had sent away when this routed fill was made.
	Routed market.Qty
	// Correction counts this side's corrections. A bust keeps the number of what it cancels.
	Correction int
}

// Sweep reports whether either side is an intermarket sweep order.
func (f *Fill) Sweep() bool {
	return f.Order.Instructions&event.ISO != 0 || f.Contra != nil && f.Contra.Instructions&event.ISO != 0
}

// ShortID fits an id into the four bytes that binary protocols give it. It
// wraps at a round number, which keeps the engine's number in the last two digits.
func ShortID(id uint64) uint32 {
	return uint32(id % (math.MaxUint32 - math.MaxUint32%(market.EnginesMax+1)))
}

func (b *Blotter) execute(e *event.Executed) *Order {
	if e.Action != event.Trade {
		return b.amend(e)
	}
	o := b.Order(e.Order)
	if o == nil {
		o = b.unseen(e)
	} else if !b.reduce(o, e.Qty) {
		b.release(o)
	}
	o.Filled += e.Qty

	t := &b.latest
	if !b.waiting {
		t.ID, t.Time, t.Transaction, t.Uncrossed, t.known = e.Trade, e.Time, cmp.Or(e.Transaction, e.Trade), e.Uncrossed, 0
		t.Reopening = e.Liquidity == event.Auction && o.Series != nil && b.halted[o.Series.Underlying]
	}
	f := &t.sides[t.known]
	*f = Fill{Head: e.Head, Trade: t, Order: o, Exec: e.Exec, Action: e.Action, Liquidity: e.Liquidity, Price: e.Price, Qty: e.Qty}
	if e.Liquidity == event.Routed {
		o.Routed += e.Qty
		f.Routed = o.Routed
	}
	t.known++
	if b.waiting = t.known == 1 && e.Liquidity != event.Routed; !b.waiting {
		b.complete(t)
	}
	return o
}

// complete reports a trade that has all the sides it will get, and files it.
func (b *Blotter) complete(t *Trade) {
	t.link()
	for i := range t.known {
		b.fills = append(b.fills, &t.sides[i])
	}
	b.past.put(t)
}

func (t *Trade) link() {
	for i := range t.known {
		if t.sides[i].Trade = t; t.known == 2 {
			t.sides[i].Contra = t.sides[1-i].Order
		}
	}
}

// stopWaiting gives up on a trade's second side unless this is it. Only an
// imported stream has trades with one side.
func (b *Blotter) stopWaiting(e event.Event) {
	if x, ok := e.(*event.Executed); ok && x.Action == event.Trade && x.Trade == b.latest.ID {
		return
	}
	// These are copies, as this very event may begin the next trade, or fill the order again.
	lone := b.latest
	lone.sides[0].Order, b.waiting = new(*lone.sides[0].Order), false
	b.complete(&lone)
}

// Flush returns the side that is still waiting when an imported stream ends, if there is one.
func (b *Blotter) Flush() []*Fill { return b.Apply(nil).Fills }

// amend applies a bust or correction. One of a trade that the stream never held is ignored.
func (b *Blotter) amend(e *event.Executed) *Order {
	t := b.amended[e.Trade]
	if t == nil {
		if t = b.past.get(e.Trade); t == nil {
			return nil
		}
		for _, f := range t.sides[:t.known] {
			f.Order.Series = b.series[f.Order.Instrument]
		}
		b.amended[t.ID] = t
	}
	for i := range t.known {
		f := &t.sides[i]
		if f.Order.Side != e.Side {
			continue
		}
		if e.Action == event.Correction {
			f.Correction++
		}
		f.Head, f.Exec, f.Action, f.Price, f.Qty = e.Head, e.Exec, e.Action, e.Price, e.Qty
		b.fills = append(b.fills, f)
		return f.Order
	}
	return nil
}
