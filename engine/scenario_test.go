package engine_test

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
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
	if len(paths) == 0 {
		t.Fatal("no scenarios")
	}
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		for _, scenario := range strings.Split("\n"+string(text), "\n== ")[1:] {
			title, body, _ := strings.Cut(scenario, "\n")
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
	scenarioSeries = []string{"50C", "60C", "70C", "50P", "XYZ", "PENNY", "CLOSING"}
)

func testSession(venue string) market.Session {
	return market.Session{
		Stream: market.Stream{Venue: venue, Engine: 1}, Underlyings: scenarioClasses, Members: scenarioMembers,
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
		in.Ticks = market.Penny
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
	now     market.Time
	labels  []string // a label's client id is its place here, from 1
	orders  map[string]event.Enter
	got     []string
}

func play(t *testing.T, body string) {
	s := &script{t: t, session: testSession(market.PearlOptions), orders: map[string]event.Enter{}}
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
		s.session.Rules.ARM.Net, s.session.Rules.ARM.ResetOnQuote = slices.Contains(words, "net"), slices.Contains(words, "reset_on_quote")
	case "show":
		s.shown = words[1:]
	case "at":
		s.now = market.Time(must(time.ParseDuration(words[1])))
	default:
		if s.engine == nil {
			s.engine = must(engine.New(s.session, 0, s.print))
			for _, c := range openingCommands(s.session.Venue) {
				s.engine.Apply(0, c)
			}
		}
		s.engine.Apply(s.now, s.command(words))
		if _, err := s.engine.Audit(); err != nil {
			s.t.Fatal(err)
		}
	}
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// idOf gives a name that is not listed an id that is not either.
func idOf(names []string, name string) int {
	if i := slices.Index(names, name); i >= 0 {
		return i + 1
	}
	return map[bool]int{true: 0, false: 99}[name == "*"]
}

func memberOf(mpid string) market.MemberID {
	return market.MemberID(cmp.Or(1+slices.IndexFunc(scenarioMembers, func(m market.Member) bool { return m.MPID == mpid }), 99))
}

func (s *script) clientID(label string) uint64 {
	if slot, err := strconv.Atoi(label); err == nil {
		return uint64(slot)
	}
	if !slices.Contains(s.labels, label) {
		s.labels = append(s.labels, label)
	}
	return uint64(100 + slices.Index(s.labels, label))
}

func (s *script) command(w []string) event.Command {
	switch w[0] {
	case "away":
		c := &event.SetAway{Instrument: market.InstrumentID(idOf(scenarioSeries, w[1]))}
		c.Bid, c.BidQty = parseSide(w[2])
		c.Ask, c.AskQty = parseSide(w[3])
		return c
	case "open", "halted", "closed":
		state := map[string]event.State{"open": event.Open, "halted": event.Halted, "closed": event.Closed}[w[0]]
		return &event.SetStatus{Class: market.ClassID(idOf(scenarioClasses, w[1])), State: state}
	}
	member, class := memberOf(w[0]), market.ClassID(idOf(scenarioClasses, w[2]))
	switch w[1] {
	case "cancel":
		return &event.Cancel{Member: member, Instrument: cmp.Or(s.orders[w[2]].Instrument, 1), Target: s.clientID(w[2])}
	case "replace":
		c := &event.Replace{Enter: s.orders[w[2]], Target: s.clientID(w[2])}
		c.Member, c.ClientID = member, s.clientID(w[3])
		s.terms(&c.Enter, w[4:])
		s.orders[w[3]] = c.Enter
		return c
	case "mass_cancel":
		return &event.MassCancel{Member: member, Class: class, Scope: map[string]event.Scope{"hybrid": event.Hybrid, "standard": event.Full}[w[3]]}
	case "reset":
		return &event.Reset{Member: member, Class: class}
	case "arm":
		return parseARM(member, class, w[3:])
	}
	c := &event.Enter{Member: member, Instrument: 1, Terms: event.Terms{
		ClientID: s.clientID(w[2]), Type: event.Limit, TIF: event.Day, Entry: event.Standard,
		Origin: market.OriginPriorityCustomer, OpenClose: event.Opening,
	}}
	if strings.HasPrefix(w[0], "MM") {
		c.Origin = market.OriginMarketMaker
	}
	if c.ClientID < 100 {
		c.Entry = event.AutoReplace
	}
	s.terms(c, slices.Insert(w[3:], 1, w[1]))
	s.orders[w[2]] = *c
	return c
}

func parseSide(text string) (market.Price, market.Qty) {
	qty, price, ok := strings.Cut(text, "@")
	if !ok {
		return 0, 0
	}
	if price == "market" {
		price = "0"
	}
	return must(market.ParsePrice(price)), market.Qty(must(strconv.Atoi(qty)))
}

func (s *script) terms(c *event.Enter, words []string) {
	if c.Price, c.Qty = parseSide(words[0]); strings.HasSuffix(words[0], "market") {
		c.Type = event.Market
	}
	for _, word := range words[1:] {
		switch word {
		case "buy":
			c.Side = market.Buy
		case "sell":
			c.Side = market.Sell
		case "ioc":
			c.TIF = event.IOC
		case "gtc":
			c.TIF = event.GTC
		case "iso":
			c.Instructions |= event.ISO
		case "post_only":
			c.Instructions |= event.PostOnly
		case "fix":
			c.Entry = event.FIX
		case "close":
			c.OpenClose = event.Closing
		case "no_position":
			c.OpenClose = 0
		default:
			if c.Origin.UnmarshalText([]byte(word)) != nil {
				c.Instrument = market.InstrumentID(idOf(scenarioSeries, word))
			}
		}
	}
}

func parseARM(member market.MemberID, class market.ClassID, w []string) *event.SetARM {
	c := &event.SetARM{Member: member, Class: class, Delete: w[0] == "delete"}
	if c.Delete {
		return c
	}
	c.ARMSetting = market.ARMSetting{
		Percent: must(strconv.Atoi(strings.TrimSuffix(w[0], "%"))), Period: must(time.ParseDuration(w[1])), Multipliers: market.Unweighted(),
	}
	for _, multiplier := range w[2:] {
		name, tenths, _ := strings.Cut(multiplier, "=")
		var origin market.Origin
		must(0, origin.UnmarshalText([]byte(name)))
		c.Multipliers[origin-1] = must(strconv.Atoi(tenths))
	}
	return c
}

func (s *script) name(member market.MemberID, id market.InstrumentID, side market.Side, clientID uint64) string {
	if clientID >= 100 {
		return s.labels[clientID-100]
	}
	return fmt.Sprintf("%s/%s/%s/%d", scenarioMembers[member-1].MPID, scenarioSeries[id-1], side, clientID)
}

func percent(millionths int64) string {
	return strconv.FormatFloat(float64(millionths)/1e6, 'f', -1, 64) + "%"
}

func quoteText(q market.Quote) string {
	side := func(price market.Price, qty market.Qty) string {
		if qty == 0 {
			return "-"
		}
		return fmt.Sprintf("%d@%v", qty, price)
	}
	return side(q.Bid, q.BidQty) + " " + side(q.Ask, q.AskQty)
}

func (s *script) print(e event.Event) {
	say := func(format string, args ...any) { s.got = append(s.got, fmt.Sprintf(format, args...)) }
	switch e := e.(type) {
	case *event.Accepted:
		if slices.Contains(s.shown, "open") {
			say("open %s %d", s.name(e.Member, e.Instrument, e.Side, e.ClientID), e.Open)
		}
	case *event.Rejected:
		say("reject %v", e.Reason)
	case *event.Executed:
		name := s.name(e.Member, e.Instrument, e.Side, e.ClientID)
		if e.Liquidity == event.Maker {
			say("trade %d@%v with %s", e.Qty, e.Price, name)
		}
		if e.ARMCounted && slices.Contains(s.shown, "arm") {
			say("engaged %s %s", scenarioMembers[e.Member-1].MPID, percent(int64(e.ARMLevel)))
		}
	case *event.Canceled:
		if e.Reason != event.ByReplace || slices.Contains(s.shown, "open") {
			say("cancel %s %d %v", s.name(e.Member, e.Instrument, e.Side, e.ClientID), e.Qty, e.Reason)
		}
	case *event.Protection:
		text := fmt.Sprint(e.Action, " ", e.Kind, " ", scenarioMembers[e.Member-1].MPID, " ", scenarioClasses[e.Class-1])
		if e.Limit != 0 {
			text += fmt.Sprintf(" %s of %s", percent(e.Value), percent(e.Limit))
		}
		if e.Action == event.Trigger {
			text += fmt.Sprintf(" pulls %d for %d", e.PulledOrders, e.PulledQty)
		}
		say("%s", text)
	case *event.BBO:
		if slices.Contains(s.shown, "bbo") {
			say("bbo %s nbbo %s", quoteText(e.Venue), quoteText(e.National))
		}
	}
}
