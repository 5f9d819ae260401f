package sim

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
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
	// While a class is not trading, this part of the customers leave an order for the opening.
	queueChance = 0.4
	// Of orders by FIX: those that may not be routed, and the waiting ones that are good till canceled.
	doNotRouteChance, gtcChance = 0.3, 0.02
	// Some customers take no price worse than the one they saw.
	strictChance = 0.15
	// A larger order is not left on show at the far side of the market.
	showMax = 10
	// A FIX broker has this many accounts. The first few are each given up to another clearing firm.
	customers, givenUp, firstCMTA = 12, 2, 901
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

func (*broker) moved(*class, float64, bool)           {}
func (*broker) admitted(*class)                       {}
func (*broker) purgedBy(*class, event.ProtectionKind) {}
func (*broker) reopened(*class)                       {}

func (b *broker) start() {
	w := b.world
	w.at(max(w.now, w.opens.Add(-preOpenTime)).Add(time.Second), b.awaitCustomer)
	w.recur(b.Runaways, b.runAway)
}

func (b *broker) awaitCustomer() {
	w := b.world
	w.after(w.wait(w.rand.ExpFloat64()/b.perDay), func() {
		b.place()
		b.awaitCustomer()
	})
}

func (b *broker) pick() *series {
	w := b.world
	c := w.classes[w.rand.IntN(len(w.classes))]
	slot, _ := slices.BinarySearch(c.appeal, w.rand.Float64()*c.appeal[len(c.appeal)-1])
	return c.active[slot]
}

// order returns a day limit order that has yet to be priced.
func (b *broker) order(s *series) event.Enter {
	w := b.world
	b.orders++
	order := event.Enter{Member: b.id, Instrument: s.id, Terms: event.Terms{
		ClientID: b.orders, Side: market.Buy + market.Side(w.rand.IntN(2)),
		Qty:  market.Qty(float64(customerSizes[w.rand.IntN(len(customerSizes))]) * b.Size),
		Type: event.Limit, TIF: event.Day, Entry: event.Standard, Origin: b.Origin, OpenClose: event.Opening,
	}}
	if s.listing.ClosingOnly || w.chance(0.4) {
		order.OpenClose = event.Closing
	}
	order.OwnMVP = w.rules.MVPMax > 0 && w.chance(strictChance)
	return order
}

func (b *broker) place() {
	w, s := b.world, b.pick()
	c := s.class
	if c.state == event.Closed || !s.tradable() || b.shutOut(c) || !c.trading() && !w.chance(queueChance) {
		return
	}
	order := b.order(s)
	if b.FIX {
		if order.Entry = event.FIX; w.chance(doNotRouteChance) {
			order.Instructions = event.DoNotRoute
		}
		b.label(&order)
	}
	if b.choosePrice(s, &order); order.Type == event.Limit && order.Price == 0 {
		return
	}
	w.mistype(s, &order)
	if order.TIF == event.Day {
		b.await(s, order)
	}
	w.after(w.jitter(brokerLatency), func() {
		if c.send(&order); order.TIF != event.IOC {
			c.patrol(s)
		}
	})
}

// label gives a FIX order its ClOrdID and its customer's account, and takes no
// draw from the day's random numbers. In any one series a customer keeps to one
// side, so that none trades with itself by chance.
func (b *broker) label(order *event.Enter) {
	const scatter = 0x9e3779b97f4a7c15
	pair := order.ClientID * scatter >> 32 % (customers / 2)
	customer := 2*pair + (uint64(order.Instrument)*scatter>>(32+pair)+uint64(order.Side))%2
	order.ClientRef, order.Account = b.clOrdID(order.ClientID), fmt.Sprintf("CUST%02d", customer+1)
	if customer < givenUp {
		order.CMTA = firstCMTA + uint32(customer)
	}
}

// clOrdID starts with the date, as a GTC order keeps its own on later days.
func (b *broker) clOrdID(clientID uint64) string {
	return b.world.Date.UTC().Format("060102-") + strconv.FormatUint(clientID, 10)
}

// choosePrice leaves a limit order without a price if the customer goes elsewhere.
func (b *broker) choosePrice(s *series, order *event.Enter) {
	w, contra := b.world, order.Side.Opposite()
	far, size := s.top.National.Best(contra)
	here, _ := s.top.Venue.Best(contra)
	switch {
	case size == 0:
	case w.chance(b.Passive):
		if order.Price = b.passivePrice(s, order.Side); b.FIX && w.chance(gtcChance) {
			order.Price, order.TIF = s.around(order.Side, s.value, 0.3*s.value+s.halfSpread), event.GTC
		}
	case !s.class.trading():
		order.Price = far
	case here != far && w.chance(0.85):
		// A better price elsewhere takes the order there.
	case w.chance(0.35):
		order.Type = event.Market
	case order.Qty <= showMax && w.chance(0.3):
		order.Price = far
	case w.chance(0.6):
		order.Price, order.TIF = far, event.IOC
	default:
		// It will pay a little more for size, which can take several makers' quotes.
		order.Price, order.TIF = cmp.Or(s.around(contra, dollars(far), 0.001), far), event.IOC
	}
}

// await comes back to an order when its customer's patience runs out.
func (b *broker) await(s *series, order event.Enter) {
	w := b.world
	b.waiting[order.ClientID] = order.Qty
	wait := time.Duration(w.rand.ExpFloat64()*float64(patience)) + time.Second
	w.at(max(w.now, w.opens).Add(wait), func() { b.reconsider(s, order) })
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
	left, open := b.waiting[target]
	delete(b.waiting, target)
	// A few customers press cancel without looking.
	if !open && !w.chance(0.005) || s.class.state == event.Closed {
		return
	}
	cancel := &event.Cancel{Member: b.id, Instrument: s.id, Target: target}
	if b.FIX {
		cancel.ClientRef = order.ClientRef + "X"
	}
	var command event.Command = cancel
	if far, size := s.top.National.Best(order.Side.Opposite()); open && left <= showMax && size > 0 && order.Type == event.Limit && !b.shutOut(s.class) && w.chance(0.35) {
		b.orders++
		if order.ClientID, order.Price = b.orders, far; b.FIX {
			order.ClientRef = b.clOrdID(order.ClientID)
		}
		b.await(s, order)
		b.waiting[order.ClientID] = left
		command = &event.Replace{Enter: order, Target: target}
	}
	w.after(w.jitter(brokerLatency), func() {
		s.class.send(command)
		s.class.patrol(s)
	})
}

func (b *broker) notify(_ *series, e event.Event) {
	var id uint64
	var qty market.Qty
	switch e := e.(type) {
	case *event.Executed:
		id, qty = e.ClientID, e.Qty
	case *event.Canceled:
		id, qty = e.ClientID, e.Qty
	case *event.Rejected:
		if e.Request == event.RequestOrder {
			id, qty = e.ClientID, e.Qty
		}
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
