package equitygate

import (
	"context"
	"fmt"
	"net"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/nacre-markets/nacre/engine/client"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/internal/floor"
	"github.com/nacre-markets/nacre/engine/internal/floor/floortest"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/wire/meoeq"
)

// The stocks. The first engine trades AAPL and the test symbol.
const aapl, ibm, zvzzt = 1, 2, 3

// The ports.
const (
	mine = iota
	theirs
	purge
	backup
)

const dollar = 100 * meoeq.Cent

var must = floortest.Must

type rig struct {
	*testing.T
	*floortest.Setup
	venue   *floortest.Venue
	gateway *Gateway
	addrs   []string
	ids     int
}

func newRig(t *testing.T) *rig {
	r := &rig{T: t, Setup: floortest.New(t)}
	r.Venue, r.Engines, r.Underlyings = market.PearlEquities, 2, []string{"AAPL", "IBM", "ZVZZT"}
	r.Members = []market.Member{{MPID: "QSSK", Firm: "Q", Role: market.EEM}, {MPID: "QSSL", Firm: "Q", Role: market.EEM}, {MPID: "BETA", Firm: "B", Role: market.EEM}}
	r.Ports = []market.Port{floortest.Port("Q", "QSSK1"), floortest.Port("B", "BETA"), floortest.Port("Q", "PURGE"), floortest.Port("Q", "SPARE")}
	r.Ports[mine].ComputerID, r.Ports[purge].Type, r.Ports[backup].Backup = "001EQT1", market.PortPurge, true
	r.Rules = market.Rules{PriceMax: 10_000 * market.Dollar}
	r.Rules.Equities.Stocks = []market.StockTerms{{Symbol: "AAPL", ADV: 10_000}, {Symbol: "ZVZZT", Test: true, Primary: "H"}}
	r.Prepare = func(f *floor.Floor) { r.gateway = New(f) }
	return r
}

// start launches the engines, resuming any journals.
func (r *rig) start() {
	r.venue, r.addrs = r.Start(r.T), nil
	for i := range r.Ports {
		l, err := net.Listen("tcp", "127.0.0.1:0")
		must(r, err)
		r.gateway.Serve(market.PortID(i+1), l)
		r.addrs = append(r.addrs, l.Addr().String())
	}
}

// open begins the day, with AAPL at 99 to 101 elsewhere, and logs in to the first port.
func (r *rig) open() *trader {
	r.start()
	r.venue.Apply(&event.SetStatus{State: event.SystemStart}, &event.SetStatus{State: event.OrdersOpen})
	for i, symbol := range r.Underlyings {
		r.on(i%2, &event.List{ID: market.InstrumentID(i + 1), Instrument: market.Share(symbol)}, &event.SetStatus{Class: market.ClassID(i + 1), State: event.Open})
	}
	r.away(99, 101)
	return r.dial(mine, client.Position{}, client.Position{})
}

func (r *rig) on(engine int, commands ...event.Command) {
	must(r, r.venue.Do(func(now market.Time) {
		for _, c := range commands {
			r.venue.Engines[engine].Apply(now, c)
		}
	}))
}

func (r *rig) away(bid, ask market.Price) {
	r.on(0, &event.SetAway{Instrument: aapl, Quote: market.Quote{Bid: bid * market.Dollar, BidQty: 100, Ask: ask * market.Dollar, AskQty: 100}})
}

func (r *rig) conditions(c event.Conditions) {
	r.on(0, &event.SetConditions{Instrument: aapl, Conditions: c})
}

func (r *rig) port(i int) client.Port {
	return client.Port{Addr: r.addrs[i], Username: r.Ports[i].Username, ComputerID: r.Ports[i].ComputerID, Engines: 2}
}

type trader struct {
	*rig
	*client.EquitiesConn
	heard []meoeq.Message // by the last expect
}

func (r *rig) dial(port int, from ...client.Position) *trader {
	r.Helper()
	conn, err := client.DialEquities(r.Context(), r.port(port), from...)
	must(r, err)
	r.Cleanup(func() { conn.Close() })
	return &trader{rig: r, EquitiesConn: conn}
}

func (r *rig) id() meoeq.ClientOrderID {
	r.ids++
	return meoeq.NewClientOrderID(fmt.Sprint("id-", r.ids))
}

type edit = func(*meoeq.NewOrder)

// order is a displayed bid for 200 AAPL at $100 that is not routed, before its edits.
func (r *rig) order(edits ...edit) *meoeq.NewOrder {
	o := &meoeq.NewOrder{MPID: meoeq.NewMPID("QSSK"), Terms: meoeq.Terms{
		ClientOrderID: r.id(), SymbolID: aapl, Price: 100 * dollar, Size: 200, Instructions: meoeq.Displayed,
		TIF: 'R', Type: '1', Sliding: 'N', Routing: meoeq.DoNotRoute, Capacity: 'P', SelfTradeGroup: ' ', PurgeGroup: ' ',
	}}
	for _, e := range edits {
		e(o)
	}
	return o
}

