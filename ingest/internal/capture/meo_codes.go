package capture

import (
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/wire/meo"
)

// exchange pairs a request with its response.
type exchange struct {
	request string
	id      uint32
}

func asking(request any) exchange {
	switch r := request.(type) {
	case *meo.Bulk:
		return exchange{meo.TypeBulk, r.ClientMessageID}
	case *meo.ARMRequest:
		return exchange{meo.TypeARMRequest, r.ClientMessageID}
	case *meo.ARM2Request:
		return exchange{meo.TypeARM2Request, r.ClientMessageID}
	case *meo.AssignRequest:
		return exchange{meo.TypeAssignRequest, r.ClientMessageID}
	case *meo.SelfTradeRequest:
		return exchange{meo.TypeSelfTradeRequest, r.ClientMessageID}
	case *meo.MassCancelRequest:
		return exchange{meo.TypeMassCancelRequest, r.ClientMessageID}
	case *meo.ResetRequest:
		return exchange{meo.TypeResetRequest, r.ClientMessageID}
	case *meo.SideResetRequest:
		return exchange{meo.TypeSideResetRequest, r.ClientMessageID}
	}
	return exchange{}
}

// answered returns the zero exchange for a notification. A bulk message has a status for each unit, and so none here.
func answered(response any) (_ exchange, mpid meo.MPID, status byte) {
	switch r := response.(type) {
	case *meo.BulkResponse:
		return exchange{meo.TypeBulk, r.ClientMessageID}, mpid, meo.OK
	case *meo.ARMResponse:
		return exchange{meo.TypeARMRequest, r.ClientMessageID}, r.MPID, r.Status
	case *meo.ARM2Response:
		return exchange{meo.TypeARM2Request, r.ClientMessageID}, r.MPID, r.Status
	case *meo.AssignResponse:
		return exchange{meo.TypeAssignRequest, r.ClientMessageID}, r.MPID, r.Status
	case *meo.SelfTradeResponse:
		return exchange{meo.TypeSelfTradeRequest, r.ClientMessageID}, r.MPID, r.Status
	case *meo.MassCancelResponse:
		return exchange{meo.TypeMassCancelRequest, r.ClientMessageID}, r.MPID, r.Status
	case *meo.ResetResponse:
		return exchange{meo.TypeResetRequest, r.ClientMessageID}, r.MPID, r.Status
	case *meo.SideResetResponse:
		return exchange{meo.TypeSideResetRequest, r.ClientMessageID}, r.MPID, r.Status
	}
	return exchange{}, mpid, meo.OK
}

// stamp returns the time of a message from the venue, and the message as a value
// that equals another port's copy. The value is nil for a response.
func stamp(message any) (clock meo.NanoTime, value any, timed bool) {
	switch m := message.(type) {
	case *meo.BulkResponse:
		return m.Time, nil, true
	case *meo.Execution:
		return m.Time, m.ExecutionID, true
	case *meo.OrderNotification:
		return m.Time, *m, true
	case *meo.DoneForDay:
		return m.Time, *m, true
	case *meo.CancelNotification:
		return m.Time, *m, true
	case *meo.ProtectionTrigger:
		return m.Time, *m, true
	case *meo.SLAPTrigger:
		return m.Time, *m, true
	case *meo.SideTrigger:
		return m.Time, *m, true
	case *meo.ARMSetting:
		return m.Time, *m, true
	case *meo.ARM2Setting:
		return m.Time, *m, true
	case *meo.ARM2Underlying:
		return m.Time, *m, true
	case *meo.ARM2Firm:
		return m.Time, *m, true
	case *meo.WidthRelief:
		return m.Time, *m, true
	case *meo.UnderlyingStatus:
		return m.Time, *m, true
	case *meo.SeriesUpdate:
		return m.Time, *m, true
	case *meo.SystemState:
		return m.Time, *m, true
	}
	return 0, nil, false
}

