// Package away plays the other exchanges for the orders that Pearl Equities
// routes. It reads one engine's events and returns the commands that answer
// them, so the simulator and a live venue route alike.
//
// An order sent to a protected quote fills there, Latency later. The listing
// market holds an order until its auction ends, and agrees to cancels and
// modifies until it is frozen. Venues has no clock, and one goroutine owns it.
package away

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// Latency is the round trip to another exchange.
const Latency = 500 * time.Microsecond

// The code in MEO of the exchange that stands for all the others: Nasdaq.
const center = 'Q'

// Venues is the other exchanges, as one engine sees them. The zero value is ready.
type Venues struct {
	due       []reply // by time
	held      map[event.OrderID]*event.Route
	stocks    map[market.InstrumentID]*stock
	last      map[market.ClassID]market.Price
	ids       map[string]market.ClassID
	answering bool
}

type reply struct {
	at market.Time
	event.Answer
}

type stock struct {
	class   market.ClassID
	auction event.AuctionState
}

// Observe must see every event, replayed ones too. It is an event.Sink.
func (v *Venues) Observe(e event.Event) {
	switch e := e.(type) {
	case *event.Start:
		*v = Venues{
			held: map[event.OrderID]*event.Route{}, stocks: map[market.InstrumentID]*stock{},
			last: map[market.ClassID]market.Price{}, ids: map[string]market.ClassID{},
		}
		for i, symbol := range e.Underlyings {
			v.ids[symbol] = market.ClassID(i + 1)
		}
	case *event.Listed:
		v.stocks[e.ID] = &stock{class: v.ids[e.Underlying]}
	case *event.Underlying:
		v.last[e.Class] = e.Price
	case *event.Conditioned:
		s := v.stocks[e.Instrument]
		if s.auction != 0 && e.Auction == 0 {
			v.endAuction(e.Time, e.Instrument, v.last[s.class])
		}
		s.auction = e.Auction
	case *event.Route:
		v.route(e)
	case *event.Canceled:
		if e.Left == 0 && len(v.held) > 0 {
			delete(v.held, e.Order)
		}
	case *event.Executed:
		if e.Liquidity == event.Routed && e.Action == event.Trade {
			v.answered(e.Order, event.Fills)
		}
	}
}

func (v *Venues) route(r *event.Route) {
	switch {
	case r.Step == event.Sent && r.Auction:
		v.held[r.Order] = new(*r)
		if s := v.stocks[r.Instrument]; s.auction == 0 { // a modify was agreed to as the auction ended
			v.endAuction(r.Time, r.Instrument, v.last[s.class])
		}
	case r.Step == event.Sent:
		v.say(r.Time, event.Answer{Order: r.Order, Reply: event.Fills, Price: r.Price, Qty: r.Qty, Center: center})
	case r.Step == event.Returned:
		delete(v.held, r.Order)
		v.due = slices.DeleteFunc(v.due, func(d reply) bool { return d.Order == r.Order })
	case r.Step == event.CancelRefused || r.Step == event.ModifyRefused:
		v.answered(r.Order, event.Refuses)
	case !r.Auction:
	case v.stocks[r.Instrument].auction == event.Collecting:
		v.say(r.Time, event.Answer{Order: r.Order, Reply: event.Agrees})
	default:
		v.say(r.Time, event.Answer{Order: r.Order, Reply: event.Refuses})
	}
}

// endAuction fills, at the last sale, the orders that reach it, and returns the others.
func (v *Venues) endAuction(now market.Time, id market.InstrumentID, price market.Price) {
	for _, order := range slices.Sorted(maps.Keys(v.held)) {
		r := v.held[order]
		if r.Instrument != id {
			continue
		}
		if delete(v.held, order); price > 0 && r.Side.Reaches(cmp.Or(r.Price, price), price) {
			v.say(now, event.Answer{Order: order, Reply: event.Fills, Price: price, Qty: r.Qty, Center: center})
		} else {
			v.say(now, event.Answer{Order: order, Reply: event.Returns})
		}
	}
}

func (v *Venues) say(now market.Time, a event.Answer) {
	v.due = append(v.due, reply{now.Add(Latency), a})
}

// answered drops a reply once its effect is seen, so that a replayed journal leaves only those still owed.
func (v *Venues) answered(order event.OrderID, how event.Reply) {
	i := slices.IndexFunc(v.due, func(d reply) bool { return d.Order == order && d.Reply == how })
	if i >= 0 && !v.answering {
		v.due = slices.Delete(v.due, i, i+1)
	}
}

// Next returns when the next answer is due, or false if none is owed.
func (v *Venues) Next() (market.Time, bool) {
	if len(v.due) == 0 {
		return 0, false
	}
	return v.due[0].at, true
}

// Answer hands each answer that is due by now to apply, which sends it to the engine.
func (v *Venues) Answer(now market.Time, apply func(at market.Time, answer *event.Answer)) {
	for len(v.due) > 0 && v.due[0].at <= now {
		d := v.due[0]
		v.due, v.answering = v.due[1:], true
		apply(d.at, &d.Answer)
		v.answering = false
	}
}
