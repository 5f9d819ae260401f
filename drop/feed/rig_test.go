package feed

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nacre-markets/nacre/engine"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/wire/mach"
	"github.com/nacre-markets/nacre/engine/wire/optfeed"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

var (
	day  = must(market.ParseDate("2026-03-16"))
	bell = day.At(9*time.Hour + 30*time.Minute)
)

const (
	maker market.MemberID = iota + 1
	broker
)

// tape is a feed's encoder, and all that it has sent.
type tape struct {
	*Encoder
	datagrams [][]byte
	messages  [][]byte
	read      int
}

func newTape(name string) *tape {
	t := &tape{}
	t.Encoder = must(NewEncoder(market.PearlOptions, name, func(_ market.Time, datagram []byte) {
		datagram = slices.Clone(datagram)
		t.datagrams = append(t.datagrams, datagram)
		for p := new(mach.Packet); len(datagram) > 0; {
			if datagram = must(p.Cut(datagram)); p.Type == mach.TypeData {
				t.messages = append(t.messages, p.Message)
			}
		}
	}))
	return t
}

// news returns the messages since the last call.
func (t *tape) news() [][]byte {
	t.Flush()
	news := t.messages[t.read:]
	t.read = len(t.messages)
	return news
}

// describe writes messages as the tests do, each beginning with its type byte.
func describe(messages ...[]byte) string {
	level := func(l optfeed.Level) string {
		return fmt.Sprintf("%d(%d)@%v%c", l.Size, l.CustomerSize, l.Price, l.Condition)
	}
	var lines []string
	for _, p := range messages {
		var text string
		switch m := must(optfeed.Decode(p)).(type) {
		case *mach.SystemTime:
			text = time.Unix(int64(m.Seconds), 0).In(market.NewYork).Format(time.TimeOnly)
		case *optfeed.SystemState:
			text = fmt.Sprintf("%s%d %c", m.Version, m.Session, m.Status)
		case *optfeed.SeriesUpdate:
			text = fmt.Sprintf("#%d %v %s %s %v%c %s-%s %c%c%c%c%c%c", m.ProductID, m.Underlying, m.Security, m.Expiration, m.Strike, m.CallPut,
				m.OpeningTime, m.ClosingTime, m.Restricted, m.LongTerm, m.Active, m.PostingIncrement, m.AcceptanceIncrement, m.OpeningMarket)
		case *optfeed.UnderlyingStatus:
			text = fmt.Sprintf("%v %c%c", m.Underlying, m.Status, m.Reason)
			if m.ExpectedSeconds != 0 {
				text += time.Unix(int64(m.ExpectedSeconds), int64(m.ExpectedNanos)).In(market.NewYork).Format(" 15:04:05.999")
			}
		case *optfeed.OneSided:
			text = fmt.Sprintf("#%d %s", m.ProductID, level(m.Level))
		case *optfeed.TwoSided:
			text = fmt.Sprintf("#%d %s %s", m.ProductID, level(m.Bid), level(m.Offer))
		case *optfeed.LastSale:
			text = fmt.Sprintf("#%d %d.%d was %d.%d %d@%v %q", m.ProductID, m.TradeID, m.Correction, m.ReferenceTradeID, m.ReferenceCorrection, m.Size, m.Price, m.Condition)
		case *optfeed.TradeCancel:
			text = fmt.Sprintf("#%d %d.%d %d@%v %q", m.ProductID, m.TradeID, m.Correction, m.Size, m.Price, m.Condition)
		case *optfeed.Order:
			text = fmt.Sprintf("#%d %d %c%c %d/%d@%v %c%c%c%c", m.ProductID, m.OrderID, m.Side, m.OrderType, m.OpenVolume, m.OriginalVolume, m.Price,
				m.TimeInForce, m.Origin, m.OpenClose, m.Instruction)
		case *optfeed.OrderClose:
			text = fmt.Sprint(m.OrderID)
		}
		lines = append(lines, fmt.Sprintf("%c %s", p[0], text))
	}
	return strings.Join(lines, "; ")
}

