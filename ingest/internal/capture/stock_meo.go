package capture

import (
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/wire/meoeq"
	"github.com/nacre-markets/nacre/ingest/internal/ledger"
	"github.com/nacre-markets/nacre/ingest/pcap"
)

// stockOrders translates Pearl Equities' MEO. What is recorded is what the
// venue's notifications say, and of its responses only the refusals.
type stockOrders struct {
	*recorder
	live map[uint64]*stockOrder // by the venue's id
	// named finds an order by the id that its executions give.
	named map[clientName]*stockOrder
}

type clientName struct {
	mpid meoeq.MPID
	id   meoeq.ClientOrderID
}

type stockOrder struct {
	ledger.Record // as it was entered or last modified
	name          clientName
	id            uint64
	open          market.Qty
}

func newStockOrders(r *recorder) translator {
	return &stockOrders{recorder: r, live: map[uint64]*stockOrder{}, named: map[clientName]*stockOrder{}}
}

func (s *stockOrders) survey(m *pcap.Message) {
	if u, ok := m.Body.(*meoeq.SymbolUpdate); ok {
		s.listStock(dayOf(market.Time(u.Time)), u.SymbolID, u.Ticker)
	}
}

func (*stockOrders) finish() {}

func (s *stockOrders) about(kind ledger.Kind, at meoeq.Time, mpid meoeq.MPID, symbol uint32, id meoeq.ClientOrderID) ledger.Record {
	now := market.Time(at)
	return ledger.Record{Kind: kind, Time: now, Member: []byte(mpid.String()), Instrument: s.stock(dayOf(now), symbol), ClOrdID: []byte(id.String())}
}

func (s *stockOrders) take(m *pcap.Message) {
	refusal := func(status byte, request event.Request, r ledger.Record) {
		if status == meoeq.OK || status == meoeq.Pending {
			s.skip("acceptance of a request; its notification is what is recorded", m.Place)
			return
		}
		r.Request, r.Text = request, append([]byte("status "), status)
		s.add(&r, m.Place)
	}
	switch body := m.Body.(type) {
	case *meoeq.SymbolUpdate:
		now := market.Time(body.Time)
		s.add(&ledger.Record{Kind: ledger.Other, Time: now, Instrument: s.stock(dayOf(now), body.SymbolID), Event: new(event.Listed)}, m.Place)
	case *meoeq.OrderNotification:
		s.entered(m, body)
	case *meoeq.ModifyNotification:
		s.modified(m, body)
	case *meoeq.CancelNotification:
		s.canceled(m, body)
	case *meoeq.Execution:
		s.executed(m, body)
	case *meoeq.NewOrderResponse:
		refusal(body.Status, event.RequestOrder, s.about(ledger.Reject, body.Time, body.MPID, body.SymbolID, body.ClientOrderID))
	case *meoeq.ModifyResponse:
		refusal(body.Status, event.RequestReplace, s.about(ledger.Reject, body.Time, body.MPID, body.SymbolID, body.ClientOrderID))
	case *meoeq.CancelResponse:
		refusal(body.Status, event.RequestCancel, s.about(ledger.Reject, body.Time, body.MPID, body.SymbolID, body.ClientOrderID))
	case meoeq.Request:
		s.skip("request; the venue's answer is what is recorded", m.Place)
	case *meoeq.SystemState:
		s.skip(systemState, m.Place)
	default:
		s.skip("price update, replenishment or mass cancel response, which an import does not keep", m.Place)
	}
}

var (
	stockTypes = [256]event.OrderType{
		meoeq.Limit: event.Limit, meoeq.Market: event.Market, meoeq.MidpointPeg: event.MidpointPeg,
		meoeq.MidpointPegUnlocked: event.MidpointPeg, meoeq.PrimaryPeg: event.PrimaryPeg, meoeq.PrimaryPegUnlocked: event.PrimaryPeg,
	}
	stockTIFs = [256]event.TIF{meoeq.RegularHours: event.Day, meoeq.IOC: event.IOC}
	// A liquidity code begins with what the order did.
	stockLiquidities = [256]event.Liquidity{'A': event.Maker, 'R': event.Taker, 'O': event.Auction, 'X': event.Routed}
	stockCancels     = [256]event.CancelReason{
		'A': event.ByCredit, 'C': event.Unfilled, 'D': event.ByDisconnect, 'E': event.ByPostOnly, 'F': event.ByFailure, 'G': event.ByAwayMarket,
		'H': event.ByOperator, 'I': event.Expired, 'J': event.AuctionMarketOrder, 'K': event.ByCollar, 'L': event.ByShortSaleISO,
		'M': event.ByNotTrading, 'N': event.ByLimitProtection, 'O': event.RouteRejected, 'P': event.ByMassCancel, 'Q': event.RouteCanceled,
		'S': event.RouteTimedOut, 'T': event.ByOrderRate, 'U': event.ByMember, 'V': event.ByPegPrice, 'W': event.NoAuction, 'Y': event.ByRefusedModify,
		'0': event.ByImpactCollar, '1': event.BySelfTradeNewest, '2': event.BySelfTradeOldest, '3': event.BySelfTradeBoth, '4': event.ByDecrement,
		'7': event.NotSetter,
	}
)

