// Package pcap turns packet captures into MIAX's messages.
//
//	counts, err := pcap.Read(ctx, pcap.Options{Message: take, Problem: note}, files...)
//
// Read takes pcap and pcapng files and merges them by capture time. It
// reassembles each TCP connection and cuts it into SesM packets or FIX
// messages. It cuts UDP datagrams into MACH packets, pairs a channel's A and B
// lines by their content, and delivers each packet once, in sequence. A flow's
// protocol is told from its login, its System State or its messages' layouts.
//
// Whatever is missing or cannot be read becomes a Problem, in its place among
// the messages. Credentials in a SesM login are masked before they leave the
// package. Memory is bounded, whatever the files hold. Callbacks run on the
// caller's goroutine.
package pcap

import (
	"io"
	"net/netip"

	"github.com/nacre-markets/nacre/engine/market"
)

// File is one capture, already decompressed.
type File struct {
	Name string
	io.Reader
}

// Options says how to read, and who is told. An error from a callback ends the reading.
type Options struct {
	// Protocol is one of Protocols, taken for every flow with its framing. Empty detects each flow's own.
	Protocol string
	// Message must copy the Message and its Raw to keep them. Flow and Body may be kept.
	Message func(*Message) error
	Problem func(Problem) error
}

// The protocols. The last three are framings, and name a flow whose application is not known.
const (
	MEO = "meo"
	CTD = "ctd"
	ToM = "tom"
	PLF = "plf"
	FIX = "fix"

	EquitiesMEO = "meo-equities"
	EquitiesToM = "tom-equities"
	DoM         = "dom"

	SesM  = "sesm"
	ESesM = "esesm"
	MACH  = "mach"
)

// Flow is one TCP connection, or one session of a feed's channel on all its lines.
// Its messages share the pointer, so it can key a map.
type Flow struct {
	ID       int // from 1, in order of appearance
	TCP      bool
	Protocol string // may change from a framing to an application as more is seen
	Version  string // as a login or a System State gave it, if one was captured
	// Account is equal for SesM connections that logged in with the same credentials, and 0 with no login.
	Account int
	// Whole says that the flow was captured from its login, or from its first sequence number.
	Whole bool
}

// Direction says who sent a message.
type Direction uint8

// A feed is always FromVenue. On FIX the venue is the side that accepted the connection.
const (
	Unknown Direction = iota
	ToVenue
	FromVenue
)

// Place is a frame of a capture.
type Place struct {
	File  string
	Frame int64       // from 1, as Wireshark counts
	Time  market.Time // by the capture's clock
}

// Message is one SesM or MACH packet, or one FIX message.
type Message struct {
	Place     // of the frame that held its last byte
	Flow      *Flow
	From, To  netip.AddrPort
	Direction Direction

	// Session marks a packet of the session layer, such as a login or a heartbeat. It is never set on FIX.
	Session bool
	// Name is the kind of message, such as "execution" or "heartbeat". It is "unknown" for
	// an application message with no Body, and empty on FIX.
	Name string
	// Seq is the SesM or MACH sequence number, and 0 on an unsequenced packet.
	Seq uint64
	// Number is the MACH session number, or the engine of a sequenced ESesM packet.
	Number uint8
	// Body points to the message's struct in engine/wire, such as *meo.Execution, *ctd.Trade,
	// *optfeed.LastSale or *sesm.LoginResponse. It is nil for FIX, for a packet
	// with no fields, and for a message that is unknown or malformed.
	Body any
	// Raw is an application message without its framing, or a whole FIX message, credentials included.
	Raw []byte

	// Sent is a feed message's own time. It is 0 from the start or a gap until the next System Time.
	Sent market.Time
	// Late marks a feed message that came after its successors had been delivered.
	Late bool
	// Refresh marks a last value from a feed's recovery service. Seq is that of the live message.
	Refresh bool
}

// Problem is something that the capture lacks, or that could not be read.
type Problem struct {
	Place
	Flow *Flow // nil if it concerns no flow of a known framing
	Kind Kind
	Text string
	// First and Last are the missing sequence numbers of a Gap.
	First, Last uint64
}

// Kind sorts problems. Its values read as reasons in a summary.
type Kind string

// The kinds of problem.
const (
	Gap       Kind = "sequence gap"
	Lost      Kind = "missing TCP bytes"
	Truncated Kind = "truncated frame"
	Partial   Kind = "partial message"
	Malformed Kind = "malformed message" // its Message follows, if its framing and number were sound
	Conflict  Kind = "lines disagree"
	Unread    Kind = "unreadable frame"
	CutShort  Kind = "file cut short"
	Limit     Kind = "limit reached"
)

// Counts sums up a reading.
type Counts struct {
	Frames int64
	// Other counts the frames that are neither TCP nor UDP, or belong to no flow of a known framing.
	Other int64
	// Retransmitted counts TCP segments whose bytes had all been seen.
	Retransmitted int64

	Messages int64 // delivered
	Unknown  int64 // application messages among them with no Body, FIX aside
	// Duplicates counts feed packets left out because they had been delivered, as from the other line.
	Duplicates int64
	// Missing counts the messages in gaps, less those that came late.
	Missing  int64
	Problems int64
}
