package bench

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/nacre-markets/nacre/drop"
	"github.com/nacre-markets/nacre/engine/live"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/wire/meo"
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
		rows, err := served{live.Options{NoSync: !run.sync, Outlets: drop.Serve}, run.trade, run.orders(), int64(run.bulks)}.measure(ctx, o)
		if err != nil {
			return nil, cmp.Or(ctx.Err(), err)
		}
		results = append(results, rows...)
		o.Progress(float64(i+1) / 2)
	}
	return results, nil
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
	series, err := listSeries(ctx, ports[0])
	if err != nil {
		return nil, err
	}
	var products []uint32
	for _, s := range series {
		products = append(products, s.ProductID)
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
