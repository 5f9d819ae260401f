package sesm

import (
	"fmt"
	"strings"
)

// ExtendedVersion is the ESesM version that an ExtendedLogin names.
const ExtendedVersion = "1.0"

// The types of packet that ESesM has in place of SesM's. It has no End of Session.
const (
	TypeExtendedSequenced     = 's'
	TypeExtendedLogin         = 'l'
	TypeExtendedLoginResponse = 'r'
	TypeExtendedSyncComplete  = 'c'
	TypeExtendedRetransmit    = 'a'
	TypeSessionUpdate         = 'u'
)

// The login statuses that only ESesM has.
const (
	LoginEngineUnavailable = 'U'
	LoginBadEngineCount    = 'C'
)

// ExtendedSequenced is a message numbered within its engine's stream.
type ExtendedSequenced struct {
	Seq     uint64
	Engine  uint8
	Message []byte
}

// BeginExtendedSequenced is BeginSequenced for ESesM.
func BeginExtendedSequenced(b []byte, seq uint64, engine uint8) []byte {
	return append(le.AppendUint64(append(b, 0, 0, TypeExtendedSequenced), seq), engine)
}

// Append writes the whole packet.
func (s ExtendedSequenced) Append(b []byte) []byte {
	return End(append(BeginExtendedSequenced(b, s.Seq, s.Engine), s.Message...), len(b))
}

// Decode reads sequence(8) engine(1) message. Message aliases body.
func (s *ExtendedSequenced) Decode(body []byte) error {
	if len(body) < 9 {
		return fmt.Errorf("%w: sequenced data has a body of %d bytes, want at least 9", ErrMalformed, len(body))
	}
	s.Seq, s.Engine, s.Message = le.Uint64(body[0:8]), body[8], body[9:]
	return nil
}

// Position is a place in one engine's stream.
type Position struct {
	Session uint8  // 0 joins the current one
	Seq     uint64 // the next message wanted; 0 asks for no replay
}

// ExtendedLogin is Login with a position for each engine, of which there are at most 255.
type ExtendedLogin struct {
	Version, Username, ComputerID, AppProtocol string
	Engines                                    []Position
}

// Append writes the whole packet.
func (l ExtendedLogin) Append(b []byte) []byte {
	start := len(b)
	b = appendPadded(append(b, 0, 0, TypeExtendedLogin), l.Version, 5)
	b = appendPadded(b, l.Username, 5)
	b = appendPadded(b, l.ComputerID, 8)
	b = appendPadded(b, l.AppProtocol, 8)
	b = append(b, uint8(len(l.Engines)))
	for _, e := range l.Engines {
		b = le.AppendUint64(append(b, e.Session), e.Seq)
	}
	return End(b, start)
}

// Decode reads version(5) username(5) computer(8) protocol(8) engines(1), and for each session(1) sequence(8).
func (l *ExtendedLogin) Decode(body []byte) error {
	groups, err := engineGroups("login request", body, 27, 9)
	if err != nil {
		return err
	}
	*l = ExtendedLogin{unpadded(body[0:5]), unpadded(body[5:10]), unpadded(body[10:18]), unpadded(body[18:26]), nil}
	for ; len(groups) > 0; groups = groups[9:] {
		l.Engines = append(l.Engines, Position{groups[0], le.Uint64(groups[1:9])})
	}
	return nil
}

// engineGroups returns what follows a head whose last byte counts the groups.
func engineGroups(name string, body []byte, head, each int) ([]byte, error) {
	want := head
	if len(body) >= head {
		want += each * int(body[head-1])
	}
	if len(body) != want {
		return nil, sizeError(name, body, want)
	}
	return body[head:], nil
}

// ExtendedLoginResponse answers for each engine that the login named.
type ExtendedLoginResponse struct{ Engines []LoginResponse }

// Append writes the whole packet.
func (r ExtendedLoginResponse) Append(b []byte) []byte {
	start := len(b)
	b = append(b, 0, 0, TypeExtendedLoginResponse, uint8(len(r.Engines)))
	for _, e := range r.Engines {
		b = le.AppendUint64(append(b, e.Status, e.Session), e.Highest)
	}
	return End(b, start)
}

