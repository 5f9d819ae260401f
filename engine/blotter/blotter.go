// Package blotter follows one stream's events and keeps what they leave
// unsaid: each order's terms and totals through its replacements, the other
// side of each trade, and the trade that a bust or correction refers to.
// Whatever reports on orders or trades reads them here.
//
// A Blotter is a function of its events alone, from Start on. It holds the
// live orders, and packs each trade into about 150 bytes for the rest of the
// day. Once at its working size it allocates nothing for an order. One
// goroutine owns a Blotter.
package blotter

import (
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/internal/idmap"
)

// Blotter is one stream's orders and trades. The zero value awaits Start.
type Blotter struct {
	Session market.Session

	series map[market.InstrumentID]*market.Instrument
	halted map[string]bool // the underlyings that have been halted today

	live     idmap.Map[event.OrderID, *Order]
	replaced *Order   // canceled by a replacement whose Accepted comes next
	ended    []*Order // lent by the last Update, and then free
	spare    []*Order

	latest  Trade
	waiting bool // the latest trade has only its first side
	past    archive
	amended map[uint64]*Trade // unpacked by a bust or correction
	fills   []*Fill
}

// Update is what one event changed. It is lent until the next Apply, and a
// caller changes nothing that it points to.
type Update struct {
	// Order is the subject of an Accepted, Repriced, Executed or Canceled, as the
	// event leaves it. For a bust or correction it is as the trade left it.
	Order *Order
	// Replaced is the order whose place an Accepted takes.
	Replaced *Order
	// Fills are the sides that can now be reported, in the order of their
	// events. A trade's first side waits for its second, which is the next
	// event. A routed fill, a bust and a correction come one side at a time.
	Fills []*Fill
}

// Apply takes the stream's next event.
func (b *Blotter) Apply(e event.Event) (u Update) {
	if len(b.ended) > 0 && !b.waiting { // a waiting side still needs its order
		b.spare, b.ended = append(b.spare, b.ended...), b.ended[:0]
	}
	b.fills = b.fills[:0]
	if b.waiting {
		b.stopWaiting(e)
	}
	switch e := e.(type) {
	case *event.Start:
		*b = Blotter{
			Session: e.Session, series: map[market.InstrumentID]*market.Instrument{}, halted: map[string]bool{},
			amended: map[uint64]*Trade{},
		}
	case *event.Listed:
		b.series[e.ID] = new(e.Instrument)
	case *event.Status:
		if e.State == event.Halted && e.Class != 0 && int(e.Class) <= len(b.Session.Underlyings) {
			b.halted[b.Session.Underlyings[e.Class-1]] = true
		}
	case *event.Accepted:
		u.Order, u.Replaced = b.accept(e)
	case *event.Repriced:
		u.Order = b.Order(e.Order)
	case *event.Canceled:
		u.Order = b.cancel(e)
	case *event.Executed:
		u.Order = b.execute(e)
	}
	u.Fills = b.fills
	return u
}

// Order returns a live order, or nil. It is lent until the order ends.
func (b *Blotter) Order(id event.OrderID) *Order {
	o, _ := b.live.Get(id)
	return o
}

// Series returns a listed instrument, or nil.
func (b *Blotter) Series(id market.InstrumentID) *market.Instrument { return b.series[id] }

// nobody stands for a member that an imported stream does not name.
var nobody market.Member

// Member returns an MPID's details, which are empty if the session has no such member.
func (b *Blotter) Member(id market.MemberID) *market.Member {
	if id == 0 || int(id) > len(b.Session.Members) {
		return &nobody
	}
	return &b.Session.Members[id-1]
}
