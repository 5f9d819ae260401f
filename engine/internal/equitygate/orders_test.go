package equitygate

import (
	"testing"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/internal/floor/floortest"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/wire/meoeq"
)

var now = meoeq.Time(floortest.Now)

func TestAReserveOrderTradesAndIsAmended(t *testing.T) {
	r := newRig(t)
	r.Ports[mine].Checks.AsAgency = true
	var made event.Executed
	r.Watch = func(e event.Event) {
		if x, ok := e.(*event.Executed); ok && x.Member == 1 {
			made = *x
		}
	}
	c, other := r.open(), r.dial(theirs)
	o := r.order(short, func(o *meoeq.NewOrder) { o.Size, o.MaxFloor, o.LocateAccount = 300, 100, [4]byte{'L'} })
	c.expect("NR O1 PU RA", o)
	shown, copied := c.heard[3].(*meoeq.Replenishment), o.Terms
	copied.Capacity = 'A'
	r.same(c.heard[1], &meoeq.OrderNotification{Time: now, MPID: o.MPID, OrderID: shown.OrderID, Terms: copied, OriginalCapacity: 'P'})
	r.same(c.heard[2], &meoeq.PriceUpdate{Time: now, SymbolID: aapl, OrderID: shown.OrderID, Price: 100 * dollar, Setter: 'Y'})

	other.ends("NR O1 E1:E", r.order(under("BETA"), func(o *meoeq.NewOrder) { o.Size = 100 }))
	c.expect("E1:E RA")
	want := &meoeq.Execution{
		Time: now, MPID: o.MPID, SymbolID: aapl, ClientOrderID: o.ClientOrderID, TradeID: made.Trade, ExecutionID: made.Exec, TradeStatus: 'E',
		Price: 100 * dollar, Size: 100, Instructions: 1, Center: 'H', SecondaryID: shown.SecondaryID, Liquidity: [3]byte{'A', 'C'},
		LocateAccount: o.LocateAccount, OriginalCapacity: 'P', AdditionalLiquidity: 1,
	}
	r.same(c.heard[0], want)

	// A size no greater than what has filled closes the order, under its first id.
	change := r.modify(o)
	change.Size = 100
	c.expect("MR MN ~CR:D", change, r.cancel(o))
	r.same(c.heard[0], &meoeq.ModifyResponse{
		Time: now, MPID: o.MPID, ClientOrderID: change.ClientOrderID, OriginalID: o.ClientOrderID, SymbolID: aapl, OrderID: shown.OrderID, Price: o.Price, Status: ' ',
	})

	r.on(0, &event.Amend{Action: event.Correction, Price: 99 * market.Dollar, Qty: 60, Fill: made})
	c.expect("E1:C")
	want.ClientOrderID, want.LocateAccount = change.ClientOrderID, change.LocateAccount
	want.ExecutionID, want.Correction, want.TradeStatus, want.Price, want.Size = made.Exec, 1, 'C', 99*dollar, 60
	r.same(c.heard[0], want)
	r.on(0, &event.Amend{Action: event.Bust, Fill: made})
	c.expect("E1:X")
}

func TestAPegIsToldOfEachPrice(t *testing.T) {
	r := newRig(t)
	c := r.open()
	o, _ := c.rest(with(meoeq.Displayed), at(0), func(o *meoeq.NewOrder) { o.Type = 'm' })
	r.same(c.heard[1].(*meoeq.OrderNotification).Terms, o.Terms)
	r.away(100, 101)
	c.expect("PU")
	r.same(c.heard[0].(*meoeq.PriceUpdate).Price, 100*dollar+50*meoeq.Cent)
	c.expect("MR MN PU", r.modify(o))
}

func TestNotificationsCanBeTurnedOff(t *testing.T) {
	r := newRig(t)
	p := &r.Ports[mine]
	p.Orders, p.Cancels, p.Executions = market.NotifyNever, market.NotifyNever, market.NotifyNever
	o := r.order()
	r.open().expect("NR PU NR NR PU CR", r.order(), r.order(sell), o, r.cancel(o))
}