func with(i meoeq.Instructions) edit { return func(o *meoeq.NewOrder) { o.Instructions ^= i } }
func at(dollars meoeq.Price) edit    { return func(o *meoeq.NewOrder) { o.Price = dollars * dollar } }
func routing(r meoeq.Routing) edit   { return func(o *meoeq.NewOrder) { o.Routing = r } }
func under(mpid string) edit         { return func(o *meoeq.NewOrder) { o.MPID = meoeq.NewMPID(mpid) } }
func sell(o *meoeq.NewOrder)         { o.Instructions |= meoeq.Sell | meoeq.SellLong }
func short(o *meoeq.NewOrder)        { o.Instructions |= meoeq.Sell | meoeq.SellShort }
func atMarket(o *meoeq.NewOrder)     { o.Type, o.Price, o.Collar = '2', 0, -1 }
func toAuction(o *meoeq.NewOrder)    { o.Routing = meoeq.Reroutable | meoeq.PrimaryAuction }

func (r *rig) modify(o *meoeq.NewOrder) *meoeq.Modify {
	return &meoeq.Modify{
		MPID: o.MPID, ClientOrderID: r.id(), OriginalID: o.ClientOrderID, SymbolID: o.SymbolID, Price: o.Price, Size: o.Size,
		Instructions: meoeq.ModifyInstructions(o.Instructions.Mark()), MinQty: o.MinQty, MaxFloor: o.MaxFloor,
	}
}

func (r *rig) cancel(o *meoeq.NewOrder) *meoeq.Cancel {
	return &meoeq.Cancel{MPID: o.MPID, ClientOrderID: r.id(), OriginalID: o.ClientOrderID, SymbolID: o.SymbolID}
}

func (r *rig) massCancel(action, group byte) *meoeq.MassCancel {
	return &meoeq.MassCancel{MPID: meoeq.NewMPID("QSSK"), ClientOrderID: r.id(), Scope: 'M', Action: action, PurgeGroup: group}
}

// do sends requests and returns all that has come since the last call. Each
// message is its type, then any letters it has, after a ~ if it is unsequenced.
func (c *trader) do(requests ...meoeq.Request) string {
	c.Helper()
	// The answer to a mass cancel from nobody marks the end.
	must(c, c.Send(append(requests, &meoeq.MassCancel{MPID: meoeq.NewMPID("LAST")})...))
	ctx, cancel := context.WithTimeout(c.Context(), time.Minute)
	defer cancel()
	var words []string
	for c.heard = nil; ; {
		before := c.Positions()
		m, err := c.Receive(ctx)
		must(c, err)
		word := meoeq.TypeOf(m.Append(nil))
		if reflect.DeepEqual(before, c.Positions()) {
			word = "~" + word
		}
		letters := ""
		for _, name := range []string{"Status", "Reason", "PendingStatus", "TradeStatus"} {
			if f := reflect.ValueOf(m).Elem().FieldByName(name); f.IsValid() {
				letters += string(rune(f.Uint()))
			}
		}
		if x, ok := m.(*meoeq.MassCancelResponse); ok && x.MPID.String() == "LAST" {
			return strings.Join(words, " ")
		} else if ok {
			letters = string(x.Statuses[:])
		}
		if letters = strings.TrimSpace(letters); letters != "" {
			word += ":" + letters
		}
		words, c.heard = append(words, word), append(c.heard, m)
	}
}

func (c *trader) expect(want string, requests ...meoeq.Request) {
	c.Helper()
	if got := c.do(requests...); got != want {
		c.Errorf("got %q, want %q", got, want)
	}
}

// ends is expect for the last message alone.
func (c *trader) ends(want string, requests ...meoeq.Request) {
	c.Helper()
	if got := c.do(requests...); !strings.HasSuffix(" "+got, " "+want) {
		c.Errorf("got %q, want it to end with %q", got, want)
	}
}

// rest enters an order that is accepted, and returns it with its id.
func (c *trader) rest(edits ...edit) (*meoeq.NewOrder, event.OrderID) {
	c.Helper()
	o := c.order(edits...)
	if got := c.do(o); !strings.HasPrefix(got, "NR O1") {
		c.Fatalf("got %q for %+v", got, o)
	}
	return o, event.OrderID(c.heard[0].(*meoeq.NewOrderResponse).OrderID)
}

func (r *rig) same(got, want any) {
	r.Helper()
	if !reflect.DeepEqual(got, want) {
		r.Errorf("\n got %+v\nwant %+v", got, want)
	}
}
