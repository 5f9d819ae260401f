package sim

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"time"

	"github.com/nacre-markets/nacre/engine"
	"github.com/nacre-markets/nacre/engine/sim/stocks"
)

// runFitted plays a day on Pearl Equities in the one stock that was fitted to real data.
func runFitted(ctx context.Context, day Day, launch engine.Launcher) (summary Summary, err error) {
	if day.Regime == ExpiryDay {
		return summary, fmt.Errorf("the %s regime is about options; leave out --calibrate", ExpiryDay)
	}
	play := stocks.Day{Date: day.Date, Seed: day.Seed, Members: day.Config.Members, Events: day.Events, Progress: day.Progress}
	if play.Input, err = day.Input(); err != nil {
		return summary, err
	}
	if play.Recipe, err = day.recipe(); err != nil {
		return summary, err
	}
	day.Events = cmp.Or(day.Events, eventsMin)
	if err = day.check(); err != nil {
		return summary, err
	}
	m := day.Stock
	opened := day.overnight(m.Symbol, dollars(m.Price), m.Volatility)
	turbulence := day.Regime.scale() * math.Exp(opened.Mood)
	play.Stocks = []stocks.Stock{{Model: m, Open: price(opened.Price), Turbulence: turbulence, Shocks: day.shocks(m.Symbol, m.Volatility)}}
	result, err := stocks.Run(ctx, play, launch)
	if err != nil {
		return summary, err
	}
	closed := day.newClose(play.Input)
	closed.Underlyings[m.Symbol] = opened.closedAt(dollars(result.Closes[0]), m.Volatility*turbulence)
	return Summary{Events: result.Events, Trades: result.Trades, Contracts: result.Shares, Series: len(play.Stocks), Notes: result.Notes, Close: closed}, nil
}

// shocks is what the regime does to a stock within the day.
func (d *Day) shocks(symbol string, daily float64) []stocks.Shock {
	opens, _ := d.Date.Hours()
	random := d.randomFor(symbol)
	switch {
	case d.Date != d.regimeDate():
	case d.Regime == EarningsGap && d.Previous == nil:
		return []stocks.Shock{{At: time.Duration(d.partWay(earningsHalt) - opens), Halt: pauseTime, Change: surprise(random) * daily}}
	case d.Regime == FlashCrash:
		at, over, fall := time.Duration(d.partWay(crashStarts)-opens), fallSteps*fallGap, crashDepth(random, daily)
		return []stocks.Shock{
			{At: at, Over: over, Halt: pauseTime, Change: -fall},
			{At: at + over + pauseTime, Over: riseSteps * riseGap, Change: recoveredPart * fall},
		}
	}
	return nil
}
