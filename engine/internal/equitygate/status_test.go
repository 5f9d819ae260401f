package equitygate

import (
	"testing"
	"time"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/wire/meoeq"
)

func strict(t *testing.T) (*rig, *trader) {
	r := newRig(t)
	r.Ports[mine].Checks = market.Checks{
		SizeMax: 5000, NotionalMax: 300_000 * market.Dollar, ADVPercent: 10, ImpactPercent: 5, Restricted: []string{"IBM"},
		NoISO: true, NoShort: true, NoShortExempt: true, NoMarket: true, NoPrimaryAuction: true,
	}
	r.Rules.Equities.LimitPercent, r.Rules.Equities.TestRate = 20, market.Rate{Count: 1, Period: time.Second}
	return r, r.open()
}

func TestNewOrderStatuses(t *testing.T) {
	r, c := strict(t)
	type order = meoeq.NewOrder
	first, _ := c.rest()
	test := func(o *order) { o.SymbolID = zvzzt }
	c.rest(test)
	for status, edits := range map[string][]edit{
		"A": {func(o *order) { o.ClientOrderID = first.ClientOrderID }},
		"E": {test},
		"F": {with(meoeq.ISO)},
		"G": {func(o *order) { o.SelfTradeGroup = 'a' }},
		"I": {under("WHO")},
		"J": {func(o *order) { o.Price = 1 << 63 }},
		"K": {func(o *order) { o.Size = 0 }},
		"M": {func(o *order) { o.Size = 5001 }},
		"N": {func(o *order) { o.Size = 3001 }},
		"O": {func(o *order) { o.ClientOrderID[19] = 'x' }},
		"Q": {short},
		"S": {func(o *order) { o.SymbolID = 99 }},
		"T": {func(o *order) { o.Type = '3' }},
		"U": {with(meoeq.LocateRequired)},
		"V": {with(meoeq.Sell)},
		"W": {at(150)},
		"X": {under("BETA")},
		"Y": {atMarket, with(meoeq.ISO)},
		"a": {func(o *order) { o.Capacity = 'X' }},
		"b": {func(o *order) { o.TIF = 'i' }},
		"c": {routing(3)},
		"d": {func(o *order) { o.SelfTrade = 4 }},
		"e": {func(o *order) { o.SelfTrade = meoeq.SameMPID }},
		"f": {with(3 << 8)},
		"g": {func(o *order) { o.Sliding = '?' }},
		"h": {atMarket, with(meoeq.PostOnly)},
		"i": {func(o *order) { o.Type = 'M' }},
		"l": {routing(meoeq.RouteOnce | meoeq.PrimaryAuction)},
		"m": {func(o *order) { o.Account[0] = '|' }},
		"n": {func(o *order) { o.ClearingAccount[0] = 0xff }},
		"o": {func(o *order) { o.Collar = 1 }},
		"r": {with(meoeq.MinQtyMultiple)},
		"s": {atMarket, func(o *order) { o.MaxFloor = 100 }},
		"t": {func(o *order) { o.MaxFloor = 150 }},
		"u": {func(o *order) { o.MaxFloor, o.DisplayRange = 100, 100 }},
		"w": {test, toAuction},
		"y": {toAuction},
		"z": {with(meoeq.Sell | meoeq.SellShortExempt)},
		"0": {at(110)},
		"1": {atMarket},
		"2": {func(o *order) { o.SymbolID = ibm }},
		"4": {func(o *order) { o.Size = 1001 }},
		"5": {func(o *order) { o.PegOffset = 100 }},
		"6": {func(o *order) { o.PurgeGroup = '?' }},
		"7": {func(o *order) { o.LocateAccount[1] = 'x' }},
		"!": {with(meoeq.SetterOnly | meoeq.Displayed)},
	} {
		c.expect("~NR:"+status, r.order(edits...))
	}
}

func TestStatusesThatDependOnTheMarket(t *testing.T) {
	r := newRig(t)
	r.Ports[mine].Checks = market.Checks{Duplicates: 1, DuplicatePeriod: time.Second}
	r.Rules.Equities.MarketWidthPercent = 1
	c := r.open()
	c.expect("~NR:k", r.order(atMarket))
	o, _ := c.rest()
	c.expect("~NR:D", r.order())
	r.conditions(event.Conditions{IPO: true, Auction: event.Frozen})
	c.expect("~NR:q ~NR:x", r.order(), r.order(toAuction))
	r.conditions(event.Conditions{})
	r.on(0, &event.SetStatus{Class: aapl, State: event.Halted})
	c.expect("~NR:p", r.order(with(meoeq.ISO)))
	r.on(0, &event.SetStatus{State: event.OrdersClosed})
	c.expect("~MR:B ~CR:B", r.modify(o), r.cancel(o))
}

func TestModifyAndCancelStatuses(t *testing.T) {
	r, c := strict(t)
	type modify = meoeq.Modify
	o, _ := c.rest(sell, func(o *meoeq.NewOrder) { o.MaxFloor = 100 })
	test, _ := c.rest(func(o *meoeq.NewOrder) { o.SymbolID = zvzzt })
	shared := map[string]func(*modify){
		"A": func(m *modify) { m.ClientOrderID = test.ClientOrderID },
		"D": func(m *modify) { m.OriginalID = r.id() },
		"E": func(m *modify) { *m = *r.modify(test) },
		"I": func(m *modify) { m.MPID[0] = '?' },
		"O": func(m *modify) { m.ClientOrderID = meoeq.ClientOrderID{} },
		"Q": func(m *modify) { m.MPID = meoeq.NewMPID("QSSL") },
		"S": func(m *modify) { m.SymbolID = zvzzt },
		"T": func(m *modify) { m.OriginalID[0] = ' ' },
	}
	for status, edit := range shared {
		m := r.modify(o)
		edit(m)
		c.expect("~MR:"+status+" ~CR:"+status, m, &meoeq.Cancel{MPID: m.MPID, ClientOrderID: m.ClientOrderID, OriginalID: m.OriginalID, SymbolID: m.SymbolID})
	}
	for status, edit := range map[string]func(*modify){
		"G": func(m *modify) { m.Instructions = meoeq.ModifyShort },
		"J": func(m *modify) { m.Price++ },
		"K": func(m *modify) { m.Size = 0 },
		"M": func(m *modify) { m.Size = 5001 },
		"N": func(m *modify) { m.Size = 3001 },
		"U": func(m *modify) { m.Instructions |= meoeq.ModifyLocateRequired },
		"V": func(m *modify) { m.Instructions = 0 },
		"W": func(m *modify) { m.Price = 50 * dollar },
		"X": func(m *modify) { m.MPID = meoeq.NewMPID("BETA") },
		"a": func(m *modify) { m.MinQty = 2 },
		"b": func(m *modify) { m.MaxFloor = 0 },
		"t": func(m *modify) { m.MaxFloor = 150 },
		"z": func(m *modify) { m.Instructions = meoeq.ModifyShortExempt },
		"0": func(m *modify) { m.Price = 90 * dollar },
		"4": func(m *modify) { m.Size = 1001 },
		"7": func(m *modify) { m.LocateAccount[0] = '|' },
	} {
		m := r.modify(o)
		edit(m)
		c.expect("~MR:"+status, m)
	}
	// Another port cannot name the order, and none of this has harmed it.
	stranger := r.cancel(o)
	stranger.MPID = meoeq.NewMPID("BETA")
	r.dial(theirs).ends("~CR:D", stranger)
	c.expect("CR XN:U", r.cancel(o))
}
