package floor_test

import (
	"reflect"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/nacre-markets/nacre/engine/event"
	. "github.com/nacre-markets/nacre/engine/internal/floor/floortest"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/wire/meo"
)

func same(t *testing.T, got, want any) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf(" got %+v\nwant %+v", got, want)
	}
}

func priority(firm, username string) market.Port {
	p := Port(firm, username)
	p.Type = market.PortMassCancel
	return p
}

// gate holds the floor's lock until others have queued for it.
type gate struct{ reached, opened chan struct{} }

func newGate() *gate { return &gate{make(chan struct{}), make(chan struct{})} }

func (g *gate) hold() {
	close(g.reached)
	<-g.opened
}

func (g *gate) awaitQueue(t *testing.T, v *Venue, n int) {
	t.Helper()
	Await(t, "the queue for the lock", func() bool { return v.Queued() == n })
	close(g.opened)
}

// bids is one message for each of n orders.
func bids(c *Client, mpid string, n uint32) (requests []meo.Request) {
	for id := range n {
		requests = append(requests, c.Bulk(Order(mpid, id+1, 'B', 1, 90)))
	}
	return requests
}

// Appendix C: one mass cancel from each priority port, then one other request, and so on.
func TestMassCancelsOvertakeOrdersAlreadyRead(t *testing.T) {
	s := New(t, priority("ALPHA", "PMCA"), priority("BETA", "PMCB"))
	busy := newGate()
	var order strings.Builder
	s.Watch = func(e event.Event) {
		switch e := e.(type) {
		case *event.Accepted:
			if order.WriteString("o"); e.ClientID == 2 {
				busy.hold()
			}
		case *event.Rejected:
			order.WriteString("r")
		case *event.Protection:
			order.WriteString("X")
		}
	}
	v := s.Open(t)
	orders, a, b := v.Login("ALPHA", 0), v.Login("PMCA", 0), v.Login("PMCB", 0)
	orders.Raw(Frame(bids(orders, "ALPA", 7)...))
	<-busy.reached
	a.Raw(Frame(MassCancel("ALPB", "IBM", 'A', 0), MassCancel("ALPC", "IBM", 'A', 0), MassCancel("ALPA", "IBM", 'A', 0)))
	b.Raw(Frame(MassCancel("BETA", "IBM", 'A', 0), MassCancel("BETA", "SPY", 'A', 0)))
	busy.awaitQueue(t, v, 2)

	statuses := ""
	for range 7 {
		statuses += string(rune(orders.Response().(*meo.BulkResponse).Results[0].Status))
	}
	same(t, statuses, "    RRR")
	for _, c := range []*Client{a, a, a, b, b} {
		same(t, c.Response().(*meo.MassCancelResponse).Status, byte(' '))
	}
	Must(t, v.Do(func(market.Time) { same(t, order.String(), "ooXXoXXoXrrr") }))
}

func TestAMassCancelOvertakesAPortThatQueuedFirst(t *testing.T) {
	v := New(t, priority("ALPHA", "PMC")).Open(t)
	orders, urgent := v.Login("ALPHA", 0), v.Login("PMC", 0)
	busy := newGate()
	go func() { _ = v.Do(func(market.Time) { busy.hold() }) }()
	<-busy.reached
	orders.Raw(Frame(bids(orders, "ALPA", 1)...))
	Await(t, "the order", func() bool { return v.Queued() == 1 })
	urgent.Raw(Frame(MassCancel("ALPA", "IBM", 'A', 0)))
	busy.awaitQueue(t, v, 2)
	same(t, orders.Response().(*meo.BulkResponse).Results[0].Status, meo.OrderStatus('R'))
}

func TestPortsThatQueueShareOneWaitForTheDisk(t *testing.T) {
	s := New(t)
	var commits atomic.Int32
	s.Options.Sync, s.Options.Committed = true, func() { commits.Add(1) }
	v := s.Open(t)
	clients := map[string]*Client{"ALPA": v.Login("ALPHA", 0), "BETA": v.Login("BETA", 0), "GAMA": v.Login("GAMMA", 0)}
	busy := newGate()
	go func() { _ = v.Do(func(market.Time) { busy.hold() }) }()
	<-busy.reached
	commits.Store(0)
	for mpid, c := range clients {
		c.Raw(Frame(bids(c, mpid, 2)...))
	}
	busy.awaitQueue(t, v, 3)
	for _, c := range clients {
		c.Response()
		c.Response()
	}
	v.Apply()
	same(t, commits.Load(), int32(1))
}