// Decode reads engines(1), and for each status(1) session(1) highest(8).
func (r *ExtendedLoginResponse) Decode(body []byte) error {
	groups, err := engineGroups("login response", body, 1, 10)
	for r.Engines = nil; len(groups) > 0; groups = groups[10:] {
		r.Engines = append(r.Engines, LoginResponse{groups[0], groups[1], le.Uint64(groups[2:10])})
	}
	return err
}

// Refusal returns the status that ends the connection, or zero if the client
// is logged in. A bad position or an absent engine concerns that engine alone.
func (r ExtendedLoginResponse) Refusal() byte {
	for _, e := range r.Engines {
		if !strings.ContainsRune(" SNU", rune(e.Status)) {
			return e.Status
		}
	}
	return 0
}

// Refuse returns the response that turns a login away. It has at least one group, to carry the status.
func (l *ExtendedLogin) Refuse(status byte) (r ExtendedLoginResponse) {
	for range max(len(l.Engines), 1) {
		r.Engines = append(r.Engines, LoginResponse{Status: status})
	}
	return r
}

// AnswerExtended is Answer for ESesM, with the highest sequence number of each engine.
func (a *Account) AnswerExtended(l *ExtendedLogin, session uint8, highest ...uint64) (r ExtendedLoginResponse) {
	switch status := a.status(l.Username, l.ComputerID, l.AppProtocol); {
	case strings.TrimRight(l.Version, ".a") != ExtendedVersion: // the document is 1.0.a
		return l.Refuse(LoginBadVersion)
	case status != LoginAccepted:
		return l.Refuse(status)
	case len(l.Engines) != len(highest):
		return l.Refuse(LoginBadEngineCount)
	}
	for i, from := range l.Engines {
		r.Engines = append(r.Engines, LoginResponse{from.status(session, highest[i]), session, highest[i]})
	}
	return r
}

func (p Position) status(session uint8, highest uint64) byte {
	switch {
	case p.Session != 0 && p.Session != session:
		return LoginBadSession
	case p.Seq > highest+1:
		return LoginBadSequence
	}
	return LoginAccepted
}

// ExtendedLogin reads an ESesM connection's first packet.
func (p Packet) ExtendedLogin() (l ExtendedLogin, err error) {
	if p.Type != TypeExtendedLogin {
		return l, fmt.Errorf("%w of ESesM, whose type is %q", errNoLogin, TypeExtendedLogin)
	}
	err = l.Decode(p.Body)
	return l, err
}

// AppendExtended writes the request as ESesM has it. The body is the same.
func (r Retransmit) AppendExtended(b []byte) []byte {
	start := len(b)
	b = r.Append(b)
	b[start+2] = TypeExtendedRetransmit
	return b
}

// SyncComplete ends the replay of one engine's stream.
type SyncComplete struct{ Engine uint8 }

// Append writes the whole packet.
func (s SyncComplete) Append(b []byte) []byte {
	return End(append(b, 0, 0, TypeExtendedSyncComplete, s.Engine), len(b))
}

// Decode reads engine(1).
func (s *SyncComplete) Decode(body []byte) error {
	if len(body) != 1 {
		return sizeError("synchronization complete", body, 1)
	}
	s.Engine = body[0]
	return nil
}

// SessionUpdate says that an engine has begun a new trading session, whose first message is number 1.
type SessionUpdate struct{ Engine, Session uint8 }

// Append writes the whole packet.
func (u SessionUpdate) Append(b []byte) []byte {
	return End(append(b, 0, 0, TypeSessionUpdate, u.Engine, u.Session), len(b))
}

// Decode reads engine(1) session(1).
func (u *SessionUpdate) Decode(body []byte) error {
	if len(body) != 2 {
		return sizeError("trading session update", body, 2)
	}
	u.Engine, u.Session = body[0], body[1]
	return nil
}