func TestRoutedOrders(t *testing.T) {
	r := newRig(t)
	c := r.open()
	// Of 200 shares, 100 go to the away offer and 100 rest.
	o, id := c.rest(at(101), routing(meoeq.RouteOnce))
	c.expect("~MR:F CR XN:UP ~CR:F", r.modify(o), r.cancel(o), r.cancel(o))
	r.same(c.heard[1].(*meoeq.CancelResponse).Leaves, uint32(100))
	r.on(0, &event.Answer{Order: id, Reply: event.Fills, Price: 101 * market.Dollar, Qty: 40, Center: 'K'}, &event.Answer{Order: id, Reply: event.Returns})
	c.expect("E1:E XN:U")
	r.same(c.heard[0].(*meoeq.Execution).Center, byte('K'))

	r.away(99, 101)
	o, _ = c.rest(at(101), routing(meoeq.Reroutable), func(o *meoeq.NewOrder) { o.Size = 100 })
	c.expect("CR XN:UP", r.cancel(o))
}

func TestRequestsWaitOnTheListingMarket(t *testing.T) {
	r := newRig(t)
	c := r.open()
	r.conditions(event.Conditions{Auction: event.Collecting})
	o, id := c.rest(toAuction)
	change := r.modify(o)
	change.Size = 300
	c.expect("~MR:c MN:P ~MR:d ~NR:A", change, r.modify(o), r.order(func(o *meoeq.NewOrder) { o.ClientOrderID = change.ClientOrderID }))
	r.same(c.heard[0].(*meoeq.ModifyResponse).Leaves, uint32(200))
	r.on(0, &event.Answer{Order: id, Reply: event.Refuses})
	c.expect("MN:X ~CR:c XN:UP", r.cancel(o))
	r.on(0, &event.Answer{Order: id, Reply: event.Refuses})
	c.expect("XN:XX ~MR:c MN:P", change)
	r.on(0, &event.Answer{Order: id, Reply: event.Agrees})
	c.expect("MN ~CR:D", r.cancel(o))
	r.same(c.heard[0], &meoeq.ModifyNotification{
		Time: now, MPID: o.MPID, ClientOrderID: change.ClientOrderID, SymbolID: aapl, OrderID: uint64(id),
		Price: o.Price, Size: 300, Leaves: 300, PendingStatus: ' ', PendingReason: ' ',
	})

	for reply, want := range map[event.Reply]string{
		event.RejectsRoute: "XN:O", event.CancelsUnasked: "XN:Q", event.TimesOut: "XN:S", event.HoldsNoAuction: "XN:W", event.RefusesAndEnds: "XN:Y",
	} {
		_, id := c.rest(toAuction)
		r.on(0, &event.Answer{Order: id, Reply: reply})
		c.expect(want)
	}
	_, id = c.rest(toAuction, atMarket)
	r.on(0, &event.SetStatus{Class: aapl, State: event.Halted}, &event.Answer{Order: id, Reply: event.Returns})
	c.expect("XN:J")
}

func TestMassCancels(t *testing.T) {
	r := newRig(t)
	c, p := r.open(), r.dial(purge)
	group := func(o *meoeq.NewOrder) { o.PurgeGroup = 'g' }
	plain, _ := c.rest()
	c.rest(group)
	c.rest(group, func(o *meoeq.NewOrder) { o.SymbolID = ibm })
	p.expect("~XR", r.massCancel('X', 'g'))
	r.same(p.heard[0].(*meoeq.MassCancelResponse).Engines, uint8(2))
	c.expect("XN:P XN:P ~NR:H NR O1 PU", r.order(group), r.order())
	p.expect("~XR ~XR", r.massCancel('R', 'g'), r.massCancel('B', ' '))
	c.expect("~NR:H ~MR:H CR XN:U", r.order(), r.modify(plain), r.cancel(plain))
	p.expect("~XR ~XR", r.massCancel('R', ' '), r.massCancel('M', ' '))
	c.expect("XN:P NR O1 PU ~XR:PP", r.order(group), r.massCancel('M', ' '))

	type request = meoeq.MassCancel
	for want, edit := range map[string]func(*request){
		"II": func(m *request) { m.MPID[0] = '?' }, "XX": func(m *request) { m.MPID = meoeq.NewMPID("BETA") },
		"RR": func(m *request) { m.Scope = 'A' }, "AA": func(m *request) { m.Action = '?' },
		"OO": func(m *request) { m.ClientOrderID[0] = '|' }, "66": func(m *request) { m.PurgeGroup = '?' },
	} {
		m := r.massCancel('M', ' ')
		edit(m)
		p.expect("~XR:"+want, m)
	}
	c.expect("")
}

