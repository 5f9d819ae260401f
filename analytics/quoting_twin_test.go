package analytics_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/nacre-markets/nacre/analytics"
	"github.com/nacre-markets/nacre/engine/config"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/sim"
	"github.com/nacre-markets/nacre/ingest/lake"
	"github.com/nacre-markets/nacre/ingest/record"
	"github.com/nacre-markets/nacre/internal/tabular"
	"github.com/nacre-markets/nacre/queries"
)

// Every stored row that bears on quoting, in order, with prices in cents.
const quotingTape = `SELECT what, underlying, symbol, mpid, word, epoch_ns(ts), order_id, (a * 100)::BIGINT, (b * 100)::BIGINT, qty FROM (
	SELECT 'order' AS what, engine, seq, ts, underlying, symbol, mpid, side AS word, order_id, price AS a, NULL AS b, qty FROM orders
	WHERE origin = 'market_maker' AND tif <> 'ioc' AND coalesce(instructions, '') NOT SIMILAR TO '.*(hidden|iso).*'
	UNION ALL BY NAME SELECT 'less' AS what, * FROM cancels
	UNION ALL BY NAME SELECT 'less' AS what, * FROM executions WHERE action = 'trade'
	UNION ALL BY NAME SELECT 'reprice' AS what, *, display_price AS a FROM reprices
	UNION ALL BY NAME SELECT 'nbbo' AS what, *, nbb AS a, nbo AS b FROM bbo
	UNION ALL BY NAME SELECT 'status' AS what, *, state AS word FROM status WHERE symbol IS NULL
) ORDER BY engine, seq`

type plainOrder struct {
	side       string
	cents, qty int64
}

// plainBook is one maker's orders in a series, and its nanoseconds up to since.
type plainBook struct {
	symbol, class                            string
	orders                                   map[int64]*plainOrder
	since, twoSided, atBid, atOffer, atBoth  int64
	centsTimesNs, bidsTimesNs, offersTimesNs int64
}

func (b *plainBook) best(side string) (cents, qty int64) {
	for _, o := range b.orders {
		switch {
		case o.side != side || o.cents == 0:
		case o.cents == cents:
			qty += o.qty
		case qty == 0 || o.cents > cents == (side == "buy"):
			cents, qty = o.cents, o.qty
		}
	}
	return cents, qty
}

func (b *plainBook) pass(ns int64, nbbo [2]int64) {
	bid, bids := b.best("buy")
	offer, offers := b.best("sell")
	atBid, atOffer := bids > 0 && bid == nbbo[0], offers > 0 && offer == nbbo[1]
	if atBid {
		b.atBid += ns
	}
	if atOffer {
		b.atOffer += ns
	}
	if atBid && atOffer {
		b.atBoth += ns
	}
	if bids > 0 && offers > 0 {
		b.twoSided += ns
		b.centsTimesNs += (offer - bid) * ns
		b.bidsTimesNs += bids * ns
		b.offersTimesNs += offers * ns
	}
}

// compareWithPlainQuoting keeps each maker's orders one event at a time, and adds up what it showed between events.
func compareWithPlainQuoting(t *testing.T, snapshot *lake.Snapshot) {
	t.Helper()
	db := must(analytics.Open(t.Context(), snapshot))
	defer db.Close()
	var tape tabular.Table
	must(0, db.Query(t.Context(), quotingTape, &tape))
	books, bookOf := map[string]*plainBook{}, map[int64]*plainBook{}
	affected := map[string][]*plainBook{} // by symbol and by class
	open, nbbo := map[string]bool{}, map[string][2]int64{}
	for _, row := range tape.Rows {
		var text [10]string
		var n [10]int64
		for i, cell := range row {
			if cell != nil {
				text[i] = *cell
				n[i], _ = strconv.ParseInt(*cell, 10, 64)
			}
		}
		what, class, symbol, key, word, now, id := text[0], text[1], text[2], text[3]+","+text[2], text[4], n[5], n[6]
		if what == "order" && books[key] == nil {
			books[key] = &plainBook{symbol: symbol, class: class, orders: map[int64]*plainOrder{}}
			affected[symbol], affected[class] = append(affected[symbol], books[key]), append(affected[class], books[key])
		}
		scope := symbol
		if what == "status" {
			scope = class
		}
		for _, b := range affected[scope] {
			if open[b.class] {
				b.pass(now-b.since, nbbo[b.symbol])
			}
			b.since = now
		}
		switch b := bookOf[id]; {
		case what == "status":
			open[class] = word == "open"
		case what == "nbbo":
			nbbo[symbol] = [2]int64{n[7], n[8]}
		case what == "order" && n[9] > 0:
			bookOf[id], books[key].orders[id] = books[key], &plainOrder{word, n[7], n[9]}
		case b == nil:
		case what == "reprice":
			b.orders[id].cents = n[7]
		default:
			if b.orders[id].qty -= n[9]; b.orders[id].qty == 0 {
				delete(b.orders, id)
			}
		}
	}
	var want []string
	for _, key := range slices.Sorted(maps.Keys(books)) {
		b := books[key]
		want = append(want, fmt.Sprintf("%s,%d,%d,%d,%d,%d,%d,%d", key, b.twoSided, b.atBid, b.atOffer, b.atBoth, b.centsTimesNs, b.bidsTimesNs, b.offersTimesNs))
	}
	if len(want) < 2 {
		t.Fatal("the day has no quotes to compare")
	}
	expect(t, snapshot, "SELECT mpid, symbol, two_sided_ns, at_bid_ns, at_offer_ns, at_both_ns, (width_ns * 100)::BIGINT, bid_size_ns, offer_size_ns "+
		"FROM daily_quoting ORDER BY mpid, symbol", strings.Join(want, " "))
}

