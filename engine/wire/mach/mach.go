// Package mach frames MACH 1.2, the session layer under all of MIAX's market
// data feeds. A UDP datagram is a run of packets, each
//
//	sequence(8) length(2) type(1) session(1) message
//
// where the length counts the whole packet and integers are little-endian.
// The package also holds what every venue's feeds lay out alike: the System
// Time message, and the last value refresh of their TCP service.
//
// It holds layouts only: sequencing and timers belong to its callers. Append
// extends the buffer it is given, and nothing allocates but an error.
//
// Heartbeats and data packets have been compared with MIAX's own traffic.
// The rest follows public descriptions.
package mach

import (
	"encoding/binary"
	"errors"
	"fmt"
)

// The types of packet.
const (
	TypeHeartbeat      = 0
	TypeStartOfSession = 1
	TypeEndOfSession   = 2
	TypeData           = 3
)

const (
	// HeaderSize is what a packet takes besides its message.
	HeaderSize = 12
	// DatagramMax is what an Ethernet frame of 1,500 bytes leaves after the IPv4 and UDP headers.
	DatagramMax = 1472
)

// ErrMalformed is wrapped by every error about a packet's bytes.
var ErrMalformed = errors.New("malformed MACH packet")

var le = binary.LittleEndian

// Packet is one packet of a datagram.
type Packet struct {
	// Seq counts data packets from 1. Any other packet repeats the latest number.
	Seq     uint64
	Type    byte
	Session uint8 // 0 outside a session, and then the packet is to be ignored
	Message []byte
}

// Append writes the packet, whose Message must fit a datagram.
func (p Packet) Append(b []byte) []byte {
	return End(append(Begin(b, p.Seq, p.Type, p.Session), p.Message...), len(b))
}

// Begin starts a packet so that its message can be encoded in place:
//
//	b = mach.End(message.Append(mach.Begin(b, seq, mach.TypeData, 1)), len(b))
func Begin(b []byte, seq uint64, packetType byte, session uint8) []byte {
	return append(le.AppendUint64(b, seq), 0, 0, packetType, session)
}

// End fills in the length of the packet that runs from b[start] to the end of b.
func End(b []byte, start int) []byte {
	le.PutUint16(b[start+8:], uint16(len(b)-start))
	return b
}

// Cut reads the first packet of a datagram and returns the rest. Message aliases the datagram.
func (p *Packet) Cut(datagram []byte) (rest []byte, err error) {
	if len(datagram) < HeaderSize {
		return nil, fmt.Errorf("%w: %d bytes are left, and a header takes %d", ErrMalformed, len(datagram), HeaderSize)
	}
	size := int(le.Uint16(datagram[8:10]))
	if size < HeaderSize || size > len(datagram) {
		return nil, fmt.Errorf("%w: its length is %d, want %d to %d", ErrMalformed, size, HeaderSize, len(datagram))
	}
	p.Seq, p.Type, p.Session = le.Uint64(datagram[0:8]), datagram[10], datagram[11]
	p.Message = datagram[HeaderSize:size:size]
	return datagram[size:], nil
}

// TypeSystemTime begins a SystemTime message.
const TypeSystemTime = '1'

// SystemTime precedes the first message of each second. Every other message
// carries only the nanoseconds within it.
type SystemTime struct {
	Seconds uint32 // since the Unix epoch
}

// Append writes the message, without MACH framing.
func (m SystemTime) Append(b []byte) []byte {
	return le.AppendUint32(append(b, TypeSystemTime), m.Seconds)
}

// Decode reads type(1) seconds(4).
func (m *SystemTime) Decode(p []byte) error {
	if len(p) < 5 || p[0] != TypeSystemTime {
		return fmt.Errorf("%w: %q is not a System Time message", ErrMalformed, p[:min(len(p), 5)])
	}
	m.Seconds = le.Uint32(p[1:5])
	return nil
}
