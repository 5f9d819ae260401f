package bench

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"reflect"
	"slices"
	"time"

	"github.com/nacre-markets/nacre/analytics"
	"github.com/nacre-markets/nacre/engine/client"
	"github.com/nacre-markets/nacre/engine/live"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/sim"
	"github.com/nacre-markets/nacre/engine/wire/meo"
	"github.com/nacre-markets/nacre/ingest/lake"
	"github.com/nacre-markets/nacre/ingest/record"
	"github.com/nacre-markets/nacre/internal/monitor"
	"github.com/nacre-markets/nacre/internal/tabular"
	"github.com/nacre-markets/nacre/queries"
)

// meoRun is one venue's share of the benchmark.
type meoRun struct {
	suffix       string // of its rows' names
	sync         bool
	bulks, turns int
}

// The venue and the echo take turns at this many round trips, so that a slow spell on the machine favors neither.
const tripsPerTurn = 50

func overMEO(ctx context.Context, o Options) (results []Result, err error) {
	// With --events at its default, 5 million orders and 20,000 round trips. Waiting for the disk gets fewer.
	bulks, turns := max(int(o.Events/meo.MaxUnits), 200), min(max(int(o.Events/12_500), 20), 400)
	for i, run := range []meoRun{{"", false, bulks, turns}, {"_sync_always", true, bulks / 10, turns / 20}} {
		rows, err := run.serve(ctx, o)
		if err != nil {
			return nil, cmp.Or(ctx.Err(), err)
		}
		results = append(results, rows...)
		o.Progress(float64(i+1) / 2)
	}
	return results, nil
}

// serve measures a venue that runs as `nacre serve --background none` does, with the lake filling beside it.
func (r meoRun) serve(ctx context.Context, o Options) ([]Result, error) {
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
	venue, err := live.Start(ctx, live.Options{
		Dir: dir, Date: day.Date, At: 10 * time.Hour, Background: sim.None, FreePorts: true, NoSync: !r.sync, Log: o.Log,
	})
	if err != nil {
		return nil, err
	}
	filled := make(chan error, 1)
	go func() { filled <- record.Live(ctx, l, day.Date, monitor.New(o.Log), venue.Done()) }()
	results, err := r.trade(ctx, venue.Ports())
	if err = errors.Join(err, venue.Close(), <-filled); err != nil {
		return nil, err
	}
	return results, r.checkLake(ctx, l)
}

func (r meoRun) orders() int64 { return int64(r.bulks*meo.MaxUnits + r.turns*tripsPerTurn) }

func (r meoRun) trade(ctx context.Context, ports []live.Port) ([]Result, error) {
	ctx, hangUp := context.WithCancel(ctx)
	defer hangUp()
	// An EEM's MPIDs can trade with each other, so one port is enough. Another firm's finds the series.
	i := slices.IndexFunc(ports, func(p live.Port) bool { return p.Role == market.EEM && len(p.MPIDs) > 1 })
	if i <= 0 {
		return nil, errors.New("the sample firms include no EEM with two MPIDs")
	}
	port := ports[i]
	products, err := listSeries(ctx, ports[0])
	if err != nil {
		return nil, err
	}
	echo, err := dialEcho(ctx, newWorkload(port.MPIDs[0], port.MPIDs[1], products))
	if err != nil {
		return nil, err
	}
	rate := Result{Name: "meo" + r.suffix, Baseline: "loopback echo"}
	orders := float64(r.bulks * meo.MaxUnits)
	for range 3 {
		seconds, _, err := measure(func() error { return echo.exchange(&echo.bulks, r.bulks) })
		if err != nil {
			return nil, err
		}
		rate.BaselineRate = max(rate.BaselineRate, orders/seconds)
	}

	// From here the line is never idle, so it needs no heartbeats.
	var heard tally
	venue, err := dial(ctx, port.Addr, newWorkload(port.MPIDs[0], port.MPIDs[1], products), heard.answers)
	if err != nil {
		return nil, err
	}
	if err := venue.logIn(port); err != nil {
		return nil, err
	}
	trip, err := r.timeRoundTrips(venue, echo)
	if err != nil {
		return nil, err
	}
	seconds, allocs, err := measure(func() error { return venue.exchange(&venue.bulks, r.bulks) })
	if err != nil {
		return nil, err
	}
	if heard.accepted != r.orders() || heard.copies != r.orders() || heard.executions != 2*int64(r.bulks) {
		return nil, fmt.Errorf("%d orders and %d trades brought %d acceptances, %d order notifications and %d executions",
			r.orders(), r.bulks, heard.accepted, heard.copies, heard.executions)
	}
	rate.Rate, rate.Allocs = orders/seconds, new(allocs/orders)
	return []Result{rate, trip}, nil
}

func (r meoRun) timeRoundTrips(venue, echo *line) (_ Result, err error) {
	var ours, bare []float64
	for range r.turns {
		if ours, err = venue.roundTrips(ours, tripsPerTurn); err != nil {
			return Result{}, err
		}
		if bare, err = echo.roundTrips(bare, tripsPerTurn); err != nil {
			return Result{}, err
		}
	}
	slices.Sort(ours)
	slices.Sort(bare)
	median, p99 := len(ours)/2, len(ours)*99/100
	return Result{
		Name: "meo_round_trip" + r.suffix, Rate: 1e6 / ours[median], Baseline: "loopback echo", BaselineRate: 1e6 / bare[median],
		MedianUS: &ours[median], P99US: &ours[p99], BaselineMedianUS: &bare[median], BaselineP99US: &bare[p99],
	}, nil
}

// listSeries returns the product ids of the first seriesQuoted series on a port's engine.
func listSeries(ctx context.Context, p live.Port) (products []uint32, err error) {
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
			products = append(products, s.ProductID)
		}
	}
	if len(products) < seriesQuoted {
		return nil, fmt.Errorf("engine %d lists %d series, and the workload needs %d", p.Engine, len(products), seriesQuoted)
	}
	return products[:seriesQuoted], nil
}

// checkLake holds that all that was acknowledged was also recorded.
func (r meoRun) checkLake(ctx context.Context, l *lake.Lake) error {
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
	if !reflect.DeepEqual(got.Rows[0], tabular.Cells(r.orders(), int64(r.bulks))) {
		return fmt.Errorf("the lake does not hold the %d orders and %d trades that were acknowledged", r.orders(), r.bulks)
	}
	return nil
}
