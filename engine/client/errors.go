package client

import (
	"errors"
	"fmt"

	"github.com/nacre-markets/nacre/engine/wire/sesm"
)

// ErrEndOfSession is what Receive returns once the venue has ended its day.
var ErrEndOfSession = errors.New("the venue ended the session")

// GoodbyeError is the venue's reason for disconnecting.
type GoodbyeError struct{ sesm.Goodbye }

func (e *GoodbyeError) Error() string {
	return fmt.Sprintf("the venue said goodbye (reason %q): %s", e.Reason, e.Text)
}

// LoginError is a refused login.
type LoginError struct {
	sesm.LoginResponse
	Login sesm.Login // what was refused
}

func (e *LoginError) Error() string {
	l := e.Login
	why := fmt.Sprintf("status %q", e.Status)
	switch e.Status {
	case sesm.LoginUnknownUser:
		why = fmt.Sprintf("this port does not know username %q with computer id %q; each address has its own pair", l.Username, l.ComputerID)
	case sesm.LoginBadSession:
		why = fmt.Sprintf("session %d is not available; ask for session 0 to join the current one", l.Session)
	case sesm.LoginBadSequence:
		why = fmt.Sprintf("sequence number %d is ahead of the venue; ask for 1 to replay the session", l.Seq)
	case sesm.LoginBadVersion:
		why = fmt.Sprintf("the venue does not speak SesM %s", l.Version)
	case sesm.LoginBadAppProtocol:
		why = fmt.Sprintf("the port does not speak %q; check its app_protocol", l.AppProtocol)
	case sesm.LoginBadEngineCount:
		why = "the venue has another number of engines; check the port's engines"
	case sesm.LoginAlreadyLoggedIn:
		why = fmt.Sprintf("%s is already logged in; close that connection or use another port", l.Username)
	}
	return "login refused: " + why
}
