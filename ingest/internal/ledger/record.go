package ledger

import (
	"github.com/nacre-markets/nacre/engine/event"
	"github.com/nacre-markets/nacre/engine/market"
)

// Kind says what a Record reports.
type Kind uint8

// The kinds.
const (
	// Order is an accepted order. One that is restated or seen again is a duplicate.
	Order Kind = iota + 1
	// Replace is an accepted replacement. The ledger also cancels what it replaces.
	Replace
	Cancel
	Reject
	// Fill is one side of a trade, or with no Member a public trade.
	Fill
	// Bust and Correction name their fill by RefExecID, or else by TradeID and Side.
	Bust
	Correction
	// Other is whatever Record.Event holds.
	Other
)

// Record is one thing that a source reports, in no protocol's terms. A zero
// field is not stated. Its bytes are only lent to Add, so reuse one Record.
type Record struct {
	Kind Kind
	// Line is the line or frame of the present file.
	Line int64
	// Further marks a message's second or later Record, so that the message counts once.
	Further bool
	// Resent says that the source flags the message as a possible repeat.
	Resent bool
	// Protocol and Connection say where in a capture a binary protocol reported a fill. They are not stored.
	Protocol   string
	Connection int
	// Time is required. Date is the trading day, by default Time's in New York.
	Time market.Time
	Date market.Date

	// Counterparty gave out the ids, and Recipient was told them: an execution
	// report's SenderCompID and TargetCompID.
	Counterparty, Recipient []byte
	// Native says that the ids are a MIAX venue's or Nacre's: numbers that mean the
	// same on all its interfaces. They are kept as exec_id, trade_id and order_id,
	// and only a day with such fills gets the fee schedule.
	Native bool
	// Member is the MPID. Firm, by default the same, and Role count where a day first shows it.
	Member, Firm []byte
	Role         market.Role

	// Instrument needs only a Symbol, and its terms count where a day first shows
	// that. The ledger keeps the pointer, so do not change what it points to.
	Instrument *market.Instrument
	// Legs are those of an Instrument that is a strategy.
	Legs []Leg
	// Strategy is the symbol of the strategy, on the fill of a leg. Legs can share an ExecID.
	Strategy []byte
	// Currency keeps its letter case, since GBp is not GBP.
	Currency []byte

	OrderID, ClOrdID []byte
	// These name the order that a Replace or a Cancel ends, where its ids differ.
	OrigOrderID, OrigClOrdID []byte
	ExecID, RefExecID        []byte
	// TradeID is shared by the two sides of a trade.
	TradeID []byte
	// ClientID is the member's number for the order, in a binary protocol.
	ClientID uint64
	Account  []byte

	Side market.Side
	// Price is an order's limit or a fill's price, if Priced. SetPrice sets all three.
	Price      market.Price
	Priced     bool
	ExactPrice []byte // the source's digits, if Price had to be rounded
	// Qty is what traded, what was canceled or refused, or what an order has open.
	// Where an Order, Replace or Cancel leaves it out, it is OrderQty less CumQty.
	Qty market.Qty
	// OrderQty is the order's size as entered, and CumQty how much of it has traded.
	OrderQty, CumQty market.Qty
	// ReplacedQty is what a Replace found open. By default it is the old order's size less CumQty.
	ReplacedQty market.Qty

	Type         event.OrderType
	TIF          event.TIF
	Entry        event.Entry
	Instructions event.Instructions
	OpenClose    event.OpenClose
	Origin       market.Origin

	// Of a fill.
	ContraOrigin market.Origin
	Liquidity    event.Liquidity
	Market       []byte // where it traded, as LastMkt says
	// Fee is what the source says was charged, in Currency, if HasFee. A rebate is negative.
	Fee    market.Price
	HasFee bool

	// Of a Cancel. One by ARM or a mass cancel is tied to the member's latest such trigger in the class.
	CancelReason event.CancelReason
	// Of a Reject. Text is the source's own wording.
	Request      event.Request
	RejectReason event.RejectReason
	Text         []byte

	// Event is a *event.Setting, Protection, BBO, Status or Listed. Its Head and
	// its ids are ignored: Time, Member, Instrument and Underlying say those. A Listed
	// only announces Instrument. Such records repeat only those of another file.
	Event event.Event
	// Underlying is the class of an Event that names no Instrument.
	Underlying string
}

// Leg is one part of a strategy.
type Leg struct {
	Instrument *market.Instrument // nil for the stock leg
	Side       market.Side
	Ratio      int64
}
