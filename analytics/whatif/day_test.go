package whatif_test

import (
	"context"
	"strings"
	"testing"
	"time"

	"github.com/nacre-markets/nacre/analytics/whatif"
	"github.com/nacre-markets/nacre/engine"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/ingest/lake"
	"github.com/nacre-markets/nacre/ingest/record"
	"github.com/nacre-markets/nacre/queries"
)

const (
	maker market.MemberID = iota + 1
	buyer
)

// Four calls in one class.
const (
	a market.InstrumentID = iota + 1
	b
	c
	d
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func price(text string) market.Price { return must(market.ParsePrice(text)) }

// day is a small trading day, made by the real engine from commands written by hand.
type day struct {
	engine     engine.Applier
	now, opens market.Time
	execs      []event.Executed
}

func (y *day) at(sinceOpen string) { y.now = y.opens.Add(must(time.ParseDuration(sinceOpen))) }

func (y *day) do(command event.Command) { y.engine.Apply(y.now, command) }

func (y *day) away(bid, ask string) {
	for id := a; id <= d; id++ {
		y.do(&event.SetAway{Instrument: id, Quote: market.Quote{Bid: price(bid), BidQty: min(market.Qty(price(bid)), 10), Ask: price(ask), AskQty: 10}})
	}
}

// offer has the maker offer 10 of each call.
func (y *day) offer(limit string, codes event.SLAPCodes) {
	for id := a; id <= d; id++ {
		y.do(&event.Enter{Member: maker, Instrument: id, Terms: event.Terms{
			ClientID: 1, Side: market.Sell, Qty: 10, Price: price(limit), Type: event.Limit, OpenClose: event.Opening,
			TIF: event.Day, Entry: event.AutoReplace, Origin: market.OriginMarketMaker, SLAP: codes,
		}})
	}
}

func (y *day) buy(qty market.Qty, limit string, ids ...market.InstrumentID) {
	for _, id := range ids {
		y.do(&event.Enter{Member: buyer, Instrument: id, Terms: event.Terms{
			ClientID: 1, Side: market.Buy, Qty: qty, Price: price(limit), Type: event.Limit, OpenClose: event.Opening,
			TIF: event.IOC, Entry: event.Standard, Origin: market.OriginPriorityCustomer,
		}})
	}
}

func (y *day) reset() { y.do(&event.Reset{Member: maker, Class: 1}) }

// play journals a day for each script. In each the maker sets 200% in 1 s, and the away market starts at 1.00 to 1.10.
func play(t *testing.T, scripts ...func(*day)) *lake.Lake {
	t.Helper()
	l := must(lake.Open(t.TempDir(), queries.Views()))
	for i, script := range scripts {
		setting := market.ARMSetting{Percent: 200, Period: time.Second, Multipliers: market.Unweighted()}
		s := market.Session{
			Stream: market.Stream{Date: must(market.ParseDate("2026-03-16")) + market.Date(i), Venue: market.PearlOptions, Engine: 1},
			Source: market.Simulated, Underlyings: []string{"IBM"},
			Members: []market.Member{{MPID: "MAKR", Firm: "<script>", Role: market.MarketMaker}, {MPID: "BUYR", Firm: "Buyers", Role: market.EEM}},
			Rules:   market.Rules{PriceMax: price("100"), AutoReplaceMax: 1, OpeningWidth: price("5"), ARM: market.ARMRules{Default: setting, MultiplierMax: 100}},
		}
		s.Opens, s.Closes = s.Date.Hours()
		txn := must(l.Begin())
		must(0, record.Engines(t.Context(), txn, func(_ context.Context, launch engine.Launcher) error {
			y := &day{opens: s.Opens, now: s.Opens}
			y.engine = must(engine.Link(launch)(s, y.now, func(e event.Event) {
				if x, ok := e.(*event.Executed); ok {
					y.execs = append(y.execs, *x)
				}
			}))
			for id := a; id <= d; id++ {
				y.do(&event.List{ID: id, Instrument: market.Series("IBM", "IBM", s.Date+30, market.Call, price("10")*market.Price(id), market.Penny)})
			}
			y.do(&event.SetStatus{Class: 1, State: event.Open})
			y.do(&event.SetARM{Member: maker, Class: 1, ARMSetting: setting})
			y.away("1.00", "1.10")
			script(y)
			y.now = s.Closes
			y.do(&event.SetStatus{Class: 1, State: event.Closed})
			y.away("9.00", "9.10") // too late to mark anything
			return nil
		}))
		must(0, txn.Commit(t.Context()))
		txn.Close()
	}
	return l
}

func study(t *testing.T, l *lake.Lake, o whatif.Options) *whatif.Study {
	t.Helper()
	snapshot := must(l.Snapshot(t.Context()))
	defer snapshot.Close()
	o.DataDir, o.MPID, o.Horizon = l.Dir(), "MAKR", 15*time.Second
	return must(whatif.Run(t.Context(), snapshot, o))
}

func percents(values ...int) whatif.Options {
	return whatif.Options{Grid: whatif.Grid{Percents: values}}
}

// expect compares some columns with rows of values, the own setting's first.
func expect(t *testing.T, s *whatif.Study, columns string, want ...string) {
	t.Helper()
	var got []string
	for _, row := range s.Settings().Rows {
		var cells []string
		for name := range strings.FieldsSeq(columns) {
			text := "null"
			if cell := row[s.Settings().Index(name)]; cell != nil {
				text = *cell
			}
			if strings.Contains(text, ".") {
				text = strings.TrimSuffix(strings.TrimRight(text, "0"), ".")
			}
			cells = append(cells, text)
		}
		got = append(got, strings.Join(cells, " "))
	}
	if strings.Join(got, "; ") != strings.Join(want, "; ") {
		t.Errorf("%s\n got %q\nwant %q", columns, got, want)
	}
}
