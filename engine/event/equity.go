package event

import (
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/internal/words"
)

// Equity is the terms that only a stock order has. The zero value is a plain
// order that is never routed or re-priced.
type Equity struct {
	ShortSale ShortSale
	Sliding   Sliding
	Routing   Routing
	Capacity  Capacity
	// AsAgency says that the port overrode Capacity. The engine sets it.
	AsAgency    bool
	Attribution Attribution
	Flags       EquityFlags
	// Two orders with the same level and group, and the same firm, MPID or parent, do not trade.
	SelfTradeLevel SelfTradeLevel
	SelfTrade      SelfTrade
	SelfTradeGroup byte // a letter or digit, or zero
	PurgeGroup     byte // likewise

	MinQty uint32
	// MaxFloor makes a reserve order, which shows that much, give or take DisplayRange.
	MaxFloor, DisplayRange uint32
	Locate                 [4]byte // the locate account, filled with zeros
	// PegOffset is added to the price that a primary peg follows.
	PegOffset market.Price
	// Collar is a market order's own trading collar, if Flags has OwnCollar.
	Collar market.Price
}

// EquityFlags is a set of a stock order's lesser instructions.
type EquityFlags uint8

// The flags.
const (
	Retail         EquityFlags = 1 << iota
	LocateRequired             // the member has not found shares to borrow
	MinQtyEach                 // each contra order must meet MinQty alone
	SetterOnly                 // cancel unless it sets the NBBO
	NotWhenLocked              // a peg that sits out a locked NBBO
	OwnCollar
)

var equityFlagWords = words.Of("retail locate_required min_qty_each setter_only not_when_locked own_collar")

// String lists the flags, separated by spaces.
func (f EquityFlags) String() string { return words.Names(equityFlagWords, f) }

// ShortSale is how a sale is marked.
type ShortSale uint8

// The marks.
const (
	Long ShortSale = iota + 1
	Short
	ShortExempt
)

var shortSaleWords = words.Of("long short short_exempt")

func (s ShortSale) String() string { return words.Name(shortSaleWords, s) }

// Sliding says what becomes of a displayed order that cannot be shown at its limit. Zero is as NoSliding.
type Sliding uint8

// The modes.
const (
	NoSliding Sliding = iota + 1
	SlideOnce
	SlideOnceUnlessCrossed
	SlideOften
)

var slidingWords = words.Of("none once once_unless_crossed multiple")

func (s Sliding) String() string { return words.Name(slidingWords, s) }

// Routing says when an order goes to other exchanges. Zero is never.
type Routing uint8

// The choices.
const (
	RouteOnce Routing = iota + 1
	Reroutable
	PrimaryAuction // re-routable, and sent to the listing market's auctions
)

var routingWords = words.Of("once reroutable primary_auction")

func (r Routing) String() string { return words.Name(routingWords, r) }

// Capacity is the part that the member plays.
type Capacity uint8

// The capacities.
const (
	Agency Capacity = iota + 1
	Principal
	RisklessPrincipal
)

var capacityWords = words.Of("agency principal riskless_principal")

func (c Capacity) String() string { return words.Name(capacityWords, c) }

// Attribution is the name under which an order is displayed.
type Attribution uint8

// The attributions.
const (
	ToMPID Attribution = iota + 1
	ToRetail
)

var attributionWords = words.Of("mpid retail")

func (a Attribution) String() string { return words.Name(attributionWords, a) }

// SelfTradeLevel says how closely related two orders must be for self-trade protection.
type SelfTradeLevel uint8

// The levels.
const (
	SameFirm SelfTradeLevel = iota + 1
	SameMPID
	SameParent
)

var selfTradeLevelWords = words.Of("firm mpid parent")

func (l SelfTradeLevel) String() string { return words.Name(selfTradeLevelWords, l) }

// SelfTrade is what the newer of two related orders asks for.
type SelfTrade uint8

// The instructions.
const (
	CancelNewest SelfTrade = iota + 1
	CancelOldest
	CancelBoth
	Decrement // the smaller is canceled, and the larger reduced by as much
)

var selfTradeWords = words.Of("cancel_newest cancel_oldest cancel_both decrement")

func (s SelfTrade) String() string { return words.Name(selfTradeWords, s) }

// LiquidityCode is the code by which Pearl Equities prices a fill, such as AA. Unused bytes are zero.
type LiquidityCode [2]byte

func (c LiquidityCode) String() string {
	switch {
	case c[0] == 0:
		return ""
	case c[1] == 0:
		return string(c[:1])
	}
	return string(c[:])
}

// IsGroup reports whether a character can name a purge or self-trade group.
func IsGroup(c byte) bool { return c-'0' < 10 || c-'A' < 26 || c-'a' < 26 }