func stockSide(i meoeq.Instructions) market.Side { return market.Buy + market.Side(i&meoeq.Sell) }

func (s *stockOrders) entered(m *pcap.Message, n *meoeq.OrderNotification) {
	o := &stockOrder{Record: s.about(ledger.Order, n.Time, n.MPID, n.SymbolID, n.ClientOrderID), id: n.OrderID, open: market.Qty(n.Size)}
	o.OrderID, o.Side, o.Price, o.Priced, o.OrderQty = number(n.OrderID), stockSide(n.Instructions), market.Price(n.Price), n.Price != 0, o.open
	o.Type, o.TIF, o.Entry, o.Account = stockTypes[n.Type], stockTIFs[n.TIF], event.Standard, []byte(meoeq.Trim(n.Account[:]))
	for bit, instruction := range map[meoeq.Instructions]event.Instructions{meoeq.ISO: event.ISO, meoeq.PostOnly: event.PostOnly} {
		if n.Instructions&bit != 0 {
			o.Instructions |= instruction
		}
	}
	if n.Instructions&meoeq.Displayed == 0 {
		o.Instructions |= event.Hidden
	}
	s.keep(o, clientName{n.MPID, n.ClientOrderID})
	s.add(&o.Record, m.Place)
}

// keep files an order under its name, or forgets it if it has nothing open.
func (s *stockOrders) keep(o *stockOrder, name clientName) {
	delete(s.named, o.name)
	delete(s.live, o.id)
	if o.name = name; o.open > 0 {
		s.live[o.id], s.named[name] = o, o
	}
}

func (s *stockOrders) modified(m *pcap.Message, n *meoeq.ModifyNotification) {
	o := s.live[n.OrderID]
	if o == nil || n.PendingStatus != meoeq.NotPending {
		s.skip("modify that is pending or refused, or of an order that the capture does not show", m.Place)
		return
	}
	o.Kind, o.Time, o.OrigClOrdID, o.ClOrdID, o.ReplacedQty = ledger.Replace, market.Time(n.Time), o.ClOrdID, []byte(n.ClientOrderID.String()), o.open
	o.Price, o.Priced, o.OrderQty, o.open = market.Price(n.Price), n.Price != 0, market.Qty(n.Size), market.Qty(n.Leaves)
	o.CumQty = max(o.OrderQty-o.open, 0)
	s.keep(o, clientName{n.MPID, n.ClientOrderID})
	s.add(&o.Record, m.Place)
}

func (s *stockOrders) canceled(m *pcap.Message, n *meoeq.CancelNotification) {
	r := s.about(ledger.Cancel, n.Time, n.MPID, n.SymbolID, n.ClientOrderID)
	r.OrderID, r.CancelReason = number(n.OrderID), stockCancels[n.Reason]
	o := s.live[n.OrderID]
	if n.PendingStatus == meoeq.PendingRefused || o != nil && o.open <= market.Qty(n.Leaves) {
		s.skip("cancel that is pending or refused", m.Place)
		return
	}
	if o != nil {
		r.Qty, o.open = o.open-market.Qty(n.Leaves), market.Qty(n.Leaves)
		s.keep(o, o.name)
	}
	s.add(&r, m.Place)
}

func (s *stockOrders) executed(m *pcap.Message, x *meoeq.Execution) {
	kind := map[byte]ledger.Kind{meoeq.NewExecution: ledger.Fill, meoeq.Corrected: ledger.Correction, meoeq.Busted: ledger.Bust}[x.TradeStatus]
	r := s.about(kind, x.Time, x.MPID, x.SymbolID, x.ClientOrderID)
	r.TradeID, r.ExecID, r.Side, r.Liquidity = number(x.TradeID), number(x.ExecutionID), stockSide(x.Instructions), stockLiquidities[x.Liquidity[0]]
	r.Price, r.Priced, r.Qty = market.Price(x.Price), true, market.Qty(x.Size)
	if r.Liquidity == event.Routed {
		r.Market = []byte{x.Center}
	}
	if o := s.named[clientName{x.MPID, x.ClientOrderID}]; o != nil && kind == ledger.Fill {
		r.OrderID, r.Account, r.OrderQty, o.open = o.OrderID, o.Account, o.OrderQty, o.open-r.Qty
		s.keep(o, o.name)
	}
	s.add(&r, m.Place)
}