var (
	tifs         = [256]event.TIF{meo.Day: event.Day, meo.IOC: event.IOC}
	instructions = [256]event.Instructions{meo.ISO: event.ISO, meo.PostOnly: event.PostOnly}

	requests = map[string]event.Request{
		meo.TypeARMRequest: event.RequestSetting, meo.TypeARM2Request: event.RequestSetting,
		meo.TypeAssignRequest: event.RequestSetting, meo.TypeSelfTradeRequest: event.RequestSetting,
		meo.TypeMassCancelRequest: event.RequestMassCancel, meo.TypeResetRequest: event.RequestReset, meo.TypeSideResetRequest: event.RequestReset,
	}

	cancelReasons = [256]event.CancelReason{
		meo.CancelDisconnect: event.ByDisconnect, meo.CancelHelpDesk: event.ByOperator, meo.CancelMassCancel: event.ByMassCancel,
		meo.CancelARM: event.ByARM, meo.CancelRPMOrders: event.ByRPM, meo.CancelRPMContracts: event.ByRPM, meo.CancelARM2Firm: event.ByARM2Firm,
		meo.CancelPriceProtection: event.ByPriceProtection, meo.CancelSelfTrade: event.BySelfTrade, meo.CancelLULD: event.ByLULD,
		meo.CancelUser: event.ByMember, meo.CancelReplaceBlockedByRPM: event.ByRPMReplace, meo.CancelPostOnly: event.ByPostOnly,
		meo.CancelUnexecuted: event.Unfilled, meo.CancelSideProtection: event.BySSP, meo.CancelAutoReplaceRefused: event.ByRejectedReplace,
		meo.CancelSLAP: event.BySLAP, meo.CancelReplaceBlockedBySLAP: event.BySLAPReplace,
	}

	// purges are the triggers that empty a class, with what they then refuse orders for.
	purges = [256]struct {
		event.Protection
		refusal event.RejectReason
	}{
		meo.CancelARM:          {event.Protection{Kind: event.KindARM, Scope: event.Hybrid}, event.ARMBlock},
		meo.CancelARM2Firm:     {event.Protection{Kind: event.KindARM2Firm, Scope: event.Hybrid}, event.ARM2FirmBlock},
		meo.CancelMassCancel:   {event.Protection{Kind: event.KindMassCancel}, event.MassCancelBlock},
		meo.CancelDisconnect:   {event.Protection{Kind: event.KindDisconnect, Scope: event.Full}, event.DisconnectBlock},
		meo.CancelHelpDesk:     {event.Protection{Kind: event.KindOperator, Scope: event.Full}, event.OperatorBlock},
		meo.CancelRPMOrders:    {event.Protection{Kind: event.KindRPM, Scope: event.Full, Measure: event.OrdersEntered}, event.MassCancelBlock},
		meo.CancelRPMContracts: {event.Protection{Kind: event.KindRPM, Scope: event.Full, Measure: event.ContractsTraded}, event.MassCancelBlock},
	}

	// Where one status stands for several of the lake's reasons, this has the most general.
	rejectReasons = [256]event.RejectReason{
		meo.OrderMarketDuringLULD: event.MarketInLULD, meo.OrderZeroBidTooWide: event.ZeroBid, meo.OrderProductClosed: event.NotTrading,
		meo.OrderMarketTooWide: event.TooWide, meo.OrderTooAggressive: event.TooAggressive, meo.OrderMaxOpenOrders: event.OpenOrdersLimit,
		meo.OrderMaxOpenContracts: event.OpenContractsLimit, meo.OrderTIFWhileNotTrading: event.TIFNotTrading,
		meo.OrderInstructionWhileNotTrading: event.InstructionNotTrading, meo.OrderNoAutoReplaceOrder: event.UnknownOrder,
		meo.OrderOutsideWindow: event.OutsideWindow, meo.OrderBadClientOrderID: event.InvalidClientID, meo.OrderBadProduct: event.UnknownInstrument,
		meo.OrderBadPrice: event.InvalidPrice, meo.OrderBadSize: event.InvalidSize, meo.OrderBadSide: event.InvalidSide,
		meo.OrderBadTarget: event.UnknownOrder, meo.OrderUnknownMPID: event.UnknownMPID, meo.OrderBadChange: event.InvalidChange,
		meo.OrderProductMismatch: event.WrongInstrument, meo.OrderNotPermitted: event.NotPermitted, meo.OrderBadForMPID: event.InvalidForMPID,
		meo.OrderBadOrigin: event.InvalidOrigin, meo.OrderBadTIF: event.InvalidTIF, meo.OrderClosingOnly: event.ClosingOnly,
		meo.OrderNotTradable: event.InactiveSeries, meo.OrderIncompatibleType: event.InvalidType, meo.OrderIncompatibleTIF: event.IncompatibleTIF,
		meo.OrderBadInstruction: event.InvalidInstruction, meo.OrderBadOpenClose: event.InvalidOpenClose, meo.OrderBadCovered: event.InvalidCovered,
		meo.OrderBadMVP: event.InvalidMVP, meo.OrderBadClearingAccount: event.InvalidClearingAccount, meo.OrderKillSwitch: event.KillSwitchBlock,
		meo.OrderRPM: event.RPMBlock, meo.OrderDuplicateID: event.DuplicateClientID, meo.OrderBadAccount: event.InvalidAccount,
		meo.OrderBadUnitType: event.InvalidRequest, meo.OrderBadCMTA: event.InvalidCMTA, meo.OrderSideProtected: event.SSPBlock,
		meo.OrderBadText: event.InvalidText, meo.OrderSLAP: event.SLAPBlock, meo.OrderSLAPOnImmediate: event.SLAPOnImmediate,
	}
)
