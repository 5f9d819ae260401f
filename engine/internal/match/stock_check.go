package match

import (
	"bytes"
	"cmp"
	"slices"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

var noChecks market.Checks

// checks returns the protections of the port that an order came through.
func (e *Engine) checks(port market.PortID) *market.Checks {
	if port == 0 || int(port) > len(e.session.Ports) {
		return &noChecks
	}
	return &e.session.Ports[port-1].Checks
}

// checkStock is check for well-formed terms in a stock.
func (e *Engine) checkStock(a *account, in *instrument, t *event.Terms, replaced *order) event.RejectReason {
	c := e.checks(t.Port)
	reason := cmp.Or(checkLots(in.stock.Lot, t), checkStockState(in, t, replaced), checkStockBlocks(a.member, t), checkAllowed(c, in, t))
	if reason == 0 {
		reason = cmp.Or(checkStockSize(c, a.member.firm, in, t), e.checkStockPrice(c, in, t))
	}
	switch {
	case reason != 0:
		return reason
	case e.throttled(a, in):
		return event.TestThrottle
	case replaced == nil && c.Duplicates > 0 && a.repeats(e.now, c, t):
		return event.DuplicateOrder
	}
	return 0
}

func checkLots(lot market.Qty, t *event.Terms) event.RejectReason {
	switch {
	case market.Qty(t.MaxFloor)%lot != 0:
		return event.InvalidMaxFloor
	case market.Qty(t.DisplayRange)%lot != 0:
		return event.InvalidDisplayRange
	}
	return 0
}

func checkStockState(in *instrument, t *event.Terms, replaced *order) event.RejectReason {
	s, auction := in.stock, t.Routing == event.PrimaryAuction
	switch {
	case in.inactive || in.class.state == event.Closed:
		return event.NotTrading
	case auction && s.Primary == "H":
		return event.NoPrimaryRouting // it is listed here
	case auction && s.Auction == event.Frozen && replaced == nil:
		return event.AuctionFrozen
	case s.IPO && !auction:
		return event.InIPO
	case in.trading || replaced != nil:
		return 0
	case t.Instructions&event.ISO != 0:
		return event.InstructionNotTrading
	case t.TIF == event.IOC:
		return event.TIFNotTrading
	}
	return 0
}

func checkStockBlocks(m *member, t *event.Terms) event.RejectReason {
	switch {
	case m.held(event.KindKillSwitch):
		return event.KillSwitchBlock
	case m.held(event.KindCredit):
		return event.CreditBlock
	case m.held(event.KindOrderRate):
		return event.OrderRateBlock
	case m.blocked(t.PurgeGroup):
		return event.MassCancelBlock
	}
	return 0
}

// checkAllowed applies what a firm has forbidden on a port.
func checkAllowed(c *market.Checks, in *instrument, t *event.Terms) event.RejectReason {
	switch {
	case c.NoISO && t.Instructions&event.ISO != 0:
		return event.ISONotAllowed
	case t.ShortSale == event.Short && (c.NoShort || slices.Contains(c.HardToBorrow, in.Symbol)):
		return event.ShortNotAllowed
	case t.ShortSale == event.ShortExempt && c.NoShortExempt:
		return event.ShortExemptNotAllowed
	case c.NoMarket && t.Type == event.Market:
		return event.MarketNotAllowed
	case c.NoPrimaryAuction && t.Routing == event.PrimaryAuction:
		return event.AuctionNotAllowed
	case c.AgencyOnly && !c.AsAgency && t.Capacity != event.Agency:
		return event.InvalidCapacity
	case slices.Contains(c.Restricted, in.Symbol):
		return event.RestrictedStock
	case t.ShortSale > event.Long && len(c.LocateAccounts) > 0 && !slices.Contains(c.LocateAccounts, string(bytes.TrimRight(t.Locate[:], "\x00"))):
		return event.InvalidLocateAccount
	}
	return 0
}

func checkStockSize(c *market.Checks, f *firm, in *instrument, t *event.Terms) event.RejectReason {
	// An order with no limit is valued where it would trade.
	best, _ := in.top.National.Best(t.Side.Opposite())
	switch adv := in.stock.ADV; {
	case c.SizeMax > 0 && t.Qty > c.SizeMax, f.SizeMax > 0 && t.Qty > f.SizeMax:
		return event.SizeLimit
	case c.NotionalMax > 0 && cmp.Or(t.Price, best, in.stock.last) > c.NotionalMax/market.Price(t.Qty):
		return event.NotionalLimit
	case c.ADVPercent > 0 && adv > 0 && t.Qty*100 > adv*market.Qty(c.ADVPercent):
		return event.ADVLimit
	}
	return 0
}

// checkStockPrice screens an order against a trading market. One that waits is screened at the opening.
func (e *Engine) checkStockPrice(c *market.Checks, in *instrument, t *event.Terms) event.RejectReason {
	q := in.top.National
	best, size := q.Best(t.Side.Opposite())
	switch width := e.session.Rules.Equities.MarketWidthPercent; {
	case !in.trading:
	case t.Type == event.Market && width > 0 && (size == 0 || q.BidQty > 0 && q.AskQty > 0 && q.Ask-q.Bid > percentOf((q.Bid+q.Ask)/2, width)):
		return event.TooWide
	case e.tooAggressive(t, q):
		return event.TooAggressive
	case t.Type == event.Limit && c.ImpactPercent > 0 && size > 0 && !t.Side.Reaches(through(t.Side, best, percentOf(best, c.ImpactPercent)), t.Price):
		return event.ImpactLimit
	}
	return 0
}

// tooAggressive is limit order price protection.
func (e *Engine) tooAggressive(t *event.Terms, q market.Quote) bool {
	r := &e.session.Rules.Equities
	best, size := q.Best(t.Side.Opposite())
	allowance := max(r.LimitDollars, percentOf(best, r.LimitPercent))
	return t.Type == event.Limit && size > 0 && allowance > 0 && t.Side.Reaches(t.Price, through(t.Side, best, allowance))
}

func (e *Engine) checkModify(o *order, t *event.Terms) event.RejectReason {
	live, p := &o.Data, o.Data.stock
	switch {
	case p.modify != nil:
		return event.ModifyIsPending
	case p.routed > 0 && (!p.auction || p.pending != 0):
		return event.OrderRouted
	case t.MinQty == 1 || (t.MinQty == 0) != (live.MinQty == 0):
		return event.MinQtyChange
	case (t.MaxFloor == 0) != (live.MaxFloor == 0):
		return event.MaxFloorChange
	case t.ClientID != live.ClientID && e.orders[standardKey(live.account.member.id, t.ClientID)] != nil:
		return event.DuplicateClientID
	}
	return e.check(live.account, live.instrument, t, o)
}

// habits are an MPID's latest requests in a stock.
type habits struct {
	tested  run
	same    run
	earlier repeated
}

// run counts requests since the first of a period.
type run struct {
	since market.Time
	count int64
}

// exceeds counts a request, and reports whether it is one too many.
func (r *run) exceeds(now market.Time, limit market.Rate) bool {
	if r.count == 0 || now >= r.since.Add(limit.Period) {
		r.since, r.count = now, 0
	}
	r.count++
	return r.count > limit.Count
}

type repeated struct {
	port  market.PortID
	side  market.Side
	kind  event.OrderType
	price market.Price
	qty   market.Qty
}

func (e *Engine) throttled(a *account, in *instrument) bool {
	limit := e.session.Rules.Equities.TestRate
	return in.stock.Test && limit.Count > 0 && a.habit().tested.exceeds(e.now, limit)
}

func (a *account) repeats(now market.Time, c *market.Checks, t *event.Terms) bool {
	h := a.habit()
	if terms := (repeated{t.Port, t.Side, t.Type, t.Price, t.Qty}); terms != h.earlier {
		h.earlier, h.same = terms, run{}
	}
	return h.same.exceeds(now, market.Rate{Count: int64(c.Duplicates), Period: c.DuplicatePeriod})
}

func (a *account) habit() *habits {
	if a.habits == nil {
		a.habits = new(habits)
	}
	return a.habits
}
