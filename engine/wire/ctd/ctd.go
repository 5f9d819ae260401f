// Package ctd encodes and decodes the messages of Pearl Options' Clearing
// Trade Drop 1.2e. Each travels in one SesM data packet, from the venue only,
// and begins with a one-letter type; integers are little-endian.
//
// Append extends the buffer it is given and allocates nothing. Text is cut or
// filled with spaces to its width, and a code left zero is sent as a space.
// Decode checks type and length only, and trims the spaces from text. A
// message may be longer than its layout, so that a client survives a newer
// venue. Reserved bytes are sent as zeros and never read.
//
// The layouts come from a public transcription of the specification, and have
// not been checked against the original or against real traffic.
package ctd

import (
	"errors"
	"fmt"
)

// Version names this protocol in a SesM login and in SystemState.
const Version = "CTD1.0"

// The types of message.
const (
	TypeSystemState = 'S'
	TypeTrade       = 'T'
	TypeRisk        = 'R'
)

// Every decoding error wraps one of these.
var (
	ErrUnknownType = errors.New("unknown CTD message type")
	ErrMalformed   = errors.New("malformed CTD message")
)

// Message is a pointer to any of this package's messages.
type Message interface {
	// Append writes the message, without SesM framing.
	Append(b []byte) []byte
	// Decode reads one whole message, keeping no reference to p.
	Decode(p []byte) error
}

// Decode decodes any message into a new value.
func Decode(p []byte) (Message, error) {
	var m Message
	switch {
	case len(p) == 0:
		return nil, fmt.Errorf("%w: it is empty", ErrMalformed)
	case p[0] == TypeSystemState:
		m = new(SystemState)
	case p[0] == TypeTrade:
		m = new(Trade)
	case p[0] == TypeRisk:
		m = new(Risk)
	default:
		return nil, fmt.Errorf("%w: %q", ErrUnknownType, p[0])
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
		return fmt.Errorf("%w: %c has %d bytes, want %d", ErrMalformed, messageType, len(p), size)
	}
	return nil
}
