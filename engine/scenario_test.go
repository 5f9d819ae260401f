package engine_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nacre-markets/nacre/engine"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// TestScenarios runs testdata/*.txt, whose language testdata/README.md describes.
func TestScenarios(t *testing.T) {
	paths, _ := filepath.Glob("testdata/*.txt")
	stocks, _ := filepath.Glob("testdata/equities/*.txt")
	if len(paths) == 0 || len(stocks) == 0 {
		t.Fatal("no scenarios")
	}
	for _, path := range append(paths, stocks...) {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		for _, scenario := range strings.Split("\n"+string(text), "\n== ")[1:] {
			title, body, _ := strings.Cut(scenario, "\n")
			if slices.Contains(stocks, path) {
				body = "venue pearl-equities\n" + body
			}
			t.Run(filepath.Base(path)+"/"+title, func(t *testing.T) { play(t, body) })
		}
	}
}

var (
	scenarioMembers = []market.Member{
		{MPID: "MM1", Firm: "ONE", Role: market.MarketMaker}, {MPID: "MM1B", Firm: "ONE", Role: market.MarketMaker},
		{MPID: "MM2", Firm: "TWO", Role: market.MarketMaker},
		{MPID: "A", Firm: "A", Role: market.EEM}, {MPID: "B", Firm: "B", Role: market.EEM}, {MPID: "C", Firm: "C", Role: market.EEM},
	}
	scenarioClasses = []string{"IBM", "XYZ"}
	// An instrument's id is its place here, from 1.
	scenarioSeries = []string{"50C", "60C", "70C", "50P", "XYZ", "PENNY", "CLOSING", "LEAP"}
)

func testSession() market.Session {
	return market.Session{
		Stream: market.Stream{Date: 19990, Venue: market.PearlOptions, Engine: 1}, Underlyings: scenarioClasses, Members: scenarioMembers,
		Rules: market.Rules{PriceMax: 9999 * market.Dollar, AutoReplaceMax: 2, ARM: market.ARMRules{
			Default: market.ARMSetting{Percent: 105, Period: time.Second, Multipliers: market.Unweighted()}, MultiplierMax: 100,
		}},
	}
}

func testInstrument(venue, name string) market.Instrument {
	if venue == market.PearlEquities {
		return market.Share("IBM")
	}
	in := market.Series("IBM", "IBM", 20000, market.Call, 50*market.Dollar, market.PennyNickel)
	switch name {
	case "50P":
		in.PutCall = market.Put
	case "XYZ":
		in.Underlying, in.Ticks = "XYZ", market.NickelDime
	case "PENNY":
		in.Expiry = 19990
		in.Ticks = market.Penny
	case "LEAP":
		in.Expiry += 365
	case "70C":
		in.Symbol = "IBM1" + in.Symbol[4:]
	case "CLOSING":
		in.ClosingOnly = true
	}
	return in
}

func openingCommands(venue string) (commands []event.Command) {
	for i, name := range scenarioSeries {
		commands = append(commands, &event.List{ID: market.InstrumentID(i + 1), Instrument: testInstrument(venue, name)})
	}
	return append(commands, &event.SetStatus{Class: 1, State: event.Open}, &event.SetStatus{Class: 2, State: event.Open})
}

type script struct {
	t       *testing.T
	session market.Session
	shown   []string
	engine  *engine.Engine
	linked  engine.Applier
	now     market.Time
	labels  []string // a label's client id is its place here, from 1
	orders  map[string]event.Enter
	got     []string
	names   map[event.OrderID]string
	limits  map[event.OrderID]market.Price
	trade   []event.Executed // the sides of the latest
}

func play(t *testing.T, body string) {
	s := &script{t: t, session: testSession(), orders: map[string]event.Enter{}, names: map[event.OrderID]string{}, limits: map[event.OrderID]market.Price{}}
	var last string
	var want []string
	compare := func() {
		if !slices.Equal(s.got, want) {
			t.Fatalf("after %q\n got: %s\nwant: %s", last, strings.Join(s.got, "\n      "), strings.Join(want, "\n      "))
		}
		s.got, want = nil, nil
	}
	for line := range strings.Lines(body) {
		line, _, _ = strings.Cut(line, "#")
		if words := strings.Fields(line); len(words) > 0 && line[0] == ' ' {
			want = append(want, strings.Join(words, " "))
		} else if len(words) > 0 {
			compare()
			last = strings.Join(words, " ")
			s.run(words)
		}
	}
	compare()
}

func (s *script) run(words []string) {
	switch words[0] {
	case "venue":
		s.session.Venue = words[1]
	case "rule":
		for _, word := range words[1:] {
			if !s.setStockRule(word) {
				setRule(&s.session.Rules, word)
			}
		}
	case "show":
		s.shown = words[1:]
	case "at":
		s.now = market.Time(must(time.ParseDuration(words[1])))
	default:
		if s.engine == nil {
			s.start(s.print)
		}
		for _, c := range s.commands(words) {
			s.linked.Apply(s.now, c)
		}
		if _, err := s.engine.Audit(); err != nil {
			s.t.Fatal(err)
		}
	}
}

func (s *script) start(watch event.Sink) {
	s.linked = must(engine.Link(func(session market.Session, now market.Time, watch event.Sink) (engine.Applier, error) {
		s.engine = must(engine.New(session, now, watch))
		return s.engine, nil
	})(s.session, 0, watch))
	for _, c := range openingCommands(s.session.Venue) {
		s.linked.Apply(0, c)
	}
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}
