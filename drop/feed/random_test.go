package feed

import (
	"bytes"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/wire/optfeed"
)

func randomCommand(r *rand.Rand) event.Command {
	pick := func(choices string) string { all := strings.Split(choices, "|"); return all[r.IntN(len(all))] }
	id, side, lean := 1+r.IntN(20), "buy", -1
	if id%2 == 0 {
		side, lean = "sell", 1
	}
	text := fmt.Sprintf("%d %s %d@1.%02d %s %s", id, side, 1+r.IntN(9), 47+lean+r.IntN(7),
		pick("||firm|priority_customer|priority_customer fix|non_priority_customer"), pick("|||post_only|ioc|iso|put"))
	switch roll := r.IntN(100); {
	case roll < 45:
		return order(text)
	case roll < 47:
		return order(fmt.Sprint(id, " ", side, " 5@market priority_customer"))
	case roll < 60:
		return replace(text)
	case roll < 75:
		return cancel(maker+market.MemberID(r.IntN(2)), uint64(id))
	case roll < 87:
		return away(market.Price(145+r.IntN(6)), market.Price(151+r.IntN(6)))
	case roll < 88:
		return &event.MassCancel{Member: maker, Scope: event.Full}
	case roll < 89:
		return &event.SetStatus{Class: 1, State: []event.State{event.Halted, event.PreOpen}[r.IntN(2)]}
	case roll < 94:
		return &event.SetStatus{Class: 1, State: event.Open}
	}
	return &event.Reset{Member: maker, Class: 1}
}

// plainBook keeps every order, and knows where commands end.
type plainBook struct {
	orders map[event.OrderID]*plainOrder
	tops   map[market.InstrumentID]market.Quote
	moved  map[market.InstrumentID]bool // by this command
	rested map[uint64]bool              // at the end of any command
}

type plainOrder struct {
	event.Accepted
	first event.OrderID
	shown market.Price
}

func (b *plainBook) watch(e event.Event) {
	switch e := e.(type) {
	case *event.Accepted:
		b.orders[e.Order] = &plainOrder{*e, e.Order, e.Price}
		if e.Replaces != 0 {
			b.orders[e.Order].first = b.orders[e.Replaces].first
		}
	case *event.Repriced:
		b.orders[e.Order].shown = e.Shown
	case *event.Executed:
		b.orders[e.Order].Open -= e.Qty
	case *event.Canceled:
		b.orders[e.Order].Open -= e.Qty
	case *event.BBO:
		b.tops[e.Instrument], b.moved[e.Instrument] = e.Venue, true
	}
}

func (b *plainBook) settle() (open map[uint64]uint32) {
	open = map[uint64]uint32{}
	maps.DeleteFunc(b.orders, func(_ event.OrderID, o *plainOrder) bool { return o.Open == 0 })
	for _, o := range b.orders {
		open[uint64(o.first)], b.rested[uint64(o.first)] = uint32(o.Open), true
	}
	return open
}

func (b *plainBook) level(id market.InstrumentID, side market.Side) optfeed.Level {
	price, qty := b.tops[id].Best(side)
	l := optfeed.Level{Price: optfeed.Price(price / 100), Size: uint32(qty), Condition: 'A'}
	for _, o := range b.orders {
		if qty > 0 && o.Instrument == id && o.Side == side && o.shown == price && strings.HasSuffix(o.Origin.String(), "customer") {
			if l.Condition = 'B'; o.Origin == market.OriginPriorityCustomer {
				l.CustomerSize += uint32(o.Open)
			}
		}
	}
	return l
}

// screen is what a subscriber knows.
type screen struct {
	quotes map[uint32][2]optfeed.Level
	orders map[uint64]uint32
}

func newScreen() *screen {
	return &screen{map[uint32][2]optfeed.Level{}, map[uint64]uint32{}}
}

func (s *screen) apply(p []byte) optfeed.Message {
	message := must(optfeed.Decode(p))
	switch m := message.(type) {
	case *optfeed.OneSided:
		q := s.quotes[m.ProductID]
		if m.Offer {
			q[1] = m.Level
		} else {
			q[0] = m.Level
		}
		s.quotes[m.ProductID] = q
	case *optfeed.TwoSided:
		s.quotes[m.ProductID] = [2]optfeed.Level{m.Bid, m.Offer}
	case *optfeed.Order:
		s.orders[m.OrderID] = m.OpenVolume
	case *optfeed.OrderClose:
		delete(s.orders, m.OrderID)
	}
	return message
}

// Most commands share their time with the one before, which is the hard case.
func TestTheFeedsFollowAPlainBookHoweverTheyAreFlushed(t *testing.T) {
	for seed := range uint64(20) {
		r := rand.New(rand.NewPCG(seed, 8))
		book := &plainBook{map[event.OrderID]*plainOrder{}, map[market.InstrumentID]market.Quote{}, map[market.InstrumentID]bool{}, map[uint64]bool{}}
		plf, unflushedToM, unflushedPLF, s := newTape(PLF), newTape(ToM), newTape(PLF), newScreen()
		v := newVenue(t, ToM, book.watch, plf.Event, unflushedToM.Event, unflushedPLF.Event)
		for i := range 5000 {
			v.now += market.Time(r.IntN(8) / 7 * 1e8)
			v.do(randomCommand(r))
			open := book.settle()
			for _, p := range slices.Concat(v.feed.news(), plf.news()) {
				if m, ok := s.apply(p).(*optfeed.Order); ok && !book.rested[m.OrderID] {
					t.Fatalf("seed %d, command %d: order %d never rested", seed, i, m.OrderID)
				}
			}
			if !maps.Equal(s.orders, open) {
				t.Fatalf("seed %d, command %d: PLF has %v, want %v", seed, i, s.orders, open)
			}
			for id := range book.moved {
				got, want := s.quotes[uint32(id)], [2]optfeed.Level{book.level(id, market.Buy), book.level(id, market.Sell)}
				if got != want && got[0].Size+got[1].Size+want[0].Size+want[1].Size > 0 {
					t.Fatalf("seed %d, command %d: ToM has %v, want %v", seed, i, got, want)
				}
			}
			clear(book.moved)
		}
		if !slices.EqualFunc(unflushedToM.news(), v.feed.messages, bytes.Equal) || !slices.EqualFunc(unflushedPLF.news(), plf.messages, bytes.Equal) {
			t.Fatalf("seed %d: flushing changes the messages", seed)
		}
		if len(v.fills) < 100 {
			t.Fatalf("seed %d: only %d fills", seed, len(v.fills))
		}
	}
}
