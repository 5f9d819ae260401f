package lobster

import (
	"context"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/ingest/lake"
	"github.com/nacre-markets/nacre/ingest/record"
)

const nasdaq = "nasdaq"

// A stream's trade ids begin with its number, and all stay below 2^53, where
// spreadsheets and JavaScript start to round.
const (
	idsPerStream = 10_000_000_000
	importsMax   = 1<<53/idsPerStream - 1
)

// Imported sums up one message file.
type Imported struct {
	File, Symbol string
	Date         market.Date
	// Trades and Shares cover visible, hidden and auction executions.
	Rows, Trades, Shares int64
	// Already says that the data was in the lake, or earlier in the same call.
	Already bool
	// Quotes is "orderbook file" or "rebuilt".
	Quotes string
}

// Import records message files as they happened, under the venue "nasdaq".
// Quotes come from a file's orderbook file if that is among the paths or lies
// alongside, and are otherwise rebuilt. After an error the lake is unchanged.
func Import(ctx context.Context, l *lake.Lake, paths []string, o Options) ([]Imported, error) {
	inputs, err := pairUp(paths)
	if err != nil {
		return nil, err
	}
	report := o.progress()
	for i, in := range inputs {
		if err := in.survey(ctx, report.span(0, surveyShare).piece(i, len(inputs))); err != nil {
			return nil, err
		}
	}
	to := destination{lake: l, venue: nasdaq, source: market.Imported, streamsMax: importsMax, replace: o.Replace}
	placed, err := to.store(ctx, inputs, report.span(surveyShare, 1), func(txn *lake.Txn, at *placement, report progress) error {
		return record.Events(txn, at.session.Stream, func(emit event.Sink) error { return transcribe(ctx, at, report, emit) })
	})
	if err != nil {
		return nil, err
	}
	imported := make([]Imported, len(placed))
	for i, at := range placed {
		imported[i] = Imported{
			File: at.path, Symbol: at.symbol, Date: at.date,
			Rows: at.rows, Trades: at.trades, Shares: at.shares, Already: at.already, Quotes: "rebuilt",
		}
		if at.orderbook != "" {
			imported[i].Quotes = "orderbook file"
		}
	}
	report(1)
	return imported, nil
}

// transcribe emits an input's whole stream.
func transcribe(ctx context.Context, at *placement, report progress, emit event.Sink) error {
	session, quotes := at.session, "Quotes come from its orderbook file."
	if at.orderbook == "" {
		quotes = "Quotes are rebuilt from the messages, without the orderbook file, and so are approximate."
	}
	session.Note = at.describe() + ". " + quotes
	head := event.Head{Time: session.Opens}
	emit(&event.Start{Head: head, Session: session})
	emit(&event.Listed{Head: head, ID: instrumentID, Instrument: market.Share(at.symbol)})
	t := transcriber{emit: emit, known: newResting(), lastTrade: uint64(session.Engine) * idsPerStream}
	return at.each(ctx, report, t.row)
}

// transcriber turns rows into events.
type transcriber struct {
	emit      event.Sink
	known     *resting
	top       market.Quote // as last emitted
	lastTrade uint64
}

func (t *transcriber) row(now market.Time, r *row, top *market.Quote) {
	head := event.Head{Time: now}
	switch {
	case r.kind == addRow:
		t.emit(&event.Accepted{
			Head: head, Instrument: instrumentID, Order: event.OrderID(r.id), Open: r.qty,
			Terms: event.Terms{Side: r.side, Price: r.price, Qty: r.qty, Type: event.Limit, TIF: event.Day},
		})
	case r.kind == reduceRow, r.kind == deleteRow:
		t.emit(&event.Canceled{
			Head: head, Instrument: instrumentID, Order: event.OrderID(r.id),
			Side: r.side, Price: r.price, Qty: r.qty, Reason: event.ByMember,
		})
	case r.kind == haltRow:
		t.emit(&event.Status{Head: head, Class: classID, State: r.state})
	case r.trades():
		t.execute(head, r)
	}
	t.known.follow(r, top)
	after := t.known.Best()
	if top != nil {
		after = *top
	}
	if after != t.top {
		t.top = after
		t.emit(&event.BBO{Head: head, Instrument: instrumentID, Top: event.Top{Venue: after}})
	}
}

// execute emits the resting side of a trade, which is all that a file shows.
func (t *transcriber) execute(head event.Head, r *row) {
	t.lastTrade++
	x := event.Executed{
		Head: head, Instrument: instrumentID, Order: event.OrderID(r.id), Trade: t.lastTrade, Exec: t.lastTrade,
		Action: event.Trade, Side: r.side, Price: r.price, Qty: r.qty,
		Liquidity: event.Maker, Hidden: r.kind == hiddenRow, AtTrade: event.Top{Venue: t.top},
	}
	if r.kind == crossRow {
		x.Liquidity = event.Auction
	}
	if o := t.known.byID[r.id]; o != nil && r.kind == visibleRow {
		x.OrderQty = o.Data.entered
	}
	t.emit(&x)
}
