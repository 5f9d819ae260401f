package realism

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/nacre-markets/nacre/engine"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/ingest/lake"
	"github.com/nacre-markets/nacre/ingest/record"
	"github.com/nacre-markets/nacre/internal/browsertest"
)

const maker, taker market.MemberID = 1, 2

// day is made by the real engine from commands written by hand.
type day struct {
	*engine.Engine
	market.Session
}

func (d day) at(second int, c event.Command) {
	d.Apply(d.Opens.Add(time.Duration(second)*time.Second), c)
}

func order(m market.MemberID, id uint64, side market.Side, qty market.Qty, limit string, tif event.TIF) *event.Enter {
	return &event.Enter{Member: m, Instrument: 1, Terms: event.Terms{
		ClientID: id, Side: side, Qty: qty, Price: price(limit), Type: event.Limit, TIF: tif, Entry: event.Standard,
	}}
}

func play(t *testing.T, venue string, classes []string, script func(day)) *lake.Snapshot {
	s := market.Session{
		Stream: market.Stream{Date: must(market.ParseDate("2026-03-16")), Venue: venue, Engine: 1},
		Source: market.Simulated, Underlyings: classes, Note: "<script>alert(1)</script>",
		Members: []market.Member{{MPID: "MAKR", Firm: "Makers", Role: market.MarketMaker}, {MPID: "TAKR", Firm: "Takers", Role: market.EEM}},
		Rules: market.Rules{PriceMax: price("1000"), OpeningWidth: price("5"), ARM: market.ARMRules{
			Default: market.ARMSetting{Percent: 1000, Period: time.Second, Multipliers: market.Unweighted()}, MultiplierMax: 100,
		}},
	}
	s.Opens, s.Closes = s.Date.Hours()
	l := newLake(t)
	txn := must(l.Begin())
	defer txn.Close()
	must(0, record.Events(txn, s.Stream, func(emit event.Sink) error {
		d := day{must(engine.New(s, s.Opens, func(e event.Event) {
			if r, ok := e.(*event.Rejected); ok {
				t.Fatalf("the script is at fault: %+v", r)
			}
			emit(e)
		})), s}
		script(d)
		for i := range classes {
			d.at(23400, &event.SetStatus{Class: market.ClassID(i + 1), State: event.Closed})
		}
		return nil
	}))
	must(0, txn.Commit(t.Context()))
	return snapshotOf(t, l)
}

