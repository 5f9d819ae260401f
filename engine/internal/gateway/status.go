package gateway

import (
	"cmp"
	"maps"

	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/wire/meo"
)

var orderStatuses = [256]meo.OrderStatus{
	event.MarketInLULD:           meo.OrderMarketDuringLULD,
	event.ZeroBid:                meo.OrderZeroBidTooWide,
	event.NotTrading:             meo.OrderProductClosed,
	event.TooWide:                meo.OrderMarketTooWide,
	event.TooAggressive:          meo.OrderTooAggressive,
	event.OpenOrdersLimit:        meo.OrderMaxOpenOrders,
	event.OpenContractsLimit:     meo.OrderMaxOpenContracts,
	event.TIFNotTrading:          meo.OrderTIFWhileNotTrading,
	event.InstructionNotTrading:  meo.OrderInstructionWhileNotTrading,
	event.OutsideWindow:          meo.OrderOutsideWindow,
	event.InvalidClientID:        meo.OrderBadClientOrderID,
	event.UnknownInstrument:      meo.OrderBadProduct,
	event.InvalidPrice:           meo.OrderBadPrice,
	event.InvalidTick:            meo.OrderBadPrice,
	event.PutPriceLimit:          meo.OrderBadPrice,
	event.InvalidSize:            meo.OrderBadSize,
	event.SizeLimit:              meo.OrderBadSize,
	event.ARMBlock:               meo.OrderProtected,
	event.MassCancelBlock:        meo.OrderProtected,
	event.DisconnectBlock:        meo.OrderProtected,
	event.OperatorBlock:          meo.OrderProtected,
	event.ARM2ClassBlock:         meo.OrderProtected,
	event.ARM2FirmBlock:          meo.OrderProtected,
	event.InvalidSide:            meo.OrderBadSide,
	event.UnknownOrder:           meo.OrderBadTarget,
	event.UnknownMPID:            meo.OrderUnknownMPID,
	event.InvalidChange:          meo.OrderBadChange,
	event.WrongInstrument:        meo.OrderProductMismatch,
	event.NotPermitted:           meo.OrderNotPermitted,
	event.Unsupported:            meo.OrderNotPermitted,
	event.InvalidForMPID:         meo.OrderBadForMPID,
	event.InvalidOrigin:          meo.OrderBadOrigin,
	event.InvalidTIF:             meo.OrderBadTIF,
	event.ClosingOnly:            meo.OrderClosingOnly,
	event.InactiveSeries:         meo.OrderNotTradable,
	event.InvalidType:            meo.OrderIncompatibleType,
	event.IncompatibleTIF:        meo.OrderIncompatibleTIF,
	event.InvalidInstruction:     meo.OrderBadInstruction,
	event.InvalidOpenClose:       meo.OrderBadOpenClose,
	event.InvalidCovered:         meo.OrderBadCovered,
	event.InvalidMVP:             meo.OrderBadMVP,
	event.InvalidClearingAccount: meo.OrderBadClearingAccount,
	event.KillSwitchBlock:        meo.OrderKillSwitch,
	event.RPMBlock:               meo.OrderRPM,
	event.DuplicateClientID:      meo.OrderDuplicateID,
	event.InvalidAccount:         meo.OrderBadAccount,
	event.InvalidRequest:         meo.OrderBadUnitType,
	event.InvalidCMTA:            meo.OrderBadCMTA,
	event.SSPBlock:               meo.OrderSideProtected,
	event.InvalidText:            meo.OrderBadText,
	event.SLAPBlock:              meo.OrderSLAP,
	event.SLAPOnImmediate:        meo.OrderSLAPOnImmediate,
}

func orderStatus(reason event.RejectReason, unit byte) meo.OrderStatus {
	switch {
	case reason == event.UnknownOrder && unit == meo.UnitAutoReplace:
		return meo.OrderNoAutoReplaceOrder
	case reason == event.WrongInstrument && unit == meo.UnitReplace:
		return meo.OrderBadChange
	}
	return cmp.Or(orderStatuses[reason], meo.OrderUndefined)
}

// statuses are the letters that one kind of response has for its refusals.
type statuses map[event.RejectReason]byte

