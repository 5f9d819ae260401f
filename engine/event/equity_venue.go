package event

import (
	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/internal/words"
)

// Conditions are what the listing market and the regulators say of a stock.
type Conditions struct {
	// The limit up/limit down bands are zero while there are none.
	LowerBand, UpperBand market.Price
	ShortSaleTest        bool // Regulation SHO's price test is in force
	IPO                  bool // the first trade on the listing market is still to come
	Auction              AuctionState
}

// AuctionState is where an auction on the listing market stands. Zero is none.
type AuctionState uint8

// The states.
const (
	Collecting AuctionState = iota + 1
	Frozen                  // it takes no more orders
)

var auctionStateWords = words.Of("collecting frozen")

func (a AuctionState) String() string { return words.Name(auctionStateWords, a) }

// SetConditions gives all of a stock's conditions, and yields Conditioned.
// Its last sale elsewhere, or at first its prior close, comes as SetUnderlying.
type SetConditions struct {
	Instrument market.InstrumentID
	Conditions
}

// Conditioned is a change to a stock's conditions.
type Conditioned struct {
	Head
	Instrument market.InstrumentID
	Conditions
}

// RouteStep is a step in the life of shares sent to another exchange.
type RouteStep uint8

// The steps.
const (
	Sent RouteStep = iota + 1
	Returned
	CancelPending
	ModifyPending
	CancelRefused
	ModifyRefused
)

var routeStepWords = words.Of("sent returned cancel_pending modify_pending cancel_refused modify_refused")

func (s RouteStep) String() string { return words.Name(routeStepWords, s) }

// Route tells of shares that are on another exchange. They stay open until
// they fill there, which is a Routed execution, or return.
type Route struct {
	Head
	Member     market.MemberID
	Instrument market.InstrumentID
	Order      OrderID
	Step       RouteStep
	Side       market.Side
	Price      market.Price // zero for a market order in an auction
	Qty        market.Qty   // sent or returned, and for the other steps all that is away
	Auction    bool         // the listing market's, and not order protection
}

// Reply is what another exchange says of routed shares.
type Reply uint8

// The replies. The last five end an order.
const (
	Fills          Reply = iota + 1
	Returns              // all that is left
	Agrees               // to the pending cancel or modify
	Refuses              // likewise
	RefusesAndEnds       // a pending modify, and cancels the order
	RejectsRoute
	CancelsUnasked
	TimesOut
	HoldsNoAuction // the stock is halted at the close
)

// Answer is another exchange's reply about an order's routed shares. One
// about an order that has none away yields nothing.
type Answer struct {
	Order OrderID
	Reply Reply
	Price market.Price // of a fill, as are the rest
	Qty   market.Qty
	// Center is the exchange's code in MEO.
	Center byte
}

// PurgeGroup is a purge port's request, for an MPID's orders in one group or
// with none in all. It yields a Protection that names no class if it changes
// a block, and one for each class in which it cancels.
type PurgeGroup struct {
	Member        market.MemberID
	Group         byte
	Cancel, Block bool // neither lifts the block
}

// CancelPort cancels a port's stock orders, and blocks nothing. Kind is KindDisconnect or KindFailure.
type CancelPort struct {
	Port market.PortID
	Kind ProtectionKind
}

func (*SetConditions) command() {}
func (*Answer) command()        {}
func (*PurgeGroup) command()    {}
func (*CancelPort) command()    {}