func TestQuotingMatchesItsPlainTwinOnASimulatedDay(t *testing.T) {
	t.Parallel()
	l := must(lake.Open(t.TempDir(), queries.Views()))
	must(record.Simulate(t.Context(), l, sim.Day{Config: must(config.Load("")), Date: newSession().Date, Seed: 5, Events: 60_000}, func(string) bool { return false }))
	snapshot := must(l.Snapshot(t.Context()))
	defer snapshot.Close()
	compareWithPlainQuoting(t, snapshot)
}

// The simulated makers hold one order a side. This one layers the call with orders of every kind, and keeps one slot in the put.
func TestQuotingMatchesItsPlainTwinOnRandomOrders(t *testing.T) {
	t.Parallel()
	s := obligedSession()
	s.Rules.AutoReplaceMax, s.Rules.ARM.Default.Percent = 3, 300
	snapshot := play(t, func(d *day) {
		r := rand.New(rand.NewPCG(5, 5))
		for step := range 6000 {
			d.now = d.now.Add(time.Duration(r.IntN(3) * r.IntN(3_000_000_000)))
			id, side := market.InstrumentID(1+r.IntN(2)), market.Side(1+r.IntN(2))
			limit := func(from int) string { return fmt.Sprintf("1.%02d", 5*(from+r.IntN(6))) }
			o := standardQuote(uint64(1+r.IntN(12)), side, market.Qty(1+r.IntN(20)), limit(4*int(side)-2))
			switch r.IntN(10) {
			case 0:
				from := r.IntN(8)
				d.away(id, limit(from), limit(from+6))
			case 1:
				d.order(buyer, id, side, o.Qty, limit(4))
			case 2:
				d.do(&event.Cancel{Member: maker, Instrument: call, Target: o.ClientID})
			case 3:
				d.do(&event.Replace{Enter: *o, Target: uint64(1 + r.IntN(12))})
			case 4:
				o.Entry, o.ClientID = event.AutoReplace, uint64(1+r.IntN(3))
				d.do(o)
			case 5:
				o.Instrument, o.ClientID, o.TIF = id, 99, event.IOC
				d.do(o)
			case 6:
				o.Instructions = event.PostOnly
				d.do(o)
			case 7:
				d.do(o)
			case 8:
				d.order(maker, put, side, o.Qty, limit(4*int(side)-2))
			case 9:
				d.do(&event.Reset{Member: maker, Class: 1})
			}
			if len(d.execs) > 1 && step%700 == 0 {
				d.amend(len(d.execs)-2, []event.ExecAction{event.Bust, event.Correction}[step/700%2], "1.25", 1)
			}
			if step%250 == 249 {
				d.do(&event.SetStatus{Class: 1, State: []event.State{event.Halted, event.Open, event.StraddleState, event.Open}[step/250%4]})
			}
		}
	}, s)
	compareWithPlainQuoting(t, snapshot)
	expect(t, snapshot, "SELECT (SELECT count(*) > 100 FROM reprices), (SELECT count(*) > 100 FROM fills), count(DISTINCT action) FROM executions", "true,true,3")
}
