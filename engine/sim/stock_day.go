package sim

import (
	"context"
	"fmt"
	"math"
	"time"

	"github.com/nacre-markets/nacre/engine"
	"github.com/nacre-markets/nacre/engine/sim/stocks"
)

// runStocks plays a day on Pearl Equities: the fitted stock, or else the options' underlyings.
func runStocks(ctx context.Context, day Day, launch engine.Launcher) (summary Summary, err error) {
	if day.Regime == ExpiryDay {
		return summary, fmt.Errorf("the %s regime is about options; leave out --venue", ExpiryDay)
	}
	play := stocks.Day{Date: day.Date, Seed: day.Seed, Members: day.Config.Members, Events: day.Events, Progress: day.Progress}
	if play.Input, err = day.Input(); err != nil {
		return summary, err
	}
	if play.Recipe, err = day.recipe(); err != nil {
		return summary, err
	}
	if day.Stock != nil {
		if day.Events == 0 {
			day.Events = eventsMin
		}
		play.Stocks, err = []stocks.Stock{{Model: day.Stock}}, day.check()
	} else {
		play.Stocks, err = underlyings(day)
	}
	if err != nil {
		return summary, err
	}
	opened := make([]Carried, len(play.Stocks))
	for i := range play.Stocks {
		s := &play.Stocks[i]
		opened[i] = day.overnight(s.Symbol, dollars(s.Price), s.Volatility)
		s.Open, s.Turbulence = price(opened[i].Price), day.Regime.scale()*math.Exp(opened[i].Mood)
		s.Shocks = day.shocks(s.Symbol, s.Volatility)
	}
	result, err := stocks.Run(ctx, play, launch)
	if err != nil {
		return summary, err
	}
	closed := day.newClose(play.Input)
	for i, s := range play.Stocks {
		closed.Underlyings[s.Symbol] = opened[i].closedAt(dollars(result.Closes[i]), s.Volatility*s.Turbulence)
	}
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

// underlyings gives each stock the price and the volatility that its options start from.
func underlyings(day Day) (list []stocks.Stock, err error) {
	w, err := newWorld(day, false)
	if err != nil {
		return nil, err
	}
	for _, c := range w.classes {
		list = append(list, stocks.Stock{Model: stocks.Typical(c.symbol, price(c.spot), c.surface.volatility/math.Sqrt(tradingDays))})
	}
	return list, nil
}
