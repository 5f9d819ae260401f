// Package sesm frames SesM 1.1, the session layer under MIAX's options
// protocols, and ESesM 1.0, which extends it with a stream for each engine of
// Pearl Equities. A packet is length(2) type(1) body; the length counts the type
// and the body, and integers are little-endian.
//
// The package holds layouts, and the checks that every server makes. Timers,
// sequencing and replay belong to its callers. Append functions extend the buffer they are given, Decode
// methods take a packet's Body, and neither allocates for data packets.
//
// SesM's layouts follow public descriptions that agree with each other, and have
// not been compared with MIAX's own traffic. ESesM's match real packets.
package sesm

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
)

// Version is the SesM version that a Login names.
const Version = "1.1"

// The types of packet.
const (
	TypeSequenced       = 'S'
	TypeUnsequenced     = 'U'
	TypeLogin           = 'L'
	TypeLoginResponse   = 'R'
	TypeSyncComplete    = 'C'
	TypeRetransmit      = 'A'
	TypeLogout          = 'X'
	TypeGoodbye         = 'G'
	TypeEndOfSession    = 'E'
	TypeServerHeartbeat = '0'
	TypeClientHeartbeat = '1'
	TypeTest            = 'T'
)

// MaxBody is the longest body that the length field can describe.
const MaxBody = math.MaxUint16 - 1

// ErrMalformed is wrapped by every error about a packet's bytes.
var ErrMalformed = errors.New("malformed SesM packet")

var le = binary.LittleEndian

// Packet is one packet without its length field. The Body of an unsequenced
// packet is one application message.
type Packet struct {
	Type byte
	Body []byte
}

// Append writes the packet. Heartbeats, Synchronization Complete and End of
// Session have no Body; a Test packet's is free text.
func (p Packet) Append(b []byte) []byte {
	return End(append(append(b, 0, 0, p.Type), p.Body...), len(b))
}

// Sequenced is a numbered application message, which a later login can replay.
type Sequenced struct {
	Seq     uint64
	Message []byte
}

// Append writes the whole packet.
func (s Sequenced) Append(b []byte) []byte {
	return End(append(BeginSequenced(b, s.Seq), s.Message...), len(b))
}

// Decode reads sequence(8) message. Message aliases body.
func (s *Sequenced) Decode(body []byte) error {
	if len(body) < 8 {
		return fmt.Errorf("%w: sequenced data has a body of %d bytes, want at least 8", ErrMalformed, len(body))
	}
	s.Seq, s.Message = le.Uint64(body[0:8]), body[8:]
	return nil
}

// BeginUnsequenced starts a packet so that its message can be encoded in place:
//
//	b = sesm.End(message.Append(sesm.BeginUnsequenced(b)), len(b))
func BeginUnsequenced(b []byte) []byte { return append(b, 0, 0, TypeUnsequenced) }

// BeginSequenced is BeginUnsequenced for a numbered message.
func BeginSequenced(b []byte, seq uint64) []byte {
	return le.AppendUint64(append(b, 0, 0, TypeSequenced), seq)
}

// End fills in the length of the packet that runs from b[start] to the end of
// b. It panics if the body exceeds MaxBody, which would corrupt the stream.
func End(b []byte, start int) []byte {
	n := len(b) - start - 2
	if n > 1+MaxBody {
		panic(fmt.Sprintf("sesm: a body of %d bytes does not fit a packet", n-1))
	}
	le.PutUint16(b[start:], uint16(n))
	return b
}
