package fixsession

import (
	"errors"
	"net"
)

// Session is one FIX session for one trading day.
type Session struct{}

// Open reads the session's file, or makes it.
func Open(o Options) (*Session, error) { return &Session{}, nil }

// Serve accepts connections in the background until Close, which closes the listener.
func (s *Session) Serve(l net.Listener) {}

// Post queues a message. fields is tag=value pairs, each ended by SOH, and is copied. Header
// fields of the application's own (50, 57, 128, 129) come first; the session adds
// 8, 9, 35, 34, 43, 49, 52, 56, 97, 122 and 10. Post only what is already journaled.
func (s *Session) Post(from Origin, msgType string, fields []byte) {}

// Reject posts a session-level Reject of m. tag is zero if none is at fault.
func (s *Session) Reject(m *Message, reason Reason, tag int, text string) {}

// Rewind says that an engine's journal ended at seq when this run began. If a power cut took
// more from the journal than from the session, new messages are then not mistaken for old ones.
func (s *Session) Rewind(engine int, seq uint64) {}

// Connected reports whether a client is logged on.
func (s *Session) Connected() bool { return false }

// Close sends what is queued to a client that keeps up, then a Logout with the text, and closes
// the file. It waits for the Application, so do not hold a lock that the Application takes.
func (s *Session) Close(text string) error { return errors.ErrUnsupported }