// venue is an engine with two IBM series, whose clock moves only when a test moves it.
type venue struct {
	t      *testing.T
	engine *engine.Engine
	now    market.Time
	feed   *tape
	fills  []event.Executed
}

func newVenue(t *testing.T, name string, watchers ...event.Sink) *venue {
	v := &venue{t: t, now: bell, feed: newTape(name)}
	v.engine = must(engine.New(market.Session{
		Stream: market.Stream{Date: day, Venue: market.PearlOptions, Engine: 1}, Underlyings: []string{"IBM"},
		Members: []market.Member{{MPID: "MM", Firm: "M", Role: market.MarketMaker}, {MPID: "BD", Firm: "B", Role: market.EEM}},
		Rules: market.Rules{
			PriceMax: 2000 * market.Dollar, AutoReplaceMax: 3, MVPDefault: 3, MVPMax: 20, LateClose: []string{"IBM"},
			ARM: market.ARMRules{MultiplierMax: 100, Default: market.ARMSetting{Percent: 400, Period: time.Second, Multipliers: market.Unweighted()}},
		},
	}, v.now, func(e event.Event) {
		if x, ok := e.(*event.Executed); ok {
			v.fills = append(v.fills, *x)
		}
		for _, watch := range watchers {
			watch(e)
		}
		v.feed.Event(e)
	}))
	v.do(&event.List{ID: 1, Instrument: market.Series("IBM", "IBM", day+4, market.Call, 50*market.Dollar, market.Penny)})
	v.do(&event.List{ID: 2, Instrument: market.Series("IBM", "IBM1", day+368, market.Put, 52_500_000, market.PennyNickel)})
	return v
}

func openVenue(t *testing.T, name string) *venue {
	v := newVenue(t, name)
	v.do(&event.SetStatus{Class: 1, State: event.Open})
	v.feed.news()
	return v
}

func (v *venue) do(c event.Command) { v.engine.Apply(v.now, c) }

// expect applies a command and checks all that the feed then says.
func (v *venue) expect(c event.Command, want string) {
	v.t.Helper()
	v.do(c)
	if got := describe(v.feed.news()...); got != want {
		v.t.Fatalf("after %T\n got %s\nwant %s", c, got, want)
	}
}

// order reads "CLIENTID buy|sell QTY@PRICE|market WORDS...". With no origin among the words it is the market maker's.
func order(text string) *event.Enter {
	words := strings.Fields(strings.Replace(text, "@", " ", 1))
	c := &event.Enter{Member: broker, Instrument: 1, Terms: event.Terms{
		Side: market.Buy, Type: event.Market, TIF: event.Day, Entry: event.Standard, OpenClose: event.Opening,
	}}
	must(fmt.Sscan(words[0]+" "+words[2], &c.ClientID, &c.Qty))
	if words[3] != "market" {
		c.Type, c.Price = event.Limit, must(market.ParsePrice(words[3]))
	}
	for _, word := range words[1:] {
		switch word {
		case "sell":
			c.Side = market.Sell
		case "put":
			c.Instrument = 2
		case "ioc":
			c.TIF = event.IOC
		case "gtc":
			c.TIF = event.GTC
		case "close":
			c.OpenClose = event.Closing
		case "fix":
			c.Entry = event.FIX
		case "iso":
			c.Instructions |= event.ISO
		case "post_only":
			c.Instructions |= event.PostOnly
		case "dnr":
			c.Instructions |= event.DoNotRoute
		case "priority_customer", "non_priority_customer", "firm", "broker_dealer":
			_ = c.Origin.UnmarshalText([]byte(word))
		}
	}
	if c.Origin == 0 {
		c.Member, c.Origin = maker, market.OriginMarketMaker
	}
	return c
}

func replace(text string) *event.Replace {
	c := order(text)
	return &event.Replace{Enter: *c, Target: c.ClientID}
}

func cancel(m market.MemberID, clientID uint64) *event.Cancel {
	return &event.Cancel{Member: m, Instrument: 1, Target: clientID}
}

func away(bid, ask market.Price) *event.SetAway {
	return &event.SetAway{Instrument: 1, Quote: market.Quote{Bid: bid * market.Cent, BidQty: 5, Ask: ask * market.Cent, AskQty: 5}}
}
