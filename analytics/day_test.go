package analytics_test

import (
	"encoding/json"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/nacre-markets/nacre/analytics"
	"github.com/nacre-markets/nacre/analytics/report"
	"github.com/nacre-markets/nacre/analytics/verify"
	"github.com/nacre-markets/nacre/engine"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/ingest/lake"
	"github.com/nacre-markets/nacre/ingest/record"
	"github.com/nacre-markets/nacre/internal/tabular"
	"github.com/nacre-markets/nacre/queries"
)

const (
	maker market.MemberID = iota + 1
	buyer
	seller
)

const call, put market.InstrumentID = 1, 2

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func price(text string) market.Price { return must(market.ParsePrice(text)) }

// day is a small trading day, made by the real engine from commands written by hand.
type day struct {
	engine *engine.Engine
	emit   event.Sink
	now    market.Time
	opens  market.Time
	execs  []event.Executed
}

func (d *day) at(sinceOpen time.Duration) { d.now = d.opens.Add(sinceOpen) }

func (d *day) do(c event.Command) { d.engine.Apply(d.now, c) }

func (d *day) away(id market.InstrumentID, bid, ask string) {
	c := &event.SetAway{Instrument: id, Quote: market.Quote{Bid: price(bid), Ask: price(ask), AskQty: 10}}
	if c.Bid > 0 {
		c.BidQty = 10
	}
	d.do(c)
}

// order sends a quote for the maker and an IOC for anyone else.
func (d *day) order(m market.MemberID, id market.InstrumentID, side market.Side, qty market.Qty, limit string) {
	t := event.Terms{ClientID: 1, Side: side, Qty: qty, Price: price(limit), Type: event.Limit, OpenClose: event.Opening,
		TIF: event.IOC, Entry: event.Standard, Origin: []market.Origin{buyer: market.OriginPriorityCustomer, seller: market.OriginFirm}[m]}
	if m == maker {
		t.TIF, t.Entry, t.Origin = event.Day, event.AutoReplace, market.OriginMarketMaker
	}
	d.do(&event.Enter{Member: m, Instrument: id, Terms: t})
}

func newSession() market.Session {
	s := market.Session{
		Stream: market.Stream{Date: must(market.ParseDate("2026-03-16")), Venue: market.PearlOptions, Engine: 1},
		Source: market.Simulated, Underlyings: []string{"IBM"}, FeeSchedule: "Test",
		Members: []market.Member{
			{MPID: "MAKR", Firm: "<script>alert(1)</script>", Role: market.MarketMaker}, {MPID: "BUYR", Firm: "=1+1", Role: market.EEM},
			{MPID: "SELR", Firm: "Sellers", Role: market.EEM}, {MPID: "IDLE", Firm: "Idlers", Role: market.EEM},
		},
		// The seller's origin has no rate.
		Fees: []market.FeeRate{
			{Origin: market.OriginMarketMaker, Penny: true, Maker: price("-0.25"), Taker: price("0.50")},
			{Origin: market.OriginMarketMaker, Maker: price("-0.30"), Taker: price("1.10")},
			{Origin: market.OriginPriorityCustomer, Penny: true, Maker: price("-0.25"), Taker: price("0.48")},
			{Origin: market.OriginPriorityCustomer, Maker: price("-0.85"), Taker: price("0.85")},
		},
		Rules: market.Rules{PriceMax: price("100"), AutoReplaceMax: 1, OpeningWidth: price("5"), ARM: market.ARMRules{
			Default: market.ARMSetting{Percent: 100, Period: time.Second, Multipliers: market.Unweighted()}, MultiplierMax: 100,
		}},
	}
	s.Opens, s.Closes = s.Date.Hours()
	return s
}

func newDay(t *testing.T, resetOnQuote bool, script func(*day)) *lake.Snapshot {
	t.Helper()
	s := newSession()
	s.Rules.ARM.ResetOnQuote = resetOnQuote
	return play(t, script, s)
}

