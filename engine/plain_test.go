package engine_test

import (
	"cmp"
	"math/big"
	"slices"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// plain is the engine's twin: Pearl Options with one unsorted list of orders,
// linear searches and exact fractions. It shares no code with the engine, and
// expects well-formed commands.
type plain struct {
	rules      market.ARMRules
	out        []event.Event
	now        market.Time
	seq        uint64
	ids        [3]uint64 // orders, trades, executions
	arrivals   int
	firstTrade uint64 // of this command
	repricing  bool
	live       []*plainOrder // oldest first
	away       map[market.InstrumentID]market.Quote
	tops       map[market.InstrumentID]event.Top
	changed    []market.InstrumentID
	settings   map[plainKey]market.ARMSetting
	blocks     map[plainKey]event.Protection
	fills      map[plainKey][]plainFill
}

type plainKey struct {
	member market.MemberID
	class  market.ClassID
}

type plainOrder struct {
	event.Enter
	id           event.OrderID
	open, filled market.Qty
	queued       int // 0 while it is not in the book
	receipt      event.Top
	arrived      int
	locks        market.Price // the away price at which it is booked, if managed
}

type plainFill struct {
	event.Executed
	percent *big.Rat
}

func newPlain(rules market.ARMRules, seq uint64) *plain {
	return &plain{
		rules: rules, seq: seq, away: map[market.InstrumentID]market.Quote{}, tops: map[market.InstrumentID]event.Top{},
		settings: map[plainKey]market.ARMSetting{}, blocks: map[plainKey]event.Protection{}, fills: map[plainKey][]plainFill{},
	}
}

func classOf(id market.InstrumentID) market.ClassID {
	if scenarioSeries[id-1] == "XYZ" {
		return 2
	}
	return 1
}

func (o *plainOrder) key() plainKey { return plainKey{o.Member, classOf(o.Instrument)} }

func immediate(t event.Terms) bool { return t.TIF == event.IOC || t.Instructions == event.ISO }

func (p *plain) emit(e event.Event) {
	p.seq++
	*e.Header() = event.Head{Seq: p.seq, Time: p.now}
	p.out = append(p.out, e)
}

func (p *plain) nextID(kind int) uint64 {
	p.ids[kind]++
	return p.ids[kind]*100 + 1
}

func (p *plain) apply(now market.Time, command event.Command) []event.Event {
	p.now, p.out, p.changed, p.firstTrade, p.repricing = now, nil, nil, 0, false
	switch c := command.(type) {
	case *event.Enter:
		p.enter(c)
	case *event.Replace:
		p.replace(c)
	case *event.Cancel:
		if o := p.find(c.Member, c.Instrument, c.Target); o != nil {
			p.cancel(o, event.ByMember, 0)
		} else {
			p.emit(&event.Rejected{Member: c.Member, Instrument: c.Instrument, Class: classOf(c.Instrument),
				ClientID: c.Target, Request: event.RequestCancel, Reason: event.UnknownOrder})
		}
	case *event.SetAway:
		p.away[c.Instrument], p.changed = c.Quote, append(p.changed, c.Instrument)
		p.repricing = true
		p.reprice(c.Instrument)
	case *event.SetARM:
		p.settings[plainKey{c.Member, c.Class}] = c.ARMSetting
		p.emit(&event.Setting{Member: c.Member, Class: c.Class, Kind: event.KindARM, Limit: int64(c.Percent) * 1e6,
			Period: c.Period, Multipliers: c.Multipliers, Net: p.rules.Net, ResetOnQuote: p.rules.ResetOnQuote})
	case *event.MassCancel:
		if key := (plainKey{c.Member, c.Class}); p.blocks[key].Scope == event.Full || p.blocks[key].Scope == c.Scope {
			p.emit(&event.Rejected{Member: c.Member, Class: c.Class, Request: event.RequestMassCancel, Reason: event.AlreadyCanceled})
		} else {
			p.purge(key, &event.Protection{Kind: event.KindMassCancel, Scope: c.Scope}, event.ByMassCancel)
		}
	case *event.CancelFIX:
		p.cancelFIX(c)
	case *event.Reset:
		if block, ok := p.blocks[plainKey{c.Member, c.Class}]; ok {
			p.emit(&event.Protection{Member: c.Member, Class: c.Class, Kind: block.Kind, Scope: block.Scope, Action: event.Lifted})
			delete(p.blocks, plainKey{c.Member, c.Class})
		}
	}
	for _, id := range p.changed {
		if top := p.top(id); top != p.tops[id] {
			p.tops[id] = top
			p.emit(&event.BBO{Instrument: id, Top: top})
		}
	}
	return p.out
}

func (p *plain) first(match func(*plainOrder) bool) *plainOrder {
	if i := slices.IndexFunc(p.live, match); i >= 0 {
		return p.live[i]
	}
	return nil
}

// find takes an instrument of 0 to mean any.
func (p *plain) find(m market.MemberID, id market.InstrumentID, clientID uint64) *plainOrder {
	return p.first(func(o *plainOrder) bool {
		return o.Member == m && o.Entry != event.AutoReplace && o.ClientID == clientID && (id == 0 || id == o.Instrument)
	})
}

func (p *plain) refuse(c *event.Enter, request event.Request, reason event.RejectReason) {
	p.emit(&event.Rejected{Member: c.Member, Instrument: c.Instrument, Class: classOf(c.Instrument), Request: request,
		Reason: reason, ClientID: c.ClientID, Side: c.Side, Price: c.Price, Qty: c.Qty})
}

func (p *plain) enter(c *event.Enter) {
	old := p.first(func(o *plainOrder) bool {
		return o.Entry == event.AutoReplace && o.Member == c.Member && o.Instrument == c.Instrument && o.Side == c.Side && o.ClientID == c.ClientID
	})
	block, blocked := p.blocks[plainKey{c.Member, classOf(c.Instrument)}]
	switch {
	case c.Qty == 0 && old == nil:
		p.refuse(c, event.RequestCancel, event.UnknownOrder)
	case c.Qty == 0:
		p.cancel(old, event.ByMember, 0)
	case old != nil:
		p.amend(old, c, c.Qty)
	case blocked && c.Entry != event.FIX && (block.Scope == event.Full || !immediate(c.Terms)):
		p.refuse(c, event.RequestOrder, map[event.ProtectionKind]event.RejectReason{
			event.KindARM: event.ARMBlock, event.KindMassCancel: event.MassCancelBlock}[block.Kind])
	case c.Entry != event.AutoReplace && p.find(c.Member, 0, c.ClientID) != nil:
		p.refuse(c, event.RequestOrder, event.DuplicateClientID)
	default:
		o := &plainOrder{Enter: *c, open: c.Qty}
		p.live = append(p.live, o)
		p.accept(o)
		p.arrive(o)
	}
}

func (p *plain) replace(c *event.Replace) {
	switch o := p.find(c.Member, c.Instrument, c.Target); {
	case o == nil:
		p.refuse(&c.Enter, event.RequestReplace, event.UnknownOrder)
	case c.ClientID != c.Target && p.find(c.Member, 0, c.ClientID) != nil:
		p.refuse(&c.Enter, event.RequestReplace, event.DuplicateClientID)
	default:
		p.amend(o, &c.Enter, max(c.Qty-o.filled, 0))
	}
}

func (p *plain) amend(o *plainOrder, c *event.Enter, open market.Qty) {
	p.emitCancel(o, event.ByReplace, 0)
	keepsPlace := c.Price == o.Price && open <= o.open && open > 0
	instructions := o.Instructions
	o.Enter, o.open = *c, open
	o.Instructions = instructions
	if p.accept(o); !keepsPlace {
		p.arrive(o)
	} else if o.locks != 0 {
		p.emitPlace(o)
	}
}

func (p *plain) arrive(o *plainOrder) {
	p.arrivals++
	o.arrived, o.queued, o.locks = p.arrivals, 0, 0
	p.match(o)
}

func (p *plain) accept(o *plainOrder) {
	if o.TIF == event.GTC {
		o.Instructions &^= event.CancelOnDisconnect
	}
	replaces := o.id
	o.id, o.receipt, p.changed = event.OrderID(p.nextID(0)), p.tops[o.Instrument], append(p.changed, o.Instrument)
	p.emit(&event.Accepted{Member: o.Member, Instrument: o.Instrument, Order: o.id, Replaces: replaces, Open: o.open, Terms: o.Terms})
	if p.rules.ResetOnQuote && o.Entry != event.FIX && !immediate(o.Terms) {
		p.fills[o.key()] = slices.DeleteFunc(p.fills[o.key()], func(f plainFill) bool { return f.Instrument == o.Instrument && f.Side == o.Side })
	}
}

func (p *plain) emitCancel(o *plainOrder, reason event.CancelReason, cause uint64) {
	p.emit(&event.Canceled{Member: o.Member, Instrument: o.Instrument, Order: o.id, ClientID: o.ClientID,
		Side: o.Side, Price: o.Price, Qty: o.open, Reason: reason, Cause: cause})
}

func (p *plain) cancel(o *plainOrder, reason event.CancelReason, cause uint64) {
	p.emitCancel(o, reason, cause)
	o.open, p.changed = 0, append(p.changed, o.Instrument)
	p.sweepUp()
}

func (p *plain) sweepUp() {
	p.live = slices.DeleteFunc(p.live, func(o *plainOrder) bool { return o.open == 0 })
}

// cost is lower for a price that is better for an order on the given side to trade at.
func cost(side market.Side, price market.Price) market.Price {
	return map[market.Side]market.Price{market.Buy: price, market.Sell: -price}[side]
}

func (p *plain) match(o *plainOrder) {
	within := func(price market.Price) bool {
		return o.Type == event.Market || cost(o.Side, price) <= cost(o.Side, o.Price)
	}
	away := p.awayFacing(o)
	protected := away > 0 && o.Instructions != event.ISO
	for o.open > 0 {
		contras := slices.DeleteFunc(slices.Clone(p.live), func(r *plainOrder) bool {
			return r.Instrument != o.Instrument || r.Side == o.Side || r.queued == 0 || !within(r.booked()) || protected && cost(o.Side, r.booked()) > cost(o.Side, away)
		})
		if len(contras) == 0 {
			break
		}
		best := slices.MinFunc(contras, func(a, b *plainOrder) int {
			return cmp.Or(cmp.Compare(cost(o.Side, a.booked()), cost(o.Side, b.booked())), a.queued-b.queued)
		})
		if o.Origin == market.OriginMarketMaker && best.Origin == o.Origin && scenarioMembers[o.Member-1].Firm == scenarioMembers[best.Member-1].Firm {
			p.cancel(best, event.BySelfTrade, 0)
		} else {
			p.trade(o, best)
		}
	}
	switch {
	case o.open == 0:
		p.sweepUp()
	case !immediate(o.Terms) && protected && within(away):
		p.arrivals++
		o.queued, o.locks = p.arrivals, away
		p.emitPlace(o)
	case immediate(o.Terms) || o.Type == event.Market:
		p.cancel(o, event.Unfilled, 0)
	default:
		p.arrivals++
		o.queued = p.arrivals
	}
}

func (p *plain) trade(taker, maker *plainOrder) {
	shared := event.Executed{Instrument: taker.Instrument, Trade: p.nextID(1), Action: event.Trade,
		Price: maker.booked(), Qty: min(taker.open, maker.open), AtTrade: p.top(taker.Instrument)}
	p.firstTrade = cmp.Or(p.firstTrade, shared.Trade)
	shared.Transaction, shared.Uncrossed = p.firstTrade, p.repricing
	trips := map[plainKey]*event.Protection{}
	for i, o := range []*plainOrder{maker, taker} {
		x := shared
		x.Member, x.Order, x.ClientID, x.Side, x.Origin, x.OrderQty, x.AtReceipt = o.Member, o.id, o.ClientID, o.Side, o.Origin, o.Qty, o.receipt
		x.Exec, x.Liquidity, x.ContraOrigin = p.nextID(2), []event.Liquidity{event.Maker, event.Taker}[i], []*plainOrder{taker, maker}[i].Origin
		p.emit(&x)
		o.open, o.filled = o.open-x.Qty, o.filled+x.Qty
		if trip := p.count(o, &x); trip != nil {
			trips[o.key()] = trip
		}
	}
	p.sweepUp()
	for _, key := range slices.Compact([]plainKey{maker.key(), taker.key()}) {
		if trips[key] != nil {
			p.purge(key, trips[key], event.ByARM)
		}
	}
}

func (p *plain) count(o *plainOrder, x *event.Executed) *event.Protection {
	setting := cmp.Or(p.settings[o.key()], p.settings[plainKey{member: o.Member}])
	if scenarioMembers[o.Member-1].Role == market.MarketMaker {
		setting = cmp.Or(setting, p.rules.Default)
	}
	if setting.Percent == 0 || o.Entry == event.FIX || immediate(o.Terms) {
		return nil
	}
	added := big.NewRat(100*int64(x.Qty)*int64(setting.Multipliers[x.ContraOrigin-1]), 10*int64(o.Qty))
	p.fills[o.key()] = append(p.fills[o.key()], plainFill{*x, added})
	var calls, puts big.Rat
	var since uint64
	for _, f := range p.fills[o.key()] {
		if p.now-f.Time >= market.Time(setting.Period) {
			continue
		}
		since = cmp.Or(since, f.Seq)
		sum := map[bool]*big.Rat{true: &puts, false: &calls}[scenarioSeries[f.Instrument-1] == "50P"]
		if p.rules.Net && f.Side == market.Sell {
			sum.Sub(sum, f.percent)
		} else {
			sum.Add(sum, f.percent)
		}
	}
	level := calls.Add(calls.Abs(&calls), puts.Abs(&puts))
	x.ARMCounted, x.ARMAdded, x.ARMLevel = true, millionths(added), millionths(level)
	if level.Cmp(big.NewRat(int64(setting.Percent), 1)) < 0 {
		return nil
	}
	return &event.Protection{Kind: event.KindARM, Scope: event.Hybrid, Value: int64(x.ARMLevel),
		Limit: int64(setting.Percent) * 1e6, Period: setting.Period, Since: since}
}

func millionths(r *big.Rat) event.Percent {
	n := new(big.Int).Mul(r.Num(), big.NewInt(1e6))
	return event.Percent(n.Div(n, r.Denom()).Int64())
}

func (p *plain) purge(key plainKey, trigger *event.Protection, reason event.CancelReason) {
	doomed := slices.DeleteFunc(slices.Clone(p.live), func(o *plainOrder) bool {
		return o.key() != key || o.Entry == event.FIX || immediate(o.Terms)
	})
	trigger.Member, trigger.Class, trigger.Action, trigger.PulledOrders = key.member, key.class, event.Trigger, int64(len(doomed))
	p.emit(trigger)
	for _, o := range doomed {
		trigger.PulledQty += o.open
		p.cancel(o, reason, trigger.Seq)
	}
	p.blocks[key] = *trigger
	delete(p.fills, key)
}

func (p *plain) top(id market.InstrumentID) (top event.Top) {
	top.National = p.away[id]
	for _, o := range p.live {
		for _, q := range []*market.Quote{&top.Venue, &top.National} {
			price, qty := &q.Bid, &q.BidQty
			if o.Side == market.Sell {
				price, qty = &q.Ask, &q.AskQty
			}
			switch {
			case o.Instrument != id || o.queued == 0:
			case *qty == 0 || cost(o.Side, o.shown()) > cost(o.Side, *price):
				*price, *qty = o.shown(), o.open
			case o.shown() == *price:
				*qty += o.open
			}
		}
	}
	return top
}
