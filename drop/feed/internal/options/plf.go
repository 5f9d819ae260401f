package options

import (
	"cmp"
	"slices"

	"github.com/nacre-markets/nacre/drop/feed/internal/channel"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/wire/optfeed"
	"github.com/nacre-markets/nacre/internal/idmap"
)

var (
	sides      = [256]byte{market.Buy: optfeed.Buy, market.Sell: optfeed.Sell}
	orderTypes = [256]byte{event.Limit: optfeed.Limit, event.Market: optfeed.Market}
	tifs       = [256]byte{event.Day: optfeed.Day, event.GTC: optfeed.GTC}
	origins    = [256]byte{
		market.OriginPriorityCustomer: optfeed.PriorityCustomer, market.OriginNonPriorityCustomer: optfeed.NonPriorityCustomer,
		market.OriginFirm: optfeed.Firm, market.OriginBrokerDealer: optfeed.BrokerDealer,
		market.OriginMarketMaker: optfeed.MarketMaker, market.OriginAwayMarketMaker: optfeed.AwayMarketMaker,
	}
)

// liquidity publishes every order that rests. An order keeps its first id through its replacements.
type liquidity struct {
	reference
	resting idmap.Map[event.OrderID, optfeed.Order] // by the id that events now use
	tops    []market.Quote                          // by InstrumentID

	// An order is held back while it is arriving, since it may never rest.
	arriving struct {
		optfeed.Order
		id     event.OrderID // zero if none is
		at     market.Time
		known  bool // it replaces one that was published
		leads  bool // its price would be the best on its side, and there is another side
		traded bool
	}
}

// NewPLF returns the publisher of the Pearl Liquidity Feed.
func NewPLF(out *channel.Channel) channel.Publisher {
	return &liquidity{reference: newReference(out, optfeed.PLFVersion)}
}

func (l *liquidity) Event(e event.Event) {
	if l.arriving.id != 0 && !l.duringArrival(e) {
		l.Settle()
	}
	switch e := e.(type) {
	case *event.Accepted:
		l.accept(e)
	case *event.Executed:
		if e.Action == event.Trade {
			l.arriving.traded = true
			l.reduce(e.Time, e.Order, e.Qty)
		}
	case *event.Canceled:
		if e.Reason != event.ByReplace { // the replacement follows at once
			l.reduce(e.Time, e.Order, e.Qty)
		}
	case *event.BBO:
		l.tops[e.Instrument] = e.Venue
	case *event.Listed:
		l.tops = reaching(l.tops, e.ID)
		l.event(e)
	default:
		l.event(e)
	}
}

// duringArrival reports whether an event belongs to the command that entered
// the arriving order. Events do not say where a command ends, and the next
// can have the same time, so this must be false of whatever can begin one.
func (l *liquidity) duringArrival(e event.Event) bool {
	a := &l.arriving
	if e.Header().Time != a.at {
		return false
	}
	// If an order that leads or has traded rests, a BBO or its own Repriced is sure to come.
	switch e := e.(type) {
	case *event.Protection:
		return a.traded
	case *event.Repriced:
		return a.traded && e.Order != a.id
	case *event.Executed:
		onArrival := e.Action == event.Trade && e.Liquidity != event.Auction && !e.Uncrossed
		return a.traded || onArrival
	case *event.Canceled:
		switch e.Reason {
		case event.Unfilled, event.ByAwayMarket, event.ByPriceProtection, event.ByPostOnly:
			return a.traded || e.Order == a.id
		case event.BySelfTrade:
			return a.traded || a.leads
		}
		return a.traded
	}
	return false
}

func (l *liquidity) accept(e *event.Accepted) {
	a := &l.arriving
	old, known := l.resting.Get(e.Replaces)
	if known {
		l.resting.Delete(e.Replaces)
	}
	a.Order, a.id, a.at, a.known, a.traded = orderOf(e), e.Order, e.Time, known, false
	if known {
		a.OrderID = old.OrderID
	}
	own, ownQty := l.tops[e.Instrument].Best(e.Side)
	_, contraQty := l.tops[e.Instrument].Best(e.Side.Opposite())
	a.leads = contraQty > 0 && (ownQty == 0 || e.Type == event.Market || !e.Side.Reaches(own, e.Price))
	if e.Immediate() || e.Open == 0 {
		a.OpenVolume = 0
		l.Settle()
	}
}

func orderOf(e *event.Accepted) optfeed.Order {
	m := optfeed.Order{
		Action: optfeed.ActionOpen, ProductID: uint32(e.Instrument), OrderID: uint64(e.Order),
		Side: sides[e.Side], OrderType: orderTypes[e.Type], Price: wirePrice(e.Price),
		OriginalVolume: wireSize(e.Qty), OpenVolume: wireSize(e.Open),
		TimeInForce: tifs[e.TIF], Origin: origins[e.Origin], OpenClose: optfeed.Opening, Instruction: optfeed.DoNotRoute,
	}
	switch {
	case m.Origin == optfeed.MarketMaker || m.Origin == optfeed.AwayMarketMaker:
		m.OpenClose = optfeed.NotApplicable
	case e.OpenClose == event.Closing:
		m.OpenClose = optfeed.Closing
	}
	customer := m.Origin == optfeed.PriorityCustomer || m.Origin == optfeed.NonPriorityCustomer
	switch {
	case e.Instructions&event.PostOnly != 0:
		m.Instruction = optfeed.PostOnly
	case e.Instructions&event.DoNotRoute == 0 && e.Entry == event.FIX && customer:
		m.Instruction = optfeed.Routable
	}
	return m
}

// Settle publishes what is left of the arriving order.
func (l *liquidity) Settle() {
	a := &l.arriving
	if a.id != 0 && (a.known || a.OpenVolume > 0) {
		l.publish(a.at, a.id, a.Order)
	}
	a.id = 0
}

func (l *liquidity) reduce(at market.Time, id event.OrderID, qty market.Qty) {
	if a := &l.arriving; id == a.id {
		if a.OpenVolume -= wireSize(qty); a.OpenVolume == 0 {
			l.Settle()
		}
	} else if m, ok := l.resting.Get(id); ok {
		m.OpenVolume -= wireSize(qty)
		l.publish(at, id, m)
	}
}

func (l *liquidity) publish(at market.Time, id event.OrderID, m optfeed.Order) {
	var b []byte
	if b, m.Nanos = l.out.Begin(at); m.OpenVolume == 0 {
		l.resting.Delete(id)
		l.out.End(optfeed.OrderClose{Nanos: m.Nanos, OrderID: m.OrderID}.Append(b))
		return
	}
	l.resting.Put(id, m)
	l.out.End(m.Append(b))
}

func (l *liquidity) Refresh(kind byte, to *channel.Refresh) bool {
	if kind != optfeed.RefreshOrders {
		return l.refresh(kind, to)
	}
	to.AsOfNow()
	for _, kind := range [...]byte{optfeed.RefreshSystemState, optfeed.RefreshSeries, optfeed.RefreshUnderlyings} {
		l.refresh(kind, to)
	}
	byID := func(a, b optfeed.Order) int { return cmp.Compare(a.OrderID, b.OrderID) }
	for _, m := range slices.SortedFunc(l.resting.Values, byID) {
		m.Nanos = to.Nanos
		to.End(m.Append(to.Begin(0)))
	}
	return true
}
