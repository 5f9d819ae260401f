package ctd

import (
	"cmp"

	"github.com/nacre-markets/nacre/engine/blotter"
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
	wire "github.com/nacre-markets/nacre/engine/wire/ctd"
	"github.com/nacre-markets/nacre/engine/wire/foi"
	"github.com/nacre-markets/nacre/engine/wire/optfeed"
)

var (
	actionCodes    = [256]byte{event.Trade: wire.ActionNew, event.Correction: wire.ActionCorrect, event.Bust: wire.ActionCancel}
	rightCodes     = [256]byte{market.Call: 'C', market.Put: 'P'}
	sideCodes      = [256]byte{market.Buy: 'B', market.Sell: 'S'}
	incrementCodes = [256]byte{market.Penny: 'P', market.PennyNickel: 'N', market.NickelDime: 'D'}
	openCloseCodes = [256]byte{event.Opening: 'O', event.Closing: 'C'}
	liquidityCodes = [256]byte{event.Maker: 'M', event.Taker: 'T'}
	tifCodes       = [256]byte{event.Day: '0', event.GTC: '1', event.IOC: '3'}
	roleCodes      = [256]byte{market.EEM: 'E', market.MarketMaker: 'M'}
	originCodes    = [256]byte{
		market.OriginPriorityCustomer: 'C', market.OriginNonPriorityCustomer: 'N', market.OriginFirm: 'F',
		market.OriginBrokerDealer: 'B', market.OriginMarketMaker: 'P', market.OriginAwayMarketMaker: 'A',
	}
)

const (
	automatic     = 'A'
	equity        = 'E' // listings do not tell ETFs and indexes from stocks
	makerTaker    = 'M'
	routingBroker = 'R'
	awayExchange  = 'M' // MIAX Options, as foi.AwayExchange
)

func (c *Encoder) trade(f *blotter.Fill) wire.Trade {
	o, series := f.Order, f.Order.Series
	m := wire.Trade{
		ProcessingTime: c.clock(f.Time), TradeTime: c.clock(f.Trade.Time), Action: actionCodes[f.Action], TradeType: automatic,
		TradeID: blotter.ShortID(f.Trade.ID), ExecutionID: f.Exec, Correction: uint8(f.Correction),
		TransactionID: blotter.ShortID(f.Trade.Transaction), CorrectionType: wire.NotACorrection,

		ProductID: uint32(o.Instrument), Underlying: series.Underlying, UnderlyingType: equity, Security: foi.Root(series),
		Expiration: wireDate(series.Expiry), Strike: wirePrice(series.Strike), CallPut: rightCodes[series.PutCall],

		Side: sideCodes[o.Side], Price: wirePrice(f.Price), Size: uint32(f.Qty), Condition: condition(f),
		FeeType: makerTaker, PostingIncrement: incrementCodes[series.Ticks],

		OpenClose: openCloseCodes[o.OpenClose], Liquidity: liquidityCodes[f.Liquidity], TIF: tifCodes[o.TIF],
		Clearing: c.party(o), MultiAccount: o.ClearingAccount, Account: o.Account, SupplementaryID: o.Text,
	}
	m.ExecutingMPID = m.Clearing.MPID
	if f.Action == event.Correction {
		m.CorrectionType = wire.PriceOrSize
		m.ReferenceTime, m.ReferenceTradeID, m.ReferenceCorrection = m.TradeTime, m.TradeID, m.Correction-1
	}
	switch {
	case f.Liquidity == event.Auction:
		m.MarketState = 'O'
	case f.Liquidity == event.Routed:
		m.MarketState, m.Exchange, m.RoutedQty, m.Contra.MemberType = 'T', awayExchange, uint32(f.Routed), routingBroker
	case f.Trade.Uncrossed:
		m.MarketState, m.FreeTradingCondition = 'T', '2'
	default:
		m.MarketState, m.FreeTradingCondition = 'T', '1'
	}
	if o.Entry == event.FIX {
		m.LiquidityType, m.FIXOrderID = 'F', foi.ClOrdID(o)
		m.OrderDate = wireDate(cmp.Or(o.OrderDate, c.blotter.Session.Date))
	} else {
		m.LiquidityType, m.ClientOrderID, m.ClientMessageID, m.BulkIndex = 'B', uint32(o.ClientID), o.Message, o.Index
	}
	if f.Contra != nil {
		m.Contra, m.ContraTIF = c.party(f.Contra), tifCodes[f.Contra.TIF]
	}
	return m
}

func (c *Encoder) party(o *blotter.Order) wire.Party {
	member := c.blotter.Member(o.Member)
	return wire.Party{
		MPID: member.MPID, MemberType: roleCodes[member.Role], Origin: originCodes[o.Origin],
		ClearingNumber: member.ClearingNumber, CMTA: o.CMTA,
	}
}

// condition is the one that ToM prints for the trade.
func condition(f *blotter.Fill) byte {
	switch {
	case f.Trade.Reopening:
		return optfeed.TradeReopening
	case f.Liquidity == event.Auction || f.Liquidity == event.Routed:
		return optfeed.TradeRegular
	case f.Sweep():
		return optfeed.TradeSweep
	}
	return optfeed.TradeAutomatic
}

// The wire's prices have four decimals and the engine's six.
func wirePrice(p market.Price) wire.Price { return wire.Price(p / 100) }

func wireDate(d market.Date) wire.Date {
	if d == 0 {
		return 0
	}
	year, month, day := d.UTC().Date()
	return wire.Date(year*10_000 + int(month)*100 + day)
}