func TestCancelReasons(t *testing.T) {
	r := newRig(t)
	r.Ports[mine].Checks.ImpactPercent = 50
	r.Rules.Equities.Collar, r.Rules.Equities.LimitPercent = true, 20
	c := r.open()
	sweep := func() { r.on(0, &event.CancelPort{Port: 1, Kind: event.KindFailure}); c.do() }
	c.ends("XN:C", r.order(func(o *meoeq.NewOrder) { o.TIF = 'I' }))
	c.ends("XN:G", r.order(at(101)))
	c.ends("XN:7", r.order(at(98), with(meoeq.SetterOnly)))
	c.ends("XN:E", r.order(), r.order(sell, with(meoeq.PostOnly)))
	r.on(0, &event.Purge{Member: 1, Kind: event.KindOperator})
	c.expect("XN:H")
	for instruction, want := range map[meoeq.SelfTrade]string{
		meoeq.CancelNewest: "XN:1", meoeq.CancelOldest: "XN:2 PU", meoeq.CancelBoth: "XN:3 XN:3", meoeq.Decrement: "XN:4 XN:4",
	} {
		guarded := func(o *meoeq.NewOrder) { o.SelfTrade = meoeq.SameFirm | instruction }
		c.rest(guarded)
		c.expect("NR O1 "+want, r.order(guarded, sell, under("QSSL"), func(o *meoeq.NewOrder) { o.Size = 50 }))
		x := c.heard[2].(*meoeq.CancelNotification)
		if r.same([]any{x.LastPrice, x.LastSize}, []any{100 * dollar, uint32(50)}); instruction == meoeq.Decrement {
			r.same(x.Leaves, uint32(150))
		}
		sweep()
	}
	r.conditions(event.Conditions{ShortSaleTest: true})
	c.ends("XN:L", r.order(short, at(99), with(meoeq.ISO)))
	c.ends("XN:V", r.order(at(0), func(o *meoeq.NewOrder) { o.Type, o.PegOffset = 'R', -200*meoeq.SignedPrice(dollar) }))
	r.on(0, &event.SetUnderlying{Class: aapl, Price: 90 * market.Dollar})
	c.ends("XN:K", r.order(sell), r.order(atMarket))
	sweep()

	_, id := c.rest(atMarket, sell, routing(meoeq.RouteOnce), func(o *meoeq.NewOrder) { o.Size = 100 })
	r.on(0, &event.SetStatus{Class: aapl, State: event.Halted}, &event.Answer{Order: id, Reply: event.Returns})
	c.expect("XN:M NR O1", r.order(at(150)))
	r.on(0, &event.SetStatus{Class: aapl, State: event.Open})
	c.expect("XN:N NR O1 PU", r.order(at(90)))
	r.on(0, &event.SetStatus{Class: aapl, State: event.Closed}, &event.SetStatus{State: event.OrdersClosed})
	c.expect("XN:I ~NR:B", r.order())
}

func TestTheMarketImpactCollar(t *testing.T) {
	r := newRig(t)
	r.Ports[mine].Checks.ImpactPercent = 1
	c := r.open()
	r.away(90, 120)
	c.rest(sell, func(o *meoeq.NewOrder) { o.Size = 100 })
	c.rest(sell, at(110))
	c.ends("XN:0", r.order(atMarket))
}

func TestABlockAloneRefusesModifies(t *testing.T) {
	for kind, want := range map[event.ProtectionKind]string{event.KindCredit: "~MR:R", event.KindOrderRate: "~MR:3"} {
		r := newRig(t)
		c := r.open()
		o, _ := c.rest()
		r.on(0, &event.Purge{Member: 1, Kind: kind, Response: market.RPMBlock})
		c.expect(want, r.modify(o))
	}
}

func TestCumulativeLimits(t *testing.T) {
	for kind, want := range map[event.ProtectionKind]string{event.KindCredit: "XN:A ~NR:R", event.KindOrderRate: "XN:T ~NR:3", event.KindKillSwitch: "XN:H ~NR:L"} {
		r := newRig(t)
		c := r.open()
		c.rest()
		r.on(0, &event.Purge{Member: 1, Kind: kind, Response: market.RPMCancel})
		c.expect(want, r.order())
	}
}
