package event

import "github.com/nacre-markets/nacre/internal/words"

// Request is the kind of command that was rejected.
type Request uint8

// The requests. Reference data is listings, status and away prices.
const (
	RequestOrder Request = iota + 1
	RequestReplace
	RequestCancel
	RequestMassCancel
	RequestReset
	RequestSetting
	RequestReference
)

var requestWords = words.Of("order replace cancel mass_cancel reset setting reference")

func (r Request) String() string { return words.Name(requestWords, r) }

// RejectReason is why a command was refused.
type RejectReason uint8

// The reject reasons.
const (
	UnknownMPID RejectReason = iota + 1
	UnknownInstrument
	UnknownUnderlying
	UnknownOrder
	NotTrading
	InvalidSide
	InvalidSize
	InvalidPrice
	InvalidTick
	InvalidType
	InvalidTIF
	InvalidOrigin
	InvalidOpenClose
	InvalidClientID
	DuplicateClientID
	InvalidChange // a replace altered a fixed term
	ClosingOnly
	Unsupported // valid in the model, but not on this venue
	ARMBlock
	MassCancelBlock
	AlreadyCanceled
	InvalidScope
	InvalidPercent
	InvalidPeriod
	InvalidMultiplier
	NoSuchSetting
	InvalidListing
	OutsideWindow         // the live order window, or that for assignments
	TIFNotTrading         // an IOC before the opening or in a halt
	InstructionNotTrading // an ISO, likewise
	InactiveSeries
	MarketInLULD
	ZeroBid // a market sell with no bid and a high offer
	TooWide // a market order in a wide market
	TooAggressive
	PutPriceLimit
	SizeLimit
	OpenOrdersLimit
	OpenContractsLimit
	WrongInstrument // the target order is in another series
	NotPermitted    // on this kind of port
	InvalidForMPID  // for market makers only, or EEMs only
	IncompatibleTIF // a post-only IOC
	InvalidInstruction
	InvalidCovered
	InvalidMVP
	InvalidClearingAccount
	InvalidAccount
	InvalidCMTA
	InvalidText
	InvalidRequest // an unknown action or kind of request
	InvalidCount
	NotACall
	NotEnabled
	NoSLAPCodes
	SLAPOnImmediate
	SLAPBlock
	SSPBlock
	DisconnectBlock
	OperatorBlock
	ARM2ClassBlock
	ARM2FirmBlock
	RPMBlock
	KillSwitchBlock
	MissingField // one that the protocol requires
	InvalidParty // one of Parties
	InvalidTime  // the member's own timestamp
	TooLate      // the target order is already filled or canceled

	// Of stock orders.
	InvalidShortSale
	InvalidLocate
	InvalidLocateAccount
	InvalidCapacity
	InvalidRouting
	InvalidRouteStrategy
	InvalidSelfTradeLevel
	InvalidSelfTrade
	InvalidSelfTradeGroup
	InvalidAttribution
	InvalidSliding
	InvalidPostOnly
	InvalidDisplay
	InvalidWhenLocked
	InvalidISO
	InvalidCollar
	InvalidMinQty
	InvalidMaxFloor
	InvalidDisplayRange
	InvalidPegOffset
	InvalidPurgeGroup
	InvalidSetterOnly
	IncompatibleType
	MinQtyChange
	MaxFloorChange
	ISONotAllowed
	ShortNotAllowed
	ShortExemptNotAllowed
	MarketNotAllowed
	AuctionNotAllowed
	RestrictedStock
	NotionalLimit
	ADVLimit
	ImpactLimit
	DuplicateOrder
	TestThrottle
	CreditBlock
	OrderRateBlock
	InIPO
	NoPrimaryRouting
	AuctionFrozen
	OrderRouted
	ModifyIsPending
	CancelIsPending
	WrongMPID
	MPIDNotPermitted
)

