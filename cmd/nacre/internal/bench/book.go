package bench

import (
	"context"
	"fmt"
	"math/rand/v2"

	"github.com/nacre-markets/nacre/engine/book"
	"github.com/nacre-markets/nacre/engine/market"
)

const bookCommands = 3_000_000

type bookOp uint8

const (
	opNew bookOp = iota
	opIOC
	opCancel
	opMove
)

type bookCommand struct {
	op    bookOp
	side  market.Side
	id    uint32
	price market.Price
	qty   market.Qty
}

// tape sums up a run's trades, in order.
type tape uint64

func (t *tape) trade(resting uint32, price market.Price, qty market.Qty) {
	*t = (*t*31+tape(resting))*1_000_003 + tape(price)*tape(qty)
}

// fastBook drives package book as a venue would. Ids index a slice of orders.
type fastBook struct {
	book   book.Book[uint32]
	orders []book.Order[uint32]
	tape   tape
}

func (f *fastBook) apply(c *bookCommand) {
	o, qty := &f.orders[c.id], c.qty
	if c.op == opCancel || c.op == opMove {
		qty = o.Open()
		if f.book.Remove(o); c.op == opCancel {
			return
		}
	}
	for qty > 0 {
		resting := f.book.Marketable(c.side, c.price)
		if resting == nil {
			break
		}
		fill := min(qty, resting.Open())
		f.tape.trade(resting.Data, resting.Price(), fill)
		f.book.Reduce(resting, fill)
		qty -= fill
	}
	if qty > 0 && c.op != opIOC {
		o.Data = c.id
		f.book.Add(o, c.side, c.price, qty)
	}
}

// bookWorkload follows the mix that exchange-core publishes: one symbol, about
// 1,000 orders on 750 levels; 9% new, 3% IOC, 6% cancel and 82% move. It plays
// the commands on a plain book, so that each names a live order.
func bookWorkload() (commands []bookCommand, ids uint32) {
	const resting, spread, middle = 1000, 850, 10_000
	random, plain := rand.New(rand.NewPCG(1, 2)), newPlainBook()
	away := func(side market.Side, ticks int) market.Price {
		if side == market.Buy {
			ticks = -ticks
		}
		return market.Price(middle+ticks) * market.Cent
	}
	var live, free []uint32
	for len(commands) < bookCommands {
		c := bookCommand{side: market.Buy + market.Side(random.IntN(2)), qty: 1 + market.Qty(random.IntN(100))}
		switch roll := random.IntN(100); {
		case len(plain.orders) < resting*9/10 || roll < 9:
			if len(free) == 0 {
				ids++
				free = append(free, ids)
			}
			c.op, c.id, free = opNew, free[len(free)-1], free[:len(free)-1]
			c.price, live = away(c.side, random.IntN(spread)), append(live, c.id)
		case roll < 12:
			// Takers grow keener as the book fills, which holds it at its size.
			c.op, c.price = opIOC, away(c.side, min(resting-len(plain.orders), 0)-8)
		default:
			i := random.IntN(len(live))
			c.op, c.id = opMove, live[i]
			order := plain.orders[c.id]
			if order == nil || roll < 18 {
				c.op, free = opCancel, append(free, c.id)
				live[i], live = live[len(live)-1], live[:len(live)-1]
			}
			if order == nil {
				continue
			}
			c.side = order.Value.(*bookCommand).side
			c.price = away(c.side, random.IntN(spread)-2)
		}
		plain.apply(&c)
		commands = append(commands, c)
	}
	return commands, ids
}

func books(ctx context.Context, o Options) ([]Result, error) {
	commands, ids := bookWorkload()
	// The first tenth brings both books to their working size.
	warm, timed := commands[:bookCommands/10], commands[bookCommands/10:]
	run := func(apply func(*bookCommand)) (rate, allocs float64) {
		for i := range warm {
			apply(&warm[i])
		}
		seconds, allocs, _ := measure(func() error {
			for i := range timed {
				apply(&timed[i])
			}
			return nil
		})
		return float64(len(timed)) / seconds, allocs / float64(len(timed))
	}
	o.Progress(0.5)
	fast, plain := &fastBook{orders: make([]book.Order[uint32], ids+1)}, newPlainBook()
	r := Result{Name: "book", Baseline: "plain book", Allocs: new(0.0)}
	r.Rate, *r.Allocs = run(fast.apply)
	r.BaselineRate, _ = run(plain.apply)
	if fast.tape != plain.tape || fast.tape == 0 {
		return nil, fmt.Errorf("the book's trades (digest %x) are not the plain book's (%x)", fast.tape, plain.tape)
	}
	return []Result{r}, ctx.Err()
}
