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
	in := inputs[0]
	rebuilt := guess{resting: newResting(), depth: in.depth}
	_, closes := in.date.Hours()
	var fitter stocks.Fitter
	_, err = in.read(ctx, func(float64) {}, func(now market.Time, r *row, top *market.Quote) {
		if top == nil {
			top = new(rebuilt.top(r))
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
	model, notes, err := fitter.Fit(in.symbol, in.fileName(messageFile), in.depth)
	if err != nil {
		return nil, nil, fmt.Errorf("%s: %w", in.path, err)
	}
	if in.orderbook == "" {
		notes = append(notes, fmt.Sprintf("Without %s beside %s, the spread comes from a book rebuilt from the messages, "+
			"which is rough if the levels are few.", in.fileName(orderbookFile), filepath.Base(in.path)))
	}
	return model, notes, nil
}

// guess is a book that has no orderbook file to correct it.
type guess struct {
	*resting
	depth int
	adds  int // since it was last trimmed
}

// top follows a row, and returns the likely best prices.
func (g *guess) top(r *row) market.Quote {
	if r.kind == visibleRow {
		for o := g.First(r.side); o != nil && !r.side.Reaches(r.price, o.Price()); o = g.First(r.side) {
			g.reduce(o.Data.id, o.Open())
		}
	}
	if g.follow(r, nil); r.kind == addRow {
		// A large book is trimmed less often, so that a row's cost does not grow with it.
		if g.adds++; g.adds*32 >= len(g.byID) {
			g.trim()
		}
	}
	return g.Best()
}

// trim forgets the orders beyond the file's depth, which may leave unseen.
func (g *guess) trim() {
	var beyond []*order
	for side := market.Buy; side <= market.Sell; side++ {
		levels, last := 0, market.Price(0)
		for o := range g.Orders(side) {
			if o.Price() != last {
				levels, last = levels+1, o.Price()
			}
			if levels > g.depth {
				beyond = append(beyond, o)
			}
		}
	}
	for _, o := range beyond {
		g.reduce(o.Data.id, o.Open())
	}
	g.adds = 0
}
