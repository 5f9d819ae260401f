package sim

import (
	"cmp"
	"slices"
	"time"

	"github.com/nacre-markets/nacre/engine/config"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

const (
	// A real venue sees thousands of quotes for each customer's order. Far fewer
	// here leaves enough trades to report on.
	eventsPerCustomer = 150
	customersMin      = 100
	brokerLatency     = 3 * time.Millisecond
	patience          = 45 * time.Second
	// Now and then a customer types a price that is off the tick.
	typoChance = 0.004
)

// Order sizes, weighted by repeats: about half are one contract, with a long tail of round numbers.
var customerSizes = slices.Concat(
	slices.Repeat([]market.Qty{1}, 96), slices.Repeat([]market.Qty{2}, 30), slices.Repeat([]market.Qty{3, 4}, 9),
	slices.Repeat([]market.Qty{5, 10}, 20), slices.Repeat([]market.Qty{15, 20, 25}, 4), []market.Qty{50, 50, 50, 100},
)

// broker sends the orders of customers, who know nothing that the market does not.
type broker struct {
	*config.Broker
	*desk
	perDay  float64
	waiting map[uint64]market.Qty // open size by client id, as far as it has heard
}

func newBroker(d *desk, c *config.Broker, share float64) *broker {
	w := d.world
	perDay := share * max(float64(w.Events)/eventsPerCustomer, customersMin)
	if w.live {
		perDay = share * float64(w.closes-w.opens) / float64(liveCustomerGap)
	}
	return &broker{Broker: c, desk: d, perDay: perDay, waiting: map[uint64]market.Qty{}}
}

func (*broker) moved(*class, float64, bool)         {}
func (*broker) admitted(*class)                     {}
func (*broker) triggered(*class, *event.Protection) {}

func (b *broker) start() { b.world.after(time.Second, b.awaitCustomer) }

func (b *broker) awaitCustomer() {
	w := b.world
	w.after(w.wait(w.rand.ExpFloat64()/b.perDay), func() {
		b.place()
		b.awaitCustomer()
	})
}

func (b *broker) place() {
	w := b.world
	c := w.classes[w.rand.IntN(len(w.classes))]
	slot, _ := slices.BinarySearch(c.appeal, w.rand.Float64()*c.appeal[len(c.appeal)-1])
	s := c.active[slot]
	if !c.trading() || !s.tradable() || b.shutOut(c) {
		return
	}
	b.orders++
	order := event.Enter{Member: b.id, Instrument: s.id, Terms: event.Terms{
		ClientID: b.orders, Side: market.Buy + market.Side(w.rand.IntN(2)),
		Qty:  market.Qty(float64(customerSizes[w.rand.IntN(len(customerSizes))]) * b.Size),
		Type: event.Limit, TIF: event.Day, Entry: event.Standard, Origin: b.Origin, OpenClose: event.Opening,
	}}
	if s.listing.ClosingOnly || w.chance(0.4) {
		order.OpenClose = event.Closing
	}
	nbbo := s.top.National
	far, size := nbbo.Best(order.Side.Opposite())
	here, _ := s.top.Venue.Best(order.Side.Opposite())

	switch {
	case size == 0:
		return
	case w.chance(b.Passive):
		if order.Price = b.passivePrice(s, order.Side); order.Price == 0 {
			return
		}
		b.waiting[order.ClientID] = order.Qty
		w.after(time.Duration(w.rand.ExpFloat64()*float64(patience))+time.Second, func() { b.reconsider(s, order) })
	case here != far && w.chance(0.9):
		return // a better price elsewhere takes the order there
	case w.chance(0.4):
		order.Type = event.Market
	case w.chance(0.7):
		order.Price, order.TIF = far, event.IOC
	default:
		// It will pay a little more for size, which can take several makers' quotes.
		order.Price, order.TIF = s.around(order.Side.Opposite(), dollars(far), 0.001), event.IOC
		order.Price = cmp.Or(order.Price, far)
	}
	if order.Type == event.Limit && w.chance(typoChance) {
		order.Price += market.Cent / 2
	}
	w.after(w.jitter(brokerLatency), func() { c.send(&order) })
}

// passivePrice is between the near side of the market and its midpoint.
func (b *broker) passivePrice(s *series, side market.Side) market.Price {
	nbbo := s.top.National
	if nbbo.BidQty == 0 || nbbo.AskQty == 0 {
		return 0
	}
	half := dollars(nbbo.Ask-nbbo.Bid) / 2
	return s.around(side, dollars(nbbo.Bid)+half, half*(0.1+0.9*b.world.rand.Float64()))
}

// reconsider cancels an order that is still waiting, or pays up for the rest.
func (b *broker) reconsider(s *series, order event.Enter) {
	w, target := b.world, order.ClientID
	_, open := b.waiting[target]
	delete(b.waiting, target)
	// A few customers press cancel without looking.
	if !open && !w.chance(0.02) {
		return
	}
	var command event.Command = &event.Cancel{Member: b.id, Instrument: s.id, Target: target}
	if far, size := s.top.National.Best(order.Side.Opposite()); open && size > 0 && w.chance(0.35) {
		b.orders++
		order.ClientID, order.Price = b.orders, far
		command = &event.Replace{Enter: order, Target: target}
	}
	w.after(w.jitter(brokerLatency), func() { s.class.send(command) })
}

func (b *broker) notify(_ *series, e event.Event) {
	var id uint64
	var qty market.Qty
	switch e := e.(type) {
	case *event.Executed:
		id, qty = e.ClientID, e.Qty
	case *event.Canceled:
		id, qty = e.ClientID, e.Qty
	}
	if _, ok := b.waiting[id]; !ok {
		return
	}
	b.world.after(brokerLatency, func() {
		if b.waiting[id] -= qty; b.waiting[id] <= 0 {
			delete(b.waiting, id)
		}
	})
}