func TestASimulatedDayIsSeenAsLOBSTERWouldSeeIt(t *testing.T) {
	snapshot := play(t, market.PearlEquities, []string{"XYZ"}, func(d day) {
		d.at(0, &event.List{ID: 1, Instrument: market.Share("XYZ")})
		d.at(0, &event.SetStatus{Class: 1, State: event.Open})
		d.at(0, order(maker, 1, market.Buy, 100, "10.00", event.Day))
		d.at(1, order(maker, 2, market.Sell, 200, "10.05", event.Day))
		d.at(2, order(maker, 3, market.Buy, 300, "9.90", event.Day)) // the second level
		d.at(3, order(maker, 4, market.Buy, 700, "9.89", event.Day)) // the third
		d.at(4, &event.Cancel{Member: maker, Instrument: 1, Target: 4})
		d.at(5, order(taker, 1, market.Buy, 900, "10.01", event.IOC))                                     // leaves no trace
		d.at(6, &event.Replace{Enter: *order(maker, 5, market.Sell, 150, "10.05", event.Day), Target: 2}) // a cancel alone
		d.at(10, &event.Replace{Enter: *order(maker, 6, market.Buy, 300, "9.91", event.Day), Target: 3})  // a cancel and an add
		d.at(20, order(taker, 2, market.Sell, 130, "10.00", event.Day))                                   // a fill, and an add of 30
		d.at(21, order(maker, 7, market.Buy, 400, "9.80", event.Day))                                     // now the second level
		d.at(50, order(taker, 3, market.Sell, 300, "9.91", event.IOC))
		d.at(700, order(maker, 8, market.Buy, 5000, "9.95", event.Day)) // after the real file ends
		d.at(900, &event.SetStatus{Class: 1, State: event.Halted})
		d.at(1200, &event.SetStatus{Class: 1, State: event.Open})
	})
	file := filepath.Join(t.TempDir(), "XYZ_2012-06-21_34200000_34800000_message_2.csv")
	must(0, os.WriteFile(file, []byte("34200,1,1,100,100000,1\n34200,1,2,100,100200,-1\n"), 0o666))

	s := must(Compare(t.Context(), snapshot, Options{RealFile: file}))
	expect(t, s, "value", map[string]float64{
		"cancel_to_trade": 2.0 / 2, "order_rate": 6.0 / 10, "median_order_size": median([]float64{100, 200, 300, 300, 30, 400}),
		"round_sizes": 5.0 / 6, "time_to_cancel": median([]float64{5, 8}), "time_to_fill": median([]float64{20, 40}),
		"median_gap": median([]float64{1, 1, 8, 10, 1}), "median_spread": 0.20, "depth_at_best": (400 + 30) / 2,
		"placed_inside": 1.0 / 4, "distance_behind": median([]float64{0.10, 0.09, 0.11}), "intraday_u": math.NaN(),
	})
	expect(t, s, "real_value", map[string]float64{"median_spread": 0.02, "cancel_to_trade": math.NaN(), "heavy_tails": math.NaN()})
	if summary := s.Summary(); !strings.Contains(summary, "09:30 to 09:40") || !strings.Contains(summary, "best 2 price levels") {
		t.Errorf("the cut goes unmentioned:\n%s", summary)
	}

	// With no real day, the whole book and day count, but not the halt or the orders that expire.
	s = must(Compare(t.Context(), snapshot, Options{}))
	expect(t, s, "value", map[string]float64{"cancel_to_trade": 3.0 / 2, "order_rate": 8.0 / 390})
	if n := s.row("median_spread").Number("observations"); n > 23399-300 {
		t.Errorf("the spread was sampled %v times, so in the halt too", n)
	}
	html := string(must(os.ReadFile(must(s.Write(t.TempDir())))))
	if !strings.Contains(html, "no real day") || strings.Contains(html, "<script>") || strings.Contains(html, ">Real<") {
		t.Error("the page should say that it has no real day, and keep the note as text")
	}
}

func TestAFileThatWasCutIsMeasuredOverTheHoursOfItsRows(t *testing.T) {
	snapshot := play(t, market.PearlEquities, []string{"XYZ"}, func(d day) {
		d.at(0, &event.List{ID: 1, Instrument: market.Share("XYZ")})
		d.at(0, &event.SetStatus{Class: 1, State: event.Open})
		d.at(0, order(maker, 1, market.Buy, 100, "10.00", event.Day))
	})
	// An order a second from 10:59:30 to 11:10:29, under a whole day's name.
	var rows []byte
	for i := range 660 {
		rows = fmt.Appendf(rows, "%d,1,%d,100,100000,1\n", 11*3600-30+i, i+1)
	}
	file := filepath.Join(t.TempDir(), "XYZ_2012-06-21_34200000_57600000_message_1.csv")
	must(0, os.WriteFile(file, rows, 0o666))

	s := must(Compare(t.Context(), snapshot, Options{RealFile: file}))
	expect(t, s, "real_value", map[string]float64{"order_rate": 60})
	if summary := s.Summary(); !strings.Contains(summary, "11:00 to 11:10") {
		t.Errorf("the hours are not those of the rows:\n%s", summary)
	}
}

