package meo

import (
	"bytes"
	"fmt"
	"time"
)

// Price counts ten-thousandths of a dollar.
type Price uint32

// Cent is the smallest increment of an option's price.
const Cent Price = 100

// String gives dollars, with four decimals only where two would lose something.
func (p Price) String() string {
	if p%Cent == 0 {
		return fmt.Sprintf("%d.%02d", p/10_000, p%10_000/Cent)
	}
	return fmt.Sprintf("%d.%04d", p/10_000, p%10_000)
}

// NanoTime counts nanoseconds since midnight in New York.
type NanoTime uint64

// String gives HH:MM:SS.nnnnnnnnn.
func (t NanoTime) String() string {
	return time.Unix(0, int64(t)).UTC().Format("15:04:05.000000000")
}

// MPID identifies a member.
type MPID [4]byte

// NewMPID pads an MPID to its width.
func NewMPID(s string) (m MPID) {
	Pad(m[:], s)
	return m
}

// String leaves out the padding.
func (m MPID) String() string { return Trim(m[:]) }

// Symbol is an underlying's symbol. Some messages use all spaces for "every underlying".
type Symbol [11]byte

// NewSymbol pads a symbol to its width.
func NewSymbol(s string) (u Symbol) {
	Pad(u[:], s)
	return u
}

// String leaves out the padding.
func (u Symbol) String() string { return Trim(u[:]) }

// Pad fills an alphanumeric field with s and then spaces, cutting s if it is longer.
func Pad(field []byte, s string) {
	for i := copy(field, s); i < len(field); i++ {
		field[i] = ' '
	}
}

// Trim returns an alphanumeric field without its trailing spaces.
func Trim(field []byte) string { return string(bytes.TrimRight(field, " ")) }

// Enough of each for the widest alphanumeric or reserved field.
const (
	spaces = "                "
	zeros  = "\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00"
)

func appendAlpha(b, field []byte) []byte {
	if field[0] == 0 && string(field) == zeros[:len(field)] {
		return append(b, spaces[:len(field)]...)
	}
	return append(b, field...)
}

// Multipliers weigh a fill for ARM by the other side's origin, in tenths: 10 counts it once.
type Multipliers struct {
	MarketMaker         uint16
	AwayMarketMaker     uint16
	BrokerDealer        uint16
	Firm                uint16
	PriorityCustomer    uint16
	NonPriorityCustomer uint16
}

func (m Multipliers) append(b []byte) []byte {
	b = le.AppendUint16(b, m.MarketMaker)
	b = le.AppendUint16(b, m.AwayMarketMaker)
	b = le.AppendUint16(b, m.BrokerDealer)
	b = le.AppendUint16(b, m.Firm)
	b = le.AppendUint16(b, m.PriorityCustomer)
	return le.AppendUint16(b, m.NonPriorityCustomer)
}

func (m *Multipliers) decode(p []byte) {
	m.MarketMaker = le.Uint16(p[0:2])
	m.AwayMarketMaker = le.Uint16(p[2:4])
	m.BrokerDealer = le.Uint16(p[4:6])
	m.Firm = le.Uint16(p[6:8])
	m.PriorityCustomer = le.Uint16(p[8:10])
	m.NonPriorityCustomer = le.Uint16(p[10:12])
}
