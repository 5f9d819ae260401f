package lobster

import (
	"context"
	"fmt"
	"path/filepath"

	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/sim/stocks"
)

// Calibrate fits the simulator's model of a stock to a message file, and
// returns notes on what it assumed. It finds the orderbook file as Import does.
func Calibrate(ctx context.Context, path string) (*stocks.Model, []string, error) {
	inputs, err := pairUp([]string{path})
	if err != nil {
		return nil, nil, err
	}
	in, rebuilt := inputs[0], newResting()
	_, closes := in.date.Hours()
	var fitter stocks.Fitter
	_, err = in.read(ctx, func(float64) {}, func(now market.Time, r *row, top *market.Quote) {
		if top == nil {
			top = new(rebuilt.guessTop(r, in.depth))
		}
		if in.date.Trades() && now >= closes || !fitter.At(r.clock) {
			return
		}
		switch r.kind {
		case addRow:
			fitter.Add(r.id, r.side, r.price, r.qty)
		case reduceRow, deleteRow:
			fitter.Cancel(r.id, r.qty, r.kind == deleteRow)
		case visibleRow, hiddenRow:
			fitter.Trade(r.id, r.side, r.qty, r.kind == hiddenRow)
		}
		fitter.Quote(*top)
	})
	if err != nil {
		return nil, nil, err
	}
	model, notes, err := fitter.Fit(in.symbol, in.fileName(messageFile))
	if err != nil {
		return nil, nil, fmt.Errorf("%s: %w", in.path, err)
	}
	if in.orderbook == "" {
		notes = append(notes, fmt.Sprintf("Without %s beside %s, the spread comes from a book rebuilt from the messages, "+
			"which is rough if the levels are few.", in.fileName(orderbookFile), filepath.Base(in.path)))
	}
	return model, notes, nil
}

// guessTop follows a row that has no orderbook row, and returns the likely best prices.
// An order pushed beyond the file's depth may leave unseen, so it is forgotten.
func (b *resting) guessTop(r *row, depth int) market.Quote {
	if r.kind == visibleRow {
		for o := b.First(r.side); o != nil && !r.side.Reaches(r.price, o.Price()); o = b.First(r.side) {
			b.reduce(o.Data.id, o.Open())
		}
	}
	b.follow(r, nil)
	if r.kind == addRow && depth > 0 {
		var beyond []*order
		levels, last := 0, market.Price(0)
		for o := range b.Orders(r.side) {
			if o.Price() != last {
				levels, last = levels+1, o.Price()
			}
			if levels > depth {
				beyond = append(beyond, o)
			}
		}
		for _, o := range beyond {
			b.reduce(o.Data.id, o.Open())
		}
	}
	return b.Best()
}
