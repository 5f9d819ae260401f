package event

import (
	"github.com/nacre-markets/nacre/internal/words"
)

// OrderType says how an order is priced.
type OrderType uint8

// The order types.
const (
	Limit OrderType = iota + 1
	Market
	MidpointPeg
	PrimaryPeg
)

var orderTypeWords = words.Of("limit market midpoint_peg primary_peg")

func (o OrderType) String() string { return words.Name(orderTypeWords, o) }

// TIF is an order's time in force.
type TIF uint8

// The times in force.
const (
	Day TIF = iota + 1
	IOC
	GTC
	OPG // the opening only
	AOC // one auction only
)

var tifWords = words.Of("day ioc gtc opg aoc")

func (t TIF) String() string { return words.Name(tifWords, t) }

// Entry is the form in which interest arrived, which decides the protections it gets.
type Entry uint8

// The forms of entry.
const (
	Standard Entry = iota + 1 // a binary order
	AutoReplace
	FIX
	Quote
	EQuote
)

var entryWords = words.Of("standard auto_replace fix quote equote")

func (e Entry) String() string { return words.Name(entryWords, e) }

// OpenClose says whether an option order opens or closes a position.
type OpenClose uint8

// The position effects.
const (
	Opening OpenClose = iota + 1
	Closing
)

var openCloseWords = words.Of("open close")

func (o OpenClose) String() string { return words.Name(openCloseWords, o) }

// Covered says whether the position behind an option order is covered.
type Covered uint8

// The two answers.
const (
	IsCovered Covered = iota + 1
	Uncovered
)

var coveredWords = words.Of("covered uncovered")

func (c Covered) String() string { return words.Name(coveredWords, c) }

// Instructions is a set of handling instructions.
type Instructions uint8

// The instructions.
const (
	ISO Instructions = 1 << iota // intermarket sweep: ignores away quotes
	PostOnly
	DoNotRoute
	Hidden
	CancelOnDisconnect // of a FIX order
)

var instructionWords = words.Of("iso post_only do_not_route hidden cancel_on_disconnect")

// String lists the instructions, separated by spaces.
func (i Instructions) String() string { return words.Names(instructionWords, i) }

// ExecAction tells a trade from a later change to it.
type ExecAction uint8

// The execution actions.
const (
	Trade ExecAction = iota + 1
	Bust
	Correction // carries the new price and size
)

var execActionWords = words.Of("trade bust correction")

func (e ExecAction) String() string { return words.Name(execActionWords, e) }

// Liquidity is a side's part in a trade.
type Liquidity uint8

// The parts.
const (
	Maker Liquidity = iota + 1
	Taker
	Auction
	Routed
)

var liquidityWords = words.Of("maker taker auction routed")

func (l Liquidity) String() string { return words.Name(liquidityWords, l) }

// State is whether and how a class, a series or a whole engine trades.
type State uint8

// The trading states.
const (
	Open State = iota + 1
	Halted
	Closed
	PreOpen // quoting, but not yet trading
	LimitState
	StraddleState

	// An engine's day. One that is never told of SystemStart takes orders at any time.
	SystemStart
	OrdersOpen
	AssignmentsOpen
	AssignmentsClosed
	OrdersClosed
	SystemEnd

	// A series.
	Active
	Inactive
	Restricted // to closing orders
)

var stateWords = words.Of(`open halted closed pre_open limit_state straddle_state
	system_start orders_open assignments_open assignments_closed orders_closed system_end
	active inactive restricted`)

func (s State) String() string { return words.Name(stateWords, s) }
