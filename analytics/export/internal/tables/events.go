package tables

import (
	"slices"

	"github.com/nacre-markets/nacre/analytics/export/internal/job"
	"github.com/nacre-markets/nacre/analytics/export/internal/table"
	"github.com/nacre-markets/nacre/analytics/export/internal/tape"
	"github.com/nacre-markets/nacre/engine/market"
)

func of(t table.Type, names ...string) (columns []table.Column) {
	for _, name := range names {
		columns = append(columns, table.Column{Name: name, Type: t})
	}
	return columns
}

// stamped puts the columns that stamp writes before others.
func stamped(others ...[]table.Column) []table.Column {
	return slices.Concat(of(table.Time, "ts"), of(table.Text, "venue", "symbol"), slices.Concat(others...))
}

func stamp(w *table.Writer, j *job.Job, at market.Time, in *tape.Instrument) {
	w.Time(at)
	w.Text(j.Venue)
	w.Text(in.Symbol)
}

// each is a sink that keeps nothing between events.
type each func(*tape.Event)

func (f each) event(e *tape.Event) { f(e) }
func (each) end()                  {}

func stateless(row func(*job.Job, *table.Writer, *tape.Event)) func(*job.Job, *table.Writer) sink {
	return func(j *job.Job, w *table.Writer) sink { return each(func(e *tape.Event) { row(j, w, e) }) }
}

var eventsTable = definition{
	name: "events",
	columns: stamped(of(table.Int, "seq"), of(table.Text, "kind"), of(table.Int, "order_id"), of(table.Text, "side"), of(table.Price, "price"),
		of(table.Int, "qty", "left_qty", "trade_id"), of(table.Text, "state"), of(table.Bool, "last", "inferred")),
	start: stateless(func(j *job.Job, w *table.Writer, e *tape.Event) {
		if e.Kind == tape.Quote || e.Kind == tape.Underlying {
			return
		}
		stamp(w, j, e.Time, e.Instrument)
		w.Int(int64(e.Seq))
		w.Text(e.Kind.String())
		w.IntIf(e.Kind.ChangesBook(), int64(e.Order))
		w.Text(e.Side.String())
		w.IntIf(e.Kind != tape.Status, int64(e.Price))
		w.IntIf(e.Kind != tape.Status, int64(e.Qty))
		w.IntIf(e.Kind.ChangesBook(), int64(e.Left))
		w.IntIf(e.Trade != 0, int64(e.Trade))
		w.Text(e.State.String())
		w.Bool(e.Last)
		w.Bool(e.Inferred)
		w.EndRow()
	}),
}

var quotesTable = definition{
	name: "quotes",
	columns: stamped(of(table.Int, "seq"), of(table.Price, "bid"), of(table.Int, "bid_qty"), of(table.Price, "ask"), of(table.Int, "ask_qty"),
		of(table.Price, "nbb"), of(table.Int, "nbb_qty"), of(table.Price, "nbo"), of(table.Int, "nbo_qty")),
	start: stateless(func(j *job.Job, w *table.Writer, e *tape.Event) {
		if e.Kind != tape.Quote {
			return
		}
		stamp(w, j, e.Time, e.Instrument)
		w.Int(int64(e.Seq))
		for _, q := range [...]market.Quote{e.Top.Venue, e.Top.National} {
			for side := market.Buy; side <= market.Sell; side++ {
				price, qty := q.Best(side)
				w.IntIf(qty > 0, int64(price))
				w.IntIf(qty > 0, int64(qty))
			}
		}
		w.EndRow()
	}),
}

var tradesTable = definition{
	name: "trades",
	columns: stamped(of(table.Int, "seq", "trade_id"), of(table.Text, "kind"), of(table.Price, "price"), of(table.Int, "qty"),
		of(table.Text, "aggressor_side")),
	start: stateless(func(j *job.Job, w *table.Writer, e *tape.Event) {
		if !e.Kind.Trades() && e.Kind != tape.Bust && e.Kind != tape.Correct {
			return
		}
		stamp(w, j, e.Time, e.Instrument)
		w.Int(int64(e.Seq))
		w.Int(int64(e.Trade))
		w.Text(e.Kind.String())
		w.Price(e.Price)
		w.Int(int64(e.Qty))
		if e.Side == 0 {
			w.Null()
		} else {
			w.Text(e.Side.Opposite().String())
		}
		w.EndRow()
	}),
}

var instrumentsTable = definition{
	name: "instruments",
	columns: slices.Concat(of(table.Date, "date"), of(table.Text, "venue", "symbol", "underlying", "product"), of(table.Date, "expiry"),
		of(table.Price, "strike"), of(table.Text, "put_call"), of(table.Int, "multiplier"), of(table.Text, "ticks")),
	start: func(j *job.Job, w *table.Writer) sink {
		for _, in := range j.Instruments {
			w.Date(j.Date)
			w.Text(j.Venue)
			w.Text(in.Symbol)
			w.Text(in.Underlying)
			w.Text(in.Product.String())
			w.IntIf(in.Expiry != 0, int64(in.Expiry))
			w.IntIf(in.Strike != 0, int64(in.Strike))
			w.Text(in.PutCall.String())
			w.IntIf(in.Multiplier != 0, in.Multiplier)
			w.Text(in.Ticks.String())
			w.EndRow()
		}
		return each(func(*tape.Event) {})
	},
}
