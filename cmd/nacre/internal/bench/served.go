package bench

import (
	"context"
	"errors"
	"fmt"
	"os"
	"reflect"
	"time"

	"github.com/nacre-markets/nacre/analytics"
	"github.com/nacre-markets/nacre/engine/client"
	"github.com/nacre-markets/nacre/engine/live"
	"github.com/nacre-markets/nacre/engine/sim"
	"github.com/nacre-markets/nacre/engine/wire/meo"
	"github.com/nacre-markets/nacre/ingest/lake"
	"github.com/nacre-markets/nacre/ingest/record"
	"github.com/nacre-markets/nacre/internal/monitor"
	"github.com/nacre-markets/nacre/internal/tabular"
	"github.com/nacre-markets/nacre/queries"
)

// served is a venue that runs as `nacre serve --background none` does, with the lake filling beside it.
type served struct {
	live.Options
	// trade is the client, which must leave this many orders and trades.
	trade          func(context.Context, []live.Port) ([]Result, error)
	orders, trades int64
}

func (s served) measure(ctx context.Context, o Options) ([]Result, error) {
	day, err := benchDay(o)
	if err != nil {
		return nil, err
	}
	dir, err := os.MkdirTemp("", "nacre-bench-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir)
	l, err := lake.Open(dir, queries.Views())
	if err != nil {
		return nil, err
	}
	s.Dir, s.Date, s.At, s.Background, s.FreePorts, s.Log = dir, day.Date, 10*time.Hour, sim.None, true, o.Log
	venue, err := live.Start(ctx, s.Options)
	if err != nil {
		return nil, err
	}
	filled := make(chan error, 1)
	go func() { filled <- record.Live(ctx, l, day.Date, monitor.New(o.Log), venue.Done()) }()
	results, err := s.trade(ctx, venue.Ports())
	if err = errors.Join(err, venue.Close(), <-filled); err != nil {
		return nil, err
	}
	return results, s.checkLake(ctx, l)
}

// listSeries returns the first seriesQuoted series on a port's engine.
func listSeries(ctx context.Context, p live.Port) (series []meo.SeriesUpdate, err error) {
	conn, err := client.Dial(ctx, client.Port{Addr: p.Addr, Username: p.Username, ComputerID: p.ComputerID}, client.Position{Seq: 1})
	if err != nil {
		return nil, err
	}
	defer conn.Close()
	for conn.Replaying() {
		m, err := conn.Receive(ctx)
		if err != nil {
			return nil, err
		}
		if s, ok := m.(*meo.SeriesUpdate); ok && s.Active == meo.Active && s.Restricted == meo.No {
			series = append(series, *s)
		}
	}
	if len(series) < seriesQuoted {
		return nil, fmt.Errorf("engine %d lists %d series, and the workload needs %d", p.Engine, len(series), seriesQuoted)
	}
	return series[:seriesQuoted], nil
}

// checkLake holds that all that was acknowledged was also recorded.
func (s served) checkLake(ctx context.Context, l *lake.Lake) error {
	snapshot, err := l.Snapshot(ctx)
	if err != nil {
		return err
	}
	defer snapshot.Close()
	db, err := analytics.Open(ctx, snapshot)
	if err != nil {
		return err
	}
	defer db.Close()
	var got tabular.Table
	if err := db.Query(ctx, `SELECT (SELECT count(*) FROM orders), (SELECT count(*) FROM trades)`, &got); err != nil {
		return err
	}
	if !reflect.DeepEqual(got.Rows[0], tabular.Cells(s.orders, s.trades)) {
		return fmt.Errorf("the lake does not hold the %d orders and %d trades that were acknowledged", s.orders, s.trades)
	}
	return nil
}
