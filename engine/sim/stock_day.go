package sim

import (
	"context"

	"github.com/nacre-markets/nacre/engine"
	"github.com/nacre-markets/nacre/engine/sim/stocks"
)

// runStocks plays a day on Pearl Equities: the fitted stock, or else the options' underlyings.
func runStocks(ctx context.Context, day Day, launch engine.Launcher) (summary Summary, err error) {
	play := stocks.Day{Date: day.Date, Seed: day.Seed, Members: day.Config.Members, Events: day.Events, Progress: day.Progress}
	if play.Input, err = day.Input(); err != nil {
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
	result, err := stocks.Run(ctx, play, launch)
	return Summary{Events: result.Events, Trades: result.Trades, Contracts: result.Shares, Series: len(play.Stocks), Notes: result.Notes}, err
}

// underlyings gives each stock the price and the volatility that its options start from.
func underlyings(day Day) (list []stocks.Stock, err error) {
	w, err := newWorld(day, false)
	if err != nil {
		return nil, err
	}
	for _, c := range w.classes {
		list = append(list, stocks.Stock{Model: stocks.Typical(c.symbol, price(c.spot), c.volatility)})
	}
	return list, nil
}
