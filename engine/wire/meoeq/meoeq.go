// Package meoeq encodes and decodes the messages of MIAX Express Orders 2.5
// for Pearl Equities, whose layouts 2.6 shares. Each travels in one ESesM data
// packet and begins with a two-letter type; integers are little-endian.
//
// Append extends the buffer it is given and Decode fills the receiver, and
// neither allocates. Decode checks type and length only: whether a value is
// allowed is for the venue to say. A request must have its exact length; a
// message from the venue may be longer, so that a client survives a newer venue.
//
// An alphanumeric field left as zero bytes is sent as spaces, while strings
// (ids and accounts) are filled with zero bytes. Reserved fields are sent as
// zeros and never read. Reserved bits within a field are kept.
package meoeq

import (
	"encoding/binary"
	"errors"
	"fmt"
)

// The names of this protocol in an ESesM login. SystemState carries the one that real traffic has.
const (
	Version      = "MEO2.6"
	OlderVersion = "MEO2.5"
)

// MaxEngines is how many engines a MassCancelResponse has room for.
const MaxEngines = 24

// Every decoding error wraps one of these.
var (
	ErrUnknownType = errors.New("unknown MEO message type")
	ErrMalformed   = errors.New("malformed MEO message")
)

var le = binary.LittleEndian

// Message is a pointer to any of this package's messages.
type Message interface {
	// Append writes the message, without ESesM framing.
	Append(b []byte) []byte
	// Decode reads one whole message, keeping no reference to p.
	Decode(p []byte) error
}

// Request is a message from a firm to the venue.
type Request interface {
	Message
	request()
}

// TypeOf returns a message's two letters, or "" if it is too short to have them.
func TypeOf(p []byte) string {
	if len(p) < 2 {
		return ""
	}
	return string(p[:2])
}

func unknown(p []byte) error { return fmt.Errorf("%w %q", ErrUnknownType, TypeOf(p)) }

// cursor walks a message's layout, which is thus written once for both directions.
type cursor struct {
	b       []byte // what has been written, or what is left to read
	reading bool
}

func writing(b []byte, kind string) cursor { return cursor{b: append(b, kind...)} }

func reading(p []byte, kind string, size int) (cursor, error) {
	return readingRequest(p[:min(len(p), size)], kind, size)
}

func readingRequest(p []byte, kind string, size int) (cursor, error) {
	switch {
	case TypeOf(p) != kind:
		return cursor{}, fmt.Errorf("%w: type is %q, want %q", ErrMalformed, TypeOf(p), kind)
	case len(p) != size:
		return cursor{}, fmt.Errorf("%w: %s has %d bytes, want %d", ErrMalformed, kind, len(p), size)
	}
	return cursor{p[2:], true}, nil
}

func u8[T ~uint8](c *cursor, v *T) {
	if c.reading {
		*v, c.b = T(c.b[0]), c.b[1:]
	} else {
		c.b = append(c.b, uint8(*v))
	}
}

func u16[T ~uint16](c *cursor, v *T) {
	if c.reading {
		*v, c.b = T(le.Uint16(c.b)), c.b[2:]
	} else {
		c.b = le.AppendUint16(c.b, uint16(*v))
	}
}

func u32(c *cursor, v *uint32) {
	if c.reading {
		*v, c.b = le.Uint32(c.b), c.b[4:]
	} else {
		c.b = le.AppendUint32(c.b, *v)
	}
}

func u64[T ~uint64 | ~int64](c *cursor, v *T) {
	if c.reading {
		*v, c.b = T(le.Uint64(c.b)), c.b[8:]
	} else {
		c.b = le.AppendUint64(c.b, uint64(*v))
	}
}

func (c *cursor) bytes(field []byte) {
	if c.reading {
		c.b = c.b[copy(field, c.b):]
	} else {
		c.b = append(c.b, field...)
	}
}

// Enough of each for the widest field.
var zeros [28]byte

const spaces = "                        "

func (c *cursor) alpha(field []byte) {
	if !c.reading && field[0] == 0 && string(field) == string(zeros[:len(field)]) {
		c.b = append(c.b, spaces[:len(field)]...)
	} else {
		c.bytes(field)
	}
}

func (c *cursor) letter(v *byte) {
	if !c.reading && *v == 0 {
		c.b = append(c.b, ' ')
	} else {
		u8(c, v)
	}
}

func (c *cursor) reserved(n int) {
	if c.reading {
		c.b = c.b[n:]
	} else {
		c.b = append(c.b, zeros[:n]...)
	}
}