// play runs one script on each engine. A served day is left open.
func play(t *testing.T, script func(*day), sessions ...market.Session) *lake.Snapshot {
	t.Helper()
	l := must(lake.Open(t.TempDir(), queries.Views()))
	txn := must(l.Begin())
	defer txn.Close()
	for _, s := range sessions {
		must(0, record.Events(txn, s.Stream, func(emit event.Sink) error {
			d := &day{emit: emit, opens: s.Opens, now: s.Opens}
			d.engine = must(engine.New(s, d.now, func(e event.Event) {
				if x, ok := e.(*event.Executed); ok {
					d.execs = append(d.execs, *x)
				}
				emit(e)
			}))
			stock := s.Underlyings[0]
			d.do(&event.List{ID: call, Instrument: market.Series(stock, stock, s.Date+4, market.Call, price("50"), market.Penny)})
			d.do(&event.List{ID: put, Instrument: market.Series(stock, stock, s.Date+4, market.Put, price("50"), market.NickelDime)})
			d.do(&event.SetStatus{Class: 1, State: event.Open})
			if script(d); s.Source != market.Served {
				d.now = max(d.now, s.Closes)
				d.do(&event.SetStatus{Class: 1, State: event.Closed})
			}
			return nil
		}))
	}
	must(0, txn.Commit(t.Context()))
	snapshot := must(l.Snapshot(t.Context()))
	t.Cleanup(func() { snapshot.Close() })
	return snapshot
}

// expect compares a query's rows with CSV. "FROM member/summary" reads a named query.
func expect(t *testing.T, snapshot *lake.Snapshot, cases ...string) {
	t.Helper()
	expectOf(t, must(analytics.Open(t.Context(), snapshot)), cases...)
}

// expectOf closes the database.
func expectOf(t *testing.T, db *analytics.DB, cases ...string) {
	t.Helper()
	defer db.Close()
	for i := 0; i < len(cases); i += 2 {
		sql := cases[i]
		for _, q := range queries.All() {
			if strings.Contains(sql, q.Name) {
				sql = regexp.MustCompile(`FROM `+q.Name+`\b`).ReplaceAllLiteralString(sql, "FROM ("+strings.TrimRight(q.SQL, ";\n")+")")
			}
		}
		var result tabular.Table
		if err := db.Query(t.Context(), sql, &result); err != nil {
			t.Fatal(err)
		}
		var rows []string
		for _, row := range result.Rows {
			var cells []string
			for c, cell := range row {
				switch {
				case cell == nil:
					cells = append(cells, "null")
				case result.Columns[c].Kind == tabular.Number && strings.Contains(*cell, "."):
					cells = append(cells, strings.TrimSuffix(strings.TrimRight(*cell, "0"), "."))
				default:
					cells = append(cells, *cell)
				}
			}
			rows = append(rows, strings.Join(cells, ","))
		}
		if got := strings.Join(rows, " "); got != cases[i+1] {
			t.Errorf("%s\n got %s\nwant %s", cases[i], got, cases[i+1])
		}
	}
}

// The maker enters 100, changes it to 80, trades 30 and cancels 50. The buyer
// pays 1.08 in a market of 1.00 to 1.08.
func plainDay(d *day) {
	d.away(call, "1.00", "1.10")
	d.order(maker, call, market.Sell, 100, "1.08")
	d.order(maker, call, market.Sell, 80, "1.08")
	d.at(time.Minute)
	d.order(buyer, call, market.Buy, 30, "1.08")
	d.order(maker, call, market.Sell, 0, "0") // at the same instant, so the midpoint is then 1.05
	d.order(buyer, call, market.Buy, 1, "1.005")
	d.at(time.Minute + time.Second)
	d.away(call, "1.02", "1.12") // exactly on a horizon
	d.at(time.Minute + 30*time.Second)
	d.away(call, "0", "1.12")
	d.at(3 * time.Minute)
	d.away(call, "1.20", "1.31")
}

func TestMemberFigures(t *testing.T) {
	t.Parallel()
	expect(t, newDay(t, false, plainDay),
		"SELECT mpid, volume, maker_volume, taker_volume, maker_share, market_share, notional FROM member/summary ORDER BY mpid",
		"BUYR,30,0,30,0,0.5,3240 IDLE,0,0,0,null,0,0 MAKR,30,30,0,1,0.5,3240 SELR,0,0,0,null,0,0",
		// 30 × 0.48 and 30 × 0.25.
		"SELECT mpid, fees, rebates, net_fees FROM member/summary ORDER BY mpid", "BUYR,14.4,0,14.4 IDLE,0,0,0 MAKR,0,7.5,-7.5 SELR,0,0,0",
		// (100 + 100 + 80 + 50) ÷ 30 − 1.
		"SELECT orders, fill_rate, order_to_trade, orders_per_fill FROM member/summary WHERE mpid IN ('MAKR', 'IDLE') ORDER BY mpid",
		"0,null,null,null 2,0.166667,10,2",
		// 2 × (1.08 − 1.04), which is the whole quoted spread.
		"SELECT effective_spread, effective_over_quoted, earned_spread, markout_1m FROM member/summary WHERE volume > 0 ORDER BY mpid",
		"0.08,1,null,null null,null,0.08,null",
		"SELECT horizon_ms, markout, markout_dollars FROM member/markouts WHERE mpid = 'MAKR'",
		"50,0.03,90 1000,0.01,30 15000,0.01,30 60000,null,null 300000,-0.175,-525",
		"SELECT reason, cancels, qty FROM member/cancels", "member,1,50 replaced,1,100",
		"SELECT mpid, request, reason, rejects FROM member/rejects", "BUYR,order,invalid_tick,1",
	)
}

