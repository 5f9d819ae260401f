package equitygate

import (
	"cmp"
	"maps"

	"github.com/nacre-markets/nacre/engine/event"
)

const (
	undefined   = 'Z'
	notCanceled = 'X'
)

// statuses gives one response's letter for each reason.
type statuses map[event.RejectReason]byte

func (s statuses) of(reason event.RejectReason) byte { return cmp.Or(s[reason], undefined) }

func (s statuses) with(more statuses) statuses {
	all := maps.Clone(s)
	maps.Copy(all, more)
	return all
}

var (
	requestStatuses = statuses{
		event.DuplicateClientID: 'A', event.OutsideWindow: 'B', event.TestThrottle: 'E',
		event.UnknownMPID: 'I', event.InvalidClientID: 'O', event.UnknownInstrument: 'S',
	}
	// MissingField stands for a target's id that is not well formed.
	targetStatuses = statuses{event.UnknownOrder: 'D', event.WrongMPID: 'Q', event.WrongInstrument: 'S', event.MissingField: 'T'}
	termsStatuses  = requestStatuses.with(statuses{
		event.MassCancelBlock: 'H', event.InvalidPrice: 'J', event.InvalidTick: 'J', event.InvalidSize: 'K',
		event.KillSwitchBlock: 'L', event.OperatorBlock: 'L', event.SizeLimit: 'M', event.NotionalLimit: 'N', event.CreditBlock: 'R',
		event.InvalidLocate: 'U', event.InvalidShortSale: 'V', event.TooAggressive: 'W', event.MPIDNotPermitted: 'X',
		event.InvalidMaxFloor: 't', event.AuctionNotAllowed: 'y', event.ShortExemptNotAllowed: 'z',
		event.ImpactLimit: '0', event.MarketNotAllowed: '1', event.RestrictedStock: '2', event.OrderRateBlock: '3',
		event.ADVLimit: '4', event.InvalidLocateAccount: '7',
	})

	orderStatuses = termsStatuses.with(statuses{
		event.DuplicateOrder: 'D', event.ISONotAllowed: 'F', event.InvalidSelfTradeGroup: 'G', event.ShortNotAllowed: 'Q',
		event.InvalidType: 'T', event.InvalidISO: 'Y', event.InvalidCapacity: 'a', event.InvalidTIF: 'b', event.InvalidRouting: 'c',
		event.InvalidSelfTradeLevel: 'd', event.InvalidSelfTrade: 'e', event.InvalidAttribution: 'f', event.InvalidSliding: 'g',
		event.InvalidPostOnly: 'h', event.InvalidDisplay: 'i', event.InvalidWhenLocked: 'j', event.TooWide: 'k',
		event.InvalidRouteStrategy: 'l', event.InvalidAccount: 'm', event.InvalidClearingAccount: 'n', event.InvalidCollar: 'o',
		event.NotTrading: 'p', event.TIFNotTrading: 'p', event.InstructionNotTrading: 'p', event.InIPO: 'q',
		event.InvalidMinQty: 'r', event.IncompatibleType: 's', event.InvalidDisplayRange: 'u', event.Unsupported: 'v',
		event.NoPrimaryRouting: 'w', event.AuctionFrozen: 'x',
		event.InvalidPegOffset: '5', event.InvalidPurgeGroup: '6', event.InvalidSetterOnly: '!',
	})
	modifyStatuses = termsStatuses.with(targetStatuses).with(statuses{
		event.OrderRouted: 'F', event.ShortNotAllowed: 'G', event.MinQtyChange: 'a', event.InvalidMinQty: 'a',
		event.MaxFloorChange: 'b', event.ModifyIsPending: 'd', event.InvalidDisplayRange: 't',
	})
	// Version 2.5 has no status for a cancel under an MPID that is not permitted.
	cancelStatuses     = requestStatuses.with(targetStatuses).with(statuses{event.CancelIsPending: 'F', event.MPIDNotPermitted: 'I'})
	massCancelStatuses = statuses{
		event.UnknownMPID: 'I', event.MPIDNotPermitted: 'X', event.NotPermitted: 'P', event.InvalidScope: 'R',
		event.InvalidRequest: 'A', event.InvalidClientID: 'O', event.InvalidPurgeGroup: '6',
	}
)

var cancelReasons = [256]byte{
	event.ByCredit: 'A', event.Unfilled: 'C', event.ByDisconnect: 'D', event.ByPostOnly: 'E', event.ByFailure: 'F',
	event.ByAwayMarket: 'G', event.ByLULD: 'G', event.ByShortSaleTest: 'G', event.ByOperator: 'H', event.ByKillSwitch: 'H',
	event.Expired: 'I', event.AuctionMarketOrder: 'J', event.ByCollar: 'K', event.ByShortSaleISO: 'L',
	event.ByNotTrading: 'M', event.ByDeactivation: 'M', event.ByLimitProtection: 'N', event.RouteRejected: 'O',
	event.ByMassCancel: 'P', event.RouteCanceled: 'Q', event.RouteTimedOut: 'S', event.ByOrderRate: 'T', event.ByMember: 'U',
	event.ByPegPrice: 'V', event.NoAuction: 'W', event.ByRefusedModify: 'Y', event.ByImpactCollar: '0',
	event.BySelfTradeNewest: '1', event.BySelfTradeOldest: '2', event.BySelfTradeBoth: '3', event.ByDecrement: '4', event.NotSetter: '7',
}

func cancelReason(r event.CancelReason) byte { return cmp.Or(cancelReasons[r], undefined) }
