package lobster

import (
	"context"

	"github.com/nacre-markets/nacre/engine"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/ingest/lake"
	"github.com/nacre-markets/nacre/ingest/record"
)

// Replayed sums up how the engine matched one message file.
type Replayed struct {
	File, Symbol string
	Date         market.Date
	// Compared counts the visible executions of orders that the file added, and
	// Same those in which the engine filled that order for that size.
	Rows, Compared, Same int64
	// Already says that the lake held this replay, so nothing was stored.
	Already bool
}

// Replay matches a message file's orders in a Pearl Equities engine and records
// the result. It finds the orderbook file as Import does. After an error the
// lake is unchanged.
func Replay(ctx context.Context, l *lake.Lake, path string, o Options) (Replayed, error) {
	inputs, err := pairUp([]string{path})
	if err != nil {
		return Replayed{}, err
	}
	in, report := inputs[0], o.progress()
	if err := in.survey(ctx, report.span(0, surveyShare)); err != nil {
		return Replayed{}, err
	}
	var result score
	to := destination{lake: l, venue: market.PearlEquities, source: market.Replayed, streamsMax: market.EnginesMax, replace: o.Replace}
	placed, err := to.store(ctx, inputs, report.span(surveyShare, 1), func(txn *lake.Txn, at *placement, report progress) error {
		return record.Engines(ctx, txn, func(ctx context.Context, launch engine.Launcher) (err error) {
			result, err = match(ctx, at, report, launch)
			return err
		})
	})
	if err == nil && placed[0].already {
		result, err = match(ctx, &placed[0], report.span(surveyShare, 1), engine.Launch)
	}
	if err != nil {
		return Replayed{}, err
	}
	report(1)
	return Replayed{
		File: in.path, Symbol: in.symbol, Date: in.date,
		Rows: in.rows, Compared: result.compared, Same: result.same, Already: placed[0].already,
	}, nil
}

// match runs an input's whole session on an engine.
func match(ctx context.Context, at *placement, report progress, launch engine.Launcher) (_ score, err error) {
	session := at.session
	session.Note = at.describe() + ", matched again by Nacre's engine. The members are stand-ins, incoming orders are " +
		"inferred from executions, and hidden trades and orders that the file does not add are left out."
	session.Members = []market.Member{
		restingMember - 1:  {MPID: "REST", Firm: "Resting orders", Role: market.EEM},
		incomingMember - 1: {MPID: "TAKE", Firm: "Inferred aggressors", Role: market.EEM},
	}
	session.Rules.PriceMax = dummyPrice * priceUnit

	s := &sender{inFile: newResting(), inEngine: newResting()}
	if s.engine, err = launch(session, session.Opens, s.watch); err != nil {
		return score{}, err
	}
	s.engine.Apply(session.Opens, &event.List{ID: instrumentID, Instrument: market.Share(at.symbol)})
	s.setStatus(session.Opens, event.Open)
	if err := at.each(ctx, report, s.row); err != nil {
		return score{}, err
	}
	s.setStatus(session.Closes, event.Closed)
	return s.score, nil
}
