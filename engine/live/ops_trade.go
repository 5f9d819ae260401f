package live

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"os"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// CTD and ToM number a trade's corrections in one byte, and clients drop a number that repeats.
const correctionsMax = math.MaxUint8

// findTrade returns a standing trade's sides, with their latest price and size.
func (v *Venue) findTrade(ctx context.Context, op Op) (fills []event.Executed, err error) {
	trade := op.Trade
	unknown := fmt.Errorf("there is no trade %d on %s; `nacre query \"FROM trades\"` gives each trade_id", trade, v.Date())
	engine := int(trade % (market.EnginesMax + 1))
	if engine < 1 || engine > len(v.day.desks) {
		return nil, unknown
	}
	file, err := os.Open(v.journalPath(v.Date(), engine))
	if err != nil {
		return nil, err
	}
	defer file.Close()
	busted, corrected := false, 0
	_, err = scan(ctx, file, nil, func(e event.Event) {
		switch x, ok := e.(*event.Executed); {
		case !ok || x.Trade != trade:
		case x.Action == event.Trade:
			fills = append(fills, *x)
		case x.Action == event.Bust:
			busted = true
		default:
			corrected++ // once for each side
			for i := range fills {
				fills[i].Price, fills[i].Qty = x.Price, x.Qty
			}
		}
	})
	switch {
	case err != nil:
		return nil, err
	case len(fills) == 0:
		return nil, unknown
	case busted:
		return nil, fmt.Errorf("trade %d has been busted already", trade)
	case op.Action == "adjust" && corrected >= correctionsMax*len(fills):
		return nil, fmt.Errorf("trade %d has been adjusted %d times, which is all that drop copies and feeds can number; it can still be busted", trade, correctionsMax)
	}
	return fills, nil
}

func (a *action) amend(amend event.Amend) error {
	for _, amend.Fill = range a.fills {
		if err := refused(a.byID[amend.Fill.Instrument].class.desk.send(a.now, &amend)); err != nil {
			return err
		}
	}
	return nil
}

func (a *action) bust() error {
	if err := a.amend(event.Amend{Action: event.Bust}); err != nil {
		return err
	}
	was := a.fills[0]
	return a.say("Busted trade %d: %d %s at %s.", a.Trade, was.Qty, compact(a.byID[was.Instrument].Symbol), was.Price)
}

func (a *action) adjust() error {
	was := a.fills[0]
	s, price, qty := a.byID[was.Instrument], cmp.Or(a.Price, was.Price), cmp.Or(a.Qty, was.Qty)
	switch {
	case price == was.Price && qty == was.Qty:
		return fmt.Errorf("trade %d stands at %d at %s; give another --price or --qty", a.Trade, qty, price)
	case qty > was.Qty:
		return errors.New("an adjustment cannot add to a trade's size, as its orders may not have had that much")
	case price != was.Price:
		if err := checkPrice(price, s); err != nil {
			return err
		}
	}
	if err := checkQty(qty); err != nil {
		return err
	}
	if err := a.amend(event.Amend{Action: event.Correction, Price: price, Qty: qty}); err != nil {
		return err
	}
	return a.say("Adjusted trade %d in %s from %d at %s to %d at %s.", a.Trade, compact(s.Symbol), was.Qty, was.Price, qty, price)
}
