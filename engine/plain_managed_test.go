package engine_test

import (
	"cmp"
	"slices"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

func (o *plainOrder) booked() market.Price { return cmp.Or(o.locks, o.Price) }

// shown relies on the twin's prices staying below $3.
func (o *plainOrder) shown() market.Price {
	switch {
	case o.locks == 0:
		return o.Price
	case scenarioSeries[o.Instrument-1] == "XYZ":
		return o.locks - cost(o.Side, 5*market.Cent)
	}
	return o.locks - cost(o.Side, market.Cent)
}

func (p *plain) awayFacing(o *plainOrder) market.Price {
	if o.Side == market.Sell {
		return p.away[o.Instrument].Bid
	}
	return p.away[o.Instrument].Ask
}

func (p *plain) emitPlace(o *plainOrder) {
	p.emit(&event.Repriced{Member: o.Member, Instrument: o.Instrument, Order: o.id, Side: o.Side, Price: o.booked(), Shown: o.shown(), Open: o.open})
}

func (p *plain) reprice(id market.InstrumentID) {
	moving := slices.DeleteFunc(slices.Clone(p.live), func(o *plainOrder) bool {
		return o.Instrument != id || o.locks == 0 || o.locks == p.awayFacing(o)
	})
	slices.SortFunc(moving, func(a, b *plainOrder) int { return a.arrived - b.arrived })
	// One that is already booked at its limit, and is now free to show it, keeps its place.
	moving = slices.DeleteFunc(moving, func(o *plainOrder) bool {
		away := p.awayFacing(o)
		stays := o.locks == o.Price && (away == 0 || cost(o.Side, away) > cost(o.Side, o.Price))
		if stays {
			o.locks = 0
			p.emitPlace(o)
		}
		return stays
	})
	for _, o := range moving {
		o.queued, o.locks = 0, 0
	}
	for _, o := range moving {
		if p.match(o); o.open > 0 && o.locks == 0 {
			p.emitPlace(o)
		}
	}
}