var rejectReasonWords = words.Of(`unknown_mpid unknown_instrument unknown_underlying unknown_order not_trading
	invalid_side invalid_size invalid_price invalid_tick invalid_type invalid_tif
	invalid_origin invalid_open_close invalid_client_id duplicate_client_id
	invalid_change closing_only unsupported arm_block mass_cancel_block already_canceled
	invalid_scope invalid_percent invalid_period invalid_multiplier no_such_setting
	invalid_listing outside_window tif_not_trading instruction_not_trading inactive_series
	market_in_luld zero_bid too_wide too_aggressive put_price_limit size_limit open_orders_limit open_contracts_limit
	wrong_instrument not_permitted invalid_for_mpid incompatible_tif invalid_instruction invalid_covered invalid_mvp
	invalid_clearing_account invalid_account invalid_cmta invalid_text invalid_request invalid_count not_a_call
	not_enabled no_slap_codes slap_on_immediate slap_block ssp_block disconnect_block operator_block
	arm2_class_block arm2_firm_block rpm_block kill_switch_block missing_field invalid_party invalid_time too_late
	invalid_short_sale invalid_locate invalid_locate_account invalid_capacity invalid_routing invalid_route_strategy
	invalid_self_trade_level invalid_self_trade invalid_self_trade_group invalid_attribution invalid_sliding invalid_post_only
	invalid_display invalid_when_locked invalid_iso invalid_collar invalid_min_qty invalid_max_floor invalid_display_range
	invalid_peg_offset invalid_purge_group invalid_setter_only incompatible_type min_qty_change max_floor_change
	iso_not_allowed short_not_allowed short_exempt_not_allowed market_not_allowed auction_not_allowed restricted_stock
	notional_limit adv_limit impact_limit duplicate_order test_throttle credit_block order_rate_block
	in_ipo no_primary_routing auction_frozen order_routed modify_is_pending cancel_is_pending wrong_mpid mpid_not_permitted`)

func (r RejectReason) String() string { return words.Name(rejectReasonWords, r) }

// CancelReason is why quantity was canceled.
type CancelReason uint8

// The cancel reasons.
const (
	ByMember CancelReason = iota + 1
	ByReplace
	ByRejectedReplace // an auto-replace order's replacement was refused
	Unfilled          // the rest of an immediate or market order
	ByAwayMarket      // it would have locked an away quote, on a venue that does not manage it
	BySelfTrade
	ByARM
	ByMassCancel
	Expired
	ByPriceProtection
	ByPostOnly // it would have locked managed interest
	ByLULD
	BySSP
	BySLAP
	BySLAPReplace // its replacement was blocked by SLAP
	ByRPM
	ByRPMReplace // its replacement was blocked by RPM
	ByARM2Firm
	ByDisconnect
	ByOperator
	ByKillSwitch
	ByDeactivation
	CarriedOver // a GTC order leaving the book overnight
	ByFailure

	// Of stock orders.
	BySelfTradeNewest
	BySelfTradeOldest
	BySelfTradeBoth
	ByDecrement
	ByCredit
	ByOrderRate
	ByCollar
	ByImpactCollar
	ByLimitProtection // checked at the opening
	ByShortSaleTest
	ByShortSaleISO
	ByPegPrice // the peg had no valid price
	NotSetter
	ByNotTrading       // a market order came back to a halt
	AuctionMarketOrder // likewise from an auction
	RouteRejected
	RouteCanceled
	RouteTimedOut
	NoAuction
	ByRefusedModify
)

var cancelReasonWords = words.Of(`member replaced replace_rejected unfilled away_market self_trade arm mass_cancel
	expired price_protection post_only luld ssp slap slap_replace rpm rpm_replace arm2_firm disconnect operator
	kill_switch series_inactive carried_over system_failure
	self_trade_newest self_trade_oldest self_trade_both self_trade_decrement credit order_rate trading_collar impact_collar
	limit_protection short_sale_test short_sale_iso peg_price not_setter not_trading auction_market_order
	route_rejected route_canceled route_timeout no_auction modify_refused`)

func (c CancelReason) String() string { return words.Name(cancelReasonWords, c) }
