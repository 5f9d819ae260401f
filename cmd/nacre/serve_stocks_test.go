//go:build unix

package main

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/nacre-markets/nacre/drop/feed/subscriber"
	"github.com/nacre-markets/nacre/engine/client"
	"github.com/nacre-markets/nacre/engine/wire/eqfeed"
	"github.com/nacre-markets/nacre/engine/wire/meoeq"
)

// stockTrader is a client of Pearl Equities that trades ACME.
type stockTrader struct {
	*rig
	*client.EquitiesConn
	ctx  context.Context
	port client.Port
	acme uint32
}

// trader logs in from the start of the day. With a relay it goes through that.
func (r *rig) trader(username string, via func(addr string) string) *stockTrader {
	r.Helper()
	ports, err := client.ReadEquitiesPorts(filepath.Join(r.dir, "ready.json"))
	r.check(err)
	ctx, cancel := context.WithTimeout(r.Context(), time.Minute)
	r.Cleanup(cancel)
	s := &stockTrader{rig: r, ctx: ctx, port: ports[slices.IndexFunc(ports, func(p client.Port) bool { return p.Username == username })]}
	if via != nil {
		s.port.Addr = via(s.port.Addr)
	}
	s.EquitiesConn, err = client.DialEquities(ctx, s.port)
	r.check(err)
	r.Cleanup(func() { _ = s.Close() })
	for s.acme == 0 {
		if u := next[*meoeq.SymbolUpdate](s); meoeq.Trim(u.Ticker[:]) == "ACME" {
			s.acme = u.SymbolID
		}
	}
	return s
}

// next receives up to the next message of a type.
func next[M meoeq.Message](s *stockTrader) M {
	s.Helper()
	for {
		message, err := s.Receive(s.ctx)
		s.check(err)
		if m, ok := message.(M); ok {
			return m
		}
	}
}

func (s *stockTrader) enter(id string, instructions meoeq.Instructions, size uint32, dollars meoeq.Price, change func(*meoeq.Terms)) byte {
	s.Helper()
	terms := meoeq.Terms{
		ClientOrderID: meoeq.NewClientOrderID(id), SymbolID: s.acme, Price: dollars * 100 * meoeq.Cent, Size: size, Instructions: instructions,
		TIF: meoeq.RegularHours, Type: meoeq.Limit, Sliding: meoeq.NoSliding, Routing: meoeq.DoNotRoute, Capacity: meoeq.Agency,
	}
	if change != nil {
		change(&terms)
	}
	s.check(s.Send(&meoeq.NewOrder{MPID: meoeq.NewMPID(s.port.MPIDs[0]), Terms: terms}))
	return next[*meoeq.NewOrderResponse](s).Status
}

func (r *rig) equal(what string, got, want any) {
	r.Helper()
	if fmt.Sprint(got) != fmt.Sprint(want) {
		r.Errorf("%s: got %v, want %v", what, got, want)
	}
}

// depth recovers ACME's displayed orders twice over ESesM: by filling the gap from the day's first message, and by a refresh.
func (r *rig) depth(ctx context.Context, orders int) (filled, refreshed []string) {
	r.Helper()
	channels, err := subscriber.ReadChannels(filepath.Join(r.dir, "ready.json"))
	r.check(err)
	channel := channels[slices.IndexFunc(channels, func(c subscriber.Channel) bool { return c.Feed == "dom" && c.Engine == 1 })]
	s, err := subscriber.Listen(channel)
	r.check(err)
	defer s.Close()
	added := func(to *[]string, m subscriber.Message) {
		if o := new(eqfeed.AddOrder); o.Decode(m.Bytes) == nil {
			*to = append(*to, fmt.Sprintf("%c %d@%v", o.Side, o.Size, o.Price))
		}
	}
	for len(filled) < orders {
		m, err := s.Next(ctx)
		r.check(err)
		added(&filled, m)
	}
	values, err := s.Join(ctx)
	r.check(err)
	for _, m := range values {
		added(&refreshed, m)
	}
	return filled, refreshed
}

