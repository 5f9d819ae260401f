package sesm

import (
	"fmt"
	"strings"
)

// Login is the client's first packet. Its text fields are padded with spaces
// on the wire, and cut to their width if longer.
type Login struct {
	Version     string // 5 bytes
	Username    string // 5 bytes
	ComputerID  string // 8 bytes
	AppProtocol string // 8 bytes
	Session     uint8  // 0 joins the current one
	Seq         uint64 // the next message wanted; 0 asks for no replay
}

// Append writes the whole packet.
func (l Login) Append(b []byte) []byte {
	start := len(b)
	b = append(b, 0, 0, TypeLogin)
	b = appendPadded(b, l.Version, 5)
	b = appendPadded(b, l.Username, 5)
	b = appendPadded(b, l.ComputerID, 8)
	b = appendPadded(b, l.AppProtocol, 8)
	b = append(b, l.Session)
	return End(le.AppendUint64(b, l.Seq), start)
}

// Decode reads version(5) username(5) computer(8) protocol(8) session(1) sequence(8).
func (l *Login) Decode(body []byte) error {
	if len(body) != 35 {
		return sizeError("login request", body, 35)
	}
	l.Version = unpadded(body[0:5])
	l.Username = unpadded(body[5:10])
	l.ComputerID = unpadded(body[10:18])
	l.AppProtocol = unpadded(body[18:26])
	l.Session = body[26]
	l.Seq = le.Uint64(body[27:35])
	return nil
}

// The statuses of a LoginResponse.
const (
	LoginAccepted        = ' '
	LoginUnknownUser     = 'X'
	LoginBadSession      = 'S'
	LoginBadSequence     = 'N'
	LoginBadVersion      = 'I'
	LoginBadAppProtocol  = 'A'
	LoginAlreadyLoggedIn = 'L'
)

// LoginResponse is the server's first packet.
type LoginResponse struct {
	Status  byte
	Session uint8
	Highest uint64 // the latest sequence number held for this client
}

// Append writes the whole packet.
func (r LoginResponse) Append(b []byte) []byte {
	return End(le.AppendUint64(append(b, 0, 0, TypeLoginResponse, r.Status, r.Session), r.Highest), len(b))
}

// Decode reads status(1) session(1) highest(8).
func (r *LoginResponse) Decode(body []byte) error {
	if len(body) != 10 {
		return sizeError("login response", body, 10)
	}
	r.Status, r.Session, r.Highest = body[0], body[1], le.Uint64(body[2:10])
	return nil
}

// Retransmit asks for the sequenced messages from First to Last inclusive.
type Retransmit struct{ First, Last uint64 }

// Append writes the whole packet.
func (r Retransmit) Append(b []byte) []byte {
	return End(le.AppendUint64(le.AppendUint64(append(b, 0, 0, TypeRetransmit), r.First), r.Last), len(b))
}

// Decode reads first(8) last(8).
func (r *Retransmit) Decode(body []byte) error {
	if len(body) != 16 {
		return sizeError("retransmission request", body, 16)
	}
	r.First, r.Last = le.Uint64(body[0:8]), le.Uint64(body[8:16])
	return nil
}

// The reasons in a Logout or a Goodbye.
const (
	ReasonGraceful     = ' ' // Logout only
	ReasonBadPacket    = 'B'
	ReasonLoginTimeout = 'L'
	ReasonApplication  = 'A'
)

// Logout is the client's last packet.
type Logout struct {
	Reason byte
	Text   string
}

// Append writes the whole packet, cutting Text to fit.
func (l Logout) Append(b []byte) []byte { return appendFarewell(b, TypeLogout, l.Reason, l.Text) }

// Decode reads reason(1) text.
func (l *Logout) Decode(body []byte) (err error) {
	l.Reason, l.Text, err = decodeFarewell("logout request", body)
	return err
}

// Goodbye is the server's last packet to a client that it disconnects.
type Goodbye struct {
	Reason byte
	Text   string
}

// Append writes the whole packet, cutting Text to fit.
func (g Goodbye) Append(b []byte) []byte { return appendFarewell(b, TypeGoodbye, g.Reason, g.Text) }

// Decode reads reason(1) text.
func (g *Goodbye) Decode(body []byte) (err error) {
	g.Reason, g.Text, err = decodeFarewell("goodbye", body)
	return err
}

func appendFarewell(b []byte, packetType, reason byte, text string) []byte {
	return End(append(append(b, 0, 0, packetType, reason), text[:min(len(text), MaxBody-1)]...), len(b))
}

func decodeFarewell(name string, body []byte) (reason byte, text string, err error) {
	if len(body) == 0 {
		return 0, "", fmt.Errorf("%w: %s has no reason byte", ErrMalformed, name)
	}
	return body[0], string(body[1:]), nil
}

func appendPadded(b []byte, s string, width int) []byte {
	s = s[:min(len(s), width)]
	return append(append(b, s...), "        "[:width-len(s)]...)
}

func unpadded(field []byte) string { return strings.TrimRight(string(field), " ") }

func sizeError(name string, body []byte, want int) error {
	return fmt.Errorf("%w: %s has a body of %d bytes, want %d", ErrMalformed, name, len(body), want)
}
