// Package event defines what enters and leaves a matching engine, in terms
// that no wire protocol owns. Commands are requests. Events are the record
// of what happened, numbered from 1 without gaps within a market.Stream.
//
// Events are lent: one is valid until the call that received it returns, and
// a receiver copies what it keeps. A zero id or code means "not stated".
// Codes are stored by number and fields by position, so new ones go last.
package event

import (
	"time"

	"github.com/nacre-markets/nacre/engine/market"
)

// Event is a pointer to one of the structs in this file, or to a Risk, Route or Conditioned.
type Event interface{ Header() *Head }

// Sink receives events in sequence.
type Sink func(Event)

// Head is an event's place in its stream.
type Head struct {
	Seq  uint64
	Time market.Time
}

// Header returns the event's place in its stream.
func (h *Head) Header() *Head { return h }

// OrderID is the venue's id for one order, quote or replacement.
type OrderID uint64

// Start is the first event of every stream.
type Start struct {
	Head
	market.Session
}

// Listed announces an instrument before any other event names it.
type Listed struct {
	Head
	ID market.InstrumentID
	market.Instrument
}

// Accepted is a new order, quote or replacement. A replacement has an id of
// its own and follows the Canceled of what it replaces, so for every id,
// Open equals the quantity later filled, canceled or left resting.
type Accepted struct {
	Head
	Member     market.MemberID
	Instrument market.InstrumentID
	Order      OrderID
	Replaces   OrderID
	// Open is below Terms.Qty when a replacement inherits fills, or an order is Carried.
	Open market.Qty
	Terms
}

// Rejected is a refused command. It changed nothing.
type Rejected struct {
	Head
	Member     market.MemberID
	Instrument market.InstrumentID
	Class      market.ClassID
	Request    Request
	Reason     RejectReason
	ClientID   uint64
	Side       market.Side
	Price      market.Price
	Qty        market.Qty
	ClientRef  string // of the request
}

// Repriced is a managed order's new place: it trades at Price and is displayed
// at Shown, so as not to lock another quote. Both equal its limit once it is
// no longer managed. Shown is zero for a bid with no lower price to show.
//
// A stock order has one whenever it is booked, and displays nothing before. Price
// is zero while it cannot trade, and Shown and Displayed while it displays nothing.
// Until its next, what it displays falls by each fill that is not Hidden, and
// is never more than it has open on this venue.
type Repriced struct {
	Head
	Member       market.MemberID
	Instrument   market.InstrumentID
	Order        OrderID
	Side         market.Side
	Price, Shown market.Price
	Open         market.Qty

	// The rest is for stocks.
	Displayed market.Qty
	// Slice is the public id of a reserve order's displayed part, and Refilled says that it is new.
	Slice    OrderID
	Refilled bool
	Kept     bool // its place in the queue
	Setter   bool // it improved the NBBO
}

// Top is the venue's own best bid and offer beside the national one.
type Top struct{ Venue, National market.Quote }

// Executed is one side of a trade, or a bust or correction of that side.
// A complex trade has one per leg. Both sides of an opening trade are Auction,
// and a Routed fill has no other side here.
type Executed struct {
	Head
	Member       market.MemberID
	Instrument   market.InstrumentID
	Order        OrderID
	ClientID     uint64
	Trade        uint64
	Exec         uint64
	Action       ExecAction
	Side         market.Side
	Price        market.Price
	Qty          market.Qty
	Liquidity    Liquidity
	Origin       market.Origin
	ContraOrigin market.Origin
	Hidden       bool
	AtReceipt    Top
	AtTrade      Top // just before this fill
	// OrderQty is the order's size as entered, which ARM divides by.
	OrderQty market.Qty
	// ARMAdded is what this fill counted, and ARMLevel the engagement after it.
	// Both are unstated unless ARMCounted.
	ARMCounted bool
	ARMAdded   Percent
	ARMLevel   Percent
	Amends     uint64              // the Exec that a bust or correction applies to
	Strategy   market.InstrumentID // set on a leg of a complex trade
	// Transaction is the id of the first trade of the command that made this one.
	Transaction uint64
	// Uncrossed is true if the taker was a managed order, freed by a move of the away market.
	Uncrossed bool
	// These are for stocks. Center is the code of the exchange where a Routed fill was made.
	Code   LiquidityCode
	Center byte
	Slice  OrderID // as in Repriced, if that is what traded
	Setter bool    // the maker had set the NBBO
}

// Percent counts millionths of a percentage point, rounded down.
type Percent int64

// OnePercent is 1%.
const OnePercent Percent = 1_000_000

// Canceled is quantity that left an order without trading, whether or not a
// wire protocol would announce it.
type Canceled struct {
	Head
	Member     market.MemberID
	Instrument market.InstrumentID
	Order      OrderID
	ClientID   uint64
	Side       market.Side
	Price      market.Price // zero for a market order
	Qty        market.Qty
	Reason     CancelReason
	Cause      uint64 // Seq of the Protection that pulled the order
	// Only a stock order can have shares Left: after a decrement, or while they are routed.
	Left market.Qty
	// These are of the trade that self-trade protection prevented between stock orders.
	AvoidedPrice market.Price
	AvoidedQty   market.Qty
}

// Protection is a trigger, warning or reset. A trigger precedes the cancels it causes.
type Protection struct {
	Head
	Member market.MemberID
	Class  market.ClassID
	Kind   ProtectionKind
	Action ProtectionAction
	Scope  Scope
	// Value is the level reached and Limit the level allowed, in millionths
	// of the protection's unit: percent for ARM, a count for the others.
	Value, Limit int64
	Period       time.Duration
	// Since is the Seq of the oldest event that counted toward Value.
	Since        uint64
	PulledOrders int64
	PulledQty    market.Qty
	// Instrument and Side narrow a protection that covers less than a class.
	Instrument market.InstrumentID
	Side       market.Side
	Order      OrderID // whose fill tripped single side protection
	// SLAP is the codes asked for, and SLAPHeld all that are now purged.
	SLAP, SLAPHeld SLAPCodes
	Measure        Measure
	// FIX is true if it concerns FIX orders alone. With a Class it blocks
	// nothing, so it has no Scope and no reset follows.
	FIX bool
	// PurgeGroup narrows a mass cancel of stock orders.
	PurgeGroup byte
}

// Setting is a change to a protection's setting. No member means the venue's
// default, and no class the member's default.
type Setting struct {
	Head
	Member       market.MemberID
	Class        market.ClassID
	Kind         ProtectionKind
	Deleted      bool
	Limit        int64 // as Protection.Limit
	Period       time.Duration
	Multipliers  [market.Origins]int
	Net          bool
	ResetOnQuote bool
	ByVenue      bool
	Instrument   market.InstrumentID // of an assignment
}

// BBO is the top of an instrument's market after a command that changed it.
type BBO struct {
	Head
	Instrument market.InstrumentID
	Top
}

// Status is a change in the state of a class, of one of its series if
// Instrument is set, or of the engine if neither is.
type Status struct {
	Head
	Class      market.ClassID
	State      State
	Manual     bool
	Expected   market.Time // when the opening will start
	Instrument market.InstrumentID
}

// Underlying is the last price of an options class's stock or index.
type Underlying struct {
	Head
	Class market.ClassID
	Price market.Price
}
