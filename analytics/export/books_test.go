package export_test

import (
	"bytes"
	"context"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/nacre-markets/nacre/analytics/export"
	"github.com/nacre-markets/nacre/engine"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/sim"
	"github.com/nacre-markets/nacre/ingest/lake"
	"github.com/nacre-markets/nacre/ingest/record"
	"github.com/nacre-markets/nacre/internal/testenv"
	"github.com/nacre-markets/nacre/queries"
)

func TestSimulatedOptions(t *testing.T) {
	s := simulated(t, sim.Day{Seed: 3, Events: 60_000, Regime: sim.FlashCrash})
	for _, table := range []string{"status WHERE state = 'halted'", "reprices WHERE price != display_price", "cancels WHERE reason = 'arm'", "executions WHERE liquidity = 'routed'"} {
		s.some("FROM " + table)
	}
	dir, jumped := s.checkBooks()
	if jumped > 0 {
		t.Errorf("%.2f%% of fills were not of the first order in the queue", 100*jumped)
	}
	s.checkEncodings(dir)
	s.checkDepth()
	s.checkAnonymous()
	s.checkReplay(s.query("SELECT symbol FROM trades GROUP BY ALL ORDER BY count(*) DESC, symbol LIMIT 1")[0][0])
}

// checkAnonymous searches every file that is not compressed, among them the manifest.
func (s *source) checkAnonymous() {
	names := s.query("SELECT mpid FROM members UNION SELECT firm FROM members UNION SELECT DISTINCT origin FROM orders")
	for _, r := range []export.Request{{Format: "csv", Tables: []string{"all"}, Interval: time.Hour}, {Format: "lobster", Depth: 1}} {
		root := os.DirFS(s.export(r))
		must(0, fs.WalkDir(root, ".", func(path string, _ fs.DirEntry, err error) error {
			data, _ := fs.ReadFile(root, path) // a folder has none
			for _, name := range names {
				if bytes.Contains(data, []byte(name[0])) {
					s.Errorf("%s names %s", path, name[0])
				}
			}
			return err
		}))
	}
}

func TestStoredDays(t *testing.T) {
	for _, name := range []string{"data", "served"} {
		dir := t.TempDir()
		must(0, os.CopyFS(dir, os.DirFS(filepath.Join(testenv.Root(), "cmd/nacre/testdata/format1", name))))
		open(t, must(lake.Open(dir, queries.Views()))).checkBooks()
	}
}

// trade records what play sends to an options engine with two series of one class.
func trade(t *testing.T, watch event.Sink, play func(send func(wait time.Duration, c event.Command))) *source {
	l := newLake(t)
	txn := must(l.Begin())
	defer txn.Close()
	session := market.Session{
		Stream: market.Stream{Date: testDate, Venue: market.PearlOptions, Engine: 1}, Source: market.Served, Underlyings: []string{"X"},
		Members: []market.Member{{MPID: "M", Firm: "M", Role: market.MarketMaker}, {MPID: "A", Firm: "A", Role: market.EEM}, {MPID: "B", Firm: "B", Role: market.EEM}},
		Rules: market.Rules{PriceMax: 999 * market.Dollar, AutoReplaceMax: 2, MVPDefault: 3, MVPMax: 5, OpeningWidth: 30 * market.Cent, ARM: market.ARMRules{
			Default: market.ARMSetting{Percent: 200, Period: time.Second, Multipliers: market.Unweighted()}, MultiplierMax: 100,
		}},
	}
	session.Opens, session.Closes = testDate.Hours()
	must(0, record.Engines(t.Context(), txn, func(_ context.Context, launch engine.Launcher) error {
		now := session.Opens
		e := must(launch(session, now, watch))
		for id, right := range []market.PutCall{market.Call, market.Put} {
			e.Apply(now, &event.List{ID: market.InstrumentID(id + 1), Instrument: market.Series("X", "X", testDate+4, right, 50*market.Dollar, market.NickelDime)})
		}
		play(func(wait time.Duration, c event.Command) {
			now = now.Add(wait)
			e.Apply(now, c)
		})
		return nil
	}))
	must(0, txn.Commit(t.Context()))
	return open(t, l)
}

func limit(member market.MemberID, clientID uint64, side market.Side, qty market.Qty, cents market.Price) *event.Enter {
	origin := market.OriginPriorityCustomer
	if member == 1 {
		origin = market.OriginMarketMaker
	}
	return &event.Enter{Member: member, Instrument: 1, Terms: event.Terms{
		ClientID: clientID, Side: side, Price: cents * market.Cent, Qty: qty,
		Type: event.Limit, TIF: event.Day, Entry: event.Standard, Origin: origin, OpenClose: event.Opening,
	}}
}

// Random commands, many at the same time, reach cases that the simulator's members avoid.
func TestRandomCommands(t *testing.T) {
	r := rand.New(rand.NewPCG(7, 7))
	s := trade(t, func(event.Event) {}, func(send func(time.Duration, event.Command)) {
		for range 40_000 {
			send(time.Duration(r.IntN(2))*time.Millisecond, randomCommand(r))
		}
	})
	s.some("FROM reprices WHERE display_price IS NULL")
	s.some("FROM executions WHERE liquidity = 'auction'")
	s.some("FROM executions WHERE liquidity = 'taker' AND order_id IN (SELECT order_id FROM reprices)")
	// Managed orders that move together all leave the queue before the first of them trades, which the lake does not show.
	if _, jumped := s.checkBooks(); jumped > 0.005 {
		t.Errorf("%.2f%% of fills were not of the first order in the queue", 100*jumped)
	}
}

