package meoeq

import (
	"bytes"
	"time"

	"github.com/nacre-markets/nacre/engine/market"
	"github.com/nacre-markets/nacre/engine/wire/meo"
)

// Price counts millionths of a dollar.
type Price uint64

// Cent is the smallest increment of a price from $1.
const Cent Price = 10_000

func (p Price) String() string { return market.Price(p).String() }

// SignedPrice is a Price that can be negative.
type SignedPrice int64

func (p SignedPrice) String() string { return market.Price(p).String() }

// Time counts nanoseconds since 1970 in UTC.
type Time uint64

func (t Time) String() string { return time.Unix(0, int64(t)).UTC().Format(time.RFC3339Nano) }

// MPID identifies a member.
type MPID = meo.MPID

// NewMPID pads an MPID to its width.
func NewMPID(s string) MPID { return meo.NewMPID(s) }

// ClientOrderID is a firm's name for a request.
type ClientOrderID [20]byte

// NewClientOrderID fills an id to its width, cutting it if it is longer.
func NewClientOrderID(s string) (id ClientOrderID) {
	copy(id[:], s)
	return id
}

// String leaves out the filling.
func (id ClientOrderID) String() string { return Trim(id[:]) }

// Trim returns a string or alphanumeric field without its filling.
func Trim(field []byte) string { return string(bytes.TrimRight(field, "\x00 ")) }

// Instructions are the bits of an order's instructions. Without Sell it is a buy.
type Instructions uint16

// The instructions. A sale has one of the three marks.
const (
	Sell            Instructions = 1
	SellLong        Instructions = 1 << 1
	SellShort       Instructions = 2 << 1
	SellShortExempt Instructions = 3 << 1
	Displayed       Instructions = 1 << 3
	PostOnly        Instructions = 1 << 4
	LocateRequired  Instructions = 1 << 5
	ISO             Instructions = 1 << 6
	Retail          Instructions = 1 << 7
	AttributeMPID   Instructions = 1 << 8
	AttributeRetail Instructions = 2 << 8
	MinQtySingle    Instructions = 1 << 10 // one contra order must meet MinQty
	MinQtyMultiple  Instructions = 2 << 10
	SetterOnly      Instructions = 1 << 12
)

// Mark is 0 for none, 1 for long, 2 for short and 3 for short exempt.
func (i Instructions) Mark() uint8 { return uint8(i >> 1 & 3) }

// Attribution is 0 for none, 1 for the MPID and 2 for retail.
func (i Instructions) Attribution() uint8 { return uint8(i >> 8 & 3) }

// ModifyInstructions are those of the Instructions that can be modified.
type ModifyInstructions uint8

// The marks of a sale, and the locate.
const (
	ModifyLong ModifyInstructions = iota + 1
	ModifyShort
	ModifyShortExempt
	ModifyLocateRequired
)

// Mark is as that of Instructions.
func (i ModifyInstructions) Mark() uint8 { return uint8(i & 3) }

// SelfTrade is one level and one instruction of self-trade protection, or zero.
type SelfTrade uint8

// The levels, and then the instructions.
const (
	SameFirm     SelfTrade = 1
	SameMPID     SelfTrade = 2
	SameParent   SelfTrade = 3
	CancelNewest SelfTrade = 1 << 3
	CancelOldest SelfTrade = 2 << 3
	CancelBoth   SelfTrade = 3 << 3
	Decrement    SelfTrade = 4 << 3
)

// Level is the number in bits 0 to 2.
func (s SelfTrade) Level() uint8 { return uint8(s & 7) }

// Instruction is the number in bits 3 to 5.
func (s SelfTrade) Instruction() uint8 { return uint8(s >> 3 & 7) }

// Routing is an instruction and a strategy. Mind that zero routes.
type Routing uint8

// The instructions, and then the strategies.
const (
	RouteOnce       Routing = 0
	Reroutable      Routing = 1
	DoNotRoute      Routing = 2
	OrderProtection Routing = 1 << 3
	PrimaryAuction  Routing = 2 << 3
)

// Instruction leaves out the strategy.
func (r Routing) Instruction() Routing { return r & 7 }

// Strategy leaves out the instruction.
func (r Routing) Strategy() Routing { return r &^ 7 }
