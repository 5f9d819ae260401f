package analytics_test

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/nacre-markets/nacre/analytics/report"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/ingest/lake"
	"github.com/nacre-markets/nacre/ingest/record"
	"github.com/nacre-markets/nacre/queries"
)

// stockDay writes its events by hand, so that each fill has just the code and the market that it needs.
func stockDay(t *testing.T) *lake.Snapshot {
	s := newSession()
	s.Venue, s.Underlyings = market.PearlEquities, []string{"IBM", "PENY"}
	s.Fees = []market.FeeRate{
		{Code: "AA", Rate: price("-0.0016"), SubDollarPercent: new(price("-0.15"))}, {Code: "Aa", Rate: price("-0.002")}, {Code: "Ap", Rate: price("-0.002")},
		{Code: "RA", Rate: price("0.003"), SubDollarPercent: new(price("0.2"))}, {Code: "Ra", Rate: price("0.003")}, {Code: "X", Rate: price("0.003")},
	}
	tops := map[market.InstrumentID]event.Top{
		1: {National: market.Quote{Bid: price("50"), BidQty: 100, Ask: price("50.02"), AskQty: 100}},
		2: {National: market.Quote{Bid: price("0.4999"), BidQty: 100, Ask: price("0.5001"), AskQty: 100}},
	}
	l := must(lake.Open(t.TempDir(), queries.Views()))
	txn := must(l.Begin())
	defer txn.Close()
	must(0, record.Events(txn, s.Stream, func(sink event.Sink) error {
		head := event.Head{Time: s.Opens}
		emit := func(e event.Event) {
			head.Seq++
			*e.Header() = head
			sink(e)
		}
		emit(&event.Start{Session: s})
		for i, symbol := range s.Underlyings {
			id := market.InstrumentID(i + 1)
			emit(&event.Listed{ID: id, Instrument: market.Instrument{Product: market.Stock, Symbol: symbol, Underlying: symbol, Multiplier: 1, Ticks: market.SubDollar}})
			emit(&event.Status{Class: market.ClassID(id), State: event.Open})
			emit(&event.BBO{Instrument: id, Top: tops[id]})
		}
		trade := func(id market.InstrumentID, qty market.Qty, at string, codes ...string) {
			head.Time = head.Time.Add(time.Second)
			number := head.Seq
			for _, code := range codes {
				x := event.Executed{
					Member: buyer, Instrument: id, Order: event.OrderID(head.Seq), Trade: number, Exec: head.Seq, Action: event.Trade, Side: market.Buy,
					Price: price(at), Qty: qty, Liquidity: event.Taker, Hidden: code[len(code)-1] >= 'a', AtTrade: tops[id], AtReceipt: tops[id], Setter: qty == 301,
				}
				copy(x.Code[:], code)
				terms := event.Terms{Price: x.Price, Qty: qty, Type: event.Limit, TIF: event.IOC, Equity: event.Equity{Capacity: event.Agency}}
				switch code[0] {
				case 'A':
					x.Member, x.Side, x.Liquidity = maker, market.Sell, event.Maker
					terms.TIF, terms.Equity = event.Day, event.Equity{Capacity: event.Principal, ShortSale: event.Short}
				case 'X':
					x.Liquidity = event.Routed
				}
				if terms.Side = x.Side; code == "Ap" {
					terms.Type = event.MidpointPeg
				}
				emit(&event.Accepted{Member: x.Member, Instrument: id, Order: x.Order, Open: qty, Terms: terms})
				emit(&x)
			}
		}
		trade(1, 301, "50.02", "AA", "RA")
		trade(1, 200, "50.02", "Aa", "RA")
		trade(1, 100, "50.01", "Ap", "Ra")
		trade(2, 1000, "0.5001", "AA", "RA")
		trade(1, 50, "50.02", "X")

		breach := event.Protection{Member: buyer, Kind: event.KindCredit, Action: event.Trigger, Scope: event.Hybrid,
			Measure: event.GrossTraded, Value: int64(price("33061.12")), Limit: int64(price("30000"))}
		emit(new(breach))
		emit(&event.Rejected{Member: buyer, Instrument: 1, Class: 1, Request: event.RequestOrder, Reason: event.CreditBlock})
		emit(&event.Rejected{Member: buyer, Instrument: 1, Class: 1, Request: event.RequestOrder, Reason: event.InvalidSliding})
		head.Time = head.Time.Add(90 * time.Second)
		emit(&event.Protection{Member: buyer, Kind: event.KindCredit, Action: event.Lifted})
		head.Time = s.Closes
		emit(&event.Status{Class: 1, State: event.Closed})
		emit(&event.Status{Class: 2, State: event.Closed})
		return nil
	}))
	must(0, txn.Commit(t.Context()))
	snapshot := must(l.Snapshot(t.Context()))
	t.Cleanup(func() { _ = snapshot.Close() })
	return snapshot
}