func TestAMarkoutPastTheCloseTakesTheLastQuoteAndAMissingRateIsUnknown(t *testing.T) {
	t.Parallel()
	expect(t, newDay(t, false, func(d *day) {
		d.at(390*time.Minute - 10*time.Second)
		d.away(put, "1.00", "2.00")
		d.order(maker, put, market.Buy, 10, "1.50")
		d.order(seller, put, market.Sell, 4, "1.50")
	}),
		// The close takes the 1.50 bid away, but the midpoint before it was 1.75.
		"SELECT DISTINCT markout FROM markouts WHERE mpid = 'MAKR'", "0.25",
		"SELECT mpid, pricing, fee_rate, amount FROM member/fees", "MAKR,non_penny,-0.3,-1.2 SELR,non_penny,null,null",
		"SELECT fees, rebates, net_fees FROM member/summary WHERE mpid = 'SELR'", "null,null,null",
	)
}

func sweptDay(d *day) {
	d.away(call, "0.50", "1.50")
	d.away(put, "0.50", "1.50")
	d.order(maker, call, market.Sell, 100, "1.00")
	d.order(maker, put, market.Sell, 10, "1.00")
	d.order(buyer, call, market.Buy, 5, "1.00") // too old to count
	d.at(2 * time.Second)
	d.order(buyer, call, market.Buy, 70, "1.00")
	d.at(2*time.Second + 250*time.Millisecond)
	d.order(seller, put, market.Buy, 3, "1.00")
	d.away(call, "1.00", "1.50")
	d.at(3 * time.Second)
	d.do(&event.Reset{Member: maker, Class: 1})
	d.at(4 * time.Second)
	d.order(maker, put, market.Sell, 10, "1.50")
	d.at(389 * time.Minute)
	d.order(buyer, put, market.Buy, 10, "1.50") // and the maker never returns
}

func TestARMTriggers(t *testing.T) {
	t.Parallel()
	expect(t, newDay(t, false, sweptDay),
		"SELECT level, fills, volume, series, span_ms, pulled_orders, pulled_qty, seconds_to_reset, seconds_out FROM arm/triggers",
		"100,2,73,2,250,2,32,0.75,1.75 100,1,10,1,0,0,0,null,60",
		// 70 sold at 1.00 against 1.25 and 3 against 1.00; then 10 at 1.50 against 1.00.
		"SELECT markout_1m FROM arm/triggers", "-1750 500",
		"SELECT qty, order_qty, contra_origin, arm_added, arm_level FROM arm/fills",
		"70,100,priority_customer,70,70 3,10,firm,30,100 10,10,priority_customer,100,100",
		"SELECT symbol[13], qty FROM arm/pulled", "C,25 P,7",
		"SELECT mpid, triggers, seconds_out FROM arm/summary", "MAKR,2,61.75",
	)
}

func TestAFillThatWasQuotedOverIsNoCause(t *testing.T) {
	t.Parallel()
	expect(t, newDay(t, true, func(d *day) {
		d.order(maker, put, market.Sell, 10, "1.00")
		d.order(maker, call, market.Sell, 10, "1.00")
		d.order(buyer, put, market.Buy, 2, "1.00")
		d.order(buyer, call, market.Buy, 5, "1.00")
		d.order(maker, call, market.Sell, 10, "1.01")
		d.order(buyer, call, market.Buy, 8, "1.01")
	}), "SELECT arm_added FROM arm/fills", "20 80")
}

