package stocks

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"time"

	"github.com/nacre-markets/nacre/engine"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/sim/internal/agenda"
)

const priceMax = 1_000_000 * market.Dollar

// venue is one engine's day in progress, or a rehearsal of one.
type venue struct {
	cast
	day           *Day
	rand          *rand.Rand
	engine        engine.Applier
	stocks        []*stock // by instrument id less one
	pending       agenda.Agenda
	now           market.Time
	opens, closes market.Time
	seq           uint64 // of the latest event
	// refused is the first reject. Members send only what is valid, so one means that their books are wrong.
	refused error

	// factor is what all stocks have in common: a random walk with a variance of 1 a second.
	factor   float64
	factorAt market.Time
}

func newVenue(day *Day, r *rand.Rand) (v *venue, err error) {
	v = &venue{day: day, rand: r}
	v.opens, v.closes = day.Date.Hours()
	v.now, v.factorAt = v.opens.Add(-time.Hour), v.opens
	v.cast, err = newCast(day.Members)
	return v, err
}

func (v *venue) slots() int { return int(time.Duration(v.closes-v.opens) / slotTime) }

// dayPart is less than 1 on a day that closes early.
func (v *venue) dayPart() float64 { return float64(v.closes-v.opens) / float64(dayLength) }

func (v *venue) chance(p float64) bool { return v.rand.Float64() < p }

func (v *venue) after(seconds float64, do func()) {
	v.pending.Add(v.now.Add(time.Duration(seconds*float64(time.Second))), do)
}

func (v *venue) factorNow() float64 {
	v.factor += math.Sqrt(time.Duration(v.now-v.factorAt).Seconds()) * v.rand.NormFloat64()
	v.factorAt = v.now
	return v.factor
}

func (v *venue) session() market.Session {
	session := market.Session{
		Stream: market.Stream{Date: v.day.Date, Venue: market.PearlEquities, Engine: 1},
		Source: market.Simulated, Input: v.day.Input, Recipe: v.day.Recipe, Opens: v.opens, Closes: v.closes,
		Rules: market.Rules{PriceMax: priceMax},
		Note: fmt.Sprintf("Simulated with seed %d. Members and prices are models, and there are no other exchanges, "+
			"auctions, hidden orders or fees.", v.day.Seed),
	}
	for _, m := range v.day.Members {
		session.Members = append(session.Members, m.Member)
	}
	for _, s := range v.stocks {
		if session.Underlyings = append(session.Underlyings, s.Symbol); s.Source != "" {
			session.Note += fmt.Sprintf(" The model of %s is fitted to %s; none of these orders is real.", s.Symbol, s.Source)
		}
	}
	return session
}

// play opens the stocks and trades them until end.
func (v *venue) play(ctx context.Context, launch engine.Launcher, end market.Time, progress func(float64)) (err error) {
	if v.engine, err = launch(v.session(), v.now, v.observe); err != nil {
		return err
	}
	for _, s := range v.stocks {
		s.send(&event.List{ID: s.id, Instrument: market.Share(s.Symbol)})
	}
	v.now = v.opens
	for _, s := range v.stocks {
		s.setState(event.Open)
	}
	for _, s := range v.stocks {
		s.start()
	}
	for step := 0; v.refused == nil; step++ {
		at, do := v.pending.Next(end)
		if do == nil {
			return nil
		}
		v.now = max(v.now, at)
		if do(); step%1024 != 0 {
			continue
		}
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		if progress != nil {
			progress(float64(v.now-v.opens) / float64(end-v.opens))
		}
	}
	return v.refused
}

func (v *venue) observe(e event.Event) {
	switch e := e.(type) {
	case *event.Executed:
		v.stocks[e.Instrument-1].executed(e)
	case *event.BBO:
		v.stocks[e.Instrument-1].spreads.quote(time.Duration(v.now-v.opens), e.Venue)
	case *event.Canceled:
		v.stocks[e.Instrument-1].cancels++
	case *event.Rejected:
		v.refused = fmt.Errorf("the venue refused a simulated member's request (%s); check the prices in the configuration", e.Reason)
	}
	v.seq = e.Header().Seq
}