func TestOptionsFlow(t *testing.T) {
	var prices []float64
	snapshot := play(t, market.PearlOptions, []string{"AAA", "BBB"}, func(d day) {
		d.at(0, &event.List{ID: 1, Instrument: market.Series("AAA", "AAA", d.Date+4, market.Call, price("50"), market.Penny)})
		d.at(0, &event.List{ID: 2, Instrument: market.Series("AAA", "AAA", d.Date+11, market.Put, price("40"), market.Penny)})
		d.at(0, &event.List{ID: 3, Instrument: market.Series("AAA", "AAA", d.Date+11, market.Put, price("51"), market.Penny)})
		d.at(0, &event.List{ID: 4, Instrument: market.Series("BBB", "BBB", d.Date+11, market.Call, price("70"), market.Penny)})
		for class := range market.ClassID(2) {
			d.at(0, &event.SetUnderlying{Class: class + 1, Price: price("50")})
			d.at(0, &event.SetStatus{Class: class + 1, State: event.Open})
		}
		trades := map[int]struct {
			series market.InstrumentID
			qty    market.Qty
			origin market.Origin
		}{
			1: {1, 10, market.OriginPriorityCustomer}, 29: {1, 5, market.OriginPriorityCustomer}, 30: {2, 1, market.OriginFirm},
			195: {3, 4, market.OriginBrokerDealer}, 360: {4, 20, market.OriginNonPriorityCustomer},
		}
		for minute := range 390 {
			// The stock goes up and down by turns, with one jump.
			stock := []string{"50", "50.10"}[minute%2]
			if minute == 101 {
				stock = "51"
			}
			d.at(60*minute+1, &event.SetUnderlying{Class: 1, Price: price(stock)})
			prices = append(prices, float64(price(stock)))
			if minute == 374 { // a put offered below the 1.00 that exercise pays, just before the last check
				d.at(60*minute+1, &event.SetAway{Instrument: 3, Quote: market.Quote{Ask: price("0.60"), AskQty: 1}})
			}
			if trade, ok := trades[minute]; ok {
				quote, spare := order(maker, uint64(minute), market.Sell, trade.qty, "1.00", event.Day), order(maker, uint64(1000+minute), market.Buy, 1, "0.50", event.Day)
				buy := order(taker, uint64(minute), market.Buy, trade.qty, "1.00", event.IOC)
				quote.Origin, spare.Origin, buy.Origin = market.OriginMarketMaker, market.OriginMarketMaker, trade.origin
				for _, o := range []*event.Enter{quote, spare, buy} {
					o.Instrument, o.OpenClose = trade.series, event.Opening
					d.at(60*minute+1, o)
				}
			}
		}
	})
	var returns []float64
	for i := range prices[1:] {
		returns = append(returns, math.Log(prices[i+1]/prices[i]))
	}
	s := must(Compare(t.Context(), snapshot, Options{}))
	expect(t, s, "value", map[string]float64{
		"quotes_per_trade": 2, "median_trade_size": 5, "mean_trade_size": 8, "one_lots": 0.2, "round_trades": 2 / 0.5, "trade_size_tail": 19.6 / 5,
		"customer_share": 35.0 / 80, "market_maker_share": 0.5, "firm_share": 5.0 / 80, "call_share": 35.0 / 40,
		"first_half_hour": 15.0 / 40, "middle_half_hour": 4.0 / 40, "last_half_hour": 20.0 / 40,
		"near_the_money": 19.0 / 40 / 0.5, "nearest_expiry": 35.0 / 40 / 0.5, "busiest_class": 1,
		"return_autocorrelation": autocorrelation(returns, 1, 1), "heavy_tails": excessKurtosis(returns),
	})
	path := must(s.Write(t.TempDir()))
	if s.row("static_arbitrage").Text("verdict") != "differs" || !strings.Contains(string(must(os.ReadFile(path))), "0.39 in AAA 27 Mar 26 51 put at 15:45") {
		t.Errorf("the cheap put is missed: %s", must(os.ReadFile(filepath.Join(filepath.Dir(path), "arbitrage.csv"))))
	}
	t.Run("page", func(t *testing.T) {
		if problems := browsertest.Start(t).Open(path, browsertest.Phone); len(problems) > 0 {
			t.Error(problems)
		}
	})
}
