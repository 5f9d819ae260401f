// Package optfeed encodes and decodes the messages of MIAX's options feeds:
// Top of Market (ToM) 1.2 and the Pearl Liquidity Feed (PLF) 1.2. The feeds
// share their reference messages and no type byte has two meanings, so one
// Decode reads them all. Each message travels in one MACH packet.
//
// Append extends the buffer it is given and a Decode method fills its
// receiver; neither allocates. Decoding checks type and length only, and
// ignores bytes past the known fields, so that a reader survives a newer
// venue. Reserved fields are sent as zeros. A message's Nanos count from the
// latest mach.SystemTime.
package optfeed

import (
	"encoding/binary"
	"errors"
	"fmt"

	"github.com/nacre-markets/nacre/engine/wire/mach"
	"github.com/nacre-markets/nacre/engine/wire/meo"
)

// The feeds' names in SystemState and in a login to their recovery service.
const (
	ToMVersion = "TOM1.2"
	PLFVersion = "PLF1.2"
)

// The types of message, besides mach.TypeSystemTime.
const (
	TypeSeriesUpdate     = 'P'
	TypeSystemState      = 'S'
	TypeUnderlyingStatus = 'H'

	TypeBid               = 'B'
	TypeOffer             = 'O'
	TypeCustomerBid       = 'h'
	TypeCustomerOffer     = 'i'
	TypeWideBid           = 'W'
	TypeWideOffer         = 'A'
	TypeWideCustomerBid   = 'j'
	TypeWideCustomerOffer = 'k'
	TypeTwoSided          = 'd'
	TypeWideTwoSided      = 'D'
	TypeLastSale          = 'T'
	TypeTradeCancel       = 'X'

	TypeOrder      = 'F'
	TypeOrderClose = 'x'
)

// The kinds of last value refresh.
const (
	RefreshSeries      = 'P'
	RefreshUnderlyings = 'U'
	RefreshSystemState = 'S'
	RefreshQuotes      = 'Q' // ToM only
	RefreshOrders      = 'O' // PLF only
)

// Every decoding error wraps one of these, or for System Time mach.ErrMalformed.
var (
	ErrUnknownType = errors.New("unknown options feed message type")
	ErrMalformed   = errors.New("malformed options feed message")
)

var le = binary.LittleEndian

// The feeds write prices and symbols as MEO does.
type (
	// Price counts ten-thousandths of a dollar.
	Price = meo.Price
	// Symbol is an underlying's symbol, padded with spaces.
	Symbol = meo.Symbol
)

// Message is a pointer to any of this package's messages, or a *mach.SystemTime.
type Message interface {
	// Append writes the message, without MACH framing.
	Append(b []byte) []byte
	// Decode reads one whole message, keeping no reference to p.
	Decode(p []byte) error
}

// Decode reads a message of any type.
func Decode(p []byte) (Message, error) {
	if len(p) == 0 {
		return nil, fmt.Errorf("%w: it is empty", ErrMalformed)
	}
	var m Message
	switch p[0] {
	case mach.TypeSystemTime:
		m = new(mach.SystemTime)
	case TypeSeriesUpdate:
		m = new(SeriesUpdate)
	case TypeSystemState:
		m = new(SystemState)
	case TypeUnderlyingStatus:
		m = new(UnderlyingStatus)
	case TypeBid, TypeOffer, TypeCustomerBid, TypeCustomerOffer, TypeWideBid, TypeWideOffer, TypeWideCustomerBid, TypeWideCustomerOffer:
		m = new(OneSided)
	case TypeTwoSided, TypeWideTwoSided:
		m = new(TwoSided)
	case TypeLastSale:
		m = new(LastSale)
	case TypeTradeCancel:
		m = new(TradeCancel)
	case TypeOrder:
		m = new(Order)
	case TypeOrderClose:
		m = new(OrderClose)
	default:
		return nil, fmt.Errorf("%w %q", ErrUnknownType, p[0])
	}
	if err := m.Decode(p); err != nil {
		return nil, err
	}
	return m, nil
}

func check(p []byte, messageType byte, size int) error {
	switch {
	case len(p) > 0 && p[0] != messageType:
		return fmt.Errorf("%w: type is %q, want %q", ErrMalformed, p[0], messageType)
	case len(p) < size:
		return fmt.Errorf("%w: %q has %d bytes, want %d", ErrMalformed, messageType, len(p), size)
	}
	return nil
}

func begin(b []byte, messageType byte, nanos uint32) []byte {
	return le.AppendUint32(append(b, messageType), nanos)
}

var reserved [8]byte