func randomCommand(r *rand.Rand) event.Command {
	price := func() market.Price { return market.Price(5 + 5*r.IntN(8)) }
	o := limit(market.MemberID(1+r.IntN(3)), uint64(10+r.IntN(12)), market.Buy+market.Side(r.IntN(2)), market.Qty(1+r.IntN(9)), price())
	o.Instrument = market.InstrumentID(1 + r.IntN(2))
	switch roll := r.IntN(100); {
	case roll < 15:
	case roll < 25:
		o.Entry, o.ClientID = event.AutoReplace, uint64(1+r.IntN(2))
	case roll < 33:
		o.Entry = event.FIX // which can be routed
	case roll < 41:
		o.Instructions = []event.Instructions{event.PostOnly, event.PostOnly, event.ISO}[r.IntN(3)]
	case roll < 44:
		o.TIF = event.IOC
	case roll < 46:
		o.Entry, o.Type, o.Price = event.FIX, event.Market, 0
	case roll < 66:
		return &event.Replace{Enter: *o, Target: o.ClientID}
	case roll < 78:
		return &event.Cancel{Member: o.Member, Instrument: o.Instrument, Target: o.ClientID}
	case roll < 90:
		bid := (price() - 5) * market.Cent
		away := market.Quote{Bid: bid, BidQty: market.Qty(min(bid, 4)), Ask: bid + price()*market.Cent, AskQty: 4}
		return &event.SetAway{Instrument: o.Instrument, Quote: away}
	case roll < 94:
		states := []event.State{event.Halted, event.PreOpen, event.LimitState, event.Closed, event.Open}
		return &event.SetStatus{Class: 1, State: states[min(r.IntN(24), 4)]}
	case roll < 96:
		return &event.SetSeries{Instrument: o.Instrument, State: []event.State{event.Inactive, event.Active}[min(r.IntN(16), 1)]}
	default:
		return &event.Reset{Member: o.Member, Class: 1}
	}
	return o
}

// The expected tape is worked out by hand from the venue's rules.
func TestTape(t *testing.T) {
	var fills []event.Executed
	s := trade(t, func(e event.Event) {
		if x, ok := e.(*event.Executed); ok {
			fills = append(fills, *x)
		}
	}, func(send func(time.Duration, event.Command)) {
		amend := func(side int, a event.Amend) {
			a.Fill = fills[side]
			send(0, &a)
		}
		for _, c := range []event.Command{
			&event.SetStatus{Class: 1, State: event.PreOpen},
			limit(2, 1, market.Buy, 10, 100), limit(3, 1, market.Sell, 4, 100), // crossed, and not shown
			&event.SetStatus{Class: 1, State: event.Open},
			limit(3, 2, market.Buy, 5, 100),
			&event.Replace{Enter: *limit(2, 1, market.Buy, 7, 100), Target: 1}, // 4 are filled, so 3 are left
			&event.Replace{Enter: *limit(3, 2, market.Buy, 6, 100), Target: 2},
			limit(1, 1, market.Sell, 12, 100), // takes 9 and rests
			&event.Cancel{Member: 1, Instrument: 1, Target: 1},
			&event.SetAway{Instrument: 1, Quote: market.Quote{Ask: 110 * market.Cent, AskQty: 9}},
			limit(2, 2, market.Buy, 5, 120), // booked at 1.10, and shown a tick behind
			limit(3, 3, market.Sell, 2, 110),
			&event.SetStatus{Class: 1, State: event.Halted},
		} {
			send(time.Second, c)
		}
		amend(0, event.Amend{Action: event.Bust})
		amend(1, event.Amend{Action: event.Bust})
		amend(2, event.Amend{Action: event.Correction, Price: 95 * market.Cent, Qty: 2})
		amend(3, event.Amend{Action: event.Correction, Price: 95 * market.Cent, Qty: 2})
	})
	s.checkBooks()
	want := `status,,,,,,,pre_open,true
status,,,,,,,open,false
cross,,,1.00,4,,101,,false
add,101,buy,1.00,6,6,,,true
add,301,buy,1.00,5,5,,,true
reduce,101,buy,1.00,3,3,,,true
delete,301,buy,1.00,5,0,,,false
add,501,buy,1.00,6,6,,,true
execute,101,buy,1.00,3,0,201,,false
execute,501,buy,1.00,6,0,301,,false
add,601,sell,1.00,3,3,,,true
delete,601,sell,1.00,3,0,,,true
add,701,buy,1.05,5,5,,,true
hidden,,buy,1.10,2,,401,,false
reduce,701,buy,1.05,2,3,,,true
status,,,,,,,halted,false
delete,701,buy,1.05,3,0,,,true
bust,,,1.00,4,,101,,true
correct,,buy,0.95,2,,201,,true
`
	got := ""
	for _, r := range readCSV(glob(s.export(export.Request{Format: "csv", Symbols: []string{"x 260320c50"}}), "events/*")[0])[1:] {
		got += fmt.Sprintln(strings.Join(r[4:13], ","))
	}
	if got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}