func TestServeTradesStocksThroughAKill(t *testing.T) {
	const flags, ops = "--background none --date 2026-03-16 --sync os", "nacre ops --venue pearl-equities "
	r := rigAt(t, "")
	venue, _ := r.serve(flags)
	maker, taker := r.trader("KILOE", nil), r.trader("MIKEE", nil)
	sell := meoeq.Sell | meoeq.SellLong
	r.equal("a reserve offer", maker.enter("r", sell|meoeq.Displayed, 1000, 100, func(t *meoeq.Terms) { t.MaxFloor = 200 }), byte(' '))
	r.equal("a hidden bid", maker.enter("h", 0, 500, 98, nil), byte(' '))
	taker.enter("b", meoeq.Displayed, 300, 100, nil)
	for _, want := range []string{"200 RC", "100 Rc"} {
		x := next[*meoeq.Execution](taker)
		r.equal("a fill", fmt.Sprint(x.Size, " ", meoeq.Trim(x.Liquidity[:])), want)
	}

	// With no background market, the other exchanges still fill what is routed to an operator's quote.
	r.run(ops + "away ACME 0 99 --ask-size 100")
	taker.enter("routed", meoeq.Displayed, 100, 99, func(t *meoeq.Terms) { t.Routing = meoeq.RouteOnce | meoeq.OrderProtection })
	r.equal("the routed fill", meoeq.Trim(next[*meoeq.Execution](taker).Liquidity[:]), "X")

	r.check(venue.Process.Kill())
	_ = venue.wait() // it was killed
	venue, _ = r.serve(flags)
	var wire *relay
	taker = r.trader("MIKEE", func(addr string) string {
		wire = r.relay(addr)
		return wire.addr
	})
	first := next[*meoeq.Execution](taker)
	r.equal("the replayed fill", first.Size, 200)
	for taker.Replaying() {
		_, err := taker.Receive(taker.ctx)
		r.check(err)
	}
	filled, refreshed := r.depth(taker.ctx, 2)
	r.equal("Depth of Market", filled, "[S 200@100.00 S 200@100.00]")
	r.equal("its refresh", refreshed, "[S 200@100.00]")

	r.run(fmt.Sprint(ops, "bust ", first.TradeID), "Busted")
	r.run("nacre ops stock ACME --bands 90,110 --short-sale-test", "bands from 90.00 to 110.00, the short-sale price test")
	r.fail("nacre ops stock ACME --bands 110,90", "must be below the upper")
	r.fail(ops+"relief 2 ACME", "pearl-options alone")
	r.fail("nacre ops --venue nyse status", "pearl-options and pearl-equities")
	r.run(ops + "kill on --firm MIKE")
	r.equal("a blocked order", taker.enter("late", meoeq.Displayed, 100, 95, nil), byte('L'))
	r.stop(venue)
	r.run(`nacre query --format csv "SELECT venue, sum(qty) FROM trades GROUP BY ALL"`, `\npearl-equities,100\n$`)
	r.run("nacre verify")

	// The member's own capture tells the same story.
	wire.save("meo.pcap", 0)
	r.run("nacre import --data mine meo.pcap")
	r.run(`nacre query --data mine --format csv "SELECT symbol, client_ref, qty, liquidity FROM fills ORDER BY seq"`, `\nACME,b,100,taker\nACME,routed,100,routed\n$`)
	r.run(`nacre query --data mine --format csv "SELECT client_ref, text FROM rejects"`, `\nlate,status L\n$`)
}

func TestCapturesOfStocksImport(t *testing.T) {
	r := rigAt(t, "")
	r.run("nacre simulate --venue pearl-equities --events 30000")
	r.run("nacre export --to pcap --feed tom,dom --out wire")
	const trades = `nacre query --format csv "SELECT symbol, count(*), sum(qty), sum(qty * price), sum(trade_id) FROM trades GROUP BY ALL ORDER BY ALL"`
	want := r.run(trades, `\nACME,\d\d`)
	for _, feed := range []string{"tom", "dom"} {
		files, _ := filepath.Glob(filepath.Join(r.dir, "wire", feed+"_*.pcap"))
		r.run("nacre import --data " + feed + " " + files[0])
		r.equal(feed, r.run(trades+" --data "+feed), want)
	}
}
