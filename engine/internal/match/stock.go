package match

import (
	"math/rand/v2"

	"github.com/nacre-markets/nacre/engine/book"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// A stock shares the engine's members, ids, acceptance, cancels, executions and
// purges with the options. It differs in how an order is worked, because an
// order can rest in two parts, at a price that follows the market, or elsewhere.

// part is the displayed or the undisplayed shares of an order, in a book.
type part = book.Order[*order]

// stock is an instrument's state on an equities venue.
type stock struct {
	market.StockTerms
	event.Conditions
	// At one price lit has priority over dark. An order that has slid ranks in
	// dark, and faces holds what it displays a tick behind.
	lit, dark, faces book.Book[*order]
	floating         []*order // pegs, and orders held back from their limits
	basis            basis    // what they were last placed by
	last             market.Price
	opening          bool // the orders that waited are being worked
}

// standing is a stock order's place. Its ticket's aside is all that it has open.
type standing struct {
	lit, dark part
	slid      bool
	// cap is the most aggressive price that it may still work at.
	cap market.Price
	// price and shown are as last announced.
	price, shown market.Price
	display      market.Qty // what is left of a reserve order's slice
	slice        event.OrderID
	setter       bool
	floatAt      int // 1 plus its index in floating
	queued       bool
	away
}

// equities is what only an equities engine has.
type equities struct {
	random   *rand.PCG
	routed   map[event.OrderID]*order
	depleted []*order // reserve orders to refill once the taker is done
	avoided  struct {
		price market.Price
		qty   market.Qty
	}
	route event.Route // lent
	terms event.Terms // a modify's, kept here to spare an allocation
}

func newEquities(s *market.Session) *equities {
	return &equities{random: rand.NewPCG(s.Rules.Equities.Seed, uint64(s.Engine)), routed: map[event.OrderID]*order{}}
}

// applyToStocks carries out the commands that only stocks have.
func (e *Engine) applyToStocks(command event.Command) {
	if e.equities == nil {
		e.reject(event.Rejected{Request: event.RequestReference, Reason: event.Unsupported})
		return
	}
	switch c := command.(type) {
	case *event.SetConditions:
		e.setConditions(c)
	case *event.Answer:
		e.answer(c)
	case *event.PurgeGroup:
		e.purgeGroup(c)
	case *event.CancelPort:
		e.cancelPort(c)
	}
}

func (e *Engine) setConditions(c *event.SetConditions) {
	in := e.instrument(c.Instrument)
	switch {
	case in == nil:
		e.reject(event.Rejected{Request: event.RequestReference, Reason: event.UnknownInstrument})
	case !e.validBands(in, &c.Conditions) || c.Auction > event.Frozen:
		e.reject(event.Rejected{Request: event.RequestReference, Reason: event.InvalidPrice, Instrument: in.id})
	default:
		was := in.stock.Auction
		in.stock.Conditions = c.Conditions
		e.sink(&event.Conditioned{Head: e.next(), Instrument: in.id, Conditions: c.Conditions})
		if e.touch(in); c.Auction == event.Collecting && was != event.Collecting {
			e.joinAuction(in)
		}
	}
}

// Orders are booked at the bands, so those must be prices at which one could rest.
func (e *Engine) validBands(in *instrument, c *event.Conditions) bool {
	return c.LowerBand == 0 && c.UpperBand == 0 ||
		c.LowerBand < c.UpperBand && e.validAway(in, c.LowerBand, 1) && e.validAway(in, c.UpperBand, 1)
}

// queueStock queues those of a stock's orders that are wanted, oldest first.
func (e *Engine) queueStock(in *instrument, wanted func(*ticket) bool) {
	for _, a := range in.class.accounts {
		if a == nil {
			continue
		}
		for o := a.oldest; o != nil; o = o.Data.newer {
			if o.Data.instrument == in && wanted(&o.Data) {
				e.queue = append(e.queue, o)
			}
		}
	}
	e.sortQueue()
}

func everyOrder(*ticket) bool { return true }

// enterStockState is enterState for a stock. Its orders wait out a halt, off the book.
func (e *Engine) enterStockState(in *instrument) {
	switch in.class.state {
	case event.Closed:
		in.trading = false
		e.expire(in)
	case event.Halted, event.PreOpen:
		in.trading = false
		e.queueStock(in, everyOrder)
		for _, o := range e.queue {
			takeOff(o)
			e.park(o)
		}
		e.queue = e.queue[:0]
	}
}

func (e *Engine) stocksOf(c *class) []*instrument {
	if e.equities == nil {
		return nil
	}
	return c.instruments
}
