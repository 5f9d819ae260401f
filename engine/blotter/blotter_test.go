package blotter_test

import (
	"slices"
	"testing"

	"github.com/nacre-markets/nacre/engine"
	"github.com/nacre-markets/nacre/engine/blotter"
	"github.com/nacre-markets/nacre/engine/config"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/sim"
)

// ledger is the plain way to know what a Blotter knows: keep every event, and search.
type ledger struct {
	accepted map[event.OrderID]event.Accepted
	executed map[uint64][]event.Executed // by trade
	filled   map[event.OrderID]market.Qty
	reported []uint64
	due      []uint64
}

func (l *ledger) check(t *testing.T, f *blotter.Fill, seen map[string]int) {
	l.reported = append(l.reported, f.Exec)
	var own, first event.Executed
	var contra event.OrderID
	corrections := 0
	for _, x := range l.executed[f.Trade.ID] {
		switch {
		case x.Side != f.Order.Side:
			contra = x.Order
		case x.Action == event.Trade:
			own, first = x, x
		case x.Action == event.Correction:
			corrections++
			fallthrough
		default:
			own = x
		}
	}
	if f.Head != own.Head || f.Exec != own.Exec || f.Action != own.Action || f.Price != own.Price || f.Qty != own.Qty ||
		f.Correction != corrections || f.Trade.Time != first.Time || f.Order.ID != own.Order || f.Order.Terms != l.accepted[own.Order].Terms {
		t.Fatalf("%+v of %+v does not report %+v", f, f.Order, own)
	}
	if (f.Contra == nil) != (contra == 0) || contra != 0 && f.Contra.Terms != l.accepted[contra].Terms {
		t.Fatalf("execution %d has the contra %+v, want order %d", f.Exec, f.Contra, contra)
	}
	head, filled := l.accepted[own.Order], l.filled[own.Order]
	open := head.Open - filled
	for head.Replaces != 0 {
		if head = l.accepted[head.Replaces]; head.Entry != event.AutoReplace {
			filled += l.filled[head.Order]
		}
		seen["chain"]++
	}
	if f.Order.First != head.Order || f.Action == event.Trade && (f.Order.Filled != filled || f.Order.Open != open) {
		t.Fatalf("%+v should begin with %d, and have %d filled and %d open", f.Order, head.Order, filled, open)
	}
	seen[f.Action.String()]++
	seen[f.Liquidity.String()]++
}

func TestASimulatedDayAgainstAPlainLedger(t *testing.T) {
	defaults, err := config.Load("")
	if err != nil {
		t.Fatal(err)
	}
	seen := map[string]int{}
	var ends []func()
	launch := func(session market.Session, now market.Time, watch event.Sink) (engine.Applier, error) {
		var b blotter.Blotter
		l := ledger{accepted: map[event.OrderID]event.Accepted{}, executed: map[uint64][]event.Executed{}, filled: map[event.OrderID]market.Qty{}}
		ends = append(ends, func() {
			if !slices.Equal(l.reported, l.due) {
				t.Errorf("engine %d: %d executions, and %d reported", session.Engine, len(l.due), len(l.reported))
			}
			for id := range l.accepted {
				if b.Order(id) != nil {
					t.Fatalf("order %d is live after the close", id)
				}
			}
		})
		return engine.Launch(session, now, func(e event.Event) {
			switch e := e.(type) {
			case *event.Accepted:
				l.accepted[e.Order] = *e
			case *event.Executed:
				l.executed[e.Trade], l.due = append(l.executed[e.Trade], *e), append(l.due, e.Exec)
				if e.Action == event.Trade {
					l.filled[e.Order] += e.Qty
				}
			}
			for _, f := range b.Apply(e).Fills {
				l.check(t, f, seen)
			}
			watch(e)
		})
	}
	if _, err := sim.Run(t.Context(), sim.Day{Config: defaults, Date: 20528, Seed: 1, Events: 200_000}, launch); err != nil {
		t.Fatal(err)
	}
	for _, end := range ends {
		end()
	}
	for _, kind := range []string{"chain", "maker", "taker", "auction", "routed", "bust", "correction"} {
		if seen[kind] == 0 {
			t.Errorf("the day has no %s, so the test proves too little: %v", kind, seen)
		}
	}
}

func TestAnImportedStreamsLoneSides(t *testing.T) {
	var b blotter.Blotter
	var got []uint64
	note := func(fills []*blotter.Fill) {
		for _, f := range fills {
			if got = append(got, f.Exec); f.Contra != nil || f.Order.ClientID != 5 {
				t.Errorf("%+v of %+v", f, f.Order)
			}
		}
	}
	side := func(trade, exec uint64, action event.ExecAction) event.Event {
		return &event.Executed{Order: 9, ClientID: 5, Trade: trade, Exec: exec, Action: action, Side: market.Buy, Qty: 1}
	}
	for _, e := range []event.Event{
		&event.Start{}, side(1, 11, event.Trade), side(2, 12, event.Trade), side(2, 13, event.Bust),
		side(99, 14, event.Bust), &event.Canceled{Order: 8, Qty: 1}, side(3, 15, event.Trade),
	} {
		note(b.Apply(e).Fills)
	}
	if note(b.Flush()); !slices.Equal(got, []uint64{11, 12, 13, 15}) {
		t.Errorf("reported %v", got)
	}
}

func TestACarriedOrderRemembersItsFills(t *testing.T) {
	var b blotter.Blotter
	b.Apply(&event.Start{})
	b.Apply(&event.Accepted{Order: 1, Open: 6, Terms: event.Terms{Qty: 10, Carried: event.Carried{FilledBefore: 4}}})
	if o := b.Apply(&event.Executed{Order: 1, Action: event.Trade, Qty: 1}).Order; o.Filled != 5 || o.Open != 5 {
		t.Errorf("%+v", o)
	}
}

func TestRequotingAllocatesNothing(t *testing.T) {
	var b blotter.Blotter
	accepted, canceled := &event.Accepted{Order: 1, Open: 5}, &event.Canceled{Qty: 5, Reason: event.ByReplace}
	b.Apply(&event.Start{})
	b.Apply(accepted)
	n := testing.AllocsPerRun(1000, func() {
		canceled.Order, accepted.Replaces, accepted.Order = accepted.Order, accepted.Order, accepted.Order+1
		b.Apply(canceled)
		if u := b.Apply(accepted); u.Order.First != 1 || u.Replaced.ID != canceled.Order {
			t.Fatalf("%+v replaced %+v", u.Order, u.Replaced)
		}
	})
	if n != 0 {
		t.Errorf("a requote allocates %v times", n)
	}
}
