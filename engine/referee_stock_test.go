package engine_test

import (
	"cmp"
	"fmt"
	"maps"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// stockReferee checks the rules that must always hold in one stock, from commands and events alone.
type stockReferee struct {
	session *market.Session
	seen    map[string]int
	command event.Command

	open    ledger
	orders  map[event.OrderID]*event.Accepted
	shown   map[event.OrderID]event.Repriced
	shownAt map[event.OrderID]market.Price // as last announced, which outlasts a reserve order's slice
	routed  map[event.OrderID]market.Qty
	sentAt  map[event.OrderID]market.Price
	purged  map[event.OrderID]bool
	blocks  map[stockBlock]bool
	arrived event.OrderID // in this command

	event.Conditions
	away, venue    market.Quote
	last, lastThen market.Price // now, and before this command
	halted         bool
	fill           event.Executed // the latest
}

type stockBlock struct {
	member market.MemberID
	kind   event.ProtectionKind
	group  byte
}

func newStockReferee(s *market.Session, seen map[string]int) *stockReferee {
	return &stockReferee{
		session: s, seen: seen, open: ledger{}, orders: map[event.OrderID]*event.Accepted{}, shown: map[event.OrderID]event.Repriced{},
		shownAt: map[event.OrderID]market.Price{},
		routed:  map[event.OrderID]market.Qty{}, sentAt: map[event.OrderID]market.Price{}, purged: map[event.OrderID]bool{}, blocks: map[stockBlock]bool{},
	}
}

func (f *stockReferee) begin(command event.Command) {
	switch c := command.(type) {
	case *event.SetAway:
		f.away = c.Quote
	case *event.SetUnderlying:
		f.last = c.Price
	}
	f.command, f.lastThen = command, f.last
}

// end compares the books, and the published top, with what the events say.
func (f *stockReferee) end(resting map[event.OrderID]market.Qty) error {
	f.command, f.arrived = nil, 0
	if !maps.Equal(resting, f.open) {
		return fmt.Errorf("the books hold %v\nthe events leave %v", resting, f.open)
	}
	for id, open := range f.open {
		if f.purged[id] && open > f.routed[id] {
			return fmt.Errorf("order %d outlived its purge", id)
		}
	}
	switch q := f.displayed(); {
	case q != f.venue:
		return fmt.Errorf("the top is %v, and the events display %v", f.venue, q)
	case q.BidQty > 0 && q.AskQty > 0 && q.Bid >= q.Ask:
		return fmt.Errorf("the venue shows %v", q)
	case f.UpperBand != 0 && (q.Bid > f.UpperBand || q.AskQty > 0 && q.Ask < f.LowerBand):
		return fmt.Errorf("the venue shows %v, through the bands", q)
	}
	return nil
}

func (f *stockReferee) displayed() (q market.Quote) {
	for _, p := range f.shown {
		if p.Side == market.Buy {
			q = q.Consolidate(market.Quote{Bid: p.Shown, BidQty: p.Displayed})
		} else {
			q = q.Consolidate(market.Quote{Ask: p.Shown, AskQty: p.Displayed})
		}
	}
	return q
}

// reduce follows the rule that Repriced states.
func (f *stockReferee) reduce(id event.OrderID, traded market.Qty) {
	p := f.shown[id]
	p.Displayed = min(p.Displayed-traded, f.open[id]-f.routed[id])
	if f.shown[id] = p; p.Displayed <= 0 {
		delete(f.shown, id)
	}
	if f.routed[id] == 0 || f.open[id] == 0 {
		delete(f.routed, id)
	}
}

func (f *stockReferee) check(e event.Event) (err error) {
	if x, ok := e.(*event.Executed); ok && x.Action != event.Trade {
		f.seen[x.Action.String()]++
		return nil
	}
	f.open.add(e)
	switch e := e.(type) {
	case *event.Accepted:
		f.orders[e.Order] = new(*e)
		return f.checkAccepted(e)
	case *event.Rejected:
		f.seen[e.Reason.String()]++
		return f.checkRejected(e)
	case *event.Repriced:
		err = f.checkDisplay(e)
		f.shown[e.Order], f.shownAt[e.Order] = *e, e.Shown
		f.reduce(e.Order, 0)
	case *event.Canceled:
		f.seen[e.Reason.String()]++
		if f.reduce(e.Order, 0); e.Left != f.open[e.Order] {
			return fmt.Errorf("order %d is said to have %d left, and has %d", e.Order, e.Left, f.open[e.Order])
		}
	case *event.Executed:
		f.seen[e.Liquidity.String()]++
		err = f.checkFill(e)
		f.follow(e)
	case *event.Route:
		f.route(e)
	case *event.Protection:
		f.protect(e)
	case *event.Conditioned:
		f.Conditions = e.Conditions
	case *event.Status:
		if e.Class == 1 && e.State != event.LimitState {
			f.halted = e.State != event.Open
		}
	case *event.BBO:
		f.venue = e.Venue
	}
	return err
}

func (f *stockReferee) follow(x *event.Executed) {
	var traded market.Qty
	if x.Liquidity == event.Routed {
		f.routed[x.Order] -= x.Qty
	} else if f.last = x.Price; !x.Hidden {
		traded = x.Qty
	}
	f.fill = *x
	f.reduce(x.Order, traded)
}

func (f *stockReferee) route(r *event.Route) {
	switch r.Step {
	case event.Returned:
		f.routed[r.Order] -= r.Qty
	case event.Sent:
		f.routed[r.Order] += r.Qty
		f.sentAt[r.Order] = cmp.Or(r.Price, f.last, market.Dollar)
		if !r.Auction && r.Side == market.Buy {
			f.away.AskQty -= r.Qty
		} else if !r.Auction {
			f.away.BidQty -= r.Qty
		}
	}
	f.reduce(r.Order, 0)
}

// protect learns of blocks from events, as the lake does, and of what must be canceled from the command where it can.
func (f *stockReferee) protect(p *event.Protection) {
	if p.Class == 0 {
		f.blocks[stockBlock{p.Member, p.Kind, p.PurgeGroup}] = p.Action == event.Trigger
	}
	cancels := p.Class != 0 || p.Kind == event.KindKillSwitch || p.Kind == event.KindOrderRate ||
		p.Kind == event.KindCredit && creditOf(f.session, p.Member).Response != market.RPMBlock
	port, byPort := f.command.(*event.CancelPort)
	byPort = byPort && p.Kind == port.Kind
	for id := range f.open {
		if o := f.orders[id]; cancels && p.Action == event.Trigger && o.Member == p.Member &&
			(p.PurgeGroup == 0 || o.PurgeGroup == p.PurgeGroup) && (!byPort || o.Port == port.Port) {
			f.purged[id] = true
		}
	}
}

func (f *stockReferee) blockOn(m market.MemberID, group byte) map[event.RejectReason]bool {
	return map[event.RejectReason]bool{
		event.KillSwitchBlock: f.blocks[stockBlock{m, event.KindKillSwitch, 0}],
		event.CreditBlock:     f.blocks[stockBlock{m, event.KindCredit, 0}],
		event.OrderRateBlock:  f.blocks[stockBlock{m, event.KindOrderRate, 0}],
		event.MassCancelBlock: f.blocks[stockBlock{m, event.KindMassCancel, 0}] || f.blocks[stockBlock{m, event.KindMassCancel, group}],
	}
}

func (f *stockReferee) checkRejected(r *event.Rejected) error {
	if c, ok := f.command.(*event.Enter); ok {
		if blocked, isBlock := f.blockOn(c.Member, c.PurgeGroup)[r.Reason]; isBlock && !blocked {
			return fmt.Errorf("no event told of the %v", r.Reason)
		}
	}
	return nil
}

func (f *stockReferee) checkAccepted(o *event.Accepted) error {
	if _, agreed := f.command.(*event.Answer); agreed {
		return nil // it was checked when it was asked for
	}
	f.arrived = o.Order
	for reason, blocked := range f.blockOn(o.Member, o.PurgeGroup) {
		if blocked {
			return fmt.Errorf("order %d passed a %v", o.Order, reason)
		}
	}
	if c := &f.session.Ports[0].Checks; o.Port == 1 &&
		(o.Qty > c.SizeMax || o.Price*market.Price(o.Qty) > c.NotionalMax || o.Instructions&event.ISO != 0 || o.ShortSale == event.Short) {
		return fmt.Errorf("order %d passed its port's checks", o.Order)
	}
	return nil
}

func (f *stockReferee) checkDisplay(p *event.Repriced) error {
	o, was := f.orders[p.Order], f.shown[p.Order]
	away, size := f.away.Best(p.Side.Opposite())
	switch {
	case p.Price != 0 && o.Price != 0 && !p.Side.Reaches(o.Price, p.Price):
		return fmt.Errorf("order %d is booked through its limit", p.Order)
	case p.Displayed == 0:
	case o.Instructions&event.Hidden != 0:
		return fmt.Errorf("hidden order %d is displayed", p.Order)
	case p.Refilled && p.Displayed > market.Qty(o.MaxFloor+o.DisplayRange):
		return fmt.Errorf("reserve order %d displays %d", p.Order, p.Displayed)
	case p.Shown >= market.Dollar && p.Shown%market.Cent != 0:
		return fmt.Errorf("order %d is displayed at %v, between ticks", p.Order, p.Shown)
	// An order can stay where the away market has come to it.
	case size > 0 && p.Side.Reaches(p.Shown, away) && o.Instructions&event.ISO == 0 && !p.Kept && !p.Refilled && p.Shown != was.Shown:
		return fmt.Errorf("order %d is newly displayed at %v, against %v", p.Order, p.Shown, f.away)
	}
	return nil
}

func (f *stockReferee) checkFill(x *event.Executed) error {
	o := f.orders[x.Order]
	switch {
	case f.open[x.Order] < 0:
		return fmt.Errorf("order %d is overfilled", x.Order)
	case o.Price != 0 && !x.Side.Reaches(o.Price, x.Price):
		return fmt.Errorf("order %d traded through its limit", x.Order)
	case x.Liquidity == event.Routed:
		return nil
	case f.purged[x.Order]:
		return fmt.Errorf("order %d was filled after it was purged", x.Order)
	case f.halted:
		return fmt.Errorf("trade %d is in a halt", x.Trade)
	case f.UpperBand != 0 && (x.Price < f.LowerBand || x.Price > f.UpperBand):
		return fmt.Errorf("trade %d at %v is outside the bands", x.Trade, x.Price)
	case o.Flags&event.MinQtyEach != 0 && x.Qty < min(market.Qty(o.MinQty), f.open[x.Order]+x.Qty):
		return fmt.Errorf("order %d traded %d, below its minimum", x.Order, x.Qty)
	// Only an order that was displayed above the bid can be sold short at it.
	case f.ShortSaleTest && o.ShortSale == event.Short && f.away.BidQty > 0 && x.Price <= f.away.Bid && (f.shownAt[x.Order] == 0 || x.Price < f.shownAt[x.Order]):
		return fmt.Errorf("order %d sold short at %v, against %v", x.Order, x.Price, f.away)
	case f.fill.Trade == x.Trade && f.apart(o, f.orders[f.fill.Order]):
		return fmt.Errorf("trade %d is a protected self-trade", x.Trade)
	case x.Liquidity == event.Taker:
		return f.checkTaker(x, o)
	}
	return nil
}

func (f *stockReferee) checkTaker(x *event.Executed, o *event.Accepted) error {
	away, size := f.away.Best(x.Side.Opposite())
	own, shown := f.displayed().Best(x.Side.Opposite())
	beyond := x.Price - f.lastThen
	if x.Side == market.Sell {
		beyond = -beyond
	}
	switch _, entered := f.command.(*event.Enter); {
	case o.Instructions&event.PostOnly != 0:
		return fmt.Errorf("post-only order %d took", x.Order)
	case size > 0 && !x.Side.Reaches(away, x.Price) && o.Instructions&event.ISO == 0:
		return fmt.Errorf("order %d traded at %v through %v", x.Order, x.Price, f.away)
	// The rest is for an order as it arrives, before others move in its wake.
	case !entered || x.Order != f.arrived || o.Type > event.Market:
	case shown > 0 && !x.Side.Reaches(own, x.Price):
		return fmt.Errorf("order %d traded at %v, past %v on display", x.Order, x.Price, own)
	case f.lastThen > 0 && 10*beyond > f.lastThen && f.shown[x.Order].Order == 0:
		return fmt.Errorf("order %d traded at %v, over 10%% from %v", x.Order, x.Price, f.lastThen)
	}
	return nil
}

func (f *stockReferee) apart(a, b *event.Accepted) bool {
	firms := scenarioMembers[a.Member-1].Firm + " " + scenarioMembers[b.Member-1].Firm
	sameFirm := scenarioMembers[a.Member-1].Firm == scenarioMembers[b.Member-1].Firm
	return a.SelfTradeLevel == b.SelfTradeLevel && a.SelfTradeGroup == b.SelfTradeGroup && map[event.SelfTradeLevel]bool{
		event.SameMPID: a.Member == b.Member, event.SameFirm: sameFirm, event.SameParent: sameFirm || firms == "ONE TWO" || firms == "TWO ONE",
	}[a.SelfTradeLevel]
}
