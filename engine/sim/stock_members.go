package sim

import (
	"math"
	"slices"
	"time"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

const (
	stockMakers, stockLevels = 2, 2
	stockLatency             = 150 * time.Microsecond
	// The best quote lies this part of the daily volatility from the price, and each next one as far again.
	stockHalfSpread = 0.004
	roundLot        = 100

	eventsPerStockCustomer = 2_000
	// A member whose fill in an option is worth hedgeMin shares sometimes hedges it here, and otherwise elsewhere.
	hedgeMin, hedgeMax, hedgeChance = 300, 2_000, 0.04
	hedgeDelay                      = 2 * time.Second
)

var stockSizes = []market.Qty{5, 10, 20, 25, 50, 50, 100, 100, 100, 100, 100, 100, 200, 200, 300, 500}

// stockQuote is a resting order: a maker's at one level of one side, or a customer's.
type stockQuote struct {
	desk     *desk
	side     market.Side
	level    int // from 1, the best
	clientID uint64
	price    market.Price
	open     market.Qty
	filled   market.Qty
}

// start has the first options makers quote the stocks too, and the brokers bring customers.
func (m *stockMarket) start() {
	w := m.world
	var makers []*desk
	var brokers []*broker
	for d := range w.playing {
		switch part := d.part.(type) {
		case *maker:
			makers = append(makers, d)
		case *broker:
			brokers = append(brokers, part)
		}
	}
	quoting := min(len(makers), stockMakers)
	makers, m.hedgers = makers[:quoting], makers[quoting:]
	for _, s := range m.stocks {
		for i := range len(makers) * stockLevels {
			for side := market.Buy; side <= market.Sell; side++ {
				s.quotes = append(s.quotes, &stockQuote{desk: makers[i%len(makers)], side: side, level: i + 1})
			}
		}
	}
	if len(brokers) == 0 {
		return
	}
	var arrive func()
	arrive = func() {
		m.stocks[w.rand.IntN(len(m.stocks))].customer(brokers[w.rand.IntN(len(brokers))])
		w.after(w.wait(w.rand.ExpFloat64()/max(float64(w.Events)/eventsPerStockCustomer, 20)), arrive)
	}
	w.at(w.opens, arrive)
}

// order returns a limit order under the member's next client id.
func (s *stock) order(d *desk, origin market.Origin, side market.Side, qty market.Qty, limit market.Price, tif event.TIF) *event.Enter {
	d.orders++
	return &event.Enter{Member: d.id, Instrument: s.id, Terms: event.Terms{
		ClientID: d.orders, Side: side, Price: limit, Qty: qty, Type: event.Limit, TIF: tif, Entry: event.Standard, Origin: origin,
	}}
}

// at returns the price so many levels from the stock's own on one side. A negative level reaches across.
func (s *stock) at(side market.Side, level float64) market.Price {
	c := s.class
	p := price(c.spot * (1 - sign(side)*level*stockHalfSpread*c.volatility))
	if side == market.Buy {
		return market.SubDollar.Floor(p - 1)
	}
	return market.SubDollar.Ceil(p)
}

// take returns an IOC that reaches all the makers' levels.
func (s *stock) take(d *desk, origin market.Origin, side market.Side, qty market.Qty) *event.Enter {
	return s.order(d, origin, side, qty, s.at(side, -stockMakers*stockLevels-2), event.IOC)
}

func (s *stock) requoteSoon() {
	w := s.market.world
	w.after(w.jitter(stockLatency), s.requote)
}

// requote moves first the quotes that retreat, so that the makers never meet.
func (s *stock) requote() {
	for _, retreating := range []bool{true, false} {
		for _, q := range s.quotes {
			if to := s.at(q.side, float64(q.level)); retreats(q.side, q.price, to) == retreating {
				s.quote(q, to)
			}
		}
	}
}

func (s *stock) quote(q *stockQuote, to market.Price) {
	if !s.trading() {
		if q.open > 0 && s.state != event.Closed {
			s.send(&event.Cancel{Member: q.desk.id, Instrument: s.id, Target: q.clientID})
		}
		q.open = 0
		return
	}
	if q.open > 0 && to == q.price || to <= 0 {
		return
	}
	size := market.Qty(roundLot * (1 + q.level + s.market.world.rand.IntN(4)))
	order := s.order(q.desk, market.OriginMarketMaker, q.side, size, to, event.Day)
	var command event.Command = order
	if q.open > 0 {
		order.Qty += q.filled
		command = &event.Replace{Enter: *order, Target: q.clientID}
	} else {
		q.filled = 0
	}
	q.clientID, q.price, q.open = order.ClientID, to, size
	s.send(command)
}

func (s *stock) quoteFilled(e *event.Executed) {
	w := s.market.world
	for _, q := range slices.Concat(s.quotes, s.waiting) {
		if q.desk.id != e.Member || q.clientID != e.ClientID {
			continue
		}
		if q.open, q.filled = q.open-e.Qty, q.filled+e.Qty; q.open == 0 {
			w.after(w.jitter(refillDelay), s.requote)
		}
	}
}

// customer takes what is on offer, or waits a while inside the spread.
func (s *stock) customer(b *broker) {
	w := s.market.world
	if !s.trading() {
		return
	}
	side, qty := market.Buy+market.Side(w.rand.IntN(2)), stockSizes[w.rand.IntN(len(stockSizes))]
	if !w.chance(b.Passive) {
		s.send(s.take(b.desk, b.Origin, side, qty))
		return
	}
	order := s.order(b.desk, b.Origin, side, qty, s.at(side, w.rand.Float64()), event.Day)
	q := &stockQuote{desk: b.desk, clientID: order.ClientID, open: qty}
	s.waiting = append(s.waiting, q)
	s.send(order)
	w.after(w.jitter(patience), func() {
		s.waiting = slices.DeleteFunc(s.waiting, func(other *stockQuote) bool { return other == q })
		if q.open > 0 && s.state != event.Closed {
			s.send(&event.Cancel{Member: b.id, Instrument: s.id, Target: q.clientID})
		}
	})
}

// hedge has a member that trades for itself offset, now and then, the delta of a fill in an option.
func (s *stock) hedge(option *series, e *event.Executed) {
	w := s.market.world
	d, origin := w.desk(e.Member), e.Origin
	shares := -sign(e.Side) * float64(e.Qty) * float64(option.listing.Multiplier) * option.delta
	// The stock's own makers hedge by quoting, and would only meet themselves.
	quotes := slices.ContainsFunc(s.quotes, func(q *stockQuote) bool { return q.desk == d })
	if d == nil || quotes || forCustomers(origin) || math.Abs(shares) < hedgeMin || !w.chance(hedgeChance) {
		return
	}
	w.after(w.jitter(hedgeDelay), func() {
		if s.trading() {
			s.send(s.take(d, origin, sideOf(shares), min(market.Qty(math.Abs(shares)), hedgeMax)))
		}
	})
}

// sideOf is the side that gains a positive amount, or sheds a negative one.
func sideOf(amount float64) market.Side {
	if amount < 0 {
		return market.Sell
	}
	return market.Buy
}

// layOff has a maker hedge here a part of the shares that a large order in an option has left it.
func (s *stock) layOff(side market.Side, shares market.Qty) {
	w := s.market.world
	w.after(w.jitter(refillDelay), func() {
		if s.trading() && len(s.market.hedgers) > 0 && shares >= hedgeMin {
			s.send(s.take(oneOf(w, s.market.hedgers), market.OriginMarketMaker, side, min(shares/4, hedgeMax)))
		}
	})
}
