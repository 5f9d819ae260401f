package equities

import (
	"math"
	"time"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/sim/stocks"
)

const (
	// A taker of one round lot moves the value by this part of the spread. That fades
	// in about leanTime, and never takes the value more than leanMax spreads from the spot.
	impact, leanTime, leanMax = 0.2, 2 * time.Minute, 2.0
	// Members look at their orders again once the value has moved by this part of the spread.
	noticeable = 0.45
	// A live stock has an arrival this often.
	liveGap = 400 * time.Millisecond
)

// Stock is one instrument's day in progress.
type Stock struct {
	Symbol string
	ID     market.InstrumentID
	// Spot is the price in dollars, which only Move changes, and Volatility its daily deviation.
	Spot, Volatility float64
	// Top and Away are the latest quotes.
	Top  event.Top
	Away market.Quote

	market *Market
	model  *stocks.Model
	engine int
	class  market.ClassID
	state  event.State
	lot    uint32
	outside

	// The value is the spot plus lean, the dollars that takers have added, and pressure, which Press adds.
	lean, pressure float64
	leanAt         market.Time
	reviewed       float64 // the value that members last looked at

	desks   []*desk
	resting []*order
	parents [parentsMax]parent

	spent, spentBefore int64   // events
	cost               float64 // of an arrival, in events
}

// Add makes a stock that closed yesterday at a price, and now stands at spot.
func (m *Market) Add(symbol string, priorClose, spot, volatility float64) *Stock {
	s := &Stock{
		Symbol: symbol, Spot: spot, Volatility: volatility, market: m, state: event.Closed, cost: 6,
		model: stocks.Typical(symbol, price(spot), volatility), outside: outside{priorClose: priorClose},
	}
	m.Stocks = append(m.Stocks, s)
	return s
}

func (s *Stock) start() {
	m := s.market
	// What a recovery has left belongs to nobody who remembers it.
	for _, o := range s.open() {
		s.cancel(o)
	}
	s.hireMakers()
	s.joinOutside()
	if from := max(m.Clock.Now(), m.opens.Add(-queueTime)); len(m.brokers) > 0 {
		m.Clock.At(from, s.arrive)
	}
}

func (s *Stock) send(command event.Command) {
	m := s.market
	before := m.Seen
	m.engines[s.engine-1].Apply(m.Clock.Now(), command)
	s.spent += m.Seen - before
}

// Trading reports whether orders can trade now.
func (s *Stock) Trading() bool {
	return s.state == event.Open || s.state == event.LimitState || s.state == event.StraddleState
}

func (s *Stock) playing() bool { return s.market.engines != nil && s.engine != 0 }

// changed follows the venue's word on the state of the stock.
func (s *Stock) changed(to event.State) {
	from := s.state
	if s.state = to; s.playing() && from != to {
		s.market.after(0, func() { s.enterState(from) })
	}
}

// Move gives the stock a new price. Members race for the orders that a sudden one leaves stale.
func (s *Stock) Move(spot float64, sudden bool) {
	s.rose, s.Spot = spot > s.Spot, spot
	if s.playing() {
		if s.Trading() {
			s.print(spot)
		}
		s.review(sudden)
	}
}

// Press adds so many dollars to the value, until it is called with the opposite.
func (s *Stock) Press(dollars float64) {
	s.pressure += dollars
	s.review(false)
}

// Value is what members think a share is worth, in dollars.
func (s *Stock) Value() float64 { return max(s.Spot+s.lean+s.pressure, s.Spot/2) }

// Spread is the usual distance from the best bid to the best offer at this time of day, in dollars.
func (s *Stock) Spread() float64 {
	// Makers ask for what the price moves in about five seconds.
	return max(0.015*s.Volatility*s.Spot*s.model.Width[s.period()], 1.1*dollars(market.SubDollar.At(price(s.Spot))))
}

// elapsed is the part of the regular session that has passed.
func (s *Stock) elapsed() float64 {
	m := s.market
	return max(0, min(float64(m.Clock.Now()-m.opens)/float64(m.closes-m.opens), 1))
}

func (s *Stock) period() int {
	return min(int(s.elapsed()*float64(len(s.model.Width))), len(s.model.Width)-1)
}

// push is the impact of taking so many shares, which grows with the square root of their number.
func (s *Stock) push(side market.Side, qty market.Qty) {
	now, spread := s.market.Clock.Now(), s.Spread()
	s.lean *= math.Exp(-float64(now-s.leanAt) / float64(leanTime))
	s.lean += sign(side) * impact * spread * math.Sqrt(float64(qty)/roundLot)
	s.lean, s.leanAt = max(-leanMax*spread, min(s.lean, leanMax*spread)), now
	if math.Abs(s.Value()-s.reviewed) > noticeable*spread {
		s.review(false)
	}
}

// review has everyone look at the value, each after its own latency.
func (s *Stock) review(sudden bool) {
	if s.state == event.Closed && s.market.Clock.Now() >= s.market.closes {
		return
	}
	s.reviewed = s.Value()
	s.moveBands()
	s.quoteAway()
	s.requoteSoon()
	s.clearStale(sudden)
	// The other exchanges could not follow all the way while an order here was in their path.
	s.market.after(settleTime, s.quoteAway)
}

// arrive brings one order, and waits for the next at the pace that spends the stock's events by the close.
func (s *Stock) arrive() {
	m := s.market
	now := m.Clock.Now()
	if now >= m.closes {
		return
	}
	s.act()
	gap := float64(liveGap)
	if !m.live() {
		s.cost += 0.01 * (float64(s.spent-s.spentBefore) - s.cost)
		s.spentBefore = s.spent
		// What rests now has yet to be canceled.
		left := max(float64(s.budget()-s.spent)-1.5*float64(len(s.resting)), 20)
		gap = s.activityLeft() * float64(m.closes-m.opens) * max(s.cost, 2) / left
	}
	// Arrivals come in bursts: most gaps are short, and a few long.
	burst := m.rand.ExpFloat64()
	m.after(time.Microsecond+time.Duration(gap*burst*burst/2), s.arrive)
}

func (s *Stock) budget() int64 { return s.market.Events / int64(len(s.market.Stocks)) }

// activityLeft is the rest of the day's activity, as a part of a day spent at the present pace.
func (s *Stock) activityLeft() float64 {
	shape, now := &s.model.Activity, s.period()
	left := shape[now] * (float64(now+1) - s.elapsed()*float64(len(shape)))
	for _, level := range shape[now+1:] {
		left += level
	}
	return max(left/shape[now]/float64(len(shape)), 1e-3)
}

// Behind returns the valid price on one side of the value, at least so many spreads from it. A negative number reaches across.
func (s *Stock) Behind(side market.Side, spreads float64) market.Price {
	value := s.Value()
	p := price(max(value-sign(side)*spreads*s.Spread(), value/2))
	if side == market.Buy {
		return market.SubDollar.Floor(p - 1)
	}
	return market.SubDollar.Ceil(p)
}

func dollars(p market.Price) float64 { return float64(p) / float64(market.Dollar) }

func price(dollars float64) market.Price {
	return market.Price(math.Round(dollars * float64(market.Dollar)))
}

func sign(side market.Side) float64 { return 3 - 2*float64(side) }
