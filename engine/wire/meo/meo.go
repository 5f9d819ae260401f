// Package meo encodes and decodes the messages of MIAX Express Orders 2.2b
// for Pearl Options. Each travels in one SesM data packet and begins with a
// two-letter type; integers are little-endian.
//
// Append extends the buffer it is given and Decode fills the receiver. Neither
// allocates, except that a bulk message grows its slice the first time. Decode
// checks type and length only: whether a value is allowed is for the venue to
// say, with a status. A request must have its exact length; a message from the
// venue may be longer, so that a client survives a newer venue.
//
// An alphanumeric field left as zero bytes is sent as spaces. Reserved fields
// are sent as zeros, or spaces where their type is alphanumeric, and are never
// read.
package meo

import (
	"encoding/binary"
	"errors"
	"fmt"
)

// Version names this protocol in a SesM login and in SystemState.
const Version = "MEO2.2"

// Every decoding error wraps one of these.
var (
	ErrUnknownType = errors.New("unknown MEO message type")
	ErrMalformed   = errors.New("malformed MEO message")
)

var le = binary.LittleEndian

// Message is a pointer to any of this package's messages.
type Message interface {
	// Append writes the message, without SesM framing.
	Append(b []byte) []byte
	// Decode reads one whole message, keeping no reference to p.
	Decode(p []byte) error
}

// Request is a message from a firm to the venue.
type Request interface {
	Message
	request()
}

// TypeOf returns a message's two letters, or "" if it is too short to have
// them. A switch on the result does not allocate.
//
// In the specification's typeface "lm" looks like "Im", and transcriptions of
// it have both, so both are TypeBulk.
func TypeOf(p []byte) string {
	switch {
	case len(p) < 2:
		return ""
	case p[0] == 'I' && p[1] == 'm':
		return TypeBulk
	}
	return string(p[:2])
}

func checkRequest(p []byte, messageType string, size int) error {
	if len(p) == size && string(p[:2]) == messageType {
		return nil
	}
	return layoutError(p, messageType, size)
}

func checkVenue(p []byte, messageType string, size int) error {
	if len(p) >= size && string(p[:2]) == messageType {
		return nil
	}
	return layoutError(p, messageType, size)
}

func layoutError(p []byte, messageType string, size int) error {
	if got := TypeOf(p); got != messageType {
		return fmt.Errorf("%w: type is %q, want %q", ErrMalformed, got, messageType)
	}
	return fmt.Errorf("%w: %s has %d bytes, want %d", ErrMalformed, messageType, len(p), size)
}
