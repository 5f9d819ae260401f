package sim

import (
	"math"
	"time"

	"github.com/nacre-markets/nacre/engine"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// How trading moves a stock.
const (
	// Taking this many shares moves the price by its daily volatility.
	sharesPerVolatility = 15_000
	// A smaller imbalance than this, in shares, is absorbed.
	imbalanceMin = 500
	// Such a move carried no news, so most of it is given back after about this long.
	reboundTime, reboundPart = 75 * time.Second, 0.8
)

// stockMarket is one Pearl Equities engine that lists the options' underlyings.
// It has the options venue's members under the same ids, and no away market.
type stockMarket struct {
	world   *world
	engine  engine.Applier
	stocks  []*stock // by instrument id less one
	hedgers []*desk  // the options makers that do not quote here
	// watch, if set, hears of each order and fill.
	watch func(event.Event)
}

// stock is one class's underlying. Its price is the class's spot, which its
// makers quote around and which its trades move.
type stock struct {
	market *stockMarket
	class  *class
	id     market.InstrumentID
	state  event.State
	top    market.Quote
	// The makers' orders, and the customers' that wait.
	quotes, waiting []*stockQuote

	imbalance float64 // shares bought less shares sold by takers, since the price last moved
	pushed    float64 // the log change that trading has caused and that has yet to rebound
	pushedAt  market.Time
}

// openStocks launches the stock market beside the options venue whose session is given.
func (w *world) openStocks(options *market.Session, launch engine.Launcher) (err error) {
	m := &stockMarket{world: w}
	session := market.Session{
		Stream: market.Stream{Date: w.Date, Venue: market.PearlEquities, Engine: 1},
		Source: options.Source, Input: options.Input, Recipe: options.Recipe, Members: options.Members,
		Note:  "Simulated beside the options on these stocks. Members and prices are models, and there are no other exchanges.",
		Rules: market.Rules{PriceMax: 1_000_000 * market.Dollar},
	}
	session.Opens, session.Closes = w.Date.Hours()
	for i, c := range w.classes {
		c.stock = &stock{market: m, class: c, id: market.InstrumentID(i + 1), state: event.Closed}
		m.stocks, session.Underlyings = append(m.stocks, c.stock), append(session.Underlyings, c.symbol)
	}
	if m.engine, err = launch(session, w.now, m.observe); err != nil {
		return err
	}
	for _, s := range m.stocks {
		s.send(&event.List{ID: s.id, Instrument: market.Share(s.class.symbol)})
		w.at(session.Closes, func() { s.follow(event.Closed) })
	}
	w.stocks = m
	m.start()
	return nil
}

func (s *stock) send(command event.Command) {
	w := s.market.world
	before := w.summary.Events
	s.market.engine.Apply(w.now, command)
	s.class.spent += w.summary.Events - before
}

func (m *stockMarket) observe(e event.Event) {
	m.world.summary.Events++
	switch e := e.(type) {
	case *event.BBO:
		m.stocks[e.Instrument-1].top = e.Venue
	case *event.Executed:
		m.stocks[e.Instrument-1].executed(e)
	}
	if m.watch != nil {
		m.watch(e)
	}
}

// follow keeps the stock in the state of its options, within the regular hours.
func (s *stock) follow(state event.State) {
	w := s.market.world
	if _, closes := w.Date.Hours(); w.now >= closes {
		state = event.Closed
	}
	if state == s.state {
		return
	}
	s.state = state
	s.send(&event.SetStatus{Class: market.ClassID(s.id), State: state})
	s.requoteSoon()
}

func (s *stock) trading() bool { return s.state != event.Closed && s.class.trading() }

func (s *stock) executed(e *event.Executed) {
	w := s.market.world
	s.quoteFilled(e)
	if e.Liquidity == event.Taker {
		s.imbalance += sign(e.Side) * float64(e.Qty)
		w.after(w.jitter(stockLatency), s.giveWay)
	}
}

// giveWay moves the price with the takers, once they have taken enough.
func (s *stock) giveWay() {
	w, c := s.market.world, s.class
	if math.Abs(s.imbalance) < imbalanceMin || !s.trading() || c.postponed(s.giveWay) {
		return
	}
	change := c.volatility * s.imbalance / sharesPerVolatility
	s.pushed, s.pushedAt, s.imbalance = s.pushed+change, w.now, 0
	c.move(change, false)
	at := w.now
	w.after(w.jitter(reboundTime), func() { s.rebound(at) })
}

// rebound undoes most of what trading did to the price, unless it has been pushed again since.
func (s *stock) rebound(since market.Time) {
	if s.pushedAt != since || !s.trading() || s.class.postponed(func() { s.rebound(since) }) {
		return
	}
	change := -reboundPart * s.pushed
	s.pushed = 0
	s.class.move(change, false)
}

// moved brings the makers to a new price, which takes in half of any imbalance.
func (s *stock) moved() {
	s.imbalance /= 2
	s.requoteSoon()
}
