package capture

import (
	"strconv"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/wire/ctd"
	"github.com/nacre-markets/nacre/engine/wire/meo"
	"github.com/nacre-markets/nacre/ingest/internal/ledger"
	"github.com/nacre-markets/nacre/ingest/pcap"
)

var (
	tradeKinds = [256]ledger.Kind{ctd.ActionNew: ledger.Fill, ctd.ActionCorrect: ledger.Correction, ctd.ActionCancel: ledger.Bust}
	roles      = [256]market.Role{'E': market.EEM, 'M': market.MarketMaker}
	// CTD has letters for the origins, where the other interfaces have digits.
	clearingOrigins = [256]market.Origin{
		'C': market.OriginPriorityCustomer, 'N': market.OriginNonPriorityCustomer, 'F': market.OriginFirm,
		'B': market.OriginBrokerDealer, 'P': market.OriginMarketMaker, 'A': market.OriginAwayMarketMaker,
	}
)

// clearing translates the Clearing Trade Drop.
type clearing struct{ *recorder }

func newCTD(r *recorder) translator { return clearing{r} }

func (c clearing) survey(m *pcap.Message) {
	t, ok := m.Body.(*ctd.Trade)
	if !ok {
		return
	}
	c.series(m, t)
	own, contra := clearingOrigins[t.Clearing.Origin], clearingOrigins[t.Contra.Origin]
	if t.Action == ctd.ActionNew && t.LiquidityType == binaryOrder {
		if sides[t.Side] == market.Sell {
			own, contra = contra, own
		}
		c.sides[tradeKey{c.date(m), t.TradeID}] = [2]market.Origin{own, contra}
	}
}

const binaryOrder = 'B'

func (c clearing) series(m *pcap.Message, t *ctd.Trade) *market.Instrument {
	return c.list(outletOf(m, c.date(m)), t.ProductID, listing{
		underlying: t.Underlying, root: t.Security, expiry: strconv.Itoa(int(t.Expiration)),
		strike: t.Strike, right: t.CallPut, increment: t.PostingIncrement,
	})
}

func (c clearing) take(m *pcap.Message) {
	switch body := m.Body.(type) {
	case *ctd.Trade:
		c.trade(m, body)
	case *ctd.Risk:
		c.skip("risk notification, which is not imported", m.Place)
	default:
		c.skip(systemState, m.Place)
	}
}

func (c clearing) trade(m *pcap.Message, t *ctd.Trade) {
	date := c.date(m)
	r := ledger.Record{
		Kind: tradeKinds[t.Action], Time: at(date, t.ProcessingTime), Date: date, Instrument: c.series(m, t),
		Member: []byte(t.ExecutingMPID), Role: roles[t.Clearing.MemberType], Account: []byte(t.Account),
		ExecID: number(t.ExecutionID), TradeID: number(t.TradeID), ClOrdID: []byte(t.FIXOrderID),
		Side: sides[t.Side], Price: price(t.Price), Priced: true, Qty: market.Qty(t.Size), OpenClose: effects[t.OpenClose],
		Origin: clearingOrigins[t.Clearing.Origin], ContraOrigin: clearingOrigins[t.Contra.Origin], Liquidity: liquidities[t.Liquidity],
		Protocol: pcap.CTD, Connection: m.Flow.ID,
	}
	switch {
	case t.Exchange > ' ':
		r.Liquidity = event.Routed
	case t.MarketState == 'O':
		r.Liquidity = event.Auction
	}
	if t.LiquidityType == binaryOrder {
		r.ClientID = uint64(t.ClientOrderID)
		r.OrderID = orderRef{mpid: meo.NewMPID(t.ExecutingMPID), product: t.ProductID, message: t.ClientMessageID, index: t.BulkIndex, client: t.ClientOrderID}.id()
	}
	if r.Kind == ledger.Fill {
		r.Time = at(date, t.TradeTime)
	}
	if t.AsOf != 0 {
		c.note("An as-of trade, bust or correction is recorded on the day that reported it.", m.Place)
	}
	switch {
	case r.Kind == 0:
		c.skip("trade with an unknown action", m.Place)
	case r.Instrument == nil:
		c.skip(badListing, m.Place)
	case r.Kind == ledger.Correction && t.CorrectionType > ctd.PriceOrSize:
		c.skip("change of clearing details, which leaves price and size as they were", m.Place)
	default:
		c.add(&r, m.Place)
	}
}

func (clearing) finish() {}