func TestVenueFigures(t *testing.T) {
	t.Parallel()
	expect(t, newDay(t, false, func(d *day) {
		d.order(maker, call, market.Buy, 100, "1.00")
		d.order(maker, call, market.Sell, 100, "1.10")
		d.order(buyer, call, market.Buy, 1, "1.10")
		d.at(4 * time.Minute)
		d.order(maker, call, market.Sell, 100, "1.20")
		d.at(5*time.Minute - 1)
		d.order(seller, call, market.Sell, 3, "1.00")
		d.at(10 * time.Minute)
		d.order(maker, call, market.Sell, 0, "0")
	}),
		// A spread of 0.10 for four minutes and 0.20 for six.
		"SELECT trades, volume, notional, vwap, low, high, spread FROM venue/underlyings", "2,4,410,1.025,1,1.1,0.16",
		"SELECT strftime(starts, '%H:%M'), volume, vwap, spread FROM venue/timeline", "13:30,4,1.025,0.12 13:35,0,null,0.2",
	)
}

func TestVerifyFindsQuantityThatWasMadeUp(t *testing.T) {
	t.Parallel()
	result := must(verify.Run(t.Context(), newDay(t, false, func(d *day) {
		plainDay(d)
		d.emit(&d.execs[0])
	}), func(market.Stream) bool { return true }, func(float64) {}))
	if got := strings.Join(result.Problems, "\n"); !strings.Contains(got, "entered 80, filled 60, canceled 50") || !strings.Contains(got, "sides 3") {
		t.Errorf("got %q", got)
	}
}

func writeReports(t *testing.T, snapshot *lake.Snapshot) (files map[string]string) {
	t.Helper()
	dir := t.TempDir()
	must(report.Write(t.Context(), snapshot, report.Options{Kinds: []report.Kind{report.Member, report.ARM, report.Venue}, Dir: dir}))
	files = map[string]string{}
	must(0, fs.WalkDir(os.DirFS(dir), ".", func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			files[strings.TrimPrefix(path, "2026-03-16/pearl-options/")] = string(must(os.ReadFile(filepath.Join(dir, path))))
		}
		return err
	}))
	for path, text := range files {
		parts := strings.Split(path, "/")
		for _, other := range []string{"MAKR", "BUYR", "SELR", "IDLE"} {
			// A firm's roll-up may name the MPIDs whose own reports say that they are the firm's.
			own := len(parts) == 3 && (parts[1] == other || parts[0] == "firm" && firmOf(files, "member/"+other) == firmOf(files, "firm/"+parts[1]))
			if len(parts) == 3 && !own && strings.Contains(text, other) {
				t.Errorf("%s names %s", path, other)
			}
		}
		if strings.HasSuffix(path, ".html") && (strings.Contains(text, "<script") || strings.Contains(text, "NaN") || strings.Contains(text, "://")) {
			t.Errorf("%s has a script, a NaN or an outside address", path)
		}
	}
	return files
}

func firmOf(files map[string]string, folder string) string {
	var document struct{ Summary []struct{ Firm string } }
	if json.Unmarshal([]byte(files[folder+"/report.json"]), &document) != nil {
		return ""
	}
	return document.Summary[0].Firm
}

func expectPages(t *testing.T, files map[string]string, cases ...string) {
	t.Helper()
	for i := 0; i < len(cases); i += 2 {
		if !strings.Contains(files[cases[i]], cases[i+1]) {
			t.Errorf("%s lacks %q", cases[i], cases[i+1])
		}
	}
}

func TestReports(t *testing.T) {
	t.Parallel()
	files := writeReports(t, newDay(t, false, sweptDay))
	// The maker earned 0.25 on each of 75 calls and 0.30 on each of 13 puts.
	expectPages(t, files,
		"member/MAKR/report.html", "−\u2060$22.65",
		"member/MAKR/summary.csv", ",-22.650000,",
		"member/BUYR/summary.csv", ",'=1+1,",
		"member/SELR/report.html", "<dt><b>Net fees</b></dt><dd><b>n/a",
		"arm/MAKR/report.html", "2 fills in 2 series came within 250 ms",
		"arm/report.html", "09:30:02.250000",
		"venue/report.html", "&lt;script&gt;",
	)
	var document struct{ Summary []map[string]any }
	if err := json.Unmarshal([]byte(files["member/MAKR/report.json"]), &document); err != nil || document.Summary[0]["net_fees"] != -22.65 {
		t.Errorf("got %v, %v", document, err)
	}
}

func TestADayWithNoActivityStillHasReports(t *testing.T) {
	t.Parallel()
	if page := writeReports(t, newDay(t, false, func(*day) {}))["arm/MAKR/report.html"]; !strings.Contains(page, "ARM did not trip") {
		t.Errorf("got %s", page)
	}
}
