package tables

import (
	"math"

	"github.com/nacre-markets/nacre/analytics/export/internal/job"
	"github.com/nacre-markets/nacre/analytics/export/internal/table"
	"github.com/nacre-markets/nacre/analytics/export/internal/tape"
	"github.com/nacre-markets/nacre/engine/market"
)

// A snapshot has a row for each level, so that the columns are the same at any depth.
var depthTable = definition{
	name: "depth",
	columns: stamped(of(table.Int, "snapshot", "level"), of(table.Price, "bid"), of(table.Int, "bid_qty", "bid_orders"),
		of(table.Price, "ask"), of(table.Int, "ask_qty", "ask_orders")),
	start: func(j *job.Job, w *table.Writer) sink {
		d := &depth{job: j, w: w, levels: j.Depth, books: make([]watched, len(j.Instruments))}
		if d.levels == job.FullDepth {
			d.levels = math.MaxInt
		}
		return d
	},
}

// depth takes a snapshot of each book that has changed: after every run of
// events, or with an interval at the next whole multiple of it from the opening.
type depth struct {
	job     *job.Job
	w       *table.Writer
	levels  int
	books   []watched
	changed []*tape.Instrument
	due     market.Time // when those are to be taken
	taken   int64
}

type watched struct {
	tape.Book
	changed bool
}

func (d *depth) event(e *tape.Event) {
	if e.Time > d.due {
		d.end()
	}
	if e.Instrument == nil {
		return
	}
	b, interval := &d.books[e.Instrument.Index], market.Time(d.job.Interval)
	if _, rank := b.Apply(e); 0 <= rank && rank < d.levels && !b.changed {
		if b.changed = true; interval > 0 {
			d.changed, d.due = append(d.changed, e.Instrument), e.Time+((d.job.Opens-e.Time)%interval+interval)%interval
		}
	}
	if interval == 0 && e.Last && b.changed {
		d.snapshot(e.Time, e.Instrument)
	}
}

func (d *depth) end() {
	for _, in := range d.changed {
		d.snapshot(d.due, in)
	}
	d.changed = d.changed[:0]
}

// snapshot gives an empty book one row of nulls, so that it can be told from one that has not changed.
func (d *depth) snapshot(at market.Time, in *tape.Instrument) {
	b, w := &d.books[in.Index], d.w
	b.changed = false
	d.taken++
	for rank := range min(d.levels, max(b.Depth(market.Buy), b.Depth(market.Sell), 1)) {
		stamp(w, d.job, at, in)
		w.Int(d.taken)
		w.Int(int64(rank + 1))
		for side := market.Buy; side <= market.Sell; side++ {
			l := b.Level(side, rank)
			w.IntIf(l.Qty > 0, int64(l.Price))
			w.IntIf(l.Qty > 0, int64(l.Qty))
			w.IntIf(l.Qty > 0, l.Orders)
		}
		w.EndRow()
	}
}
