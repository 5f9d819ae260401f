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
	// PriorPrice and PriorQty are what a correction replaced.
	PriorPrice market.Price
	PriorQty   market.Qty
}

// First reports whether this is the side whose events come first: the maker's,
// or a routed fill. Acting on it alone counts a trade once.
func (f *Fill) First() bool { return f.Order == f.Trade.sides[0].Order }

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
	o := b.live[e.Order]
	if o == nil {
		o = b.unseen(e)
	}
	o.traded = true
	if o.Filled += e.Qty; e.Liquidity == event.Routed {
		o.Routed += e.Qty
	}
	b.reduce(o, e.Qty)

	t := b.waiting
	if t == nil {
		t = &Trade{
			ID: e.Trade, Time: e.Time, Transaction: cmp.Or(e.Transaction, e.Trade), Uncrossed: e.Uncrossed,
			Reopening: e.Liquidity == event.Auction && o.Series != nil && b.halted[o.Series.Underlying],
		}
		b.trades[t.ID] = t
	}
	f := &t.sides[t.known]
	*f = Fill{
		Head: e.Head, Trade: t, Order: o, Exec: e.Exec, Action: e.Action, Liquidity: e.Liquidity,
		Price: e.Price, Qty: e.Qty,
	}
	switch t.known++; {
	case t.known == 2:
		first := &t.sides[0]
		first.Contra, f.Contra = o, first.Order
		b.fills, b.waiting = append(b.fills, first, f), nil
	case e.Liquidity == event.Routed:
		f.Routed, b.fills = o.Routed, append(b.fills, f)
	default:
		b.waiting = t
	}
	return o
}

// stopWaiting gives up on a trade's second side unless this is it. Only an
// imported stream has trades with one side.
func (b *Blotter) stopWaiting(e event.Event) {
	if x, ok := e.(*event.Executed); !ok || x.Action != event.Trade || x.Trade != b.waiting.ID {
		// A copy, as this very event may amend it.
		b.fills, b.waiting = append(b.fills, new(b.waiting.sides[0])), nil
	}
}

// Flush returns the side that is still waiting when an imported stream ends, if there is one.
func (b *Blotter) Flush() []*Fill { return b.Apply(nil).Fills }

// amend applies a bust or correction. One of a trade that the stream never held is ignored.
func (b *Blotter) amend(e *event.Executed) *Order {
	t := b.trades[e.Trade]
	if t == nil {
		return nil
	}
	for i := range t.known {
		f := &t.sides[i]
		if f.Order.Side != e.Side {
			continue
		}
		if e.Action == event.Correction {
			f.Correction, f.PriorPrice, f.PriorQty = f.Correction+1, f.Price, f.Qty
		}
		f.Head, f.Exec, f.Action, f.Price, f.Qty = e.Head, e.Exec, e.Action, e.Price, e.Qty
		b.fills = append(b.fills, f)
		return f.Order
	}
	return nil
}