func (s statuses) of(reason event.RejectReason) byte {
	if reason == 0 {
		return meo.OK
	}
	return cmp.Or(s[reason], meo.Undefined)
}

// with adds one letter for some more reasons.
func (s statuses) with(letter byte, reasons ...event.RejectReason) statuses {
	s = maps.Clone(s)
	for _, reason := range reasons {
		s[reason] = letter
	}
	return s
}

// The reasons that say a standard or hybrid mass cancel is in effect.
var purged = []event.RejectReason{
	event.ARMBlock, event.MassCancelBlock, event.DisconnectBlock, event.OperatorBlock,
	event.ARM2ClassBlock, event.ARM2FirmBlock, event.RPMBlock, event.KillSwitchBlock,
}

var (
	massCancelStatuses = statuses{
		event.NoSLAPCodes:       meo.MassCancelNoSLAPCodes,
		event.UnknownUnderlying: meo.MassCancelBadUnderlying,
		event.AlreadyCanceled:   meo.MassCancelAlreadyCanceled,
		event.UnknownMPID:       meo.MassCancelUnknownMPID,
		event.OutsideWindow:     meo.MassCancelOutsideWindow,
		event.InvalidScope:      meo.MassCancelBadScope,
	}
	slapStatuses = massCancelStatuses.with(meo.MassCancelAlreadyPurged, event.AlreadyCanceled).with(meo.MassCancelSLAPWhileBlocked, purged...)

	resetStatuses = statuses{
		event.NoSLAPCodes:       meo.ResetNoSLAPCodes,
		event.UnknownUnderlying: meo.ResetBadUnderlying,
		event.OutsideWindow:     meo.ResetOutsideWindow,
		event.ARM2ClassBlock:    meo.ResetHeldByARM2Underlying,
		event.UnknownMPID:       meo.ResetUnknownMPID,
		event.ARM2FirmBlock:     meo.ResetHeldByARM2Firm,
		event.InvalidScope:      meo.ResetBadScope,
	}
	slapResetStatuses = resetStatuses.with(meo.ResetSLAPWhileBlocked, purged...)

	sideResetStatuses = statuses{
		event.UnknownMPID:       meo.SideResetUnknownMPID,
		event.UnknownInstrument: meo.SideResetBadProduct,
		event.InvalidSide:       meo.SideResetBadSide,
		event.NotEnabled:        meo.SideResetNotEnabled,
	}
	armStatuses = statuses{
		event.InvalidRequest:    meo.ARMBadAction,
		event.InvalidMultiplier: meo.ARMBadMultiplier,
		event.InvalidPercent:    meo.ARMBadPercentage,
		event.InvalidPeriod:     meo.ARMBadPeriod,
		event.UnknownMPID:       meo.ARMUnknownMPID,
		event.UnknownUnderlying: meo.ARMBadUnderlying,
		event.NoSuchSetting:     meo.ARMNoSuchSetting,
	}
	arm2Statuses = statuses{
		event.InvalidRequest:    meo.ARM2BadAction,
		event.InvalidCount:      meo.ARM2BadCount,
		event.InvalidPeriod:     meo.ARM2BadPeriod,
		event.InvalidForMPID:    meo.ARM2NotForEEM,
		event.UnknownMPID:       meo.ARM2UnknownMPID,
		event.UnknownUnderlying: meo.ARM2BadUnderlying,
		event.NoSuchSetting:     meo.ARM2NoSuchSetting,
	}
	assignStatuses = statuses{
		event.InvalidRequest:    meo.AssignBadAction,
		event.UnknownMPID:       meo.AssignUnknownMPID,
		event.InvalidForMPID:    meo.AssignNotForEEM,
		event.OutsideWindow:     meo.AssignOutsideWindow,
		event.UnknownInstrument: meo.AssignBadProduct,
		event.NotACall:          meo.AssignNotForPut,
	}
	selfTradeStatuses = statuses{
		event.UnknownMPID:    meo.SelfTradeUnknownMPID,
		event.InvalidForMPID: meo.SelfTradeNotForMarketMaker,
		event.InvalidRequest: meo.SelfTradeBadAction,
	}
)
