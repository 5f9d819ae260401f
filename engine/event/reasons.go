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
)

var rejectReasonWords = words.Of(`unknown_mpid unknown_instrument unknown_underlying unknown_order not_trading
	invalid_side invalid_size invalid_price invalid_tick invalid_type invalid_tif
	invalid_origin invalid_open_close invalid_client_id duplicate_client_id
	invalid_change closing_only unsupported arm_block mass_cancel_block already_canceled
	invalid_scope invalid_percent invalid_period invalid_multiplier no_such_setting
	invalid_listing`)

func (r RejectReason) String() string { return words.Name(rejectReasonWords, r) }

// CancelReason is why quantity was canceled.
type CancelReason uint8

// The cancel reasons.
const (
	ByMember CancelReason = iota + 1
	ByReplace
	ByRejectedReplace // an auto-replace order's replacement was refused
	Unfilled          // the rest of an immediate or market order
	ByAwayMarket      // it would have locked or traded through an away quote
	BySelfTrade
	ByARM
	ByMassCancel
	Expired
)

var cancelReasonWords = words.Of(`member replaced replace_rejected unfilled away_market self_trade arm mass_cancel
	expired`)

func (c CancelReason) String() string { return words.Name(cancelReasonWords, c) }
