// Package stocks plays a seeded day of order flow on Pearl Equities, and fits
// its Model to a real day's. Package sim runs it; see docs/stocks.md.
//
// Each stock has a value that nobody sees. Members rest orders around it and
// cancel them, takers trade with those orders and move it, and an order that
// it has passed is pulled or picked off. The spread and the number of trades
// come out of that, so a Run first rehearses each stock to find the eagerness
// at which they equal the model's.
//
// Members reach the engine only through commands. The same Day gives the same
// commands on any machine of one architecture. One goroutine owns a Fitter,
// and Run works on its caller's.
package stocks

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"

	"github.com/nacre-markets/nacre/engine"
	"github.com/nacre-markets/nacre/engine/config"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// With fewer events than this a stock has no book to speak of.
const stockEventsMin = 200

// Day says what to simulate.
type Day struct {
	Date    market.Date
	Seed    uint64
	Members []config.Member
	Stocks  []Stock
	// Events is about how many the day yields. With zero, each stock is as busy as its model.
	Events int64
	// Input and Recipe become the session's.
	Input  string
	Recipe market.Recipe
	// Progress, if set, is told now and then what fraction is done.
	Progress func(fraction float64)
}

// Stock is a model and what sets this day apart from its usual one.
type Stock struct {
	*Model
	// Open is the value at the open; zero is the model's price.
	Open market.Price
	// Turbulence multiplies the volatility; zero is 1.
	Turbulence float64
	Shocks     []Shock
}

// Result is what a day came to.
type Result struct {
	Events, Trades, Shares int64
	// Closes are the stocks' last values, in the order of Day.Stocks.
	Closes []market.Price
	// Notes tell the user where the day falls short of a fitted model.
	Notes []string
}

// Run plays the day on an engine started with launch.
func Run(ctx context.Context, day Day, launch engine.Launcher) (Result, error) {
	if len(day.Stocks) == 0 {
		return Result{}, errors.New("there is no stock to list: give [[underlyings]] in the configuration, --listings or --calibrate")
	}
	events := float64(day.Events) / float64(len(day.Stocks))
	if day.Events != 0 && events < stockEventsMin {
		return Result{}, fmt.Errorf("%d stocks need at least %d events; raise --events", len(day.Stocks), stockEventsMin*len(day.Stocks))
	}
	v, err := newVenue(&day, rand.New(rand.NewPCG(day.Seed, uint64(day.Date))))
	if err != nil {
		return Result{}, err
	}
	mood := newMood(v.rand, v.slots())
	for _, s := range day.Stocks {
		tuned, err := rehearse(ctx, &day, s.Model, events)
		if err != nil {
			return Result{}, err
		}
		v.list(s, tuned, v.planDay(s, mood))
	}
	if err := v.play(ctx, launch, v.closes, day.Progress); err != nil {
		return Result{}, err
	}
	var result Result
	v.now = v.closes
	for _, s := range v.stocks {
		result.Notes = append(result.Notes, s.misses()...)
		s.setState(event.Closed)
		result.Trades += s.trades
		result.Shares += s.shares
		result.Closes = append(result.Closes, price(s.value))
	}
	result.Events = int64(v.seq)
	return result, nil
}
