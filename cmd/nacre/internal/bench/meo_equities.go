package bench

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/nacre-markets/nacre/drop"
	"github.com/nacre-markets/nacre/engine/client"
	"github.com/nacre-markets/nacre/engine/live"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/wire/meoeq"
	"github.com/nacre-markets/nacre/engine/wire/sesm"
)

// A burst is written at once, in one stock. It enters bids, modifies each, sells
// to the best and cancels the rest. The cancels are not counted as orders.
const (
	bidsPerBurst     = 12
	ordersPerBurst   = 2*bidsPerBurst + 1
	requestsPerBurst = ordersPerBurst + bidsPerBurst - 1
)

// bursts is how many a run sends.
type bursts int

func overEquitiesMEO(ctx context.Context, o Options) ([]Result, error) {
	n := bursts(max(o.Events/ordersPerBurst, 100))
	results, err := served{live.Options{Equities: true, NoSync: true, Outlets: drop.Serve}, n.trade, int64(n) * ordersPerBurst, int64(n)}.measure(ctx, o)
	if err != nil {
		return nil, cmp.Or(ctx.Err(), err)
	}
	return results, nil
}

func (n bursts) trade(ctx context.Context, ports []live.Port) ([]Result, error) {
	ctx, hangUp := context.WithCancel(ctx)
	defer hangUp()
	ports = slices.DeleteFunc(ports, func(p live.Port) bool {
		return p.Venue != market.PearlEquities || p.Type != market.PortFull || p.Backup
	})
	if len(ports) < 2 {
		return nil, errors.New("the sample firms have too few ports on Pearl Equities")
	}
	port := ports[0]
	stocks, err := listStocks(ctx, ports[1])
	if err != nil {
		return nil, err
	}
	w := new(workload)
	for _, id := range stocks {
		w.bulks.packets = append(w.bulks.packets, burst(meoeq.NewMPID(port.MPIDs[0]), id))
	}
	echo, err := dialEcho(ctx, w)
	if err != nil {
		return nil, err
	}
	echoed := 0
	echo.answers = func(sesm.Packet) (bool, error) { echoed++; return echoed%requestsPerBurst == 0, nil }
	rate, orders := Result{Name: "meo-equities", Baseline: "loopback echo"}, float64(n)*ordersPerBurst
	for range 3 {
		seconds, _, err := measure(func() error { return echo.exchange(&w.bulks, int(n)) })
		if err != nil {
			return nil, err
		}
		rate.BaselineRate = max(rate.BaselineRate, orders/seconds)
	}

	var heard stockTally
	venue, err := dial(ctx, port.Addr, w, heard.answers)
	if err != nil {
		return nil, err
	}
	login := sesm.ExtendedLogin{
		Version: sesm.ExtendedVersion, Username: port.Username, ComputerID: port.ComputerID, AppProtocol: port.AppProtocol,
		Engines: make([]sesm.Position, port.Engines),
	}
	if _, err := venue.Write(login.Append(nil)); err != nil {
		return nil, err
	}
	seconds, allocs, err := measure(func() error { return venue.exchange(&w.bulks, int(n)) })
	if err != nil {
		return nil, err
	}
	if heard.executions != 2*int(n) {
		return nil, fmt.Errorf("%d trades brought %d executions", n, heard.executions)
	}
	rate.Rate, rate.Allocs = orders/seconds, new(allocs/orders)
	return []Result{rate}, nil
}

// listStocks returns the ids of all but test symbols, which are throttled.
func listStocks(ctx context.Context, p live.Port) (ids []uint32, err error) {
	conn, err := client.DialEquities(ctx, client.Port{Addr: p.Addr, Username: p.Username, ComputerID: p.ComputerID, Engines: p.Engines})
	if err != nil {
		return nil, err
	}
	defer conn.Close()
	for conn.Replaying() {
		m, err := conn.Receive(ctx)
		if err != nil {
			return nil, err
		}
		if s, ok := m.(*meoeq.SymbolUpdate); ok && s.Test == meoeq.No {
			ids = append(ids, s.SymbolID)
		}
	}
	if len(ids) == 0 {
		return nil, errors.New("the venue lists no stock")
	}
	return ids, nil
}

// burst leaves nothing open, so its ids can be used again.
func burst(mpid meoeq.MPID, symbol uint32) (packets []byte) {
	const best = 10_000 * meoeq.Cent
	add := func(m meoeq.Message) { packets = sesm.End(m.Append(sesm.BeginUnsequenced(packets)), len(packets)) }
	id := func(step string, i meoeq.Price) meoeq.ClientOrderID {
		return meoeq.NewClientOrderID(fmt.Sprint(step, uint64(i)))
	}
	o := &meoeq.NewOrder{MPID: mpid, Terms: meoeq.Terms{
		SymbolID: symbol, Size: 100, Instructions: meoeq.Displayed, TIF: meoeq.RegularHours, Type: meoeq.Limit,
		Sliding: meoeq.NoSliding, Routing: meoeq.DoNotRoute, Capacity: meoeq.Principal,
	}}
	for i := range meoeq.Price(bidsPerBurst) {
		o.ClientOrderID, o.Price = id("new", i), best-(i+1)*meoeq.Cent
		add(o)
	}
	for i := range meoeq.Price(bidsPerBurst) {
		add(&meoeq.Modify{MPID: mpid, ClientOrderID: id("moved", i), OriginalID: id("new", i), SymbolID: symbol, Price: best - i*meoeq.Cent, Size: 100})
	}
	o.ClientOrderID, o.Price, o.TIF, o.Instructions = id("sell", 0), best, meoeq.IOC, meoeq.Sell|meoeq.SellLong
	add(o)
	for i := meoeq.Price(1); i < bidsPerBurst; i++ {
		add(&meoeq.Cancel{MPID: mpid, ClientOrderID: id("cancel", i), OriginalID: id("moved", i), SymbolID: symbol})
	}
	return packets
}

// stockTally counts successful responses. A refusal is unsequenced, and fails the run.
type stockTally struct{ responses, executions int }

// answers reports whether a packet is the last response to a burst.
func (t *stockTally) answers(p sesm.Packet) (bool, error) {
	if p.Type == sesm.TypeServerHeartbeat || p.Type == sesm.TypeExtendedLoginResponse {
		return false, nil
	}
	var s sesm.ExtendedSequenced
	if p.Type != sesm.TypeExtendedSequenced || s.Decode(p.Body) != nil {
		return false, fmt.Errorf("the venue sent an unexpected packet of type %q: %q", p.Type, p.Body)
	}
	switch meoeq.TypeOf(s.Message) {
	case meoeq.TypeExecution:
		t.executions++
	case meoeq.TypeNewOrderResponse, meoeq.TypeModifyResponse, meoeq.TypeCancelResponse:
		t.responses++
		return t.responses%requestsPerBurst == 0, nil
	}
	return false, nil
}