func TestStockReports(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	pages := must(report.Write(t.Context(), stockDay(t), report.Options{Kinds: []report.Kind{report.Member, report.ARM, report.Venue}, Dir: dir}))
	// columns gives some columns of a table's rows.
	columns := func(file string, names ...string) string {
		lines := strings.Split(strings.TrimSpace(string(must(os.ReadFile(filepath.Join(dir, "2026-03-16", market.PearlEquities, file))))), "\n")
		var rows []string
		for _, line := range lines[1:] {
			cells := map[string]string{}
			for i, cell := range strings.Split(strings.TrimSpace(line), ",") {
				if strings.Contains(cell, ".") {
					cell = strings.TrimSuffix(strings.TrimRight(cell, "0"), ".")
				}
				cells[strings.Split(strings.TrimSpace(lines[0]), ",")[i]] = cell
			}
			var row []string
			for _, name := range names {
				row = append(row, cells[name])
			}
			rows = append(rows, strings.Join(row, ","))
		}
		return strings.Join(rows, " ")
	}
	for _, c := range [][2]string{
		// 301 × 0.0016, which is not rounded to the cent; and 0.15% of 1000 × 0.5001.
		{columns("member/MAKR/fees.csv", "liquidity_code", "volume", "fee_rate", "value_percent", "amount"),
			"AA,301,-0.0016,,-0.4816 AA,1000,,-0.15,-0.75015 Aa,200,-0.002,,-0.4 Ap,100,-0.002,,-0.2"},
		{columns("member/BUYR/trades.csv", "liquidity_code", "display", "fee"),
			"RA,displayed,0.903 RA,displayed,0.6 Ra,midpoint,0.3 RA,displayed,1.0002 X,routed,0.15"},
		{columns("member/MAKR/summary.csv", "volume", "hidden_volume", "midpoint_volume", "net_fees"), "1601,200,100,-1.83175"},
		{columns("member/MAKR/display.csv", "display", "qty", "setter_volume"), "displayed,1301,301 hidden,200,0 midpoint,100,0"},
		{columns("member/MAKR/order_features.csv", "feature", "orders", "filled_qty"), "limit,3,1501 midpoint_peg,1,100 short,4,1601"},
		// 501 × 50.02 + 100 × 50.01 + 500.10.
		{columns("member/MAKR/settlement.csv", "sold_short", "received"), "1601,30561.12"},
		{columns("member/BUYR/risk_checks.csv", "reason", "rejects"), "credit_block,1"},
		{columns("member/BUYR/protections.csv", "kind", "blocks", "seconds_held"), "credit,true,90"},
		{columns("venue/underlyings.csv", "underlying", "volume", "hidden_volume", "midpoint_volume"), "PENY,1000,0,0 IBM,601,300,100"},
		{columns("venue/tie_out.csv", "venue_total", "unexplained"), "8,0 3202,0 50,0 61122.24,0 2.9532,0 1.83175,0 1.12145,0"},
	} {
		if c[0] != c[1] {
			t.Errorf(" got %s\nwant %s", c[0], c[1])
		}
	}

	markup := regexp.MustCompile(`(?s)<style>.*</style>|<[^>]*>|\w+\.csv`)
	ofOptions := regexp.MustCompile(`(?i)\b(ARM|series|class(es)?|contracts?|premium|origin|obligation|CMTA|multiplier|underlying|Electronic)\b`)
	for _, p := range pages {
		text := markup.ReplaceAllString(string(must(os.ReadFile(p.Path))), " ")
		if found := ofOptions.FindAllString(text, -1); found != nil || p.Kind == report.ARM {
			t.Errorf("%s speaks of %q", p.Path, found)
		}
		if want := "Gross traded value reached $33,061.12; the firm's limit is $30,000.00. New orders were blocked for 1 min 30 s"; p.MPID == "BUYR" && !strings.Contains(text, want) {
			t.Errorf("%s does not say %q", p.Path, want)
		}
	}
}
