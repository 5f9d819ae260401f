package sesm

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"
)

// The protocol's timers.
const (
	LoginTimeout = 30 * time.Second
	// HeartbeatInterval is how long either side stays quiet before it sends a heartbeat.
	HeartbeatInterval = time.Second
	// SilenceMax is how long either side hears nothing before the link is dead.
	SilenceMax = 3 * HeartbeatInterval
)

// Account says who may log in to a server.
type Account struct {
	Username, ComputerID string
	Anyone               bool     // in place of those two
	Protocols            []string // the names of the application protocol
}

// status judges the fields that do not depend on how streams are numbered.
func (a *Account) status(username, computerID, protocol string) byte {
	switch {
	case !a.Anyone && (!strings.EqualFold(username, a.Username) || !strings.EqualFold(computerID, a.ComputerID)):
		return LoginUnknownUser
	case !slices.Contains(a.Protocols, protocol):
		return LoginBadAppProtocol
	}
	return LoginAccepted
}

// Answer judges a login to a session that holds messages up to highest.
// Whether the client is logged in already is for the caller to add.
func (a *Account) Answer(l *Login, session uint8, highest uint64) LoginResponse {
	status := a.status(l.Username, l.ComputerID, l.AppProtocol)
	switch {
	case strings.TrimRight(l.Version, "abcde") != Version: // a letter is a revision of the document
		return LoginResponse{Status: LoginBadVersion}
	case status == LoginUnknownUser:
		return LoginResponse{Status: status} // a stranger learns nothing
	case status == LoginAccepted:
		status = Position{l.Session, l.Seq}.status(session, highest)
	}
	return LoginResponse{status, session, highest}
}

var errNoLogin = errors.New("the first packet must be a login request")

// Login reads a connection's first packet.
func (p Packet) Login() (l Login, err error) {
	if p.Type != TypeLogin {
		return l, errNoLogin
	}
	err = l.Decode(p.Body)
	return l, err
}

// Retransmit reads a retransmission request, and cuts its range to the messages held.
func (p Packet) Retransmit(highest uint64) (r Retransmit, err error) {
	if err := r.Decode(p.Body); err != nil {
		return r, err
	}
	if r.First == 0 || r.First > min(r.Last, highest) {
		return r, fmt.Errorf("cannot retransmit %d to %d: the highest sequence number is %d", r.First, r.Last, highest)
	}
	r.Last = min(r.Last, highest)
	return r, nil
}
