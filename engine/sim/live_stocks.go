package sim

import (
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"time"

	"github.com/nacre-markets/nacre/engine"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/sim/internal/equities"
)

// LiveStocks is to Pearl Equities what Live is to Pearl Options, and has the
// same methods. Its stocks follow the options' underlyings, or wander alone
// while that Live has not been started. The two can run on different goroutines.
//
// It finds its stocks by symbol and its members by MPID in the events, so the
// caller can change the sessions' rules, members and ports. It never plays an MPID that has a port.
type LiveStocks struct {
	schedule
	market     *equities.Market
	background Background
	sessions   []market.Session
	ticker     *ticker
	rand       *rand.Rand
	started    bool
	advancing  bool
	stamp      market.Time
}

// Stocks prepares the background of Pearl Equities, on at most so many engines. Call it once, before Start.
func (l *Live) Stocks(engines int) *LiveStocks {
	w := l.world
	s := &LiveStocks{background: l.background, ticker: new(ticker), rand: w.randomFor(market.PearlEquities)}
	s.market = w.newMarket(&s.schedule, 0)
	if l.background != Full {
		s.market.Members = nil
	}
	s.sessions = w.stockSessions(&l.sessions[0], engines)
	s.ticker.prints = make([]lastPrice, len(w.classes))
	w.ticker = s.ticker
	return s
}

// Sessions returns what each engine runs under, in order. They have no ports.
func (l *LiveStocks) Sessions() []market.Session { return slices.Clone(l.sessions) }

// Listings returns the stocks that an engine should list. Their ids are unique in the venue.
func (l *LiveStocks) Listings(engine int) []event.List {
	return stockListings(l.market, &l.sessions[engine-1])
}

// Observe takes every event of every engine, replayed ones included. It sends nothing.
func (l *LiveStocks) Observe(engine int, e event.Event) {
	if l.background == None {
		return
	}
	if l.started && !l.advancing {
		l.now = max(l.now, e.Header().Time)
	}
	l.market.Observe(engine, e)
}

// Start joins the market as the events so far have left it, and may send commands.
func (l *LiveStocks) Start(now market.Time, engines []engine.Applier) {
	if l.background == None {
		return
	}
	engines = slices.Clone(engines)
	for i := range engines {
		engines[i] = stamped{&l.stamp, engines[i]}
	}
	l.now, l.stamp, l.started, l.advancing = now, now, true, true
	l.follow()
	l.market.Start(engines)
	l.wander()
	l.advancing = false
}

// Advance sends what is due, and says when to call again.
func (l *LiveStocks) Advance(now market.Time) (next market.Time) {
	if !l.started {
		return now.Add(time.Hour)
	}
	l.now, l.stamp, l.advancing = max(l.now, now.Add(-liveLagMax)), now, true
	for l.follow(); l.runNext(now + 1); {
	}
	l.advancing = false
	return l.pending.Due(now.Add(livePoll))
}

func (l *LiveStocks) follow() {
	for i, s := range l.market.Stocks {
		if p := l.ticker.last(i); p.spot != 0 && p.spot != s.Spot {
			s.Move(p.spot, p.sudden)
		}
	}
}

// wander moves the stocks that have no options to follow.
func (l *LiveStocks) wander() {
	opens, closes := l.market.Date.Hours()
	gap := liveMoveGap * time.Duration(max(len(l.market.Stocks), 2))
	l.after(gap, func() {
		for i, s := range l.market.Stocks {
			if l.ticker.last(i).spot == 0 && s.Trading() {
				s.Move(s.Spot*math.Exp(s.Volatility*math.Sqrt(float64(gap)/float64(closes-opens))*l.rand.NormFloat64()), false)
			}
		}
		l.wander()
	})
}

// ticker carries the underlyings' prices from one venue's goroutine to the other's.
type ticker struct {
	mu     sync.Mutex
	prints []lastPrice // by class index
}

type lastPrice struct {
	spot   float64
	sudden bool
}

func (t *ticker) publish(i int, p lastPrice) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.prints[i] = p
}

func (t *ticker) last(i int) lastPrice {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.prints[i]
}
