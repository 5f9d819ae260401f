// Package eqfeed encodes and decodes the messages of Pearl Equities' feeds: Top
// of Market (ToM) 1.1c and Depth of Market (DoM) 1.3d. No type has two
// meanings, so one Decode reads both. Each message travels in one MACH packet.
//
// Append extends the buffer it is given and a Decode method fills its receiver;
// neither allocates. Decoding checks type and length only, and ignores bytes past
// the known fields. A message's Nanos count from the latest mach.SystemTime.
//
// The layouts have not been compared with a capture of MIAX's own traffic.
package eqfeed

import (
	"encoding/binary"
	"errors"
	"fmt"

	"github.com/nacre-markets/nacre/engine/wire/mach"
	"github.com/nacre-markets/nacre/engine/wire/meoeq"
)

// The feeds' names in SystemState and in a login to their recovery service.
const (
	ToMVersion = "ToM1.1"
	DoMVersion = "DoM1.3"
)

// The types of message, besides mach.TypeSystemTime. They are numbers, not letters.
const (
	TypeSymbolUpdate  = 1
	TypeTradingStatus = 4
	TypeTrade         = 10
	TypeTradeCancel   = 11
	TypeSystemState   = 83

	TypeQuote     = 2
	TypeWideQuote = 3

	TypeSymbolClear    = 5
	TypeAddOrder       = 20
	TypeModifyOrder    = 21
	TypeDeleteOrder    = 23
	TypeOrderExecution = 24
)

// The kinds of last value refresh.
const (
	RefreshSymbols     = 'S'
	RefreshStatuses    = 't'
	RefreshSystemState = 's'
	RefreshQuotes      = 'Q' // ToM only
	RefreshOrders      = 'O' // DoM only
)

// Every decoding error wraps one of these, or for System Time mach.ErrMalformed.
var (
	ErrUnknownType = errors.New("unknown equities feed message type")
	ErrMalformed   = errors.New("malformed equities feed message")
)

var le = binary.LittleEndian

// Price counts millionths of a dollar, as in MEO.
type Price = meoeq.Price

// Message is a pointer to any of this package's messages, or a *mach.SystemTime.
type Message interface {
	// Append writes the message, without MACH framing.
	Append(b []byte) []byte
	// Decode reads one whole message, keeping no reference to p.
	Decode(p []byte) error
}

var blanks = map[byte]func() Message{
	mach.TypeSystemTime: blank[mach.SystemTime], TypeSystemState: blank[SystemState],
	TypeSymbolUpdate: blank[SymbolUpdate], TypeTradingStatus: blank[TradingStatus],
	TypeTrade: blank[Trade], TypeTradeCancel: blank[TradeCancel], TypeQuote: blank[Quote], TypeWideQuote: blank[Quote],
	TypeSymbolClear: blank[SymbolClear], TypeAddOrder: blank[AddOrder], TypeModifyOrder: blank[ModifyOrder],
	TypeDeleteOrder: blank[DeleteOrder], TypeOrderExecution: blank[OrderExecution],
}

func blank[M any]() Message { return any(new(M)).(Message) }

// Decode reads a message of any type.
func Decode(p []byte) (Message, error) {
	if len(p) == 0 {
		return nil, fmt.Errorf("%w: it is empty", ErrMalformed)
	} else if blanks[p[0]] == nil {
		return nil, fmt.Errorf("%w %d", ErrUnknownType, p[0])
	}
	m := blanks[p[0]]()
	if err := m.Decode(p); err != nil {
		return nil, err
	}
	return m, nil
}

func begin(b []byte, messageType byte, nanos uint32) []byte {
	return le.AppendUint32(append(b, messageType), nanos)
}

// open checks a message's type and size, and returns its nanoseconds.
func open(p []byte, messageType byte, size int) (uint32, error) {
	if len(p) < size || p[0] != messageType {
		return 0, fmt.Errorf("%w: want %d bytes of type %d, got %d that begin % x", ErrMalformed, size, messageType, len(p), p[:min(len(p), 1)])
	}
	return le.Uint32(p[1:]), nil
}
